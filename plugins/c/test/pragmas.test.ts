import { parseProgram, printProgram } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';

const SOURCE = `#define N 2
int grid[4][6] = {{1}}, row[8];
static int get(int m[][6], int i) {
#pragma hls INLINE off
#pragma HLS array_partition variable=m type=block factor = N + 1 dim=2
  return m[i][i];
}
int main(void) {
  short local[3][5];
#pragma HLS ARRAY_PARTITION variable=local complete dim=0 /* both
  dimensions */
#pragma HLS array_partition variable=row cyclic factor=N
  int sum = 0;
  for (int i = 0; i < 3; i++) {
#pragma HLS pipeline \\
  II=(N * 2)
    for (int j = 0; j < 5; j++)
#pragma HLS unroll
      local[i][j] = i;
    sum++;
#pragma HLS unroll factor=N
#pragma HLS pipeline
    inner: while (sum & 3) sum += get(grid, i) + row[i] + 1;
  }
#if 0
#pragma HLS pipeline nonsense
#endif
#pragma HLS pipeline off
#pragma HLS dataflow
#pragma what
  do sum += local[1][1]; while (sum < 20);
  return sum;
}`;

test('HLS pragmas reach their loops, arrays and functions', async () => {
  const { design, log } = await run([], { path: 'p.c', text: SOURCE });
  const { hints, memories, functions } = design.functions;
  expect(hints.map(({ location, ...wish }) => [location.line, wish]).sort()).toEqual([
    [14, { pipeline: 4, strict: true }],
    [17, { unroll: 'full' }],
    [23, { unroll: 2, pipeline: 1 }],
    [31, { pipeline: 'off' }],
  ]);
  expect(Object.fromEntries(memories.map(({ name, partition }) => [name, partition]))).toEqual({
    grid: [{ kind: 'block', factor: 3, innerBytes: 4, extent: 6 }],
    row: [{ kind: 'cyclic', factor: 2, innerBytes: 4, extent: 8 }],
    local: [
      { kind: 'complete', innerBytes: 10, extent: 3 },
      { kind: 'complete', innerBytes: 2, extent: 5 },
    ],
  });
  expect(functions[1].inline).toBe('never');
  expect(parseProgram(printProgram(design.functions))).toEqual(design.functions);
  expect(log.match(/p\.c:\d+(?=.*warning)/g)).toEqual(['p.c:29', 'p.c:30']);
});

test.each([
  ['pipeline II=0', 'needs ii from 1 to 4096, not 0'],
  ['pipeline II=n', 'needs a constant for ii'],
  ['pipeline fast', 'does not take fast'],
  ['unroll off factor=2', 'cannot have both'],
  ['array_partition variable=a cyclic', 'needs factor=N'],
  ['array_partition variable=a dim=2', 'needs dim from 0 to 1'],
  ['array_partition variable=n', 'cannot tell which array n is'],
  ['array_partition variable=b', "undeclared identifier 'b'"],
])('#pragma HLS %s is refused', async (pragma, message) => {
  const text = `int a[4]; int main(int n) { while (n--) {\n#pragma HLS ${pragma}\n a[n]++; } }`;
  const { exitStatus, log } = await tryRun([], { path: 'bad.c', text });
  expect([exitStatus, log]).toEqual([2, expect.stringMatching(`bad.c:2.*error: .*${message}`)]);
});

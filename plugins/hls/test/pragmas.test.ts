import { run, tryRun } from '@cosyra/testkit';

const kernel = (pragma, body, outer = '') => ({
  path: 'kernel.c',
  text: `int a[256], b[256];
int f(int x, int y) {
  ${outer}
  int sum = x; a[x & 255] = y;
  for (int i = 0; i < 120; i++) {
    #pragma HLS ${pragma}
    ${body}
  }
  return sum;
}`,
});

const set = { top: 'f', area: 0, 'verify.calls': 2 };

test.each([
  ['pipeline', 120, 135],
  ['pipeline II=3', 360, 375],
  ['pipeline off', 240, 500],
  ['unroll factor=2', 60, 75],
])('a sum under "%s" takes %d to %d cycles', async (pragma, least, most) => {
  const { metrics, log } = await run('c-to-verilog', kernel(pragma, 'sum += a[i];'), { set });
  expect(metrics.cycles / 2).toBeGreaterThanOrEqual(least);
  expect(metrics.cycles / 2).toBeLessThanOrEqual(most);
  expect(log).not.toContain('warning');
});

test('complete unrolling leaves no loop', async () => {
  expect((await run('c-to-verilog', kernel('unroll', 'sum += a[i];'), { set })).metrics.loops).toBe(
    0,
  );
});

test('banks feed an unrolled loop', async () => {
  const cyclesWith = async (outer) =>
    (await run('c-to-verilog', kernel('unroll factor=8', 'sum += a[i];', outer), { set })).metrics
      .cycles;
  expect(await cyclesWith('#pragma HLS array_partition variable=a cyclic factor=4')).toBeLessThan(
    0.5 * (await cyclesWith('')),
  );
});

test('an interval that cannot be met names its line and one that can', async () => {
  const slow = 'sum = a[(sum * y) & 255];';
  const { exitStatus, log } = await tryRun('c-to-verilog', kernel('pipeline II=1', slow), { set });
  expect([exitStatus, log]).toEqual([1, expect.stringContaining('kernel.c:7')]);
  const [, interval] = /II=(\d+)(?![^]*II=)/.exec(log);
  expect(
    (await tryRun('c-to-verilog', kernel(`pipeline II=${interval}`, slow), { set })).exitStatus,
  ).toBe(0);
});

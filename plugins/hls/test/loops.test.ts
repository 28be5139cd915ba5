import { run } from '@cosyra/testkit';

/** The arrays are written first, so that they are not constants. `verify` checks each result and memory. */
const kernel = (body) => ({
  path: 'kernel.c',
  text: `int a[256], b[256], c[256], m[16][20], small[6];
int f(int x, int y) {
  int sum = x; a[x & 255] = y; b[y & 255] = x; m[x & 15][y & 15] = x;
  ${body}
  return sum;
}`,
});

async function compile(body, set = {}, skip = []) {
  const { metrics, design } = await run('c-to-verilog', kernel(body), {
    set: { top: 'f', 'verify.calls': 4, ...set },
    skip,
  });
  return { ...metrics, cycles: metrics.cycles / 4, design };
}

const each = (body) => `for (int i = 4; i < 204; i++) { ${body} }`;
const nest = (body, first = 0) =>
  `for (int i = 0; i < 15; i++) for (int j = ${first}; j < 20; j++) { ${body} }`;

// The step, a program, and its iterations. With the step it takes about a cycle for each; without, half as many more.
test.each([
  ['reuse-loads', each('c[i] = a[i - 2] + a[i - 1] + a[i] + a[i + 1] + a[i + 2];'), 200],
  ['bypass-stores', each('c[a[i] & 255]++;'), 200],
  ['speculate-exits', each('if (a[i] * y == 12345) break; c[i] = sum += b[i];'), 200],
  ['balance', each('sum = sum + a[i] - b[i] + c[i] + y + m[0][i & 15];'), 200],
  ['carry-words', each('c[i] = c[i] ^ b[i]; a[i] = a[y & 255] ^ a[i];'), 200],
  ['overlap', each('c[i] = i ^ y;') + each('sum += a[i];'), 200],
  ['overlap', `${each('c[i] = i ^ y;')} for (int i = 0; i < 150; i++) sum += a[i];`, 200],
  [
    'flatten',
    'for (int i = 0; i < 16; i++) { int s = b[i]; for (int j = 0; j < 7; j++) s += m[i][j] * a[j] * y; c[i] = s; }',
    112,
  ],
  [
    'close-loops',
    each('int q = 0; for (int r = (a[i] & 63) + 64; r >= 9; r -= 9) q++; c[i] = q;'),
    200,
  ],
])('%s speeds up %s', async (step, body, iterations) => {
  const set = { area: 0, 'unroll.trips': 0 };
  const [fast, slow] = [
    await compile(body, set),
    await compile(body, set, [step, ...(step === 'reuse-loads' ? ['bypass-stores'] : [])]),
  ];
  expect(fast.cycles).toBeLessThan(iterations + 20);
  expect(slow.cycles).toBeGreaterThan(1.5 * iterations);
});

test.each([
  ['rows that are apart', nest('m[i + 1][j] = m[i][j] * y;'), 300],
  ['a triangle', nest('sum += m[i][j] * y;', 'i'), 195],
  ['three loops', `for (int k = 0; k < 3; k++) ${nest('m[i][j] += a[j] * k;')}`, 900],
])('the pipeline does not drain within %s', async (_, body, iterations) => {
  expect((await compile(body, { area: 0 })).cycles).toBeLessThan(iterations + 18);
});

test('a row that needs the end of the one before waits for it', async () => {
  const { cycles } = await compile(nest('m[i + 1][j] = m[i][19 - j] * y * x + 1;'), { area: 0 }, [
    'bypass-stores',
  ]);
  expect(cycles).toBeGreaterThan(330);
});

test('area buys unrolling and banks, and none is spent without it', async () => {
  const body = each('c[i] += a[i] ^ b[i];');
  const [plain, wide] = [await compile(body, { area: 0 }), await compile(body)];
  expect([plain.memories, wide.memories > plain.memories]).toEqual([4, true]);
  expect([plain.cycles > 200, wide.cycles < 60]).toEqual([true, true]);
});

test('rows of an odd length are banked by turning', async () => {
  const { cycles } = await compile(
    'for (int i = 0; i < 9; i++) for (int j = 0; j < 24; j++) c[25 * i + j] += y;',
    { 'unroll.trips': 0 },
  );
  expect(cycles).toBeLessThan(70);
});

test('a short delay line becomes registers', async () => {
  const { cycles, design } = await compile(
    each(
      'for (int k = 5; k > 0; k--) small[k] = small[k - 1]; small[0] = a[i]; sum += small[5] ^ small[2];',
    ),
    { 'widen.area': 0 },
  );
  expect(cycles).toBeLessThan(210);
  expect(
    design.functions.memories
      .filter(({ bankOf }) => bankOf?.memory === 'small')
      .map(({ depth }) => depth),
  ).toEqual([1, 1, 1, 1, 1, 1]);
});

test('a loop on constants alone is not worked out by the compiler', async () => {
  const { cycles } = await compile(
    'int s = 1; for (int i = 0; i < 30; i++) s = s * 3 + i; sum += s;',
  );
  expect(cycles).toBeGreaterThan(8);
});

test('narrowing and strength reduction save registers and a multiplier', async () => {
  const body = each('sum += (i * y) ^ ((a[i] & 15) + i);');
  const [lean, plain] = [
    await compile(body, { area: 0 }),
    await compile(body, { area: 0 }, ['narrow', 'reduce-strength']),
  ];
  expect([lean.multipliers, plain.multipliers]).toEqual([0, 1]);
  expect(
    plain.registerBits - (await compile(body, { area: 0 }, ['reduce-strength'])).registerBits,
  ).toBeGreaterThan(20);
});

test('the shared divider skips the leading zeros of a quotient', async () => {
  expect((await compile('sum = x / (y | 0x1000000u);')).cycles).toBeLessThan(14);
});

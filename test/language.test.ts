import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Interpreter, printDesign } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { expectAgreement, runNatively } from './native';

const sourceOf = (name) => readFileSync(join(__dirname, 'language', name), 'utf8');
const file = (text) => ({ path: 'f.c', text });
const compile = (text, set = {}) =>
  tryRun('c-to-verilog', file(text), { set: { top: 'f', ...set } });
const withBoth = withTools(test, 'gcc', 'iverilog');

withBoth('recursion, function pointers, variable arguments and lengths agree with gcc', () =>
  expectAgreement(sourceOf('calls.c')).then(() => undefined),
);

withBoth.each(['library.c', 'floats.c'])('%s agrees with gcc', async (name) => {
  await expectAgreement(sourceOf(name), {
    set: { simulators: [], 'inline.pipelined': 0, area: 0 },
  });
});

/** `FLOAT_ROUNDS=1000000 npx jest language -t many` tries more. */
withBoth('floating point is bit-exact on many operands', async () => {
  const text = `#define ROUNDS ${process.env.FLOAT_ROUNDS ?? 5000}\n${sourceOf('floats.c')}`;
  const { design } = await run([], file(text));
  expect(new Interpreter(design.functions).call().output).toBe(runNatively(text).output);
});

withBoth('a loop over floats starts an iteration each cycle', async () => {
  const text = `#include <math.h>
    void f(const float a[200], float b[200], float c) {
      for (int i = 0; i < 200; i++) b[i] = sqrtf(a[i] * c + 1) / c;
    }`;
  const { design, log } = await compile(text, { simulators: ['icarus'], 'verify.calls': 1 });
  expect(log).toBe('');
  expect(design.verification.calls[0].cycles).toBeLessThan(300);
});

test('floating-point operations outside loops share their units', async () => {
  const { design } = await run(
    ['inline'],
    file('int main(int n) { float x = n; return x * x * x * x * (3 * 0.5f); }'),
  );
  expect(design.functions.functions.map(({ name }) => name)).toEqual(['main', 'float_multiply']);
});

test('_BitInt wraps at its own width, in ports and in memory', async () => {
  const { design, log } =
    await compile(`unsigned _BitInt(70) f(_BitInt(5) a, unsigned _BitInt(70) b) {
    static _BitInt(5) kept[2];
    kept[a & 1] = a * (_BitInt(5))3;
    return (b << 3) + kept[a & 1]; }`);
  expect(log).toBe('');
  for (const { inputs, result } of design.verification.calls) {
    const exact = (BigInt(inputs.arg_b) << 3n) + BigInt.asIntN(5, 3n * BigInt(inputs.arg_a));
    expect(BigInt(result)).toBe(BigInt.asUintN(70, exact));
  }
});

const DESCENT = 'int f(unsigned char n) {\n return n ? n ^ f(n - 1) * 3 : 1; }';

withBoth('overflow is raised just when the calls nest deeper than the stack', async () => {
  const { design, log } = await compile(DESCENT, { stack: 9, simulators: ['icarus'] });
  expect(log).toMatch(/^f\.c:2:\d+: warning: with some random arguments, f runs out of room/);
  const { calls } = design.verification;
  expect(new Set(calls.map(({ outputs }) => outputs.overflow))).toEqual(new Set(['0', '1']));
  for (const { inputs, outputs } of calls) expect(+outputs.overflow).toBe(+(inputs.arg_n >= 9));
});

withBoth('array parameters become memory ports, with the words that main passes', async () => {
  const text = `typedef struct { int sum, count; } Totals;
    void f(const short table[2][3], int *data, int n, Totals *totals) {
      for (int i = 0; i < n; i++) totals->sum += data[i] *= table[i & 1][i % 3];
      totals->count++;
    }
    int main(void) {
      short table[2][3] = {{1, 2, 3}, {4, 5, 6}};
      int data[] = {9, 1, 10, 100};
      Totals totals = {1000, 0};
      f(table, data + 1, 3, &totals);
    }`;
  const { design, log } = await compile(text, { portDepth: 4, simulators: ['icarus'] });
  expect(log).toBe('');
  expect(design.verification.calls[0].left).toEqual({
    data: ['1', '50', '300', '0'],
    totals: ['1351', '1'],
  });
  const shapes = design.hardware.modules[0].externalMemories.map((ram) => [
    ram.name,
    ram.width,
    ram.addressWidth,
  ]);
  expect(shapes).toEqual([
    ['table', 16, 3],
    ['data', 32, 2],
    ['totals', 32, 1],
  ]);
  expect((await run([], { path: 'dump.cir', text: printDesign(design) })).design).toEqual(design);
});

test.each([
  [`${DESCENT} int main(void) { return f(255); }`, 1, /:2:\d+: error: .*raise --set stack/],
  [
    'int f(void) { volatile int n = 300;\n int a[n]; return a[0]; }',
    1,
    /:2:\d+: error: .*--set vla/,
  ],
  [
    'void f(int *a, int *b) { a[0] = 1; b[1] = b[0]; } int main(void) { int x[2] = {0}; f(x, x); }',
    1,
    /overlap/,
  ],
  [
    'int f(int **rows) {\n return rows[0][0]; }',
    2,
    /:2:\d+: error: .*read from a parameter's array/,
  ],
  ['int f(int (*g)(void)) { return g(); }', 2, /:1: error: the parameter g is a function pointer/],
])('%j does not pass as good', async (text, status, message) => {
  const { exitStatus, log } = await compile(text, { stack: 100 });
  expect([exitStatus, log]).toEqual([status, expect.stringMatching(message)]);
});

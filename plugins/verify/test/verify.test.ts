import { run, tryRun } from '@cosyra/testkit';

const file = (text) => ({ path: 'program.c', text });
const compile = (text, set = {}, more = {}) => tryRun('c-to-verilog', file(text), { set, ...more });

describe('stimuli', () => {
  const COUNTER = 'int step(int by) { static int total = 10; return total += by; }\n';

  test("are main's calls, and statics last from one to the next", async () => {
    const { design } = await compile(`${COUNTER}int main(void) { return step(1) + step(-4); }`, {
      top: 'step',
    });
    expect(design.verification).toMatchObject({
      stimuli: 'main',
      calls: [
        { inputs: { arg_by: '1' }, result: '11' },
        { inputs: { arg_by: '4294967292' }, result: '7' },
      ],
      finalContents: { total: ['7'] },
    });
  });

  test('otherwise follow the seed', async () => {
    const calls = async (seed) =>
      (await compile(COUNTER, { top: 'step' }, { seed })).design.verification.calls;
    expect(await calls(1)).toHaveLength(32);
    expect(await calls(1)).toEqual(await calls(1));
    expect(await calls(1)).not.toEqual(await calls(2));
  });

  test('leave out arguments with which the source is undefined or endless', async () => {
    const { design } = await compile(
      'int t[4] = {5}; int f(unsigned char i, int d) { while (d == 1); return t[i] / d; }',
      { top: 'f', 'verify.limit': 1e5 },
    );
    const { calls } = design.verification;
    expect(calls.length).toBeGreaterThan(8);
    expect(
      calls.filter(({ inputs }) => Number(inputs.arg_i) > 3 || Number(inputs.arg_d) < 2),
    ).toEqual([]);
  });

  test('come with a warning when main fills a global that the hardware reads', async () => {
    const { log } = await compile(
      'int data[2]; int f(int i) { return data[i]; } int main(void) { data[1] = 3; return f(1); }',
      { top: 'f' },
    );
    expect(log).toContain('warning: main changes data, which f uses');
  });
});

test('a program that never ends is not reported as verified', async () => {
  const { exitStatus, log } = await compile('int main(void) { for (;;); }', {
    'verify.limit': 1000,
  });
  expect([exitStatus, log]).toEqual([
    1,
    expect.stringContaining('does not return within 1000 blocks'),
  ]);
});

test('undefined behaviour is pointed out', async () => {
  const { log } = await compile('int t[3];\nint main(void) {\n  return t[3];\n}');
  expect(log).toContain('program.c:3:10: warning: this access is outside t');
});

test('waveforms are written on request', async () => {
  expect((await compile('int main(void) { return 1; }', { vcd: true })).text('main.vcd')).toMatch(
    /\$var \w+ 1 \S+ done/,
  );
});

test.each([
  ['hardware', '1111', 'the hardware differs from the source: main() returns 1112, not 1111'],
  [
    'hardware',
    '2222',
    'the hardware differs from the source: main() prints "2223" as line 1, not "2222"',
  ],
  [
    'hardware',
    '3333',
    'the hardware differs from the source: word 0 of local ends as 3334, not 3333',
  ],
  [
    'hardware',
    '4444',
    'the hardware differs from the source: word 0 of global ends as 4445, not 4444',
  ],
  ['functions', '3333', 'the optimised program differs from the source: word 0 of local'],
])('a change in %s to the constant %s is caught', async (view, constant, message) => {
  const source = `int printf(const char *, ...); int global;
    int main(void) { int local[9]; for (int i = 0; i < 9; i++) local[i] = 3333; global = 4444; printf("%d", 2222); return 1111; }`;
  const { design } = await run('c-to-verilog', file(source), {
    skip: ['unroll', 'verify'],
    set: { area: 0 },
  });
  design[view] = JSON.parse(
    JSON.stringify(design[view]).replaceAll(`"${constant}"`, `"${Number(constant) + 1}"`),
  );
  const { exitStatus, log, files } = await tryRun(['verify'], design);
  expect([exitStatus, log]).toEqual([1, expect.stringContaining(message)]);
  expect([files.has('main.v'), files.has('failed/main.v')]).toEqual([false, true]);
});

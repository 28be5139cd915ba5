import { createRandom } from '@cosyra/core';
import { run, tryRun } from '@cosyra/testkit';

const design = (body) => ({
  path: 'design.hc',
  text: `process p(go, x, a, b, c) in port go, x[16]; out port a[16], b[16], c[16];\n${body}`,
});
const compile = (body, set = {}) =>
  tryRun('hdl-to-verilog', design(body), { set: { 'verify.cycles': 300, ...set } });

/** The first cycle in which each output is not 0. */
function firstCycles({ design: { verification } }) {
  return [2, 3, 4].map((port) => verification.trace.rows.findIndex((row) => row[port] !== '0'));
}

test('a minimum delays a statement, and what is independent goes on', async () => {
  const result = await compile(
    '{ constraint mintime from s to t = 3 cycles; s: write a = 1; t: write b = 1; write c = 1; }',
  );
  expect(firstCycles(result)).toEqual([1, 4, 1]);
});

test('a maximum holds the earlier statement back until an unknown delay has passed', async () => {
  const result = await compile(
    '{ constraint maxtime from s to t = 1 cycles; boolean v[16]; s: write a = 1; repeat v = x | 1; until (go); t: write b = v; }',
  );
  const [first, second] = firstCycles(result);
  expect([result.exitStatus, second - first]).toEqual([0, 0]);
});

test('a greatest rate pads the loop', async () => {
  const {
    design: { verification },
  } = await compile('[ constraint maxrate of s = 5 cycles; static n[16]; n++; s: write a = n; ]');
  expect(verification.trace.rows.slice(0, 12).map((row) => Number(row[2]))).toEqual([
    0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3,
  ]);
});

test.each([
  ['write b = 1;\nwrite b = 2;', 'the statements between need 3 cycles', [2, 3, 4, 5]],
  ['wait(go);\nwrite b = 2;', 'a statement of unknown delay lies between', [2, 4]],
])('a maximum across %j names the lines that conflict', async (between, message, lines) => {
  const { exitStatus, log } = await compile(
    `[ constraint maxtime from s to t = 2 cycles;\ns: write a = 1;\n${between}\nt: write c = 1; ]`,
  );
  expect([exitStatus, log]).toEqual([1, expect.stringContaining(message)]);
  for (const line of lines) expect(log).toMatch(new RegExp(`design.hc:${line}:\\d+: note`));
});

test('simulation catches a constraint that was not scheduled, and a rate that waits too long', async () => {
  const unscheduled = await tryRun(
    'hdl-to-verilog',
    design('[ constraint mintime from s to t = 3 cycles; s: write a = 1; t: write b = 1; ]'),
    { skip: ['constrain'] },
  );
  const waiting = await compile(
    '[ constraint minrate of s = 3 cycles; wait(go); s: write a = x; ]',
  );
  for (const { exitStatus, log } of [unscheduled, waiting])
    expect([exitStatus, log]).toEqual([
      1,
      expect.stringContaining('a timing constraint is broken'),
    ]);
});

test('a slow cycle is stretched, unless a maximum covers it', async () => {
  const body = (constraint) => `[ ${constraint} s: write a = 1; t: write b = x * x * x * x; ]`;
  const {
    metrics,
    design: { hardware },
  } = await compile(body(''));
  expect([metrics.stretchedStates, metrics.cycles > 300, hardware.modules[0].stepPort]).toEqual([
    1,
    true,
    'step',
  ]);
  const strict = body('constraint maxtime from s to t = 1 cycles;');
  const { exitStatus, log } = await compile(strict);
  expect(exitStatus).toBe(1);
  expect(
    (await compile(strict, { clock: Number(/a clock of about (\d+) ns/.exec(log)[1]) })).metrics
      .stretchedStates,
  ).toBe(0);
});

test('random constraints are met in simulation, or refused', async () => {
  const random = createRandom(1, 'constraints');
  const pick = (items) => items[random.integer(0, items.length - 1)];
  const statements = [
    'write a = x;',
    'write b = v;',
    'v = read(x);',
    'v = v + 1;',
    'write c = 1;',
    'wait(go);',
    'if (go) write a = 2;',
    'if (go) [ write c = 2; write c = 3; ]',
  ];
  let met = 0;
  for (let round = 0; round < 120; round++) {
    const tagged = [0, 1, 2, 3, 4].map((at) => `t${at}: ${pick(statements)}`).join(' ');
    const constraints = [0, 1].map(() => {
      const from = random.integer(0, 3);
      return `constraint ${pick(['min', 'max'])}time from t${from} to t${random.integer(from + 1, 4)} = ${random.integer(0, 4)} cycles;`;
    });
    const [open, close] = pick(['[]', '{}', '{}']);
    const text = `${open} boolean v[16]; ${constraints.join(' ')} ${tagged} ${close}`;
    const { exitStatus, log } = await compile(text, { 'verify.cycles': 150, clock: 20 });
    if (exitStatus === 0) met++;
    else
      expect([text, log]).toEqual([
        text,
        expect.stringContaining('this timing constraint cannot hold'),
      ]);
  }
  expect(met).toBeGreaterThan(70);
});

test('lowering shares the states of a procedure between its calls', async () => {
  const states = async (calls) =>
    (
      await run('hdl-to-verilog', {
        path: 'design.hc',
        text: `procedure pulse(o, n) out port o[4]; in boolean n[4]; [ write o = n; write o = 1; write o = 2; write o = 3; write o = 0; ]
      process p(o) out port o[4]; [ ${'pulse(o, 9);'.repeat(calls)} ]`,
      })
    ).metrics.states;
  expect((await states(6)) - (await states(2))).toBe(0);
});

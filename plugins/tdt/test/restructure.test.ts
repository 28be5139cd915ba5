import { join } from 'node:path';
import { actionsIn, elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';

const RECEIVER = join(__dirname, '..', '..', '..', 'examples', 'hardwarec', 'receiver.hc');

test('two shift loops, in a procedure and in its caller, become one procedure and less hardware', async () => {
  const { design, metrics, text } = await run('restructure', RECEIVER);
  const [receiver, shared, ...others] = design.processes.behaviours;
  expect([
    shared.name,
    others,
    actionsIn(receiver.body).filter(({ kind }) => kind === 'call').length,
  ]).toEqual(['receiver_shared', [], 2]);
  expect(metrics.operationsAfter).toBeLessThan(metrics.operationsBefore);
  expect(text('report.html')).toContain('Decision tables');
  const [before, after] = [
    await run('hdl-to-verilog', RECEIVER),
    await run('hdl-to-verilog', { path: 'receiver.hc', text: text('receiver.hc') }),
  ];
  expect(after.text('trace.csv')).toBe(before.text('trace.csv'));
  expect([
    before.metrics.adders,
    after.metrics.adders,
    after.metrics.registerBits < before.metrics.registerBits,
  ]).toEqual([2, 1, true]);
});

test.each([
  [0n, [1, 0, 1, 1], 0x6fn],
  [3n, [1, 0, 1, 1, 0, 0, 1], 0x4dn],
])('the shift loop with the field %d takes in %j', async (field, bits, byte) => {
  const { processes } = (
    await run(['read'], {
      path: 'k2.hc',
      text: `process k2(rxd, field, o) in port rxd, field[2]; out port o[8];
    [ boolean data[8], n[3]; data = 0xff; n[2] = 1; n[0:1] = field; while (n) [ data[7] = read(rxd); data = data >> 1; n = n - 1; ] write o = data; ]`,
    })
  ).design;
  const interpreter = new ProcessInterpreter(elaborateProcesses(processes));
  expect([0, ...bits, 0, 0].map((bit) => interpreter.step([BigInt(bit), field])[0]).at(-1)).toBe(
    byte,
  );
});

const design = (body) => ({
  path: 'p.hc',
  text: `process p(x, y, z) in port x[8]; out port y[8], z[8]; [ static a[8], b[8]; ${body} ]`,
});
const work = (name) =>
  `${name} = read(x); while (${name} > 9) ${name} = (${name} - 7) ^ (${name} >> 3); ${name} = ${name} + x;`;

test.each([
  ['in one row, under other names', `${work('a')} ${work('b')} write y = a * b;`, 1],
  ['that run at once', `< [ ${work('a')} ] [ ${work('b')} ] > write y = a * b;`, 0],
  ['on variables that ports show', `y = a; z = b; ${work('a')} ${work('b')}`, 0],
  [
    'under timing constraints',
    `constraint mintime from s to t = 2 cycles; ${work('a')} ${work('b')} s: write y = a; t: write z = b;`,
    0,
  ],
])('of two fragments %s, %j makes %d procedures', async (_, body, count) => {
  const {
    design: { processes },
  } = await run('restructure', design(body));
  expect(processes.behaviours).toHaveLength(1 + count);
});

test('a rewriting that changes a trace is caught', async () => {
  const spoil = {
    name: 'spoil',
    summary: 'Spoils.',
    run: ({ processes }) => void processes.behaviours[0].body.actions.shift(),
  };
  const { exitStatus, log } = await tryRun('restructure', design(`${work('a')} write y = a;`), {
    plugins: [{ name: 'faults', passes: [spoil] }],
    use: { decompose: 'spoil' },
  });
  expect([exitStatus, log]).toEqual([1, expect.stringContaining('differs from the original')]);
});

test('a procedure that is called beside a parallel branch is merged, if it only takes inputs', async () => {
  const { text } = design(`< [ first(x); ${work('b')} write y = b; ] write z = 1; >`);
  const first = `procedure first(x) in port x[8]; [ boolean a[8]; ${work('a')} ]`;
  const { metrics } = await run('restructure', { path: 'p.hc', text: first + text });
  expect(metrics.operationsAfter).toBeLessThan(metrics.operationsBefore);
});

test('two parallel compounds keep their own copies of what a procedure remembers', async () => {
  const fork = `< [ count(a); write y = a; write y = a + x; write y = a ^ x; ] write z = x; >`;
  const count = 'procedure count(o) out boolean o[8]; [ static n[8]; n = n + 1; o = n; ]';
  const { text } = design(`${fork} write y = 0; ${fork}`);
  expect((await tryRun('restructure', { path: 'p.hc', text: count + text })).exitStatus).toBe(0);
});

/** The flow `simulate`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';
import { example, saved, source } from './bench';

const ROOT = join(__dirname, '../../..');

test("the manual's design runs from its template, as text and waveforms", async () => {
  const [, text] = /```c\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/picsil.md'), 'utf8'));
  const input = { path: 'doubler.picsil', text };
  const template = (await run('simulate', input)).text('template.csv');
  const vectors = saved('filled.csv', `${template}1, 21, 1, 1, -, -, -\n3, -, 0, -, -, -, -\n`);
  const result = await run('simulate', input, { set: { vectors } });
  expect(
    result
      .text('trace.txt')
      .split('\n')
      .map((line) => line.trim().split(/ +/).join(' ')),
  ).toEqual([
    'cycle sample sample_valid result_ready sample_ready result result_valid',
    '0 0 0 0 0 0 0',
    '1 . . . 1 . .',
    '10 21 1 1 . . .',
    '11 . 0 . 0 42 1',
    '12 . . . . . 0',
    '13 . . . 1 . .',
    '',
  ]);
  const [, code] = / 8 (\S+) result /.exec(result.text('doubler.vcd'));
  expect(
    result
      .text('doubler.vcd')
      .split(/^#105$/m)[1]
      .split('#')[0],
  ).toContain(`b101010 ${code}`);
});

test('the stored design and the vectors of an example still pass', async () => {
  expect(
    (
      await run('hdl-to-verilog', join(ROOT, 'test/stored/picsil-1.picsil'), {
        set: { 'verify.cycles': 300 },
      })
    ).log,
  ).toBe('');
  const vectors = example('parallel-buffer').replace(/picsil$/, 'csv');
  expect((await run('simulate', example('parallel-buffer'), { set: { vectors } })).log).toBe('');
});

const BUSY =
  'process busy { write(o, read(i)); } flow continuous boolean i: world -> busy; flow continuous boolean o: busy -> world;';
const LOCKS = `store { boolean } a; store { boolean } b;
  process p { stread(a);
    stread(b); }
  process q { stread(b); stread(a); }
  process r { while (!go); stread(a); }
  flow continuous boolean go: world -> r; flow store: a -> r;
  flow store: p <-> a; flow store: p <-> b; flow store: q <-> a; flow store: q <-> b;`;

test.each([
  [
    LOCKS,
    ":4:5: error: deadlock by cycle 30: p waits for the store 'b'; q waits for the store 'a'\n",
  ],
  [
    'process p { send(x, 1); receive(y); } process q { send(y, 1); receive(x); } flow discrete boolean x: p -> q; flow discrete boolean y: q -> p;',
    "p waits to send on 'x'; q waits to send on 'y'",
  ],
  [
    `router r; flow discrete boolean x: p -> r; flow discrete boolean y: r -> world;
     process p { send(x, 1); lock(x, y); }`,
    "p waits to send on 'x'",
  ],
  [
    `process p { while (!x); report(e); } process q { write(x, 1); } flow continuous boolean x: q -> p; flow event e: p -> c;
     controller c { state a { on p, busy; off q; } state b { on p, q, busy; } reset -> a; a -> b: e; }`,
    "p waits for 'x' to change; q waits to be switched on",
  ],
])('deadlock %# is reported while another process runs on', async (text, message) => {
  const vectors = saved('quiet.csv', 'repeat i\n15 0\n15 1');
  const { exitStatus, log, files } = await tryRun('simulate', source(`${text} ${BUSY}`), {
    set: { vectors },
  });
  expect([exitStatus, log]).toEqual([1, expect.stringContaining(message)]);
  expect([...files.keys()].join()).toContain('test.vcd');
});

test.each([
  [
    'waiting for the world',
    'process p { send(x, receive(y)); } process q { receive(x); } flow discrete boolean x: p -> q; flow discrete boolean y: world -> p;',
  ],
  [
    'a long delay',
    'process p { delay 500 send(x, 1); } process q { receive(x); } flow discrete boolean x: p -> q;',
  ],
  [
    'a process that is off for good',
    'process p { } controller c { state a { once p; on busy; } reset -> a; }',
  ],
  [
    'a lock that an abort can break',
    `${LOCKS.replace('process p', 'process p abort')}
     controller c { state on { on p, q, r, busy; } state off { off p; on q, r, busy; } reset -> on; on -> off: e; } flow event e: world -> c;`,
  ],
])('%s is no deadlock', async (_, text) => {
  const vectors = saved('quiet.csv', 'repeat i\n15 0\n15 1');
  expect((await run('simulate', source(`${text} ${BUSY}`), { set: { vectors } })).log).toBe('');
});

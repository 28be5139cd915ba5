/** The process language, controllers and time. */
import { run, tryRun } from '@cosyra/testkit';
import { bench, saved, source } from './bench';

/** The values that a body gives to `put`. */
async function results(body, appendix = '') {
  const test = await bench(
    source(`appendix { ${appendix}\n}
      process p { ${body.replaceAll('put(', 'send(result, ')} while (1); }
      flow discrete signed boolean{0:31} result: p -> world;`),
  );
  return test
    .play(60, test.drain('result'))
    .messages('result')
    .map((value) => value | 0);
}

const PIXEL = 'struct { boolean{0:7} red, green, blue; }';

test.each([
  ['put(0b0100 @ 0b0111);', [0b01000111]],
  ['boolean{0:3} a = 1, b = 2; parbegin a = b; b = a; parend put(a); put(b);', [2, 1]],
  ['boolean{0:3} a = 1, b = 2; begin a = b; b = a; end put(a); put(b);', [2, 2]],
  [
    'boolean{0:3} x[2] = {1, 2}; boolean i; parbegin x[0] = x[1]; x[1] = x[i]; i = 1; parend put(x[0] @ x[1]);',
    [0x21],
  ],
  [
    `${PIXEL} c; c.red = 0x12; c.green = 0x34; c.blue = 0x56; put(c); put(c{12:19}); put(c{19:12}); put(c{});`,
    [0x563412, 0x63, 0x63, 0x563412],
  ],
  [
    `struct { ${PIXEL} top_left, top_right, bottom_left, bottom_right; } quad; quad.bottom_left.red = 0xA5; put(quad{48:55}); put(!quad >> 95);`,
    [0xa5, 1],
  ],
  [
    'boolean{8:15} a = 0x21; boolean{16:23} b = 0x43; a{8:11} = a{8:11} + b{20:23}; put(a);',
    [0x25],
  ],
  ['boolean{0:8} nine = 1023; put(nine);', [511]],
  [
    'boolean{0:7} a = 200, b = 100; put((a + b) >> 1); put(b - a); put(a * b); put(a / 7); put(b - a < 0);',
    [150, -100, 20000, 28, 1],
  ],
  [
    'signed boolean{0:3} s = -7; boolean{0:3} u = 9; put(s); put(s == u); put(s / 2); put(s >> 1); put(s * u); put(-s);',
    [-7, 0, -3, -4, -63, 7],
  ],
  [
    'boolean{0:4} x = 0b10011; boolean{0:2} n = 6; put(x rl 1); put(x rr n); put(x << n); put(!x); put(x xor 1);',
    [0b00111, 0b11001, 19 << 6, 12, 18],
  ],
  ['put(1 + 2 * 3 == 7); put(0b1 @ 0b1 << 1); put(2 > 1 == 1); put(-2 * -3);', [1, 6, 1, 6]],
  ['int i; for i = 1 to 7 step 3 do put(i); for i = 2 downto 1 do put(i);', [1, 4, 7, 2, 1]],
  [
    'boolean{0:1} k; do { switch (k) { case 0: put(10); case 1: put(11); break; default: put(12); if (k{0}) break; put(13); } k++; } while (k != 0);',
    [10, 11, 11, 12, 13, 12],
  ],
  [
    'boolean{0:3} k = 3; repeat { put(k); k--; } until (k == 1); while (1) { if (k == 1) break; put(9); }',
    [3, 2],
  ],
  ['boolean{0:3} x = 1; { boolean{0:3} x = 2; put(x); } put(x);', [2, 1]],
])('%s', async (body, expected) => expect(await results(body)).toEqual(expected));

test('routines copy values, share their statics, and give the last return_value', async () => {
  const appendix = `#define STEP (1 + 1)
    function next() return boolean{0:3} { static{0:3} count = 4; return_value = 0; count = count + STEP; return_value = count; }
    procedure swap(a, b) inout boolean{0:3} a, b; parbegin a = b; b = a; parend`;
  const body =
    'boolean{0:3} x = next(), y = next(); swap(x, y); put(x @ y); while (next() < 14) put(1);';
  expect(await results(body, appendix)).toEqual([0x86, 1, 1]);
});

test('an included file and the option define reach the bodies', async () => {
  saved('sizes.h', '#define FIRST 5\n#define SECOND 6\ntypedef boolean{0:7} BYTE;');
  const { text } = source(
    'appendix {\n#include "sizes.h"\n}\nprocess p { write(o, FIRST * SECOND); } flow continuous BYTE o: p -> world;',
  );
  const result = await run('simulate', saved('including.picsil', text), {
    set: { cycles: 2, define: ['SECOND=7'] },
  });
  expect(result.text('trace.csv')).toBe('o\n0\n35\n');
});

const OUT = 'flow continuous boolean{0:7} o: p -> world;';
const waveform = async (text, cycles) =>
  (await bench(source(text)))
    .play(cycles)
    .history.map(({ o }) => o)
    .join('');

test.each([
  ['static{0:7} kept = 3; boolean{0:7} fresh; kept++; fresh++; write(o, kept + fresh);', '05678'],
  ['o = 1; delay 2; o = 2;', '0022'],
  ['write(o, 1); delay 2 write(o, 2);', '011121112'],
  ['write(o, 1); delay 10 write(o, 2);', '01111111111121'],
  ['{ mintime 4; write(o, 1); write(o, 2); } write(o, 3);', '0122231'],
  ['{ mintime 1; write(o, 1); write(o, 2); } write(o, 3);', '01231'],
  ['{ mintime 11; maxtime 11; write(o, 1); write(o, 2); } write(o, 3);', '01222222222231'],
  ['{ maxtime 2 cycles; write(o, 1); write(o, 2); } write(o, 3);', '01231'],
])('%s gives %s', async (body, expected) => {
  expect(await waveform(`process p { ${body} } ${OUT}`, expected.length)).toBe(expected);
});

test.each([
  ['{ maxtime 1; write(o, 1); write(o, 2); }', 'cannot hold'],
  ['{ maxtime 9; while (o == 0); }', 'unknown delay'],
])('%s fails', async (body, message) => {
  const { exitStatus, log } = await tryRun(
    'hdl-to-verilog',
    source(`process p {\n${body} } ${OUT}`),
  );
  expect([exitStatus, log]).toEqual([
    1,
    expect.stringMatching(new RegExp(`^test.picsil:3:.*${message}`)),
  ]);
});

test('a two-way flow is driven and freed', async () => {
  const test = await bench(
    source(
      `process p { write(bus, 5); free bus; write(o, read(bus)); } flow continuous boolean{0:7} bus: p <-> world; ${OUT}`,
    ),
  );
  test.ports.bus_in = 7;
  expect(test.play(5).history.map(({ bus, bus_enable, o }) => `${bus}${bus_enable}${o}`)).toEqual([
    '000',
    '510',
    '000',
    '000',
    '007',
  ]);
});

const switched = (process, more = '') =>
  source(`${process} ${OUT} ${more}
    controller c {
      event low = !enable;
      state resting { off p; ${more && 'on q;'} }
      state running { on p; ${more && 'on q;'} }
      reset -> resting; resting -> running: enable; running -> resting: low;
    }
    flow continuous event enable: world -> c;`);

function pulse(test, high, low) {
  test.ports.enable = 1;
  test.play(high).ports.enable = 0;
  return test.play(low);
}

const COUNTING =
  '{ begin for i = 1 to 4 do write(o, i); delay 2; end parbegin write(o, 5); delay 12; parend write(o, 6); }';

test.each([
  [`process p ${COUNTING}`, [0, 1, 2, 3, 4, 5, 6]],
  [`process p abort ${COUNTING}`, [0, 1, 2, 3]],
  [`process p abort diagram { process inner ${COUNTING} flow o: inner -> link; }`, [0, 1, 2, 3]],
  [
    'process p abort { { maxtime 5; for i = 1 to 5 do write(o, i); } write(o, 6); }',
    [0, 1, 2, 3, 4, 5],
  ],
])('switching off %s', async (process, expected) => {
  const test = await bench(switched(process));
  expect(pulse(test.play(2), 3, 30).changes('o')).toEqual(expected);
});

test('abort changes no timing while the process is on, and works in every cycle', async () => {
  const [plain, aborting] = await Promise.all(
    ['', 'abort'].map((word) => bench(switched(`process p ${word} ${COUNTING}`))),
  );
  expect(pulse(aborting, 50, 0).history).toEqual(pulse(plain, 50, 0).history);
  for (let high = 1; high < 22; high++) {
    pulse(aborting, 0, 3);
    const rows = pulse(aborting, high, 25).history.slice(-24);
    expect(new Set(rows.map(({ o }) => o)).size).toBe(1);
  }
  await aborting.compile();
});

test('an abort releases the locks', async () => {
  const test = await bench(
    switched(
      'process p abort { stwrite(s, 9); write(o, 1); while (1); }',
      'store { boolean{0:7} } s; process q { write(seen, stread(s)); } flow store: p <-> s; flow store: s -> q; flow continuous boolean{0:7} seen: q -> world;',
    ),
  );
  expect(pulse(test, 30, 0).ports).toMatchObject({ o: 1, seen: 0 });
  expect(test.play(10).ports.seen).toBe(9);
});

test('a process that reports is off before it can restart, and once is once for each entry', async () => {
  const test = await bench(
    source(`process p { static{0:7} runs; runs++; write(o, runs); report(done); } ${OUT}
      process q { static{0:7} runs; runs++; delay 5 write(other, runs); }
      controller c {
        state first { on p; off q; }
        state second { off p; once q; state a; state b; }
        state third { off p, q; }
        reset -> first; first -> second: done; a -> b; b -> third; third -> first: again;
      }
      flow continuous boolean{0:7} other: q -> world;
      flow event done: p -> c;
      flow event again: world -> c;`),
  );
  // The flag keeps an early event, and a second one is lost.
  for (const level of [1, 0, 1, 0]) {
    test.ports.again = level;
    test.play(1);
  }
  expect(test.play(80).ports).toMatchObject({ o: 2, other: 2 });
});

test('a controller below a process that is off pauses', async () => {
  const test = await bench(
    switched(
      `process p diagram {
      controller blink { action up = level; action down = !level; state a; state b; reset -> a; a -> b: / up; b -> a: / down; }
      process copy { write(o, level); } flow continuous event level: blink -> copy; flow o: copy -> link;
    }`.replace('state a; state b;', 'state a { on copy; } state b { on copy; }'),
    ),
  );
  const levels = () =>
    new Set(Array.from({ length: 6 }, () => test.play(1).interpreter.valueOf('p_level'))).size;
  const counts = [0, 1, 0].map((enable) => {
    test.ports.enable = enable;
    test.play(3);
    return levels();
  });
  expect(counts).toEqual([1, 2, 1]);
});

test('two flows cannot make one port', async () => {
  const { exitStatus, log } = await tryRun(
    'simulate',
    source(
      'process p { write(a_b, a\\b); } flow continuous boolean a_b: p -> world; flow group a: world -> p { -> continuous boolean b; }',
    ),
  );
  expect([exitStatus, log]).toEqual([2, expect.stringContaining("two flows make a port 'a_b'")]);
});

import { elaborateProcesses, ProcessInterpreter } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { printHardwareC } from '../src/print';

const source = (text) => ({ path: 'design.hc', text });
const read = async (text) => (await run(['read'], source(text))).design.processes;

/** The values of `o` after each cycle, while `x` counts up from 1. */
async function outputs(body, cycles, more = '') {
  const processes = await read(
    `${more} process p(x, o) in port x[8]; out port o[9]; [ boolean a[8], b[8]; int i; ${body} ]`,
  );
  const again = await read(printHardwareC(processes));
  expect(printHardwareC(again)).toBe(printHardwareC(processes));
  const [first, second] = [processes, again].map((each) => {
    const interpreter = new ProcessInterpreter(elaborateProcesses(each));
    return Array.from({ length: cycles + 1 }, (_, cycle) =>
      Number(interpreter.step([BigInt(cycle + 1)])[0]),
    ).slice(1);
  });
  expect(second).toEqual(first);
  return first;
}

test.each([
  ['a = 200; b = 100; write o = a + b;', 300],
  ['a = 200; b = 100; a = a + b; write o = a;', 44],
  ['a = 1; write o = a - 2;', 511],
  ['a = 0x0f; write o = !a;', 0xf0],
  ['a = 0b10110100; write o = a[2:5] @ a[7];', 0b11011],
  ['a = 0x81; write o = a rl 1;', 3],
  ['a = 0xf0; write o = (signed(a) < 1) @ (a < 1);', 2],
  ['a = 0xf0; write o = signed(a) >> 2;', 0x1fc],
  ['a = 0; b = 5; a[b] = 1; write o = a + a[b];', 33],
  ['a = 1; b = 2; < a = b; b = a; > write o = a @ b[0];', 5],
  ['a = 1; b = 2; < { a = b; } { b = a; } > write o = b;', 2],
  ['a = 0; for i = 6 downto 2 step 2 do a = a + i; write o = a;', 12],
  ['boolean t[3][8] = { 7, 8, 9 }; a = 2; t[1] = 30; write o = t[a] + t[a - 1][0:3];', 23],
  [
    'a = 0; switch (x) { case 1: a = a + 1; case 2: a = a + 2; break; default: a = 9; } write o = a;',
    3,
  ],
])('%s gives %d', async (body, value) => {
  expect(await outputs(body, 1)).toEqual([value]);
});

test.each([
  ['write o = 1; write o = 2; write o = 3;', [1, 2, 3, 1]],
  ['a = read(x); b = read(x); write o = a + b;', [0, 0, 3, 3, 3, 9]],
  ['{ write o[0:3] = 1; write o[4] = 1; }', [1, 17, 17]],
  ['{ a = read(x); write o = 7; }', [7, 7]],
  ['< [ write o = 1; write o = 2; ] idle(4); > write o = 3;', [1, 2, 2, 2, 3, 1]],
  ['wait(x == 3); write o = x; idle(9);', [0, 0, 3, 3]],
  ['a = 2; while (a) [ write o = a; a--; ] write o = 9;', [0, 2, 1, 9, 9, 2]],
  ['repeat [ if (x == 3) break; write o = x; ] until (0b0); write o = 50;', [1, 2, 50, 4]],
  ['if (x[0]) write o = 1; write o = 2;', [1, 2, 1, 2]],
])('%s gives %j, cycle by cycle', async (body, values) => {
  expect(await outputs(body, values.length)).toEqual(values);
});

test('templates take sizes, and procedures copy variables and refer to ports', async () => {
  const more = `template function twice(v) with (n) return boolean[n + 1] in boolean v[n]; [ return_value = v + v; ]
    procedure show(v, p) inout boolean v[8]; out boolean p[9]; [ write p = v; v++; write p = v; ]`;
  expect(
    await outputs(
      'a = twice(x[0:1]) with (2); show(a, o); show(a, o); write o = twice(a) with (8);',
      5,
      more,
    ),
  ).toEqual([2, 3, 3, 4, 8]);
});

test('an assignment of a register to a port, alone and at the top, shows it for good', async () => {
  expect(await outputs('static n[8]; o = n; while (0b1) n++;', 3)).toEqual([1, 2, 3]);
});

test('the preprocessor keeps the lines', async () => {
  const { log } = await tryRun(
    ['read'],
    source('#define WIDTH 8\n/* two\nlines */\nprocess p(o) out port o[WIDTH];\n[ write o = q; ]'),
  );
  expect(log).toMatch(/design.hc:5:\d+: error: 'q' is not declared/);
});

test('processes that name one another are joined by channels', async () => {
  const processes = await read(`process source(x) in boolean x[4]; [ send(sink, x); ]
    process sink(o) out boolean o[4]; [ boolean v[4]; receive(source, v); write o = v; ]`);
  const interpreter = new ProcessInterpreter(elaborateProcesses(processes));
  expect([processes.top, ...[5n, 6n, 7n].flatMap((x) => interpreter.step([x]))]).toEqual([
    'design_system',
    0n,
    0n,
    5n,
  ]);
});

const head = 'process p(x, o) in port x[8]; out port o[8];\n';

test.each([
  [`${head}[ write o = x`, "expected ';'"],
  [`${head}[ x = 1; ]`, "'x' is an input"],
  [`${head}[ write o = x[8]; ]`, 'must be from 0 to 7'],
  [`${head}[ break; ]`, 'in no while'],
  [`${head}[ while (x) < break; write o = 1; > ]`, 'cannot leave a parallel compound'],
  [`${head}[ int i; if (x) i = 1; ]`, 'an int cannot change'],
  [`${head}[ boolean n[4]; for n = 0 to 3 do write o = n; ]`, 'must be an int'],
  [`${head}[ int i; for i = 0 to 999999999 do ; ]`, 'unrolling makes over'],
  [`${head}[ send(x, 1); ]`, 'not an out channel'],
  [`${head}[ boolean t[4][8]; < t[0] = 1; o = t[1]; > ]`, "use 't'"],
  [`${head}[ constraint mintime from a to b = 1 cycles; ]`, "no statement has the tag 'a'"],
  [`\nf(v) in boolean v; [ f(v); ]`, 'recurses'],
  [
    'process g(i, o) in port i; out port o; [ o = !i; ]\nblock b(o) out port o; < g(o, o); >',
    'form a loop',
  ],
  [
    'process s(c) out channel c; [ send(c, 1); ]\nblock b(c) out channel c; < s(c); s(c); >',
    'more than one sender',
  ],
  [`${head}[ write o = ${'('.repeat(5000)}`, 'nested more than'],
])('%s is refused', async (text, message) => {
  const { exitStatus, log } = await tryRun(['read'], source(text));
  expect([exitStatus, log]).toEqual([2, expect.stringMatching(/^design.hc:2:/)]);
  expect(log).toContain(message);
});

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Interpreter } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';

const folder = mkdtempSync(join(tmpdir(), 'cosyra tést-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function save(name, contents) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

async function resultOf(inputs, options = {}) {
  const { design } = await run([{ pass: 'read', with: options }], inputs);
  return Number(new Interpreter(design.functions).call().result);
}

test('C is ILP32, with a signed char', async () => {
  const text =
    'int main(void) { return sizeof(int) * 1000 + sizeof(long) * 100 + sizeof(void *) * 10 + ((char)200 < 0); }';
  expect(await resultOf({ path: 'sizes.c', text })).toBe(4441);
});

test('headers come from beside the file, from include folders and from macros', async () => {
  save('near.h', '#define NEAR 1');
  save('far/deep/far.h', '#include "../../near.h"\n#define FAR 20');
  save('far/named.h', Buffer.from('\ufeff#define NAMED 300\r\n', 'utf16le'));
  const main = save(
    'source/main.c',
    '#include <deep/far.h>\n#include WHICH\nint main(void) { return NEAR + FAR + NAMED + GIVEN; }',
  );
  expect(
    await resultOf(main, {
      include: [join(folder, 'far')],
      define: ['WHICH="named.h"', 'GIVEN=4000'],
    }),
  ).toBe(4321);
});

test('argv holds the name of the program, and nothing more', async () => {
  const text =
    'int main(int argc, char **argv, char **more) { return argv[0][1] + !argv[1] + !*more; }';
  expect(await resultOf({ path: 'argv.c', text })).toBe(99);
});

test('files are linked, and each keeps its statics', async () => {
  const first = {
    path: 'first.c',
    text: 'static int own = 1; extern int shared; static int get(void) { return own; } int other(void); int main(void) { return get() + other() + shared; }',
  };
  const second = {
    path: 'second.c',
    text: 'static int own = 20; int shared = 300; static int get(void) { return own; } int other(void) { return get(); }',
  };
  expect(await resultOf([first, second])).toBe(321);
});

test('what the top function never reaches may be any C', async () => {
  const text = 'void halt(void) { __asm__("nop"); } int main(void) { return 3; }';
  expect(await resultOf({ path: 'mixed.c', text })).toBe(3);
});

test.each([
  ['int main(void) {\n return 1 +; }', ':2:12: error: expected expression'],
  ['\n#include "lost.h"', ":2:10: error: 'lost.h' file not found; name its folder with -I"],
  ['#include <math.h>\nint main(int n) { return sin(n); }', ':2:26: error: sin is not defined'],
  ['int g(void);\nint main(void) { return g(); }', ':2:25: error: g is not defined'],
  ['int main(void) {\n __asm__("nop"); }', ':2:2: error:'],
  [
    '#include <stdio.h>\nint main(void) { return printf("x"); }',
    ':2:18: error: the result of printf is not available',
  ],
  [
    'char huge[1 << 30];\nint main(void) { return huge[0]; }',
    ':2:25: error: huge takes 1073741824 bytes',
  ],
  [
    'int mian(void) { return 0; }',
    ': error: there is no function main to make hardware of; choose another with --set top=NAME, such as mian',
  ],
  ['', ': error: '],
])('%j is refused with its place', async (text, message) => {
  const { exitStatus, log } = await tryRun([], { path: 'bad.c', text });
  expect([exitStatus, log]).toEqual([2, expect.stringContaining(`bad.c${message}`)]);
});

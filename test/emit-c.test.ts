import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { ARITHMETIC, COMPARISONS, DIVISIONS, Interpreter, parseProgram, SHIFTS } from '@cosyra/ir';
import { run, withTools } from '@cosyra/testkit';
import { generateProgram } from '../tools/random-c/generate';

const FLAGS =
  '-std=c99 -pedantic -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all';
const compiles = withTools(test, 'gcc');

/** What the emitted C prints must be what the interpreter does. */
async function expectAgreement(steps, input) {
  const { files, design, text } = await run([...steps, 'emit-c'], input);
  const folder = mkdtempSync(join(tmpdir(), 'cosyra-test-'));
  try {
    for (const [name, contents] of files) writeFileSync(join(folder, name), contents);
    const options = {
      cwd: folder,
      encoding: 'latin1',
      env: { ...process.env, ASAN_OPTIONS: 'detect_leaks=0' },
    };
    expect(spawnSync('gcc', [...FLAGS.split(' '), '-DCOSYRA_MAIN', 'main.c'], options).stderr).toBe(
      '',
    );
    const { stdout, stderr, status } = spawnSync('./a.out', options);
    const { output, result } = new Interpreter(design.functions).call();
    expect({ stdout, stderr, status }).toEqual({
      stdout: output,
      stderr: '',
      status: Number(result & 255n),
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return text('main.c');
}

const designOf = (text) => ({
  name: 'test',
  properties: ['memories-split'],
  annotations: {},
  functions: parseProgram(text),
});

compiles('every operator means the same at every kind of width', async () => {
  const random = createRandom(1, 'operators');
  const widths = [1, 7, 32, 45, 64, 70, 128];
  const functions = widths.map((width) => {
    const w = `i${width}`;
    const results = [
      ...[...ARITHMETIC, ...DIVISIONS, ...SHIFTS].flatMap((name) => [
        [width, `${name}(%a, %b)`],
        [width, `${name}(%a, ${Math.min(3, 2 ** width - 1)}:${w})`],
      ]),
      ...COMPARISONS.map((name) => [1, `${name}(%a, %b)`]),
      ...[
        [width, 'not(%a)'],
        [width + 20, 'sext(%a)'],
        [width + 33, 'zext(%a)'],
        [2 * width, 'concat(%a, %b)'],
      ],
      [(width + 1) >> 1, `slice from ${width >> 1}(%a)`],
    ];
    const lines = results.flatMap(([bits, source], at) => [
      `%r${at}: i${bits} = ${source}`,
      ...Array.from({ length: Math.ceil(bits / 64) }, (_, part) => {
        const [id, size] = [`r${at}_${part}`, Math.min(64, bits - 64 * part)];
        return `%${id}: i${size} = slice from ${64 * part}(%r${at})\n%p${id} = print "%x %d\\n"(%${id}, %${id})`;
      }),
    ]);
    return `function at${width}(%a: ${w}, %b: ${w}) {\nentry:\n${lines.join('\n')}\nreturn()\n}`;
  });
  const calls = widths.flatMap((width) => {
    const top = 1n << BigInt(width - 1);
    const edges = [
      0n,
      1n,
      top,
      2n * top - 1n,
      BigInt(width - 1),
      random.bits(width),
      random.bits(width),
    ];
    return edges.flatMap((a) =>
      edges.map((b) => `call at${width}(${a}:i${width}, ${b}:i${width})`),
    );
  });
  const main = `function main() {\nentry:\n${calls.map((call, at) => `%c${at} = ${call}`).join('\n')}\nreturn()\n}`;
  await expectAgreement([], designOf(`top main\n${functions.join('\n')}\n${main}`));
});

compiles('loops read as loops, and what does not nest becomes a goto', async () => {
  const text = `#include <stdio.h>
    #include <stdlib.h>
    int remove_ = 3, cosyra_read = 4, size_t_[2] = {1, 2}, EOF_t;
    int main(void) {
      int a = 1, b = 2, i = 0;
      for (int n = 0; n < 5; n++) { int t = a; a = b; b = t; printf("%d %d?" "?/\\"\\\\%%\\n", a, b); }
      if (remove_++ & 1) goto inside;
      while (i < 9) { i += cosyra_read++; inside: i += size_t_[i & 1]++; printf("%5.2f%c", i / 3.0, 0); }
      switch (i + EOF_t++) { case 1: case 2: puts("few"); default: puts("some"); break; case 99: return 1; }
      exit(7);
    }`;
  const source = await expectAgreement(['split-memories', 'promote-memories'], {
    path: 'a.c',
    text,
  });
  expect(source).toMatch(/while \(\(int32_t\)n\w* < 5\) \{/);
  expect(source).toMatch(/goto /);
});

const [first, last] = (process.env.RANDOM_SEEDS ?? '1-6').split('-').map(Number);

compiles.each(Array.from({ length: last - first + 1 }, (_, at) => first + at))(
  'random program %i',
  async (seed) => {
    const steps = [{ flow: seed % 3 ? 'optimize-c' : 'c-to-hardware' }];
    await expectAgreement(steps, { path: 'program.c', text: generateProgram(seed) });
  },
);

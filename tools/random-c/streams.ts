/** Seeded C programs with a main loop of stages, whose data and control take every way that tasks can be joined. */
import { Dice } from './dice';

interface Buffer {
  name: string;
  type: string;
  size: number;
}

const TYPES = ['uint8_t', 'uint16_t', 'uint32_t', 'uint32_t', 'uint64_t'];
const LOCALS = ['a', 'b', 'c'];
const GLOBALS = ['g0', 'g1'];

/** All arithmetic is unsigned and every index is in range, so nothing is undefined. */
export function generateStream(seed: number): string {
  return new StreamWriter(new Dice(seed)).write();
}

class StreamWriter {
  private readonly buffers: Buffer[];
  private readonly functions: string[] = [];
  /** The buffer that was written last, which the next stage is likely to read. */
  private latest: Buffer;

  constructor(private readonly dice: Dice) {
    this.buffers = dice.several(3, 6, (at) => ({
      ...{ name: `buffer${at}`, type: dice.pick(TYPES) },
      size: dice.pick([7, 12, 16, 18, 24]),
    }));
    this.latest = this.buffers[0];
  }

  write(): string {
    const { dice, buffers } = this;
    const before = dice.several(0, 2, () => this.call('3u'));
    const body = [this.call('n'), ...dice.several(3, 6, () => this.statement(0))].join('\n    ');
    const count = dice.pick([1, 2, 5, 9, 14]);
    const loop = dice.pick([
      `for (; n < ${count}; n++) {\n    ${body}\n  }`,
      `for (n = g0 & 1; n <= ${count} + (g1 & 3); n += 2) {\n    ${body}\n  }`,
      `do {\n    ${body}\n  } while (++n < ${count});`,
      `while (n++ < ${count} && ${this.word('n')} % 23 != 22) {\n    ${body}\n  }`,
    ]);
    const shown = dice.several(1, 3, () => dice.pick([...LOCALS, ...GLOBALS, 'n', this.word('n')]));
    return [
      '#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>',
      ...buffers.map(
        ({ name, type, size }) =>
          `static ${type} ${name}[${size}]${dice.chance(0.3) ? ' = {9, 8, 7}' : ''};`,
      ),
      'static uint32_t g0 = 5, g1;',
      ...this.functions,
      'int main(void) {\n  uint32_t a = 1, b = 2, c = 3, n = 0;',
      ...before.map((line) => `  ${line}`),
      `  ${loop}`,
      ...shown.map((value) => `  printf("end %u\\n", ${value});`),
      `  return ${dice.pick(['0', 'a & 63'])};\n}\n`,
    ].join('\n');
  }

  private word(index: string, buffer = this.source()): string {
    return `(uint32_t)${buffer.name}[(${index}) % ${buffer.size}]`;
  }

  private source(): Buffer {
    return this.dice.chance(0.7) ? this.latest : this.dice.pick(this.buffers);
  }

  private scalar(): string {
    const { dice } = this;
    return dice.pick([
      ...LOCALS,
      ...LOCALS,
      'n',
      'g0',
      this.word(String(dice.between(0, 30))),
      this.word('n'),
    ]);
  }

  private statement(depth: number): string {
    const { dice } = this;
    const block = (): string =>
      `{ ${dice.several(1, 2, () => this.statement(depth + 1)).join(' ')} }`;
    const test = (): string => `(${this.scalar()} ${dice.pick(['& 1', '& 4', '% 3 == 0'])})`;
    const rarely = (): string => `(n > 3 && ${this.scalar()} % 5 == 0)`;
    const nested = depth < 2 ? 1 : 0;
    return dice.weighted([
      [9, () => this.call(this.scalar())],
      [2, () => `${dice.pick([...LOCALS, ...GLOBALS])} = ${this.scalar()} * 3 + ${this.scalar()};`],
      [0.5, () => '{ uint32_t old = a; a = b; b = c; c = old; }'],
      [3, () => `printf("%u: %u\\n", n, ${this.scalar()});`],
      [2 * nested, () => `if ${test()} ${block()}${dice.chance(0.6) ? ` else ${block()}` : ''}`],
      [
        0.5 * nested,
        () => `if (${test()} ${dice.pick(['&&', '||'])} ${test()}) ${block()} else ${block()}`,
      ],
      [
        0.5 * nested,
        () =>
          `switch (${this.scalar()} % 4) { case 0: ${block()} ${dice.pick(['', 'break;'])} case 2: ${block()} break; default: ${block()} }`,
      ],
      [0.5, () => `if ${test()} continue;`],
      [
        0.6,
        () =>
          `if ${rarely()} ${dice.pick(['break;', 'return 7;', '{ printf("stop\\n"); exit(9); }'])}`,
      ],
    ]);
  }

  private call(argument: string): string {
    const { dice } = this;
    const [from, to] = [this.source(), dice.pick(this.buffers)];
    const read = (index: string): string => this.word(index, from);
    const value = dice.pick([
      `${read('i')} * 7 + key`,
      `(${read('i + 1')} ^ ${read('i + 5')}) + i * key`,
      `key * 2654435761u >> (i & 15)`,
      `${read(`${read('i')} + key`)} + 1`,
    ]);
    const all = `for (uint32_t i = 0; i < ${to.size}; i++)`;
    const state = dice.pick(GLOBALS);
    const work = dice.weighted([
      [6, () => `${all} ${to.name}[i] = ${value};`],
      [1, () => `${all} ${to.name}[i] += ${value};`],
      [
        1,
        () =>
          `for (uint32_t i = ${dice.between(0, 1)}; i < ${to.size}; i += 2) ${to.name}[i] = ${value};`,
      ],
      [
        1,
        () => `for (int i = ${to.size - 1}; i >= ${to.size >> 1}; i--) ${to.name}[i] = ${value};`,
      ],
      [1, () => `${all} ${to.name}[(${read('i')} + i) % ${to.size}] = ${value};`],
      [1, () => `${all} if (${read('i')} & 2) ${to.name}[i] = ${value};`],
      [1, () => `${all} { ${to.name}[i] = ${value}; if (${to.name}[i] % 11 == 0) break; }`],
      [1, () => `${all} ${to.name}[i] = ${state} = ${state} * 5 + (${value});`],
      [1, () => `static uint32_t kept; ${all} ${to.name}[i] = kept += ${value};`],
      [2, () => `${all} ${to.name}[i] = sum = sum * 33 + (${value});`],
      [
        1,
        () =>
          `uint32_t own[${to.size}]; ${all} own[i] = ${value}; ${all} ${to.name}[i] = own[${to.size - 1} - i];`,
      ],
      [0.4, () => `${all} { ${to.name}[i] = ${value}; if (i % 8 == 0) printf("%u ", i + key); }`],
    ]);
    const name = `stage${this.functions.length}`;
    this.functions.push(
      `static uint32_t ${name}(uint32_t key) {\n  uint32_t sum = key;\n  ${work}\n  return sum;\n}`,
    );
    this.latest = to;
    return `${dice.chance(0.3) ? `${dice.pick(LOCALS)} = ` : ''}${name}(${argument});`;
  }
}

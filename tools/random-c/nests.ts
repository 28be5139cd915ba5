/**
 * Random loop nests over small arrays, to try the loop and memory passes. Indices are affine and
 * often meet, and every access is in bounds, so a program has no undefined behaviour.
 */
import { Dice } from './dice';

/** Counters stay below this, so an array holds any sum of two counters and an offset. */
const MOST_TRIPS = 13;
const SIZE = 2 * MOST_TRIPS + 5;

export function generateNests(seed: number, withPragmas = false): string {
  return new Nests(new Dice(seed), withPragmas).program();
}

class Nests {
  private readonly counters: string[] = [];

  constructor(
    private readonly dice: Dice,
    private readonly withPragmas: boolean,
  ) {}

  program(): string {
    const { dice } = this;
    const type = (): string => dice.pick(['unsigned', 'unsigned', 'unsigned char', 'short']);
    const nests = dice.several(2, 4, () => this.loop(dice.between(1, 3)));
    return `#include <stdio.h>
unsigned a[${SIZE}], m[${SIZE}][${SIZE}], total; ${type()} b[${SIZE}]; ${type()} c[${SIZE}];
int length = ${dice.between(0, MOST_TRIPS)};
int main(void) {
${this.partitions()}unsigned s = 1, t = 2, x = ${dice.between(1, 9999)};
for (int i = 0; i < ${SIZE}; i++) {
  x = x * 1103515245 + 12345; a[i] = x >> 9; b[i] = x >> 13; c[i] = x >> 20;
  for (int j = 0; j < ${SIZE}; j++) m[i][j] = (x >> 7) ^ (j * 77);
}
int n = length++;
${nests.join('\n')}
for (int i = 0; i < ${SIZE}; i++) {
  s = s * 3 + a[i] + b[i] + c[i];
  for (int j = 0; j < ${SIZE}; j++) t += m[i][j] ^ j;
}
printf("%u %u %u\\n", s, t, total);
return 0;
}
`;
  }

  private partitions(): string {
    const { dice } = this;
    const kind = (): string =>
      dice.pick([`cyclic factor=${dice.between(2, 5)}`, `block factor=${dice.between(2, 4)}`]);
    const wishes = [
      `a ${dice.pick([kind(), 'complete'])}`,
      `b ${kind()}`,
      `m ${kind()} dim=1`,
      `m ${kind()} dim=2`,
    ];
    return wishes
      .filter(() => this.withPragmas && dice.chance(0.3))
      .map((wish) => `#pragma HLS array_partition variable=${wish}\n`)
      .join('');
  }

  private loop(depth: number): string {
    const { dice, counters } = this;
    const name = 'ijk'[counters.length];
    const trips = dice.between(2, MOST_TRIPS);
    const outer = counters.length > 0 && dice.chance(0.3) ? dice.pick(counters) : undefined;
    const end = dice.chance(0.15) ? 'n' : `${trips}`;
    const head = dice.pick([
      `${name} = ${outer ?? 0}; ${name} < ${end}; ${name}++`,
      `${name} = 0; ${name} < ${outer ?? end}; ${name}++`,
      `${name} = 0; ${name} != ${outer ?? end}; ${name}++`,
      `${name} = ${dice.between(0, 2)}; ${name} < ${end}; ${name} += ${dice.between(1, 3)}`,
      `${name} = ${end} - 1; ${name} >= ${outer ?? 0}; ${name}--`,
    ]);
    const wishes = [
      `unroll factor=${dice.between(1, 5)}`,
      'pipeline',
      'pipeline off',
      ...(depth === 1 && !head.includes(' n') && !outer ? ['unroll'] : []),
    ];
    const pragma =
      this.withPragmas && dice.chance(0.3)
        ? `#pragma HLS ${dice.pick(depth === 1 ? wishes : wishes.slice(0, 1))}\n`
        : '';
    counters.push(name);
    const some = (least: number, most: number): string[] =>
      dice.several(least, most, () => this.statement());
    const body = depth > 1 ? [...some(0, 1), this.loop(depth - 1), ...some(0, 1)] : some(1, 2);
    counters.pop();
    return `for (int ${head}) {\n${pragma}${body.join('\n')}\n}`;
  }

  private statement(): string {
    const { dice } = this;
    const assignment = (): string =>
      `${dice.chance(0.7) ? this.element() : dice.pick(['s', 't', 'total'])} ${dice.pick(['=', '=', '+=', '-=', '^='])} ${this.value(2)};`;
    if (dice.chance(0.72)) return assignment();
    return dice.pick([
      () => `if (${this.test()}) ${assignment()}`,
      () => `if (${this.test()}) ${assignment()} else ${assignment()}`,
      () => `if ((${this.element()} & 15) == 3) ${dice.pick(['break', 'continue'])};`,
      () => `if (${this.test()} && (s & 7) == 0) printf("%u\\n", ${this.value(1)});`,
      () =>
        `{ unsigned q = 0; for (unsigned r = ${this.element()} & 255; r >= 7; r -= 7) q += 3; t += q; }`,
      () => `{ unsigned y = 1; while (y <= (${this.element()} & 63)) y *= 2; s ^= y; }`,
    ])();
  }

  private test(): string {
    const { dice } = this;
    return dice.chance(0.5)
      ? `(${this.element()} & 4)`
      : `${this.index()} ${dice.pick(['<', '==', '>=', '!='])} ${this.index()}`;
  }

  private value(depth: number): string {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.6))
      return `(${this.value(depth - 1)} ${dice.pick(['+', '+', '-', '^', '*'])} ${this.value(depth - 1)})`;
    return `(unsigned)${dice.chance(0.75) ? this.element() : dice.pick(['s', 't', ...this.counters])}`;
  }

  private element(): string {
    return this.dice.chance(0.45)
      ? `m[${this.index()}][${this.index()}]`
      : `${this.dice.pick(['a', 'a', 'b', 'c'])}[${this.index()}]`;
  }

  private index(): string {
    const { dice, counters } = this;
    const counter = (): string => dice.pick(counters);
    const offset = dice.pick([0, 0, 0, 1, 1, 2, 3]);
    if (dice.chance(0.7)) return `${counter()} + ${offset}`;
    return dice.pick([
      `${counter()} + ${counter()}`,
      `2 * ${counter()} + ${offset}`,
      `${MOST_TRIPS} - ${counter()}`,
      `${counter()} / 2`,
      `${offset}`,
      'n',
      `(c[${counter()}] & 7)`,
    ]);
  }
}

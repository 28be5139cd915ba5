import { createRandom, type Random } from '@cosyra/core';

/** Seeded choices. */
export class Dice {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = createRandom(seed, 'random-c');
  }

  /** Both ends included. */
  between(least: number, most: number): number {
    return this.random.integer(least, most);
  }

  bits(width: number): bigint {
    return this.random.bits(width);
  }

  chance(probability: number): boolean {
    return this.random.fraction() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.between(least, most) }, (_, index) => make(index));
  }

  /** Runs one maker, chosen by weight. One that gives nothing is followed by another try. */
  weighted<Item>(makers: [weight: number, make: () => Item | undefined][]): Item {
    const total = makers.reduce((sum, [weight]) => sum + weight, 0);
    for (;;) {
      let rest = this.random.fraction() * total;
      const item = makers.find(([weight]) => (rest -= weight) < 0)?.[1]();
      if (item !== undefined) return item;
    }
  }
}

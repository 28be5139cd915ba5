/**
 * Random numbers for a search's inner loop, where a service's call would cost more than the move:
 * Blackman and Vigna's xoshiro128**. Draw the seed from the service `random`.
 */
export class FastRandom {
  private readonly state = new Int32Array(4);

  /** Each `stream` of a 32-bit seed is unrelated to the others; give each iteration its own. */
  constructor(seed: number, stream = 0) {
    for (let word = 0; word < 4; word++) {
      this.state[word] = scramble(scramble(seed + Math.imul(word + 1, 0x9e3779b9)) + stream);
    }
  }

  /** Uniform in [0, 1), in steps of 2^-32. */
  fraction(): number {
    const { state } = this;
    const output = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return (output >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return (this.fraction() * count) | 0;
  }

  /** Exponential with mean 1. Times a temperature, it is the greatest rise that an annealer accepts. */
  exponential(): number {
    return -Math.log(1 - this.fraction());
  }

  /** Fisher and Yates's shuffle, in place. */
  shuffle<Items extends { length: number; [at: number]: unknown }>(items: Items): Items {
    for (let at = items.length - 1; at > 0; at--) {
      const other = this.below(at + 1);
      [items[at], items[other]] = [items[other], items[at]];
    }
    return items;
  }
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** MurmurHash3's finaliser, a bijection in which every bit bears on every other. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

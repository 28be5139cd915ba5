import { uniformBigInt } from 'pure-rand/distribution/uniformBigInt';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { digest } from './data';
import type { Random } from './tokens';

/** Hashing the seed with the stream's name keeps near seeds, and a run's steps, unrelated. */
export function createRandom(seed: number, stream = ''): Random {
  const bytes = Buffer.from(digest(`${seed}:${stream}`), 'hex');
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((at) => bytes.readInt32LE(at)));
  return {
    integer: (least, most) => uniformInt(generator, least, most),
    fraction: () => uniformFloat64(generator),
    bits: (width) => uniformBigInt(generator, 0n, (1n << BigInt(width)) - 1n),
  };
}

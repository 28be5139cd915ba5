/** A problem as matrices of small whole numbers, which both dense annealers work on. */
import { FastRandom } from '@cosyra/solvers';
import { distanceOf } from './layout';
import type { Problem } from './problem';

export const THRESHOLDS = 1024;

export interface DenseTables {
  /** Each is `slotCount` by `slotCount`: between slots, and between cores in both directions together. */
  distances: Int32Array;
  flows: Int32Array;
  /** What a cost of 1 has become. */
  scale: number;
  /** How many swaps fit in a vector, given the highest price that one can have. */
  lanes: 4 | 8;
  /** 1 for a core without traffic. */
  idle: Int32Array;
  /** The quantiles of the exponential distribution, shuffled, and a vector's worth over. */
  exponentials: Float32Array;
}

export function denseTables(problem: Problem): DenseTables {
  const { slotCount: count, coreCount, partners, sent, received } = problem;
  const distance = distanceOf(problem);
  const distances = Float64Array.from({ length: count ** 2 }, (_, at) =>
    distance(Math.floor(at / count), at % count),
  );
  const flows = new Float64Array(count ** 2);
  let heaviest = 0;
  for (let core = 0; core < coreCount; core++) {
    let total = 0;
    for (let at = partners.starts[core]; at < partners.starts[core + 1]; at++) {
      total += flows[core * count + partners.items[at]] = sent[at] + received[at];
    }
    heaviest = Math.max(heaviest, total);
  }
  const longest = distances.reduce((most, value) => Math.max(most, value));
  const distanceScale = scaleFor(distances, 2 ** 11 / longest);
  const highestPrice = 2 * heaviest * longest * distanceScale;
  const flowScale = scaleFor(flows, 2 ** 29 / highestPrice);
  return {
    distances: Int32Array.from(distances, (value) => Math.round(value * distanceScale)),
    flows: Int32Array.from(flows, (value) => Math.round(value * flowScale)),
    scale: distanceScale * flowScale,
    lanes: highestPrice * flowScale < 2 ** 15 - 1 ? 8 : 4,
    idle: Int32Array.from({ length: count }, (_, core) =>
      Number(core >= coreCount || partners.starts[core] === partners.starts[core + 1]),
    ),
    exponentials: shuffledExponentials(),
  };
}

/** The least factor that makes all values whole, or else the largest that is allowed, with rounding. */
function scaleFor(values: Float64Array, most: number): number {
  const distinct = [...new Set(values)];
  for (let scale = 1; scale <= 1e6; scale *= 10) {
    const scaled = distinct.map((value) => value * scale);
    if (scaled.some((value) => Math.abs(value - Math.round(value)) > 1e-6)) continue;
    return Math.min(most, scale / (scaled.map(Math.round).reduce(commonDivisor) || 1));
  }
  return most;
}

function commonDivisor(left: number, right: number): number {
  return right === 0 ? left : commonDivisor(right, left % right);
}

function shuffledExponentials(): Float32Array {
  const values = Float32Array.from(
    { length: THRESHOLDS + 8 },
    (_, at) => -Math.log((at + 0.5) / (THRESHOLDS + 8)),
  );
  return new FastRandom(0).shuffle(values);
}

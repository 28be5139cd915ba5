/** The statistics of paired comparisons. */
import { sumOf } from '@cosyra/page';

/** Beyond this many pairs, the signed-rank test uses the normal approximation. */
const MOST_EXACT = 50;

export interface Estimate {
  mean: number;
  /** At 95% confidence. One value gives none. */
  interval?: [number, number];
}

export function mean(values: number[]): number {
  return sumOf(values, (value) => value) / values.length;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Equal, apart from rounding. */
export function isClose(one: number, other: number): boolean {
  return Math.abs(one - other) <= 1e-9 * Math.max(Math.abs(one), Math.abs(other));
}

/** The share of Student's distribution within ±√freedom·tan(angle), by its finite series. */
function studentWithin(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = isOdd ? 1 : 0, term = isOdd ? cosine : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The t for which ±t holds 95% of Student's distribution. */
export function criticalT(freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (studentWithin(middle, freedom) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** The share of the normal distribution beyond ±z. */
export function normalTails(z: number): number {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  if (z < 2) {
    let sum = 0;
    for (let odd = 1, term = z; odd < 99; odd += 2, term *= (z * z) / odd) sum += term;
    return 1 - 2 * density * sum;
  }
  // Laplace's continued fraction keeps its precision far out in the tail.
  let fraction = z;
  for (let depth = 200; depth > 0; depth--) fraction = z + depth / fraction;
  return (2 * density) / fraction;
}

/** With Student's interval on the logarithms. */
export function geometricMean(values: number[]): Estimate | undefined {
  if (values.length === 0) return undefined;
  const logs = values.map(Math.log);
  const centre = mean(logs);
  const freedom = logs.length - 1;
  if (freedom === 0) return { mean: values[0] };
  const variance = sumOf(logs, (log) => (log - centre) ** 2) / freedom;
  const margin = criticalT(freedom) * Math.sqrt(variance / logs.length);
  return {
    mean: Math.exp(centre),
    interval: [Math.exp(centre - margin), Math.exp(centre + margin)],
  };
}

/** The two-sided p of Wilcoxon's signed-rank test. Zeros are dropped, and ties share a rank. */
export function signedRankTest(differences: number[]): number {
  const sorted = differences
    .filter((each) => each !== 0)
    .sort((one, other) => Math.abs(one) - Math.abs(other));
  // Doubled, a shared rank is still a whole number.
  const ranks: number[] = [];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    do end++;
    while (end < sorted.length && isClose(Math.abs(sorted[end]), Math.abs(sorted[start])));
    while (ranks.length < end) ranks.push(start + 1 + end);
  }
  const total = sumOf(ranks, (rank) => rank);
  const positive = sumOf(ranks.keys(), (at) => (sorted[at] > 0 ? ranks[at] : 0));
  const smaller = Math.min(positive, total - positive);
  if (ranks.length > MOST_EXACT) {
    return normalTails((total - 2 * smaller) / Math.sqrt(sumOf(ranks, (rank) => rank * rank)));
  }
  const ways = new Float64Array(smaller + 1).fill(1, 0, 1);
  for (const rank of ranks)
    for (let sum = smaller; sum >= rank; sum--) ways[sum] += ways[sum - rank];
  return Math.min(1, (2 * sumOf(ways, (count) => count)) / 2 ** ranks.length);
}

/** Holm's correction of p-values for their number. */
export function holm(values: number[]): number[] {
  const adjusted = [...values];
  const order = [...values.keys()].sort((one, other) => values[one] - values[other]);
  let highest = 0;
  order.forEach((at, rank) => {
    highest = Math.max(highest, Math.min(1, (values.length - rank) * values[at]));
    adjusted[at] = highest;
  });
  return adjusted;
}

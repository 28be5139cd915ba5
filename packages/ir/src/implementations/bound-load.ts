/** Bounds from the work that the processors must get through. */

/** For each task: its shortest time, and the least time that must pass before and after it. */
export interface Margins {
  times: Float64Array;
  heads: Float64Array;
  tails: Float64Array;
}

/** How many steps each bound here may take. */
const BUDGET = 300_000;

/**
 * Energetic reasoning. However a task is shifted, some of it falls between a time after the start
 * and a time before the end. If those parts overfill the interval, the schedule must be longer.
 */
export function boundByIntervals(margins: Margins, processors: number, known: number): number {
  const { times, heads, tails } = margins;
  const count = Math.floor(Math.sqrt(BUDGET / times.length));
  if (count < 2) return known;
  const afters = sample(tails, count);
  let bound = known;
  for (const before of sample(heads, count)) {
    for (const after of afters) {
      const length = bound - before - after;
      if (length <= 0) break;
      let work = 0;
      for (let task = 0; task < times.length; task++) {
        const outside = Math.max(0, before - heads[task], after - tails[task]);
        if (outside < times[task]) work += Math.min(length, times[task] - outside);
      }
      bound = Math.max(bound, before + after + work / processors);
    }
  }
  return bound;
}

/** At most `count` of the values, rising; the least are all kept, since processors idle there. */
function sample(values: Float64Array, count: number): number[] {
  const distinct = [...new Set(values.toSorted())];
  if (distinct.length <= count) return distinct;
  const dense = count >> 1;
  const step = (distinct.length - dense) / (count - dense);
  return Array.from({ length: count }, (_, at) =>
    at < dense ? distinct[at] : distinct[dense + Math.floor((at - dense) * step)],
  );
}

/** Of the km + 1 longest tasks on m processors, k + 1 share one. */
export function boundByPacking({ times, heads, tails }: Margins, processors: number): number {
  if (times.length * Math.log2(times.length) > BUDGET) return 0;
  const longest = [...times.keys()].sort((first, second) => times[second] - times[first]);
  const sums = [0];
  let [head, tail, bound] = [Infinity, Infinity, 0];
  longest.forEach((task, at) => {
    sums.push(sums[at] + times[task]);
    head = Math.min(head, heads[task]);
    tail = Math.min(tail, tails[task]);
    if (at % processors !== 0 || times[task] === 0) return;
    bound = Math.max(bound, head + sums[at + 1] - sums[at - at / processors] + tail);
  });
  return bound;
}

/**
 * Looks for the weights of processor types under which the least weighted work is greatest, by
 * raising the weight of each type that is overloaded. `times` has a row for each task, and `counts`
 * says how many processors each type has.
 */
export function balanceWeights(times: number[][], counts: number[]): number[] {
  const rounds = Math.min(200, Math.floor(BUDGET / (times.length * counts.length)));
  let weights = counts.map(() => 1);
  let best = { weights, load: 0 };
  for (let round = 0; round < rounds; round++) {
    const loads = counts.map(() => 0);
    for (const row of times) {
      let cheapest = 0;
      for (let type = 1; type < row.length; type++) {
        if (row[type] * weights[type] < row[cheapest] * weights[cheapest]) cheapest = type;
      }
      loads[cheapest] += row[cheapest];
    }
    const weigh = (values: number[]) =>
      values.reduce((sum, each, at) => sum + each * weights[at], 0);
    const load = weigh(loads) / weigh(counts);
    if (load === 0) break;
    if (load > best.load) best = { weights, load };
    const rate = 2 / (round + 3);
    weights = weights.map((weight, type) => {
      const overload = Math.min(1, loads[type] / counts[type] / load - 1);
      return weight * (1 + rate * overload);
    });
  }
  return best.weights;
}

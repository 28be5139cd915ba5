/** Raises the least times that pass before and after each task, beyond what chains alone show. */

/** A problem made easier: each task is at its fastest everywhere, and each transfer too. */
export interface Relaxation {
  processors: number;
  times: Float64Array;
  /** For each edge, in an order where it comes after all the edges into its source. */
  sources: Int32Array;
  targets: Int32Array;
  /** Its least delay in any schedule, and the least if its tasks run apart. */
  forced: Float64Array;
  apart: Float64Array;
}

/** Bounds on the cost of a join, and of the table of ancestors. */
const MOST_LOCAL_INPUTS = 32;
const MOST_TASKS_WITH_ANCESTORS = 512;

export function reversed({ sources, targets, forced, apart, ...rest }: Relaxation): Relaxation {
  return {
    ...rest,
    sources: targets.toReversed(),
    targets: sources.toReversed(),
    forced: forced.toReversed(),
    apart: apart.toReversed(),
  };
}

/** Gives for each task a time before which it cannot start, no earlier than the one in `known`. */
export function raiseHeads(relaxation: Relaxation, known: Float64Array): Float64Array {
  const { times, sources, targets, forced, apart } = relaxation;
  const heads = known.slice();
  const missing = new Int32Array(times.length);
  for (const to of targets) missing[to]++;
  // Each task's inputs that carry data, as a linked list.
  const latest = new Int32Array(times.length).fill(-1);
  const previous = new Int32Array(targets.length);
  const ancestry = times.length <= MOST_TASKS_WITH_ANCESTORS && new Ancestry(relaxation, heads);
  targets.forEach((to, edge) => {
    const from = sources[edge];
    heads[to] = Math.max(heads[to], heads[from] + times[from] + forced[edge]);
    if (ancestry) ancestry.inherit(from, to);
    if (apart[edge] > 0) [previous[edge], latest[to]] = [latest[to], edge];
    if (--missing[to] > 0) return;
    const inputs: number[] = [];
    for (let input = latest[to]; input >= 0; input = previous[input]) inputs.push(input);
    if (inputs.length > 1) heads[to] = Math.max(heads[to], afterJoin(relaxation, inputs, heads));
    if (ancestry) heads[to] = Math.max(heads[to], ancestry.afterAncestors(to));
  });
  return heads;
}

/**
 * Take the predecessors by the time at which their data would arrive, latest first. The first k of
 * them share the task's processor, one after another, and the next one's data must travel.
 */
function afterJoin({ times, sources, apart }: Relaxation, inputs: number[], heads: Float64Array) {
  const arrival = (edge: number) => heads[sources[edge]] + times[sources[edge]] + apart[edge];
  const local: number[] = [];
  let localEnd = 0;
  let least = Infinity;
  for (const edge of inputs.sort((first, second) => arrival(second) - arrival(first))) {
    const from = sources[edge];
    if (local.includes(from)) continue;
    least = Math.min(least, Math.max(localEnd, arrival(edge)));
    let at = local.length;
    for (; at > 0 && heads[local[at - 1]] > heads[from]; at--) local[at] = local[at - 1];
    local[at] = from;
    localEnd = local.reduce((end, task) => Math.max(end, heads[task]) + times[task], 0);
    if (localEnd >= least || local.length === MOST_LOCAL_INPUTS) break;
  }
  return Math.min(least, localEnd);
}

class Ancestry {
  /** A row of bits for each task. */
  private readonly ancestors: Int32Array;
  private readonly words: number;

  constructor(
    private readonly relaxation: Relaxation,
    private readonly heads: Float64Array,
  ) {
    this.words = Math.ceil(heads.length / 32);
    this.ancestors = new Int32Array(heads.length * this.words);
  }

  inherit(from: number, to: number): void {
    const { ancestors, words } = this;
    for (let word = 0; word < words; word++) {
      ancestors[to * words + word] |= ancestors[from * words + word];
    }
    ancestors[to * words + (from >> 5)] |= 1 << from;
  }

  /** The ancestors that start no sooner than some time all run between then and the task. */
  afterAncestors(task: number): number {
    const { ancestors, words, heads } = this;
    const { times, processors } = this.relaxation;
    const earlier: number[] = [];
    for (let other = 0; other < heads.length; other++) {
      if ((ancestors[task * words + (other >> 5)] >>> other) & 1) earlier.push(other);
    }
    let [work, bound] = [0, 0];
    for (const other of earlier.sort((first, second) => heads[second] - heads[first])) {
      work += times[other];
      bound = Math.max(bound, heads[other] + work / processors);
    }
    return bound;
  }
}

/** Raises the least times that pass before and after each task, beyond what chains alone show. */

/** A problem made easier: each task is at its fastest everywhere, and each transfer too. */
export interface Relaxation {
  processors: number;
  times: Float64Array;
  /** Each after all the edges into its source. */
  edges: RelaxedEdge[];
}

export interface RelaxedEdge {
  from: number;
  to: number;
  /** The least delay in any schedule, and the least if its tasks run apart. */
  forced: number;
  apart: number;
}

/** Bounds on the cost of a join, and of the table of ancestors. */
const MOST_LOCAL_INPUTS = 32;
const MOST_TASKS_WITH_ANCESTORS = 512;

export function reversed(relaxation: Relaxation): Relaxation {
  const edges = relaxation.edges.map((edge) => ({ ...edge, from: edge.to, to: edge.from }));
  return { ...relaxation, edges: edges.reverse() };
}

/** Gives for each task a time before which it cannot start, no earlier than the one in `known`. */
export function raiseHeads(relaxation: Relaxation, known: Float64Array): Float64Array {
  const { times, edges } = relaxation;
  const heads = known.slice();
  const inputs = new Map<number, RelaxedEdge[]>();
  const missing = new Int32Array(times.length);
  for (const { to } of edges) missing[to]++;
  const ancestry = times.length <= MOST_TASKS_WITH_ANCESTORS && new Ancestry(relaxation, heads);
  for (const edge of edges) {
    const { from, to, forced } = edge;
    heads[to] = Math.max(heads[to], heads[from] + times[from] + forced);
    if (ancestry) ancestry.inherit(from, to);
    if (edge.apart > 0 && !inputs.get(to)?.push(edge)) inputs.set(to, [edge]);
    if (--missing[to] > 0) continue;
    heads[to] = Math.max(heads[to], afterJoin(inputs.get(to) ?? [], times, heads));
    if (ancestry) heads[to] = Math.max(heads[to], ancestry.afterAncestors(to));
    inputs.delete(to);
  }
  return heads;
}

/**
 * Take the predecessors by the time at which their data would arrive, latest first. The first k of
 * them share the task's processor, one after another, and the next one's data must travel.
 */
function afterJoin(inputs: RelaxedEdge[], times: Float64Array, heads: Float64Array): number {
  const arrival = ({ from, apart }: RelaxedEdge) => heads[from] + times[from] + apart;
  const local: number[] = [];
  let localEnd = 0;
  let least = Infinity;
  for (const edge of inputs.sort((first, second) => arrival(second) - arrival(first))) {
    if (local.includes(edge.from)) continue;
    least = Math.min(least, Math.max(localEnd, arrival(edge)));
    local.push(edge.from);
    local.sort((first, second) => heads[first] - heads[second]);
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

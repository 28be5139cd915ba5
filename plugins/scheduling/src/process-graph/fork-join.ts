/** The paper's fork-join terms: the least time between the end of a fork and the start of a join. */
import type { ProcessGraph } from './graph';

export interface ForkJoinTerm {
  fork: number;
  time: number;
}

/** The terms take forks x joins x processes steps. Beyond this they are left out. */
const MOST_STEPS = 1e8;

/** For each process, its terms as a join. Nodes with several arcs count, whether conditional or not. */
export function findForkJoinTerms(graph: ProcessGraph): ForkJoinTerm[][] {
  const { processes, order } = graph;
  const inputs = processes.map((_, process) => graph.predecessors(process));
  const outputs = processes.map((_, process) => graph.successors(process));
  const forks = order.filter((process) => outputs[process].length > 1);
  const joins = order.filter((process) => inputs[process].length > 1);
  const terms = processes.map((): ForkJoinTerm[] => []);
  if (forks.length * joins.length * processes.length > MOST_STEPS) return terms;

  const backwards = order.toReversed();
  const untilJoin = new Map(
    Array.from(joins, (join) => [join, shortestGaps(graph, join, backwards, inputs)]),
  );
  for (const fork of forks) {
    const sinceFork = shortestGaps(graph, fork, order, outputs);
    const dominators = findDominators(fork, order, inputs);
    for (const [join, gaps] of untilJoin) {
      // A process on every path between the two splits the pair into two that say as much.
      if (dominators[join] === fork && join !== fork)
        terms[join].push({ fork, time: spanOf(graph, sinceFork, gaps) });
    }
  }
  return terms;
}

/** The least work strictly between `origin` and each process; infinite where no path leads. */
function shortestGaps(
  { processes }: ProcessGraph,
  origin: number,
  order: Int32Array,
  neighbours: Int32Array[],
): Float64Array {
  const gaps = new Float64Array(processes.length).fill(Infinity);
  for (const process of order) {
    const beyond = process === origin ? 0 : gaps[process] + processes[process].time;
    for (const next of neighbours[process]) gaps[next] = Math.min(gaps[next], beyond);
  }
  return gaps;
}

/** For each process that the root reaches, the last one on all paths to it; -1 for the others. */
function findDominators(root: number, order: Int32Array, inputs: Int32Array[]): Int32Array {
  const dominators = new Int32Array(order.length).fill(-1);
  const depths = new Int32Array(order.length);
  dominators[root] = root;
  for (const process of order) {
    if (process === root) continue;
    let common = -1;
    for (let input of inputs[process]) {
      if (dominators[input] < 0) continue;
      if (common < 0) common = input;
      while (common !== input) {
        if (depths[common] > depths[input]) common = dominators[common];
        else input = dominators[input];
      }
    }
    if (common >= 0) [dominators[process], depths[process]] = [common, depths[common] + 1];
  }
  return dominators;
}

/** Each resource must wait for its first process between the two, run them all, and be followed. */
function spanOf(
  { processes, resourceCount }: ProcessGraph,
  sinceFork: Float64Array,
  untilJoin: Float64Array,
): number {
  const groups = Array.from({ length: resourceCount }, () => ({
    before: Infinity,
    work: 0,
    after: Infinity,
  }));
  for (let process = 0; process < processes.length; process++) {
    const { isSerial, resource, time } = processes[process];
    if (!isSerial || sinceFork[process] + untilJoin[process] === Infinity) continue;
    const group = groups[resource];
    group.before = Math.min(group.before, sinceFork[process]);
    group.work += time;
    group.after = Math.min(group.after, untilJoin[process]);
  }
  return groups.reduce(
    (most, { before, work, after }) => (work > 0 ? Math.max(most, before + work + after) : most),
    0,
  );
}

/** The cycles of a directed graph: its strongly connected components, and its greatest cycle ratio. */
import type { Digraph } from './digraph';

/** Kosaraju's method. Every edge leads within a component, or to a later one. */
export function stronglyConnected(graph: Digraph): number[][] {
  const seen = new Uint8Array(graph.nodeCount);
  const finished: number[] = [];
  for (let root = graph.nodeCount - 1; root >= 0; root--) {
    // A complemented number marks the end of a node's visit.
    for (const stack = [root]; stack.length > 0;) {
      const node = stack.pop()!;
      if (node < 0) finished.push(~node);
      if (node < 0 || seen[node]) continue;
      seen[node] = 1;
      stack.push(~node);
      for (const edge of graph.edgesFrom(node)) stack.push(graph.targets[edge]);
    }
  }
  const components: number[][] = [];
  for (const root of finished.reverse()) {
    if (!seen[root]) continue;
    seen[root] = 0;
    const members = [root];
    for (const node of members) {
      for (const edge of graph.edgesInto(node)) {
        if (seen[graph.sources[edge]]) members.push(graph.sources[edge]);
        seen[graph.sources[edge]] = 0;
      }
    }
    components.push(members);
  }
  return components;
}

export interface CriticalCycle {
  /** Its weight over its delay; 0 if no cycle has any weight. */
  ratio: number;
  /** Its edges, in order. */
  edges: number[];
}

const ROUNDING = 1e-14;

/**
 * The greatest ratio of weight to delay over all cycles, each of which must have some delay. It
 * looks for a cycle that beats the best so far until there is none, so the result is the ratio of a
 * real cycle. `order` lists the nodes so that edges without delay lead forwards, which saves passes.
 */
export function maximumCycleRatio(
  graph: Digraph,
  weights: ArrayLike<number>,
  delays: ArrayLike<number>,
  order: Iterable<number>,
): CriticalCycle {
  const edges = [...order].flatMap((node) => [...graph.edgesFrom(node)]);
  let [weight, delay, best] = [0, 1, [] as number[]];
  for (;;) {
    // Multiplying through by the delay keeps whole numbers whole.
    const cycle = findPositiveCycle(
      graph,
      edges,
      (edge) => weights[edge] * delay - delays[edge] * weight,
    );
    const total = (amounts: ArrayLike<number>) =>
      cycle.reduce((sum, edge) => sum + amounts[edge], 0);
    if (total(weights) * delay <= weight * total(delays))
      return { ratio: weight / delay, edges: best };
    [weight, delay, best] = [total(weights), total(delays), cycle];
  }
}

/** Bellman and Ford's method. A cycle among the edges that last raised each node is positive. */
function findPositiveCycle(
  { nodeCount, sources, targets }: Digraph,
  edges: number[],
  lengthOf: (edge: number) => number,
): number[] {
  const heights = new Float64Array(nodeCount);
  const raisedBy = new Int32Array(nodeCount).fill(-1);
  for (let isRising = true; isRising;) {
    isRising = false;
    for (const edge of edges) {
      const height = heights[sources[edge]] + lengthOf(edge);
      if (height - heights[targets[edge]] <= ROUNDING * Math.max(height, heights[sources[edge]]))
        continue;
      [heights[targets[edge]], raisedBy[targets[edge]], isRising] = [height, edge, true];
    }
    const walkOf = new Int32Array(nodeCount).fill(-1);
    for (let first = 0; first < nodeCount; first++) {
      let node = first;
      for (; walkOf[node] < 0 && raisedBy[node] >= 0; node = sources[raisedBy[node]])
        walkOf[node] = first;
      if (walkOf[node] !== first) continue;
      const cycle = [raisedBy[node]];
      while (sources[cycle.at(-1)!] !== node) cycle.push(raisedBy[sources[cycle.at(-1)!]]);
      return cycle.reverse();
    }
  }
  return [];
}

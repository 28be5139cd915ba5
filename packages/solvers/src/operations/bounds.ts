/** Lower bounds from the operations that must all run within one window of time. */
import type { Precedence } from './problem';

/** Visits each set of `count` operations that start at `head` or later and leave `tail` from their start. */
function eachWindow(
  { members, heads, tails }: Precedence,
  pool: number,
  visit: (count: number, head: number, tail: number) => void,
): void {
  const byTail = [...members[pool]].sort((left, right) => tails[right] - tails[left]);
  for (const head of new Set(byTail.map((at) => heads[at]))) {
    let count = 0;
    for (const at of byTail) if (heads[at] >= head) visit(++count, head, tails[at]);
  }
}

export function leastLatency(graph: Precedence, limits: number[]): number {
  let bound = graph.criticalPath;
  graph.problem.pools.forEach(({ occupancy }, pool) =>
    eachWindow(graph, pool, (count, head, tail) => {
      bound = Math.max(bound, head + Math.floor((count - 1) / limits[pool]) * occupancy + tail);
    }),
  );
  return bound;
}

/** For each pool. The latency is at least the critical path. */
export function leastUnits(graph: Precedence, latency: number): number[] {
  return graph.problem.pools.map(({ occupancy }, pool) => {
    let bound = 0;
    eachWindow(graph, pool, (count, head, tail) => {
      const turns = Math.floor((latency - tail - head) / occupancy) + 1;
      bound = Math.max(bound, Math.ceil(count / turns));
    });
    return bound;
  });
}

/** In the problem's goal; infinite if its limits are sure to contradict each other. */
export function boundOf(graph: Precedence): number {
  const { latency } = graph.problem;
  const least = leastLatency(graph, graph.limits);
  if (latency === undefined) return least;
  return least > latency ? Infinity : graph.costOf(leastUnits(graph, latency));
}

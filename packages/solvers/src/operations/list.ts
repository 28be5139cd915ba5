/** List scheduling: cycle by cycle, the ready operations take the free units in order of priority. */
import { Heap } from '../heap';
import { solveWith } from './allocate';
import { Precedence, type OperationProblem, type OperationSolution } from './problem';

/** The priority is the longest path to the end. */
export function scheduleByList(problem: OperationProblem): OperationSolution {
  const graph = new Precedence(problem);
  return solveWith(graph, (limits) => listSchedule(graph, limits, graph.tails));
}

export function listSchedule(graph: Precedence, limits: number[], priorities: number[]): number[] {
  const { operations, pools } = graph.problem;
  const starts = operations.map(() => 0);
  const waiting = graph.incoming.map(({ length }) => length);
  const taken = pools.map((): number[] => []);
  const ready = new Heap<number>(
    (left, right) =>
      starts[left] - starts[right] || priorities[right] - priorities[left] || left - right,
  );
  // Units are taken in order of time, so the one that is free first was taken `limit` turns ago.
  const freeAt = (pool: number): number =>
    taken[pool].length < limits[pool] ? 0 : taken[pool].at(-limits[pool])! + pools[pool].occupancy;

  for (const at of graph.order) if (waiting[at] === 0) ready.push(at);
  for (let cycle = 0; ready.size > 0;) {
    const at = ready.pop();
    cycle = Math.max(cycle, starts[at]);
    starts[at] = operations[at].pools.reduce((most, pool) => Math.max(most, freeAt(pool)), cycle);
    if (starts[at] > cycle) {
      ready.push(at);
      continue;
    }
    for (const pool of operations[at].pools) taken[pool].push(cycle);
    for (const { to, gap } of graph.outgoing[at]) {
      starts[to] = Math.max(starts[to], cycle + gap);
      if (--waiting[to] === 0) ready.push(to);
    }
  }
  return starts;
}

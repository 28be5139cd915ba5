/** Serves either goal with a method that only knows how to schedule on given units. */
import { boundOf, leastUnits } from './bounds';
import type { OperationSolution, Precedence } from './problem';

export type LimitedScheduler = (limits: number[]) => number[];

export function solveWith(graph: Precedence, schedule: LimitedScheduler): OperationSolution {
  const bound = boundOf(graph);
  const { latency } = graph.problem;
  if (latency === undefined) return { starts: schedule(graph.limits), bound };
  const starts = bound < Infinity ? addUnits(graph, schedule, latency) : undefined;
  return { starts: starts && removeUnits(graph, schedule, latency, starts), bound };
}

/** From the lower bound on, adds the unit that saves most time, or else one to the busiest pool. */
function addUnits(
  graph: Precedence,
  schedule: LimitedScheduler,
  latency: number,
): number[] | undefined {
  let units = leastUnits(graph, latency);
  let starts = schedule(units);
  while (graph.latencyOf(starts) > latency) {
    const trials = graph.problem.pools.flatMap(({ limit, occupancy, cost }, pool) => {
      const count = graph.members[pool].length;
      if (units[pool] >= Math.min(limit, count)) return [];
      const more = withChange(units, pool, 1);
      const found = schedule(more);
      const gain = (graph.latencyOf(starts) - Math.max(latency, graph.latencyOf(found))) / cost;
      return [{ more, found, gain, load: (count * occupancy) / units[pool] }];
    });
    if (trials.length === 0) return undefined;
    trials.sort((left, right) => right.gain - left.gain || right.load - left.load);
    ({ more: units, found: starts } = trials[0]);
  }
  return starts;
}

/** Gives up the units that later additions made needless. */
function removeUnits(
  graph: Precedence,
  schedule: LimitedScheduler,
  latency: number,
  starts: number[],
): number[] {
  leastUnits(graph, latency).forEach((least, pool) => {
    while (graph.unitsOf(starts)[pool] > least) {
      const found = schedule(withChange(graph.unitsOf(starts), pool, -1));
      if (graph.latencyOf(found) > latency) break;
      starts = found;
    }
  });
  return starts;
}

function withChange(units: number[], pool: number, change: number): number[] {
  return units.map((count, at) => (at === pool ? count + change : count));
}

/** What no period can go below. */
import { Digraph, maximumCycleRatio, sum } from '@cosyra/solvers';
import type { SchedulingProblem } from '../problem';

export interface PeriodBound {
  period: number;
  /** What sets it, as the subject of a sentence. */
  cause: string;
}

const MOST_NAMES = 8;

/** All edges, with or without a distance, under the problem's numbers. */
export function dependenceGraph(problem: SchedulingProblem): Digraph {
  const ends = problem.edges.map((_, edge) => problem.endsOf(edge));
  return new Digraph(
    problem.tasks.length,
    Int32Array.from(ends, ({ from }) => from),
    Int32Array.from(ends, ({ to }) => to),
  );
}

export function leastTimes(problem: SchedulingProblem): number[] {
  return problem.tasks.map((_, task) =>
    problem.processors.reduce(
      (least, _, processor) => Math.min(least, problem.time(task, processor)),
      Infinity,
    ),
  );
}

/** The maximum cycle ratio: the exact least period if processors are unlimited and transfers free. */
export function recurrenceBound(
  problem: SchedulingProblem,
  times = leastTimes(problem),
): PeriodBound {
  const graph = dependenceGraph(problem);
  const { ratio, edges } = maximumCycleRatio(
    graph,
    Array.from(graph.sources, (task) => times[task]),
    problem.edges.map((_, edge) => problem.endsOf(edge).laps),
    problem.precedence.topologicalOrder(),
  );
  const names = edges.map((edge) => problem.tasks[graph.sources[edge]].name);
  if (names.length > MOST_NAMES) names.splice(3, names.length - 6, `${names.length - 6} more`);
  return { period: ratio, cause: `the cycle through ${names.join(', ')}` };
}

/** The greatest of the recurrences, the longest task and, unless processors can be added, the load. */
export function periodBound(problem: SchedulingProblem, canAddProcessors = false): PeriodBound {
  const times = leastTimes(problem);
  const hardware = [...problem.processors.keys()].filter((each) => problem.isHardware[each]);
  const serial = times.map((time, task) =>
    hardware.some((each) => problem.time(task, each) < Infinity) ? 0 : time,
  );
  const longest = serial.reduce((best, time, task) => (time > serial[best] ? task : best), 0);
  const count = problem.processors.length - hardware.length;
  return [
    recurrenceBound(problem, times),
    { period: serial[longest], cause: `task '${problem.tasks[longest].name}'` },
    {
      period: canAddProcessors || count === 0 ? 0 : sum(serial) / count,
      cause: 'the load on the processors',
    },
  ].reduce((most, bound) => (bound.period > most.period ? bound : most));
}

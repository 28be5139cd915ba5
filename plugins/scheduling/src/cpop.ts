/**
 * Critical path on a processor, from the same paper as HEFT. A task's priority is the longest path
 * through it. The tasks of one critical path all go to the processor that runs them fastest, and
 * any other into the gap where it ends first. If no processor can run that whole path, none is held.
 */
import { Digraph } from '@cosyra/solvers';
import {
  defineScheduler,
  meanDelay,
  meanTime,
  orderWhenReady,
  roundRank,
  scheduleInOrder,
  upwardRanks,
  WITH_NETWORKS,
  type ScheduleBuilder,
  type SchedulingProblem,
} from '@cosyra/timetable';

export const cpop = defineScheduler({
  name: 'cpop',
  summary:
    'Keeps the critical path on one processor, and puts other tasks where they finish first.',
  honours: WITH_NETWORKS,
  schedule: (problem) => scheduleByCpop(problem).finish(),
});

export function scheduleByCpop(problem: SchedulingProblem): ScheduleBuilder {
  const { precedence, processors } = problem;
  const { nodeCount, sources, targets } = precedence;
  const upward = upwardRanks(problem);
  const time = (task: number) => meanTime(problem, task);
  const downward = new Digraph(nodeCount, targets, sources).longestPathsFrom(
    time,
    meanDelay(problem),
  );
  const priorities = upward.map((rank, task) => roundRank(rank + downward[task] - time(task)));

  const path = findCriticalPath(problem, upward);
  const totals = processors.map((_, processor) =>
    path.reduce((sum, task) => sum + problem.time(task, processor), 0),
  );
  const least = Math.min(...totals);
  const mapping = new Int32Array(nodeCount).fill(-1);
  if (least < Infinity) for (const task of path) mapping[task] = totals.indexOf(least);
  return scheduleInOrder(problem, orderWhenReady(precedence, priorities), mapping);
}

function findCriticalPath(problem: SchedulingProblem, upward: Float64Array): number[] {
  const { precedence } = problem;
  const delay = meanDelay(problem);
  const length = (edge: number) => roundRank(delay(edge) + upward[precedence.targets[edge]]);
  const path = [
    precedence
      .topologicalOrder()
      .reduce((best, task) => (upward[task] > upward[best] ? task : best)),
  ];
  for (let edges; (edges = precedence.edgesFrom(path.at(-1)!)).length > 0;) {
    path.push(
      precedence.targets[edges.reduce((best, edge) => (length(edge) > length(best) ? edge : best))],
    );
  }
  return path;
}

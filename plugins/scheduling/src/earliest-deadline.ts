/**
 * Earliest deadline first, without preemption. Each deadline is first tightened so that the task's
 * successors can keep theirs, by mean times. Tasks then go, by that deadline and else by upward
 * rank, into the gap where they end first. Without any deadline this is HEFT.
 */
import { meanDelay, meanTime, orderByRank } from './heft';
import type { SchedulingProblem } from './problem';
import { scheduleInOrder } from './schedule-builder';
import { defineScheduler, WITH_NETWORKS } from './scheduler';

export const earliestDeadlineFirst = defineScheduler({
  name: 'earliest-deadline-first',
  summary: 'Schedules tasks by their deadlines, tightened for their successors.',
  honours: WITH_NETWORKS,
  schedule: (problem) => scheduleInOrder(problem, orderByDeadline(problem)).finish(),
});

export function orderByDeadline(problem: SchedulingProblem): number[] {
  const { precedence, tasks } = problem;
  const delay = meanDelay(problem);
  const order = orderByRank(problem);
  const deadlines = new Float64Array(order.length);
  const latestStarts = new Float64Array(order.length);
  for (const task of order.toReversed()) {
    let deadline = Math.min(problem.deadline(task), tasks[task].softDeadline ?? Infinity);
    for (const edge of precedence.edgesFrom(task)) {
      deadline = Math.min(deadline, latestStarts[precedence.targets[edge]] - delay(edge));
    }
    deadlines[task] = deadline;
    latestStarts[task] = deadline - meanTime(problem, task);
  }
  return order.sort((a, b) => (deadlines[a] === deadlines[b] ? 0 : deadlines[a] - deadlines[b]));
}

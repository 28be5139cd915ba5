/**
 * Heterogeneous earliest finish time, after Topcuoglu, Hariri and Wu, "Performance-Effective and
 * Low-Complexity Task Scheduling for Heterogeneous Computing". Tasks are taken by falling upward
 * rank, and each is inserted into the gap, on any processor, in which it ends first.
 *
 * On the paper's model this is the paper's method. Beyond it, release times, given mappings and
 * buses limit where a task fits, and exclusive tasks share slots.
 * Deadlines do not steer it; the result is held to them afterwards.
 */
import {
  defineScheduler,
  orderByRank,
  scheduleInOrder,
  WITH_NETWORKS,
  type ScheduleBuilder,
  type SchedulingProblem,
} from '@cosyra/timetable';

export const heft = defineScheduler({
  name: 'heft',
  summary: 'Schedules tasks by upward rank, each into the gap where it finishes first.',
  honours: WITH_NETWORKS,
  schedule: (problem) => scheduleByHeft(problem).finish(),
});

export function scheduleByHeft(problem: SchedulingProblem): ScheduleBuilder {
  return scheduleInOrder(problem, orderByRank(problem));
}

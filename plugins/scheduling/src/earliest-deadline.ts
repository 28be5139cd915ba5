/**
 * Earliest deadline first, without preemption. Each deadline is first tightened so that the task's
 * successors can keep theirs, by mean times. Tasks then go, by that deadline and else by upward
 * rank, into the gap where they end first. Without any deadline this is HEFT.
 */
import {
  defineScheduler,
  orderByDeadline,
  scheduleInOrder,
  WITH_NETWORKS,
} from '@cosyra/timetable';

export const earliestDeadlineFirst = defineScheduler({
  name: 'earliest-deadline-first',
  summary: 'Schedules tasks by their deadlines, tightened for their successors.',
  honours: WITH_NETWORKS,
  schedule: (problem) => scheduleInOrder(problem, orderByDeadline(problem)).finish(),
});

/**
 * Heterogeneous earliest finish time, after Topcuoglu, Hariri and Wu, "Performance-Effective and
 * Low-Complexity Task Scheduling for Heterogeneous Computing". Tasks are taken by falling upward
 * rank, and each is inserted into the gap, on any processor, in which it ends first.
 *
 * On the paper's model this is the paper's method. Beyond it, release times, given mappings and
 * buses limit where a task fits, and exclusive tasks share slots.
 * Deadlines do not steer it; the result is held to them afterwards.
 */
import type { SchedulingProblem } from './problem';
import { scheduleInOrder, type ScheduleBuilder } from './schedule-builder';
import { defineScheduler, WITH_NETWORKS } from './scheduler';

export const heft = defineScheduler({
  name: 'heft',
  summary: 'Schedules tasks by upward rank, each into the gap where it finishes first.',
  honours: WITH_NETWORKS,
  schedule: (problem) => scheduleByHeft(problem).finish(),
});

export function scheduleByHeft(problem: SchedulingProblem): ScheduleBuilder {
  return scheduleInOrder(problem, orderByRank(problem));
}

/** The paper breaks ties at random. Topological order is repeatable, and suits tasks of no time. */
export function orderByRank(problem: SchedulingProblem): number[] {
  const ranks = upwardRanks(problem).map(roundRank);
  return [...problem.precedence.topologicalOrder()].sort((a, b) => ranks[b] - ranks[a]);
}

/** Means are rounded, so ranks that are equal on paper can differ in their last bits. */
export function roundRank(rank: number): number {
  return Number(rank.toPrecision(12));
}

/** The longest path from each task to an exit, by mean computation and communication times. */
export function upwardRanks(problem: SchedulingProblem): Float64Array {
  return problem.precedence.longestPathsFrom((task) => meanTime(problem, task), meanDelay(problem));
}

/** Over the processors that may run the task. */
export function meanTime(problem: SchedulingProblem, task: number): number {
  let sum = 0;
  let count = 0;
  for (let processor = 0; processor < problem.processors.length; processor++) {
    const time = problem.time(task, processor);
    if (time === Infinity) continue;
    sum += time;
    count++;
  }
  return sum / count;
}

/** The time that each edge's data takes on an average link. */
export function meanDelay(problem: SchedulingProblem): (edge: number) => number {
  const { latency, bandwidth } = meanLink(problem);
  return (edge) => (problem.volumes[edge] > 0 ? latency + problem.volumes[edge] / bandwidth : 0);
}

/** Each link counts once for each pair of processors that it joins. */
function meanLink({ links }: SchedulingProblem): { latency: number; bandwidth: number } {
  let [pairs, latency, bandwidth] = [0, 0, 0];
  for (const link of links) {
    const ends = link.members.reduce((sum, member) => sum + member, 0);
    const joined = (ends * (ends - 1)) / 2;
    pairs += joined;
    latency += joined * link.latency;
    bandwidth += joined * link.bandwidth;
  }
  if (pairs === 0) return { latency: 0, bandwidth: Infinity };
  return { latency: latency / pairs, bandwidth: bandwidth / pairs };
}

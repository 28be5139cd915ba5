/**
 * Heterogeneous earliest finish time, after Topcuoglu, Hariri and Wu, "Performance-Effective and
 * Low-Complexity Task Scheduling for Heterogeneous Computing". Tasks are taken by falling upward
 * rank, and each is inserted into the gap, on any processor, in which it ends first.
 *
 * On the paper's model this is the paper's method. Beyond it, release times, given mappings and
 * buses limit where a task fits. Deadlines do not steer it; the result is held to them afterwards.
 */
import { definePass, InputError } from '@cosyra/core';
import { SchedulingProblem } from './problem';
import { ScheduleBuilder } from './schedule-builder';

export const heft = definePass({
  name: 'heft',
  summary: 'Schedules tasks by upward rank, each into the gap where it finishes first.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: [
    'several-graphs',
    'costs-per-type',
    'communication',
    'release-times',
    'deadlines',
    'given-mappings',
    'unlike-processors',
    'contention',
    'topology',
  ],
  run(design) {
    const problem = new SchedulingProblem(design.application!, design.platform!);
    if (problem.processors.length === 0) {
      throw new InputError("the platform has no processors; list some under 'processors'");
    }
    const builder = new ScheduleBuilder(problem);
    for (const task of orderByRank(problem)) builder.place(builder.earliestFinish(task));
    design.implementations = [builder.finish()];
  },
});

/** The paper breaks ties at random. Topological order is repeatable, and suits tasks of no time. */
export function orderByRank(problem: SchedulingProblem): number[] {
  // Means are rounded, so ranks that are equal on paper can differ in their last bits.
  const ranks = upwardRanks(problem).map((rank) => Number(rank.toPrecision(12)));
  return [...problem.precedence.topologicalOrder()].sort((a, b) => ranks[b] - ranks[a]);
}

/** The longest path from each task to an exit, by mean computation and communication times. */
export function upwardRanks(problem: SchedulingProblem): Float64Array {
  const { latency, bandwidth } = meanLink(problem);
  return problem.precedence.longestPathsFrom(
    (task) => meanTime(problem, task),
    (edge) => (problem.volumes[edge] > 0 ? latency + problem.volumes[edge] / bandwidth : 0),
  );
}

/** Over the processors that may run the task. */
function meanTime(problem: SchedulingProblem, task: number): number {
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

/** Ranks and priority orders for list scheduling. Every order has each task after its predecessors. */
import { Heap, type Digraph } from '@cosyra/solvers';
import type { SchedulingProblem } from './problem';

/** By falling upward rank. Ties go by topological order, which is repeatable and suits tasks of no time. */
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

/** By deadlines, each tightened so that the task's successors can keep theirs. */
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

/** Always takes the ready task of highest priority. */
export function orderWhenReady(precedence: Digraph, priorities: Float64Array): number[] {
  const ready = new Heap<number>((a, b) => priorities[b] - priorities[a] || a - b);
  const waiting = Int32Array.from(priorities, (_, task) => precedence.edgesInto(task).length);
  waiting.forEach((count, task) => count === 0 && ready.push(task));
  const order: number[] = [];
  while (ready.size > 0) {
    order.push(ready.pop());
    for (const edge of precedence.edgesFrom(order.at(-1)!)) {
      if (--waiting[precedence.targets[edge]] === 0) ready.push(precedence.targets[edge]);
    }
  }
  return order;
}

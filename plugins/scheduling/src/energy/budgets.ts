/** Step 1 of energy-aware scheduling: a share of the slack, and so a deadline, for every task. */
import type { Digraph } from '@cosyra/solvers';

/** A chain of tasks: the sums of their mean times and of their weights. */
interface Stretch {
  time: number;
  weight: number;
}

const NOTHING: Stretch = { time: 0, weight: 0 };

export interface BudgetInput {
  precedence: Digraph;
  meanTimes: number[];
  weights: number[];
  releases: number[];
  /** Infinite where there is none. */
  deadlines: number[];
}

/**
 * The paper budgets a chain. In a graph, a task's chain is its longest way in and the way out to the
 * deadline that leaves it the least slack. No budget takes the time that a successor needs.
 */
export function budgetDeadlines(input: BudgetInput): number[] {
  const { precedence, meanTimes, weights, deadlines } = input;
  const heads = longestWaysIn(input);
  const tails: (Stretch & { deadline: number })[] = [];
  const budgets = [...deadlines];
  for (const task of precedence.topologicalOrder().toReversed()) {
    let tail = { ...NOTHING, deadline: deadlines[task] };
    for (const edge of precedence.edgesFrom(task)) {
      const next = precedence.targets[edge];
      const { deadline, time, weight } = tails[next];
      const longer = { deadline, time: time + meanTimes[next], weight: weight + weights[next] };
      if (longer.deadline - longer.time < tail.deadline - tail.time) tail = longer;
      budgets[task] = Math.min(budgets[task], budgets[next] - meanTimes[next]);
    }
    tails[task] = tail;
    if (tail.deadline === Infinity) continue;
    const head = heads[task];
    const slack = tail.deadline - head.time - tail.time;
    budgets[task] = Math.min(budgets[task], head.time + slack * shareOf(head, tail));
  }
  return budgets;
}

/** On like processors every weight is 0, and the times decide. */
function shareOf(head: Stretch, tail: Stretch): number {
  if (head.weight + tail.weight > 0) return head.weight / (head.weight + tail.weight);
  return tail.time > 0 ? head.time / (head.time + tail.time) : 1;
}

/** Each includes its task. */
function longestWaysIn({ precedence, meanTimes, weights, releases }: BudgetInput): Stretch[] {
  const heads: Stretch[] = [];
  for (const task of precedence.topologicalOrder()) {
    let head = { ...NOTHING, time: releases[task] };
    for (const edge of precedence.edgesInto(task)) {
      const before = heads[precedence.sources[edge]];
      if (before.time > head.time) head = before;
    }
    heads[task] = { time: head.time + meanTimes[task], weight: head.weight + weights[task] };
  }
  return heads;
}

/** Improves on a schedule until time is up or the lower bound is met. */
import { runSearch, type SearchLimits } from '@cosyra/solvers';
import { KERNEL, type Job, type SearchInput } from './kernel';
import type { Solution } from './plan';
import { choosePortfolio, Rota } from './portfolio';
import { isBetter, meetsBound, type Score } from './score';

/** Iterations start short, which settles easy problems at once, and grow by this much. */
const FIRST_WORK = 30_000;
/** However large the graph, an iteration can decode it some times. */
const LEAST_WORK_PER_TASK = 20;

export async function improve(
  input: SearchInput,
  start: Solution,
  limits: SearchLimits & { width?: number },
): Promise<{ best: Solution; iterations: number }> {
  const { instance, lowerBound } = input;
  const { tactics, width, work: mostWork } = choosePortfolio(instance, input.system !== undefined);
  const rota = new Rota(tactics.length);
  const underWay: { tactic: number; record: Score }[] = [];
  // The search drifts among equally good schedules. The result is the first of them, so that runs
  // which differ only in their speed mostly agree.
  let [best, current] = [start, start];

  function plan(iteration: number): Job {
    const record = { lateness: best.lateness, makespan: best.makespan };
    const tactic = rota.choose(iteration);
    underWay.push({ tactic, record });
    const grown = Math.min(FIRST_WORK * (iteration + 1), mostWork);
    const work = Math.max(grown, LEAST_WORK_PER_TASK * instance.taskCount);
    const start = tactics[tactic].origin === 'best' ? current : undefined;
    return { iteration, tactic: tactics[tactic], work, record, start };
  }

  function accept(found: Solution): boolean {
    const { tactic, record } = underWay.shift()!;
    rota.credit(tactic, gain(record, found));
    if (!isBetter(best, found)) current = found;
    if (isBetter(found, best)) best = found;
    return meetsBound(best, lowerBound);
  }

  const search = { kernel: KERNEL, input, width: limits.width ?? width, plan, accept };
  const iterations = await runSearch(search, limits);
  return { best, iterations };
}

function gain(before: Score, after: Score): number {
  if (!isBetter(after, before)) return 0;
  const measure = after.lateness < before.lateness ? 'lateness' : 'makespan';
  return 1 - after[measure] / before[measure];
}

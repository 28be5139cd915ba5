/** Improves on a schedule until time is up or the lower bound is met. */
import { runSearch, type SearchLimits } from '@cosyra/solvers';
import type { Finding } from './exhaust';
import { KERNEL, type Job, type SearchInput } from './kernel';
import type { Solution } from './plan';
import { choosePortfolio, Rota } from './portfolio';
import { isBetter, meetsBound, type Score } from './score';

/** Iterations start short, which settles easy problems at once, and grow by this much. */
const FIRST_WORK = 30_000;
/** Some 100 ms, which is enough for most graphs of ten tasks. */
const PROOF_WORK = 4_000_000;
/** However large the graph, an iteration can decode it some times. */
const LEAST_WORK_PER_TASK = 20;

export async function improve(
  input: SearchInput,
  start: Solution,
  limits: SearchLimits & { width?: number },
): Promise<{ best: Solution; isFinal: boolean; iterations: number }> {
  const { instance, lowerBound } = input;
  const {
    tactics,
    proof,
    width,
    work: mostWork,
  } = choosePortfolio(instance, input.system !== undefined);
  const rota = new Rota(tactics.length);
  const underWay: { tactic?: number; record: Score }[] = [];
  // The search drifts among equally good schedules. The result is the first of them, so that runs
  // which differ only in their speed mostly agree.
  let [best, current] = [start, start];
  let isFinal = false;

  function plan(iteration: number): Job {
    const record = { lateness: best.lateness, makespan: best.makespan };
    if (proof && iteration === tactics.length) {
      underWay.push({ record });
      return { iteration, tactic: proof, work: PROOF_WORK, record, start: current };
    }
    const tactic = rota.choose(iteration);
    underWay.push({ tactic, record });
    const grown = Math.min(FIRST_WORK * (iteration + 1), mostWork);
    const work = Math.max(grown, LEAST_WORK_PER_TASK * instance.taskCount);
    const start = tactics[tactic].origin === 'best' ? current : undefined;
    return { iteration, tactic: tactics[tactic], work, record, start };
  }

  function accept(found: Finding): boolean {
    const { tactic, record } = underWay.shift()!;
    if (tactic !== undefined) rota.credit(tactic, gain(record, found));
    if (!isBetter(best, found)) current = found;
    if (isBetter(found, best)) best = found;
    isFinal = found.isFinal ?? false;
    return isFinal || meetsBound(best, lowerBound);
  }

  const search = { kernel: KERNEL, input, width: limits.width ?? width, plan, accept };
  const iterations = await runSearch(search, limits);
  return { best, isFinal, iterations };
}

function gain(before: Score, after: Score): number {
  if (!isBetter(after, before)) return 0;
  const measure = after.lateness < before.lateness ? 'lateness' : 'makespan';
  return 1 - after[measure] / before[measure];
}

/** How the optimisers compare schedules. The figures that a run reports come from the judge. */
import type { ScheduleBuilder, SchedulingProblem } from '@cosyra/timetable';
import type { Instance } from './instance';

/** Lateness counts first. */
export interface Score {
  /** Summed over the tasks that end after their deadlines; infinite if there is no schedule. */
  lateness: number;
  makespan: number;
}

/** As the judge's. Sums in another order differ by rounding, which is neither gain nor lateness. */
const TOLERANCE = 1e-12;

export function isLater(first: number, second: number): boolean {
  return second < first * (1 - TOLERANCE);
}

export function isBetter(first: Score, second: Score): boolean {
  if (isLater(second.lateness, first.lateness)) return true;
  return !isLater(first.lateness, second.lateness) && isLater(second.makespan, first.makespan);
}

export function meetsBound({ lateness, makespan }: Score, lowerBound: number): boolean {
  return lateness === 0 && !isLater(makespan, lowerBound);
}

/**
 * Whether every shorter schedule keeps the deadlines. Only then does a bound that was proved under
 * them hold for all schedules, since one that misses a deadline is still valid.
 */
export function areDeadlinesIdle(deadlines: Float64Array, { lateness, makespan }: Score): boolean {
  return lateness === 0 && deadlines.every((deadline) => deadline >= makespan);
}

export function scoreOf(
  { deadlines }: Instance,
  { ends }: { ends: Float64Array },
  overrun = 0,
): Score {
  const makespan = ends.reduce((last, end) => Math.max(last, end), 0);
  return { lateness: latenessOf(ends, deadlines) + overrun, makespan };
}

export function latenessOf(ends: Float64Array, deadlines: Float64Array): number {
  let lateness = 0;
  for (let task = 0; task < deadlines.length; task++) {
    if (isLater(ends[task], deadlines[task])) lateness += ends[task] - deadlines[task];
  }
  return lateness;
}

/** A schedule that may clash with its own repetition is late by all that exceeds the hyperperiod. */
export function overrunOf({ hyperperiod }: SchedulingProblem, builder: ScheduleBuilder): number {
  if (hyperperiod === undefined || builder.isRepeatable) return 0;
  return builder.ends.reduce((sum, end) => sum + Math.max(0, end - hyperperiod), 0);
}

/** How the optimisers compare schedules. The figures that a run reports come from the judge. */
import type { SchedulingProblem } from '../problem';
import type { ScheduleBuilder } from '../schedule-builder';
import type { Instance } from './instance';

/** Lateness counts first. */
export interface Score {
  /** Summed over the tasks that end after their deadlines; infinite if there is no schedule. */
  lateness: number;
  makespan: number;
}

/** As the judge's. Sums in another order differ by rounding, which is neither gain nor lateness. */
const TOLERANCE = 1e-12;

export function isBetter(first: Score, second: Score): boolean {
  if (first.lateness < second.lateness * (1 - TOLERANCE)) return true;
  if (second.lateness < first.lateness * (1 - TOLERANCE)) return false;
  return first.makespan < second.makespan * (1 - TOLERANCE);
}

export function meetsBound({ lateness, makespan }: Score, lowerBound: number): boolean {
  return lateness === 0 && makespan * (1 - TOLERANCE) <= lowerBound;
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
    const late = ends[task] - deadlines[task];
    if (late > TOLERANCE * deadlines[task]) lateness += late;
  }
  return lateness;
}

/** A schedule that may clash with its own repetition is late by all that exceeds the hyperperiod. */
export function overrunOf({ hyperperiod }: SchedulingProblem, builder: ScheduleBuilder): number {
  if (hyperperiod === undefined || builder.isRepeatable) return 0;
  return builder.ends.reduce((sum, end) => sum + Math.max(0, end - hyperperiod), 0);
}

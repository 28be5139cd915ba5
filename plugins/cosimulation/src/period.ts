/** The period of a chip, from the times that its programs have marked. */
import { CheckError, type Context, type Design } from '@cosyra/core';
import type { Mark } from '@cosyra/firmware';
import { LOOP_MARK, type Stream } from '@cosyra/ir';

/** A mean over a short run is uncertain, so a period that is missed by less than this draws only a warning. */
const TOLERANCE = 0.02;
const FEWEST_ITERATIONS = 16;

export function checkPeriod(
  { stream, partition }: Design,
  marks: Mark[],
  context: Context<unknown>,
): void {
  const timesOf = (number: number): number[] =>
    marks.filter(({ event }) => event === number).map(({ time }) => time);
  const [start, end] = timesOf(LOOP_MARK);
  const steady = steadyPeriod(stream!, timesOf);
  // Without a task in software, the time to fill the pipeline is part of the figure.
  const period = steady ?? (end - start) / Math.max(1, stream!.iterations);
  if (!stream!.chip || !period) return;
  stream!.chip.simulatedPeriod = period;
  if (period > (stream!.baseline?.period ?? Infinity) * (1 + TOLERANCE))
    context.warn(
      'one processor alone would be faster, since these tasks spend more on messages than they gain by overlapping',
      stream!.location,
    );
  const limit = partition?.limits?.period ?? Infinity;
  if (period <= limit) return;
  const message = `an iteration takes ${Math.ceil(period)} cycles in simulation, against the period of ${limit}`;
  if (steady && stream!.iterations >= FEWEST_ITERATIONS && period > limit * (1 + TOLERANCE))
    throw new CheckError(`${message}; allow that, or raise connect.margin`, stream!.location);
  context.warn(message, stream!.location);
}

/** A task early in the pipeline runs ahead until its channels are full, so the slowest one counts, and not its first firings. */
function steadyPeriod(
  { tasks, iterations }: Stream,
  timesOf: (event: number) => number[],
): number | undefined {
  const intervals = tasks
    .map((_, number) =>
      timesOf(number).slice(Math.min(Math.ceil(iterations / 8), iterations - 2), iterations),
    )
    .filter(({ length }) => length > 1 && iterations > 1)
    .map((times) => (times.at(-1)! - times[0]) / (times.length - 1));
  return intervals.length > 0 ? Math.max(...intervals) : undefined;
}

/** The period of a chip, from the times that its programs have marked. */
import type { Mark } from '@cosyra/firmware';
import { LOOP_MARK, type Stream } from '@cosyra/ir';

export function notePeriod(stream: Stream, marks: Mark[]): void {
  const period = simulatedPeriod(stream, marks);
  if (stream.chip && period) stream.chip.simulatedPeriod = period;
}

/**
 * A task early in the pipeline runs ahead until its channels are full, so the slowest one counts. Where
 * all are in hardware or there is one iteration, the time to fill the pipeline is part of the figure.
 */
function simulatedPeriod({ tasks, iterations }: Stream, marks: Mark[]): number | undefined {
  const timesOf = (number: number): number[] =>
    marks.filter(({ event }) => event === number).map(({ time }) => time);
  const intervals = tasks
    .map((_, number) => timesOf(number).slice(0, iterations))
    .filter(({ length }) => length > 1)
    .map((times) => (times.at(-1)! - times[0]) / (times.length - 1));
  if (intervals.length > 0) return Math.max(...intervals);
  const [start, end] = timesOf(LOOP_MARK);
  return end === undefined ? undefined : (end - start) / Math.max(1, iterations);
}

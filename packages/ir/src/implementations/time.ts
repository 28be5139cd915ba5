/** Compares and shows times, which are doubles and so carry rounding errors. */
import type { Interval } from './model';

/** Relative, so that it suits any unit. Whole times below 10^12 are thereby compared exactly. */
const TOLERANCE = 1e-12;

/** Whether `first` is later than `second` by more than rounding can explain. */
export function isLater(first: number, second: number): boolean {
  return first - second > TOLERANCE * Math.min(first, second);
}

export function isSameTime(first: number, second: number): boolean {
  return !isLater(first, second) && !isLater(second, first);
}

/** Drops the noise of rounding, so that 0.1 + 0.2 shows as 0.3. */
export function tidyTime(time: number): number {
  return Number.isInteger(time) ? time : Number(time.toPrecision(15));
}

export function during({ start, end }: { start: number; end: number }): string {
  return `from ${tidyTime(start)} to ${tidyTime(end)}`;
}

/** Whether two intervals share more than rounding explains, in any repetitions. */
export function meetEver(first: Interval, second: Interval, period?: number): boolean {
  const noise = 10 * TOLERANCE * Math.max(first.end, period ?? 0);
  const shift = period ? Math.floor((first.start - second.start) / period) * period : 0;
  return [shift, shift + (period ?? 0)].some(
    (by) => first.start < second.end + by - noise && second.start + by < first.end - noise,
  );
}

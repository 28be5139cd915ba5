/** Whether two sets of intervals ever hold a moment in common. */
import type { Interval } from '@cosyra/ir';

/** Within one period, in order and without overlaps. */
export function fold(intervals: Interval[], period = Infinity): Interval[] {
  const pieces = intervals.flatMap(({ start, end }) => {
    const [from, to] = [start % period, (start % period) + end - start];
    return to > period
      ? [
          { start: from, end: period },
          { start: 0, end: to - period },
        ]
      : { start: from, end: to };
  });
  const merged: Interval[] = [];
  for (const piece of pieces.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && piece.start <= last.end) last.end = Math.max(last.end, piece.end);
    else merged.push(piece);
  }
  return merged;
}

/** Both must be folded. */
export function overlaps(first: Interval[], second: Interval[]): boolean {
  for (let [here, there] = [0, 0]; here < first.length && there < second.length;) {
    if (first[here].end <= second[there].start) here++;
    else if (second[there].end <= first[here].start) there++;
    else return true;
  }
  return false;
}

export function overlapsAny(first: Interval[], second: Interval[], period?: number): boolean {
  return overlaps(fold(first, period), fold(second, period));
}

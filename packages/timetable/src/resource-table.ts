/** The timetable of a processor or a bus, in which work that never meets on a path may share a slot. */
import { Timetable } from '@cosyra/solvers';
import type { Guard } from './conditions';

interface Slot {
  start: number;
  end: number;
  guard: Guard;
}

/** Shifting a time by hyperperiods rounds it; the judge allows a hundred times this. */
const ROUNDING = 1e-14;
/** Work that would have to wait longer than this many hyperperiods is taken not to fit. */
export const MOST_LAPS = 64;

export class ResourceTable {
  private readonly unguarded = new Timetable();
  /** By start. */
  private readonly guarded: Slot[] = [];
  private longest = 0;
  private latest = 0;

  /** The earliest gap from `ready` on. Without a guard, it shares with nothing. */
  earliestStart(ready: number, duration: number, guard?: Guard): number {
    let start = this.unguarded.earliestStart(ready, duration);
    if (duration === 0) return start;
    for (let at = this.firstFrom(start - 2 * this.longest); at < this.guarded.length; at++) {
      const slot = this.guarded[at];
      if (slot.start >= start + duration) break;
      if (slot.end <= start || guard?.excludes(slot.guard)) continue;
      start = this.unguarded.earliestStart(slot.end, duration);
    }
    return start;
  }

  /** The earliest gap that is also free in every repetition. Infinite if there is none. */
  earliestRepeatableStart(
    ready: number,
    duration: number,
    hyperperiod: number,
    guard?: Guard,
  ): number {
    let start = this.earliestStart(ready, duration, guard);
    if (duration === 0 || Math.max(start + duration, this.latest) <= hyperperiod) return start;
    if (duration > hyperperiod) return Infinity;
    const limit = Math.min(Math.max(ready, this.latest) + hyperperiod, MOST_LAPS * hyperperiod);
    while (start <= limit) {
      const later = this.avoidRepetitions(start, duration, hyperperiod);
      if (later === start) return start;
      start = this.earliestStart(later, duration, guard);
    }
    return Infinity;
  }

  /** When the last work ends that could meet this guard on a path; 0 if there is none. */
  available(guard?: Guard): number {
    let time = this.unguarded.end;
    for (let at = this.guarded.length - 1; at >= 0; at--) {
      const slot = this.guarded[at];
      if (slot.start + this.longest < time) break;
      if (!guard?.excludes(slot.guard)) time = Math.max(time, slot.end);
    }
    return time;
  }

  /** The first reservation without a guard that ends after `time`. */
  firstAfter(time: number): { start: number; end: number } | undefined {
    return this.unguarded.firstAfter(time);
  }

  reserve(start: number, end: number, guard?: Guard): void {
    this.latest = Math.max(this.latest, end);
    if (!guard) return this.unguarded.reserve(start, end);
    if (end <= start) return;
    this.longest = Math.max(this.longest, end - start);
    this.guarded.splice(this.firstFrom(start), 0, { start, end, guard });
  }

  /** Undoes `reserve` with the same arguments. */
  cancel(start: number, end: number, guard?: Guard): void {
    if (!guard) return this.unguarded.cancel(start, end);
    if (end <= start) return;
    let at = this.firstFrom(start);
    while (this.guarded[at].end !== end || this.guarded[at].guard !== guard) at++;
    this.guarded.splice(at, 1);
  }

  /** Moves a start past the first clash with another repetition, if there is one. */
  private avoidRepetitions(start: number, duration: number, hyperperiod: number): number {
    const noise = ROUNDING * (start + this.latest + hyperperiod);
    for (
      let lap = -Math.ceil((start + duration) / hyperperiod);
      start + lap * hyperperiod < this.latest;
      lap++
    ) {
      if (lap === 0) continue;
      const shifted = start + lap * hyperperiod + noise;
      const free = this.earliestStart(shifted, Math.max(duration - 2 * noise, noise));
      if (free > shifted) return free - lap * hyperperiod;
    }
    return start;
  }

  private firstFrom(time: number): number {
    let [low, high] = [0, this.guarded.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.guarded[middle].start < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

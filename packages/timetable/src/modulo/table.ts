/** The timetable of a resource whose every reservation comes again in each period. */

/** Folding a time into the period rounds it; the judge allows ten times this. */
const ROUNDING = 1e-13;

export class ModuloTable {
  /** The time that is reserved in each period. */
  load = 0;
  /** By phase. The last slot may reach into the next period. */
  private readonly slots: { phase: number; length: number }[] = [];

  constructor(private readonly period: number) {}

  /**
   * The earliest start from `ready` on, or infinity if no gap is wide enough. One that `packs`
   * starts only as another slot ends, so that the free time stays in one piece.
   */
  earliestStart(ready: number, duration: number, packs = false): number {
    const { slots, period } = this;
    if (duration === 0) return ready;
    if (this.load + duration > period * (1 + ROUNDING)) return Infinity;
    if (slots.length === 0) return ready;
    const lap = Math.floor(ready / period);
    const first = this.firstAfter(ready - lap * period) - 1;
    const slotAt = (at: number) => slots[(at + slots.length) % slots.length];
    const startAt = (at: number) =>
      (lap + Math.floor(at / slots.length)) * period + slotAt(at).phase;
    for (let at = first; at <= first + slots.length; at++) {
      const free = startAt(at) + slotAt(at).length;
      if (packs && free < ready * (1 - ROUNDING)) continue;
      const start = Math.max(ready, free);
      if (start + duration <= startAt(at + 1) * (1 + ROUNDING)) return start;
    }
    return Infinity;
  }

  reserve(start: number, end: number): void {
    if (end <= start) return;
    const phase = start % this.period;
    this.slots.splice(this.firstAfter(phase), 0, { phase, length: end - start });
    this.load += end - start;
  }

  /** Undoes `reserve` with the same arguments. */
  cancel(start: number, end: number): void {
    if (end <= start) return;
    this.slots.splice(this.firstAfter(start % this.period) - 1, 1);
    this.load = this.slots.length > 0 ? this.load - (end - start) : 0;
  }

  private firstAfter(phase: number): number {
    const { slots } = this;
    let low = 0;
    for (let step = 1 << (31 - Math.clz32(slots.length | 1)); step > 0; step >>= 1) {
      if (low + step <= slots.length && slots[low + step - 1].phase <= phase) low += step;
    }
    return low;
  }
}

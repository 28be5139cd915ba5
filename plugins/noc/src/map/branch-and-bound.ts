/**
 * Exact search for small problems. Cores are placed one by one. The bound adds, to the cost so far,
 * each waiting core's cheapest free slot with respect to the placed ones, and the shortest possible
 * distance for flows between waiting cores.
 */
import { distanceOf, type Distance } from './layout';
import type { Problem } from './problem';
import { findSymmetries } from './symmetries';

/** Sums of decimal fractions are not exact. */
export const TOLERANCE = 1e-10;

export interface Progress {
  /** The way to the first node that is still to be visited; nothing when the search is complete. */
  path?: number[];
  /** The cheapest layout below the given cost, if there is one. */
  slotOf?: Int32Array;
}

export class BranchAndBound {
  private readonly distance: Distance;
  private readonly order: number[];
  /** By depth: the least that the flows among the cores from there on can cost. */
  private readonly floors: number[];
  /** By depth, then by waiting core's depth and slot: its cost towards the cores placed so far. */
  private readonly prices: Float64Array[];
  private readonly isFirstChoice: boolean[];
  private readonly taken: Uint8Array;
  private readonly chosen: number[] = [];
  private progress: Progress = {};
  private ceiling = Infinity;
  private nodes = 0;

  /** With `isUsable`, a layout counts only if it passes, and mirror images are no longer alike. */
  constructor(
    private readonly problem: Problem,
    private readonly isUsable?: (slotOf: Int32Array) => boolean,
  ) {
    const { coreCount, slotCount, start } = problem;
    this.distance = distanceOf(problem);
    this.order = branchingOrder(problem);
    this.floors = this.findFloors();
    this.prices = Array.from(
      { length: coreCount + 1 },
      () => new Float64Array(coreCount * slotCount),
    );
    const symmetries = isUsable ? [] : findSymmetries(problem);
    this.isFirstChoice = Array.from(start, (_, slot) =>
      symmetries.every((images) => images[slot] >= slot),
    );
    this.taken = new Uint8Array(slotCount);
  }

  /** Goes on from `path`, for about so many nodes, looking for layouts that cost less than `ceiling`. */
  search(path: number[], ceiling: number, nodes: number): Progress {
    [this.progress, this.ceiling, this.nodes] = [{}, ceiling, nodes + path.length];
    this.visit(0, 0, path);
    return this.progress;
  }

  private visit(depth: number, cost: number, resume: number[]): void {
    const { slotCount, coreCount } = this.problem;
    if (depth === coreCount) return this.record(cost);
    const prices = this.prices[depth].subarray(depth * slotCount);
    const rest = this.floors[depth] + this.cheapestRest(depth);
    const slots = this.choices(depth).sort(
      (left, right) => prices[left] - prices[right] || left - right,
    );
    for (const slot of slots.slice(Math.max(0, slots.indexOf(resume[depth])))) {
      if (cost + prices[slot] + rest >= this.ceiling * (1 - TOLERANCE)) return;
      this.chosen[depth] = slot;
      if (this.nodes-- <= 0) this.progress.path = this.chosen.slice(0, depth + 1);
      if (this.progress.path) return;
      this.place(depth, slot);
      this.visit(depth + 1, cost + prices[slot], slot === resume[depth] ? resume : []);
      this.taken[slot] = 0;
      if (this.progress.path) return;
    }
  }

  /** Of the free slots of one tile, the first stands for all. */
  private choices(depth: number): number[] {
    const { needs, offers, start, tileOf, slotCount } = this.problem;
    const core = this.order[depth];
    if (offers[start[core]] < 0) return [start[core]];
    const slots: number[] = [];
    for (let slot = 0; slot < slotCount; slot++) {
      if (
        this.taken[slot] ||
        needs[core] > offers[slot] ||
        (depth === 0 && !this.isFirstChoice[slot])
      )
        continue;
      if (slots.length === 0 || tileOf[slots.at(-1)!] !== tileOf[slot]) slots.push(slot);
    }
    return slots;
  }

  private cheapestRest(depth: number): number {
    const { slotCount, coreCount } = this.problem;
    const prices = this.prices[depth];
    let sum = 0;
    for (let row = (depth + 1) * slotCount; row < coreCount * slotCount; row += slotCount) {
      let least = Infinity;
      for (let slot = 0; slot < slotCount && least > 0; slot++) {
        if (!this.taken[slot] && prices[row + slot] < least) least = prices[row + slot];
      }
      sum += least;
    }
    return sum;
  }

  private place(depth: number, slot: number): void {
    const { slotCount, partners, sent, received } = this.problem;
    const core = this.order[depth];
    const prices = this.prices[depth + 1];
    prices.set(this.prices[depth]);
    this.taken[slot] = 1;
    for (let at = partners.starts[core]; at < partners.starts[core + 1]; at++) {
      const row = this.order.indexOf(partners.items[at]);
      for (let other = 0; row > depth && other < slotCount; other++) {
        prices[row * slotCount + other] +=
          sent[at] * this.distance(slot, other) + received[at] * this.distance(other, slot);
      }
    }
  }

  private record(cost: number): void {
    const { slotCount } = this.problem;
    const slotOf = new Int32Array(slotCount);
    this.order.forEach((core, depth) => (slotOf[core] = this.chosen[depth]));
    slotOf.set(
      [...this.taken.keys()].filter((slot) => !this.taken[slot]),
      this.order.length,
    );
    if (this.isUsable && !this.isUsable(slotOf)) return;
    [this.progress.slotOf, this.ceiling] = [slotOf, cost];
  }

  private findFloors(): number[] {
    const { slotCount, partners, sent, received } = this.problem;
    let shortest = slotCount > 1 ? Infinity : 0;
    for (let from = 0; from < slotCount; from++) {
      for (let to = 0; to < slotCount; to++)
        if (to !== from) shortest = Math.min(shortest, this.distance(from, to));
    }
    const floors = new Array<number>(this.order.length + 1).fill(0);
    for (let depth = this.order.length - 1; depth >= 0; depth--) {
      const core = this.order[depth];
      floors[depth] = floors[depth + 1];
      for (let at = partners.starts[core]; at < partners.starts[core + 1]; at++) {
        if (this.order.indexOf(partners.items[at]) > depth)
          floors[depth] += shortest * (sent[at] + received[at]);
      }
    }
    return floors;
  }
}

/** Pinned cores, then always the one with most traffic to those before it, or else most of all. */
function branchingOrder({ coreCount, partners, sent, received, offers, start }: Problem): number[] {
  const pulls = new Float64Array(coreCount);
  const visit = (core: number, each: (partner: number, volume: number) => void): void => {
    for (let at = partners.starts[core]; at < partners.starts[core + 1]; at++)
      each(partners.items[at], sent[at] + received[at]);
  };
  const waiting = [...pulls.keys()];
  for (const core of waiting) visit(core, (_, volume) => (pulls[core] += volume / 4));
  for (const core of waiting) if (offers[start[core]] < 0) pulls[core] = Infinity;
  const order: number[] = [];
  while (waiting.length > 0) {
    const [core] = waiting
      .sort(
        (left, right) => Number(pulls[right] > pulls[left]) - Number(pulls[right] < pulls[left]),
      )
      .splice(0, 1);
    order.push(core);
    visit(core, (partner, volume) => (pulls[partner] += volume));
  }
  return order;
}

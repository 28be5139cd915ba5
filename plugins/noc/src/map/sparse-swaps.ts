/**
 * Annealing for large, sparse problems. A swap is priced over the two cores' partners alone, and
 * is drawn from those that could help: a core moves next to a partner, or one step.
 */
import { FastRandom } from '@cosyra/solvers';
import type { Annealer } from './annealer';
import { distanceOf, isSymmetric, Layout, type Distance } from './layout';
import type { Problem } from './problem';

export const MOVES_PER_CORE = 4;
/** The shares of moves that go anywhere, and that go one step. */
const FAR_SHARE = 0.03;
const STEP_SHARE = 0.3;

export class SparseSwaps implements Annealer {
  movesPerSweep: number;
  protected layout: Layout;
  private random = new FastRandom(0);
  private readonly distance: Distance;
  /** If a way costs the same there and back, both volumes count as sent. */
  private readonly sent: Float64Array;
  private readonly received?: Float64Array;
  private bestSlots: Int32Array;
  private gain = 0;
  private bestGain = 0;

  constructor(protected readonly problem: Problem) {
    this.movesPerSweep = MOVES_PER_CORE * problem.coreCount;
    this.layout = new Layout(problem);
    this.bestSlots = problem.start;
    this.distance = distanceOf(problem);
    const { sent, received } = problem;
    if (isSymmetric(problem)) this.sent = sent.map((volume, at) => volume + received[at]);
    else [this.sent, this.received] = [sent, received];
  }

  load(slotOf: Int32Array, seed: number): void {
    this.layout = new Layout(this.problem, slotOf);
    this.random = new FastRandom(seed);
    [this.bestSlots, this.gain, this.bestGain] = [slotOf.slice(), 0, 0];
  }

  anneal(temperature: number, sweeps: number): void {
    const { layout, random } = this;
    const { coreCount } = this.problem;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const first = random.below(coreCount);
      for (let move = 0; move < this.movesPerSweep; move++) {
        const core = (first + move) % coreCount;
        const slot = this.propose(core);
        if (slot === layout.slotOf[core] || !layout.allows(core, slot)) continue;
        const price = this.priceOf(core, slot);
        // Most prices are far too high to be worth a logarithm.
        if (
          price > 0 &&
          (price > 12 * temperature || price >= -temperature * Math.log(random.fraction()))
        )
          continue;
        this.take(core, slot);
        this.gain -= price;
      }
      if (this.gain <= this.bestGain) continue;
      this.bestGain = this.gain;
      this.bestSlots.set(layout.slotOf);
    }
  }

  best(): Int32Array {
    return this.bestSlots;
  }

  protected priceOf(core: number, slot: number): number {
    const [other, home] = [this.layout.coreAt[slot], this.layout.slotOf[core]];
    const price = this.shiftPrice(core, home, slot, other);
    return other < this.problem.coreCount
      ? price + this.shiftPrice(other, slot, home, core)
      : price;
  }

  protected take(core: number, slot: number): void {
    this.layout.move(core, slot);
  }

  private shiftPrice(core: number, from: number, to: number, displaced: number): number {
    const { starts, items } = this.problem.partners;
    const { distance, sent, received } = this;
    const { slotOf } = this.layout;
    let price = 0;
    for (let at = starts[core]; at < starts[core + 1]; at++) {
      const slot = slotOf[items[at]];
      if (items[at] !== displaced) {
        price += sent[at] * (distance(to, slot) - distance(from, slot));
        if (received) price += received[at] * (distance(slot, to) - distance(slot, from));
      } else if (received) {
        price += sent[at] * (distance(to, from) - distance(from, to));
      }
    }
    return price;
  }

  private propose(core: number): number {
    const { partners, neighbours, tileOf, firstSlots, slotCount } = this.problem;
    const { random } = this;
    const kind = random.fraction();
    if (kind < FAR_SHARE) return random.below(slotCount);
    const degree = partners.starts[core + 1] - partners.starts[core];
    const anchor =
      kind < STEP_SHARE || degree === 0
        ? core
        : partners.items[partners.starts[core] + random.below(degree)];
    const centre = tileOf[this.layout.slotOf[anchor]];
    const ways = neighbours.starts[centre + 1] - neighbours.starts[centre];
    const way = random.below(ways + 1);
    const tile = way < ways ? neighbours.items[neighbours.starts[centre] + way] : centre;
    const room = firstSlots[tile + 1] - firstSlots[tile];
    if (room === 1) return firstSlots[tile];
    return room === 0 ? this.layout.slotOf[core] : firstSlots[tile] + random.below(room);
  }
}

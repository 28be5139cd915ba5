/**
 * The dense annealer in plain JavaScript. It takes the very swaps that `kernels/swaps.ts` takes, and
 * so serves as its reference, as its baseline for speed, and where vectors are not available.
 */
import type { Annealer } from './annealer';
import type { DenseTables } from './dense-tables';
import { invert } from './layout';
import type { Problem } from './problem';

export class ScalarSwaps implements Annealer {
  private readonly count: number;
  private readonly weights: Int32Array;
  private readonly costs: Int32Array;
  private readonly shift: Int32Array;
  private readonly occupants: Int32Array;
  private readonly bestOccupants: Int32Array;
  private seed = 0;
  private gain = 0;
  private bestGain = 0;

  constructor(
    private readonly problem: Problem,
    private readonly tables: DenseTables,
  ) {
    const count = (this.count = problem.slotCount);
    [this.weights, this.costs] = [0, 1].map(() => new Int32Array(count ** 2));
    [this.shift, this.occupants, this.bestOccupants] = [0, 1, 2].map(() => new Int32Array(count));
  }

  load(slotOf: Int32Array, seed: number): void {
    const { count, weights, occupants } = this;
    const { flows, distances } = this.tables;
    occupants.set(invert(slotOf));
    this.costs.fill(0);
    for (let slot = 0; slot < count; slot++) {
      for (let other = 0; other < count; other++) {
        const weight = (weights[slot * count + other] =
          flows[occupants[slot] * count + occupants[other]]);
        if (weight !== 0) this.addScaled(slot, distances.subarray(other * count), weight);
      }
    }
    this.bestOccupants.set(occupants);
    [this.seed, this.gain, this.bestGain] = [seed, 0, 0];
  }

  anneal(temperature: number, sweeps: number): void {
    const { count, costs, weights } = this;
    const { lanes, scale, exponentials, distances } = this.tables;
    const most = 2 ** (128 / lanes - 1) - 1;
    const thresholds = Int32Array.from(exponentials, (value) =>
      Math.min(most, Math.ceil(temperature * scale * value)),
    );
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let slot = 0, row = 0; slot < count - 1; slot++, row += count) {
        for (let first = (slot + 1) & -lanes; first < count; first += lanes) {
          this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
          const offset = (this.seed >>> 22) - first;
          for (
            let other = Math.max(first, slot + 1), end = Math.min(first + lanes, count);
            other < end;
            other++
          ) {
            const moved =
              costs[row + other] +
              costs[other * count + slot] -
              costs[row + slot] -
              costs[other * count + other];
            const price = (moved + 2 * Math.imul(weights[row + other], distances[row + other])) | 0;
            if (price < thresholds[offset + other] && this.take(slot, other, price)) break;
          }
        }
      }
    }
  }

  best(): Int32Array {
    return invert(this.bestOccupants);
  }

  private take(first: number, second: number, price: number): boolean {
    const { occupants } = this;
    const { needs, offers } = this.problem;
    const [one, other] = [occupants[first], occupants[second]];
    if (this.tables.idle[one] && this.tables.idle[other]) return false;
    if (needs[one] > offers[second] || needs[other] > offers[first]) return false;
    this.swap(first, second);
    [occupants[first], occupants[second]] = [other, one];
    this.gain -= price;
    if (this.gain > this.bestGain) {
      this.bestGain = this.gain;
      this.bestOccupants.set(occupants);
    }
    return true;
  }

  private swap(first: number, second: number): void {
    const { count, weights, costs, shift } = this;
    const { distances } = this.tables;
    for (let at = 0; at < count; at++) {
      shift[at] = distances[second * count + at] - distances[first * count + at];
      exchange(costs, first * count + at, second * count + at);
      exchange(weights, first * count + at, second * count + at);
    }
    for (let slot = 0, row = 0; slot < count; slot++, row += count) {
      const factor = weights[row + first] - weights[row + second];
      if (factor === 0) continue;
      exchange(weights, row + first, row + second);
      this.addScaled(slot, shift, factor);
    }
  }

  private addScaled(slot: number, source: Int32Array, factor: number): void {
    const { count, costs } = this;
    for (let at = 0, row = slot * count; at < count; at++)
      costs[row + at] += Math.imul(factor, source[at]);
  }
}

function exchange(values: Int32Array, one: number, other: number): void {
  const kept = values[one];
  values[one] = values[other];
  values[other] = kept;
}

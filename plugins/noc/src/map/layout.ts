/** Layouts: what they cost, and ways to change them that keep every core where it may be. */
import type { FastRandom } from '@cosyra/solvers';
import type { Problem } from './problem';

/** The cost of a unit of volume from one slot to another. */
export type Distance = (from: number, to: number) => number;

export function distanceOf({
  tileOf,
  geometry: { coordinates, periods, table },
}: Problem): Distance {
  const tiles = coordinates[0].length;
  if (table) return (from, to) => table[tileOf[from] * tiles + tileOf[to]];
  const [xs, ys, zs] = coordinates.map((values) => tileOf.map((tile) => values[tile]));
  const [width, height, depth] = periods;
  return (from, to) => {
    const [x, y, z] = [
      Math.abs(xs[from] - xs[to]),
      Math.abs(ys[from] - ys[to]),
      Math.abs(zs[from] - zs[to]),
    ];
    return Math.min(x, width - x) + Math.min(y, height - y) + Math.min(z, depth - z);
  };
}

export function isSymmetric({ geometry: { coordinates, table } }: Problem): boolean {
  const tiles = coordinates[0].length;
  return (
    !table ||
    table.every(
      (cost, at) =>
        Math.abs(cost - table[(at % tiles) * tiles + Math.floor(at / tiles)]) <= 1e-9 * cost,
    )
  );
}

export function costOf(
  { coreCount, partners: { starts, items }, sent }: Problem,
  distance: Distance,
  slotOf: Int32Array,
): number {
  let cost = 0;
  for (let core = 0; core < coreCount; core++) {
    for (let at = starts[core]; at < starts[core + 1]; at++)
      cost += sent[at] * distance(slotOf[core], slotOf[items[at]]);
  }
  return cost;
}

export function invert(permutation: Int32Array): Int32Array {
  const inverse = new Int32Array(permutation.length);
  permutation.forEach((image, at) => (inverse[image] = at));
  return inverse;
}

export class Layout {
  readonly slotOf: Int32Array;
  readonly coreAt: Int32Array;

  constructor(
    private readonly problem: Problem,
    slotOf: Int32Array = problem.start,
  ) {
    this.slotOf = slotOf.slice();
    this.coreAt = invert(slotOf);
  }

  /** Whether a core may change places with the occupant of a slot. */
  allows(core: number, slot: number): boolean {
    const { needs, offers } = this.problem;
    return needs[core] <= offers[slot] && needs[this.coreAt[slot]] <= offers[this.slotOf[core]];
  }

  /** Makes that exchange, if it is allowed. */
  move(core: number, slot: number): void {
    if (!this.allows(core, slot)) return;
    const { slotOf, coreAt } = this;
    slotOf[(coreAt[slotOf[core]] = coreAt[slot])] = slotOf[core];
    slotOf[(coreAt[slot] = core)] = slot;
  }

  shuffle(random: FastRandom): this {
    for (let core = 0; core < this.problem.coreCount; core++)
      this.move(core, random.below(this.problem.slotCount));
    return this;
  }
}

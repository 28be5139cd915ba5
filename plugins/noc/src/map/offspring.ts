/** New layouts from old ones. They move many cores at once, as single swaps cannot. */
import type { FastRandom } from '@cosyra/solvers';
import { Layout, type Distance } from './layout';
import type { Problem } from './problem';

/**
 * The first parent, with the half that lies nearest to some core as the second parent has it. After
 * Drezner, "A New Genetic Algorithm for the Quadratic Assignment Problem".
 */
export function cross(
  problem: Problem,
  distance: Distance,
  [base, donor]: Int32Array[],
  random: FastRandom,
): Int32Array {
  const child = new Layout(problem, base);
  const pivot = donor[random.below(problem.coreCount)];
  const reaches = Array.from({ length: problem.coreCount }, (_, core) =>
    distance(pivot, donor[core]),
  );
  const nearest = [...reaches.keys()].sort((left, right) => reaches[left] - reaches[right]);
  for (const core of nearest.slice(0, nearest.length >> 1)) child.move(core, donor[core]);
  return child.slotOf;
}

/** Mirrors the box between two cores along some axes, which keeps all distances inside it. */
export function mirrorPart(problem: Problem, parent: Int32Array, random: FastRandom): Int32Array {
  const { tileOf, firstSlots, coreCount, geometry } = problem;
  const positionOf = (slot: number): number[] =>
    geometry.coordinates.map((values) => values[tileOf[slot]]);
  const [one, other] = [0, 1].map(() => positionOf(parent[random.below(coreCount)]));
  const isInside = (slot: number): boolean =>
    geometry.coordinates.every(
      (values, axis) =>
        (values[tileOf[slot]] - one[axis]) * (values[tileOf[slot]] - other[axis]) <= 0,
    );
  const keyOf = (slot: number, position: number[]): string =>
    `${position} ${slot - firstSlots[tileOf[slot]]}`;
  const slots = new Map(
    [...tileOf.keys()].filter(isInside).map((slot) => [keyOf(slot, positionOf(slot)), slot]),
  );
  const axes = 1 + random.below(one[2] === other[2] ? 3 : 7);
  const child = new Layout(problem, parent);
  for (const slot of slots.values()) {
    const mirrored = positionOf(slot).map((value, axis) =>
      axes & (1 << axis) ? one[axis] + other[axis] - value : value,
    );
    const image = slots.get(keyOf(slot, mirrored)) ?? slot;
    if (image > slot) child.move(child.coreAt[slot], image);
  }
  return child.slotOf;
}

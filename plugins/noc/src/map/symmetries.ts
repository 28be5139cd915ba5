import { distanceOf } from './layout';
import type { Problem } from './problem';

const AXIS_ORDERS = [
  [0, 1, 2],
  [1, 0, 2],
  [0, 2, 1],
  [2, 1, 0],
  [1, 2, 0],
  [2, 0, 1],
];

/** The mirrorings and turns of the network that change nothing that matters, as permutations of slots. The identity is one. */
export function findSymmetries(problem: Problem): Int32Array[] {
  const { tileOf, firstSlots, offers, geometry } = problem;
  const { coordinates } = geometry;
  const lasts = coordinates.map((values) => values.reduce((most, value) => Math.max(most, value)));
  const keyOf = (slot: number, position: number[]): string =>
    `${position} ${slot - firstSlots[tileOf[slot]]}`;
  const slots = new Map(
    Array.from(tileOf, (tile, slot) => [
      keyOf(
        slot,
        coordinates.map((values) => values[tile]),
      ),
      slot,
    ]),
  );
  const distance = distanceOf(problem);
  const keepsCosts = (images: Int32Array): boolean =>
    !geometry.table ||
    images.every((image, slot) =>
      images.every((other, at) => distance(image, other) === distance(slot, at)),
    );
  const found = new Map<string, Int32Array>();
  for (const order of AXIS_ORDERS.filter((axes) =>
    axes.every((axis, at) => lasts[axis] === lasts[at]),
  )) {
    for (let mirrors = 0; mirrors < 8; mirrors++) {
      if (lasts.some((last, axis) => last === 0 && mirrors & (1 << axis))) continue;
      const positionOf = (tile: number): number[] =>
        order.map((axis) =>
          mirrors & (1 << axis) ? lasts[axis] - coordinates[axis][tile] : coordinates[axis][tile],
        );
      const images = tileOf.map((tile, slot) => slots.get(keyOf(slot, positionOf(tile))) ?? -1);
      // A pinned core's slot must stay where it is.
      const keepsSlots = images.every(
        (image, slot) => offers[image] === offers[slot] && (offers[slot] >= 0 || image === slot),
      );
      if (keepsSlots && keepsCosts(images)) found.set(images.join(), images);
    }
  }
  return [...found.values()];
}

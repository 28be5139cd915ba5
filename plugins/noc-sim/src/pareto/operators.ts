/** Ascia, Catania and Palesi's genetic operators. A chromosome lists the core on each tile, row by row. */
import type { Topology } from '@cosyra/ir';
import type { FastRandom } from '@cosyra/solvers';

export type Chromosome = Int32Array;

export function shuffled(count: number, random: FastRandom): Int32Array {
  return random.shuffle(Int32Array.from({ length: count }, (_, at) => at));
}

export function exchange(genes: Chromosome, one: number, other: number): Chromosome {
  [genes[one], genes[other]] = [genes[other], genes[one]];
  return genes;
}

/** The first parent, with the given tiles as the second has them. */
export function cross(base: Chromosome, donor: Chromosome, window: number[]): Chromosome {
  const child = base.slice();
  for (const tile of window) exchange(child, tile, child.indexOf(donor[tile]));
  return child;
}

export function randomWindow(topology: Topology, side: number, random: FastRandom): number[] {
  const [width, height] = topology.size.map((length) => Math.min(side, length));
  const [left, top] = [
    random.below(topology.size[0] - width + 1),
    random.below(topology.size[1] - height + 1),
  ];
  return Array.from({ length: width * height }, (_, at) =>
    topology.tileAt([left + (at % width), top + Math.floor(at / width)]),
  );
}

/** Moves a tile's core one step towards another tile, vertically if it can. */
export function stepTowards(
  genes: Chromosome,
  tile: number,
  goal: number,
  topology: Topology,
): Chromosome {
  return exchange(genes.slice(), tile, topology.route(tile, goal, [1, 0])[1] ?? tile);
}

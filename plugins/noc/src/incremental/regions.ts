/** Chou, Ogras and Marculescu's ways to choose the tiles that an arriving application gets. */
import type { Random } from '@cosyra/core';
import type { Topology } from '@cosyra/ir';
import { leastBy } from '../partners';

export const SELECTORS = [
  'near-convex',
  'euclidean-minimum',
  'fixed-centre',
  'random-frontier',
  'neighbour-frontier',
  'arbitrary',
  'box',
  'whole',
] as const;

export type Selector = (typeof SELECTORS)[number];

export interface Chip {
  topology: Topology;
  idle: ReadonlySet<number>;
  manager: number;
  random: Random;
  /** Ranks tiles that are otherwise equal. */
  tieOf(tile: number): number;
}

/** How many tiles are wanted at each voltage. There are enough idle ones. */
export type Request = Map<number, number>;

const BOX_SIDE = 4;

/** The paper's dispersion factor: low for a tile that is about to be cut off. Its constant is 4 on borders too. */
export function dispersionOf(
  tile: number,
  topology: Topology,
  isAvailable: (tile: number) => boolean,
): number {
  const neighbours = [...topology.neighboursOf(tile)];
  return (
    (neighbours.length <= 2 ? 3 : 4) - neighbours.filter((other) => !isAvailable(other)).length
  );
}

/** The tiles in the order of their choice. `box` and `whole` give more than were asked for. */
export function selectRegion(selector: Selector, chip: Chip, request: Request): number[] {
  if (selector === 'whole') return [...chip.idle];
  return selector === 'box' ? boxRegion(chip, request) : new Grower(chip, selector).grow(request);
}

class Grower {
  private readonly region: number[] = [];
  private readonly available: Set<number>;
  /** For each tile, the distance to the nearest one of the region. */
  private readonly gaps: Float64Array;
  private readonly centroid = [0, 0];

  constructor(
    private readonly chip: Chip,
    private readonly selector: Selector,
  ) {
    this.available = new Set(chip.idle);
    this.gaps = new Float64Array(chip.topology.tileCount).fill(Infinity);
  }

  /** The smallest group goes first, since it has the fewest tiles to choose from. */
  grow(request: Request): number[] {
    const { topology, tieOf } = this.chip;
    for (const [voltage, count] of [...request].sort(([, left], [, right]) => left - right)) {
      for (let added = 0; added < count; added++) {
        const candidates = [...this.available].filter(
          (tile) => topology.voltages[tile] === voltage,
        );
        this.add(leastBy(candidates, (tile) => [...this.scoreOf(tile), tieOf(tile)])!);
      }
    }
    return this.region;
  }

  private add(tile: number): void {
    const { topology } = this.chip;
    const count = this.region.push(tile);
    this.available.delete(tile);
    for (const other of this.available)
      this.gaps[other] = Math.min(this.gaps[other], topology.distance(tile, other));
    for (const axis of [0, 1])
      this.centroid[axis] += (topology.coordinates[axis][tile] - this.centroid[axis]) / count;
  }

  /** The frontier is the tiles at the least gap, which is 1 unless the region is walled in. */
  private scoreOf(tile: number): number[] {
    const { topology, manager, random } = this.chip;
    const { available, region, gaps } = this;
    if (region.length === 0)
      return [this.selector === 'arbitrary' ? random.fraction() : topology.distance(manager, tile)];
    switch (this.selector) {
      case 'euclidean-minimum':
        return [
          Math.hypot(...this.centroid.map((mean, axis) => topology.coordinates[axis][tile] - mean)),
        ];
      case 'fixed-centre':
        return [topology.distance(region[0], tile)];
      case 'neighbour-frontier':
        return [
          gaps[tile],
          topology.neighboursOf(tile).filter((other) => available.has(other)).length,
        ];
      case 'near-convex':
        return [dispersionOf(tile, topology, (other) => available.has(other)) + gaps[tile]];
      default:
        return [gaps[tile], random.fraction()];
    }
  }
}

/** A random box of 4 by 4 that has enough idle tiles, or the smallest larger one. */
function boxRegion({ topology, idle, random }: Chip, request: Request): number[] {
  const [xs, ys] = topology.coordinates;
  const suffices = (tiles: number[]): boolean =>
    [...request].every(
      ([voltage, count]) =>
        tiles.filter((tile) => topology.voltages[tile] === voltage).length >= count,
    );
  for (let side = BOX_SIDE; ; side++) {
    const corners = [...xs.keys()].filter(
      (tile) =>
        xs[tile] <= Math.max(0, topology.size[0] - side) &&
        ys[tile] <= Math.max(0, topology.size[1] - side),
    );
    const isIn = (corner: number, tile: number): boolean =>
      [xs, ys].every(
        (values) => values[tile] >= values[corner] && values[tile] < values[corner] + side,
      );
    const boxes = corners
      .map((corner) => [...idle].filter((tile) => isIn(corner, tile)))
      .filter(suffices);
    if (boxes.length > 0) return boxes[random.integer(0, boxes.length - 1)];
  }
}

/** Chou, Ogras and Marculescu's ways to give each node of an application a tile of its region. */
import { NumberedTraffic, Topology, type CoreGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { BranchAndBound } from '../map/branch-and-bound';
import { buildProblem } from '../map/problem';
import { leastBy, type Partners } from '../partners';
import { dispersionOf, type Chip } from './regions';

export const ALLOCATORS = ['colouring', 'random', 'nearest-neighbour', 'exhaustive'] as const;

export interface Arrival {
  application: CoreGraph;
  partners: Partners;
  /** The voltage of the tile that each node is to have. */
  levels: number[];
  region: number[];
}

/** The nodes' tiles so far. */
class Allocation {
  readonly tiles: number[] = [];
  /** The nodes by their total volume, the largest first. */
  readonly order: number[];
  readonly free: Set<number>;

  constructor(
    readonly arrival: Arrival,
    readonly chip: Chip,
  ) {
    const volumes = arrival.partners.map((links) => sum(links.values()));
    this.order = [...volumes.keys()].sort((left, right) => volumes[right] - volumes[left]);
    this.free = new Set(arrival.region);
  }

  isPlaced(node: number): boolean {
    return this.tiles[node] !== undefined;
  }

  candidatesOf(node: number): number[] {
    return [...this.free].filter(
      (tile) => this.chip.topology.voltages[tile] === this.arrival.levels[node],
    );
  }

  place(node: number, keysOf: (tile: number) => number[]): void {
    this.tiles[node] = leastBy(this.candidatesOf(node), (tile) => [
      ...keysOf(tile),
      this.chip.tieOf(tile),
    ])!;
    this.free.delete(this.tiles[node]);
  }
}

export function allocateRandomly(arrival: Arrival, chip: Chip): number[] {
  const allocation = new Allocation(arrival, chip);
  for (const node of allocation.order) allocation.place(node, () => [chip.random.fraction()]);
  return allocation.tiles;
}

/** Each node goes to the free tile nearest the node that it was reached from. */
export function allocateNearest(arrival: Arrival, chip: Chip): number[] {
  const allocation = new Allocation(arrival, chip);
  const placeNear = (node: number, anchor: number): void =>
    allocation.place(node, (tile) => [chip.topology.distance(anchor, tile)]);
  for (const root of arrival.partners.keys()) {
    if (allocation.isPlaced(root)) continue;
    placeNear(root, chip.manager);
    const reached = [root];
    for (const node of reached) {
      for (const next of [...arrival.partners[node].keys()].filter(
        (other) => !allocation.isPlaced(other),
      )) {
        placeNear(next, allocation.tiles[node]);
        reached.push(next);
      }
    }
  }
  return allocation.tiles;
}

/** A grey node has been met but has no tile yet; a black one has. `onChange` hears of each step. */
export function allocateByColouring(
  arrival: Arrival,
  chip: Chip,
  onChange?: (node: number, colour: 'grey' | 'black') => void,
): number[] {
  const { partners, levels } = arrival;
  const allocation = new Allocation(arrival, chip);
  const met = new Set<number>();
  const hasMetNeighbour = (node: number): boolean =>
    [...partners[node].keys()].some((other) => met.has(other));
  const groupSize = (node: number): number =>
    levels.filter((level) => level === levels[node]).length;
  let node = leastBy(allocation.order, (one) => [groupSize(one)]);
  while (node !== undefined) {
    const turnsBlack = hasMetNeighbour(node);
    if (turnsBlack) finish(node, met, allocation);
    met.add(node);
    onChange?.(node, turnsBlack ? 'black' : 'grey');
    node = allocation.order.find(
      (next) => !allocation.isPlaced(next) && (!met.has(next) || hasMetNeighbour(next)),
    );
  }
  // A node without partners would stay grey for ever.
  for (const lone of allocation.order)
    if (!allocation.isPlaced(lone)) finish(lone, met, allocation);
  return allocation.tiles;
}

/** A grey neighbour is as far away as its nearest candidate. */
function finish(node: number, met: ReadonlySet<number>, allocation: Allocation): void {
  const { topology } = allocation.chip;
  const links = [...allocation.arrival.partners[node]];
  const known = links
    .filter(([other]) => met.has(other))
    .map(([other, volume]) => ({
      volume,
      tiles: allocation.isPlaced(other)
        ? [allocation.tiles[other]]
        : allocation.candidatesOf(other),
    }));
  const open = links.filter(([other]) => !allocation.isPlaced(other)).length;
  allocation.place(node, (tile) => [
    sum(
      known.map(
        ({ volume, tiles }) =>
          volume *
          Math.min(
            ...tiles
              .filter((other) => other !== tile)
              .map((other) => topology.distance(tile, other)),
          ),
      ),
    ),
    Math.abs(dispersionOf(tile, topology, (other) => allocation.free.has(other)) - open),
  ]);
}

/** The optimum within the region, or the best within so many nodes of the search. Any voltage that is high enough will do. */
export function allocateExhaustively(
  arrival: Arrival,
  chip: Chip,
  nodes: number,
): { tiles: number[]; isComplete: boolean } {
  const { topology } = chip;
  const inside = new Set(arrival.region);
  const forbidden = [...topology.room.keys()]
    .filter((tile) => !inside.has(tile))
    .map((tile) => topology.positionOf(tile));
  const traffic = new NumberedTraffic({ applications: [arrival.application] });
  const problem = buildProblem(traffic, new Topology({ ...topology.network, forbidden }));
  const start = allocateByColouring(arrival, chip);
  const ceiling = sum(
    traffic.flows.map(({ from, to, volume }) => volume * topology.distance(start[from], start[to])),
  );
  const { slotOf, path } = new BranchAndBound(problem).search([], ceiling, nodes);
  return {
    tiles: slotOf ? start.map((_, node) => problem.tileOf[slotOf[node]]) : start,
    isComplete: !path,
  };
}

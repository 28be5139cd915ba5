/** The paper's heuristic MinHotSpot, and its minimum-path baseline. */
import { CheckError, type Random } from '@cosyra/core';
import type { CoreGraph } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { isBelow, leastBy } from '../partners';
import type { LoadedChip } from './chip';

export interface AnchorOptions {
  neighbourWeight: number;
  loadWeight: number;
}

/** Keeps an idle node's reciprocal load finite, and far above any other's. */
const IDLE_DEMAND = 1e-3;

/** Puts a task on the feasible tile with the least keys, which are read with the task on it. */
function placeBest(chip: LoadedChip, task: number, keysOf: (tile: number) => number[]): void {
  const trials = Array.from(chip.demands, (_, tile) =>
    chip.trial(task, tile, () => ({ tile, obstacle: chip.obstacleTo(task), keys: keysOf(tile) })),
  );
  const best = leastBy(
    trials.filter(({ obstacle }) => !obstacle),
    ({ keys }) => keys,
  );
  if (best) return chip.put(task, best.tile);
  const reasons = [...new Set(trials.map(({ obstacle }) => obstacle))].map(
    (obstacle) => `${obstacle} on ${trials.filter((trial) => trial.obstacle === obstacle).length}`,
  );
  throw new CheckError(
    `no tile can take ${chip.traffic.describe(task)} after those placed before it, for lack of ${reasons.join(', and of ')}`,
    chip.traffic.cores[task].location,
  );
}

/** The applications, and within each the tasks, in the order in which they are placed. */
function taskOrders(chip: LoadedChip, applications: CoreGraph[]): number[][] {
  const { demandWeight, trafficWeight } = chip.wiring;
  const weightOf = ({ cores, flows }: CoreGraph): number =>
    demandWeight * sum(cores.map(({ demand = 0 }) => demand)) +
    trafficWeight * sum(flows.map(({ volume, bandwidth = volume }) => bandwidth));
  return applications
    .toSorted((left, right) => weightOf(right) - weightOf(left))
    .map(({ name, cores }) => {
      const waiting = new Set(cores.map((core) => chip.traffic.coreNumber(name, core.name)));
      return cores.map((_, rank) => {
        const next = leastBy(waiting, (task) => {
          const counted = chip.flowsOf[task].filter(
            ({ from, to }) => rank === 0 || !waiting.has(from) || !waiting.has(to),
          );
          return [
            -demandWeight * chip.demandOf(task) -
              trafficWeight * sum(counted.map(({ bandwidth }) => bandwidth)),
            -counted.length,
          ];
        })!;
        waiting.delete(next);
        return next;
      });
    });
}

export function placeGreedily(
  chip: LoadedChip,
  applications: CoreGraph[],
  options: AnchorOptions,
): void {
  for (const [first, ...others] of taskOrders(chip, applications)) {
    const factors = Array.from(chip.demands, (_, tile) =>
      selectionFactor(chip, tile, others[0], options),
    );
    placeBest(chip, first, (tile) => [-factors[tile]]);
    for (const task of others) {
      placeBest(chip, task, (tile) => [
        chip.peak,
        sum(chip.nodeLoads),
        chip.demands[tile] / chip.topology.capacities[tile] || 0,
      ]);
    }
  }
}

/** High for a cool tile whose neighbours could take the next task. */
function selectionFactor(
  chip: LoadedChip,
  tile: number,
  next: number | undefined,
  { neighbourWeight, loadWeight }: AnchorOptions,
): number {
  const bandwidth = next === undefined ? 0 : sum(chip.flowsOf[next].map((flow) => flow.bandwidth));
  const isAvailable = (other: number): boolean =>
    (next === undefined || chip.hasRoom(next, other)) &&
    chip.widthFor(chip.linkLoads[chip.linkBetween(tile, other)] + bandwidth) !== undefined;
  return (
    neighbourWeight * chip.topology.neighboursOf(tile).filter(isAvailable).length +
    loadWeight / (chip.demands[tile] + IDLE_DEMAND)
  );
}

export interface Refinement {
  /** Shuffles the tasks in each round. */
  random?: Random;
  /** What a move costs for each link, to be set against the fall of the peak. */
  penalty: number;
}

/** Moves one task at a time while that lowers the peak. Returns the length of each move. */
export function refine(chip: LoadedChip, { random, penalty }: Refinement): number[] {
  const moves: number[] = [];
  for (let count = -1; count < moves.length;) {
    count = moves.length;
    const tasks = [...chip.tiles.keys()]
      .filter((task) => chip.tiles[task] >= 0)
      .map((task) => ({ task, rank: random?.fraction() ?? task }));
    for (const { task } of tasks.sort((left, right) => left.rank - right.rank)) {
      const { peak } = chip;
      const home = chip.lift(task);
      const prices = Array.from(chip.demands, (_, tile) =>
        chip.trial(task, tile, () =>
          chip.obstacleTo(task)
            ? Infinity
            : chip.peak + penalty * chip.topology.distance(home, tile),
        ),
      );
      const best = leastBy(prices.keys(), (tile) => [prices[tile]])!;
      const isBetter = best !== home && isBelow([prices[best]], [peak]);
      chip.put(task, isBetter ? best : home);
      if (isBetter) moves.push(chip.topology.distance(home, best));
    }
  }
  return moves;
}

/** Each task as near its partners as the capacities allow, then swaps that cut bandwidth times links. */
export function placeByShortestPaths(chip: LoadedChip): void {
  const { topology, tiles } = chip;
  const pathsOf = (task: number): number =>
    sum(
      chip.flowsOf[task].map((flow) =>
        chip.farTile(flow, task) < 0
          ? 0
          : flow.bandwidth * topology.distance(tiles[task], chip.farTile(flow, task)),
      ),
    );
  for (const task of taskOrders(chip, chip.traffic.traffic.applications).flat())
    placeBest(chip, task, (tile) => [pathsOf(task), -topology.neighboursOf(tile).length]);
  const swap = (one: number, other: number): void => {
    const [first, second] = [chip.lift(one), chip.lift(other)];
    chip.put(one, second);
    chip.put(other, first);
  };
  for (let isBetter = true; isBetter;) {
    isBetter = false;
    for (let one = 0; one < tiles.length; one++) {
      for (let other = 0; other < one; other++) {
        const before = pathsOf(one) + pathsOf(other);
        swap(one, other);
        if (
          isBelow([pathsOf(one) + pathsOf(other)], [before]) &&
          !chip.obstacleTo(one) &&
          !chip.obstacleTo(other)
        )
          isBetter = true;
        else swap(one, other);
      }
    }
  }
}

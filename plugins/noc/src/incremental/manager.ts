/**
 * The global manager of Chou, Ogras and Marculescu, "Energy- and Performance-Aware Incremental
 * Mapping for Networks on Chip With Multiple Voltage Levels". It never moves a running application.
 */
import { CheckError, InputError, type Random } from '@cosyra/core';
import {
  positionText,
  type CoreGraph,
  type NumberedTraffic,
  type Position,
  type Topology,
} from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { partnersOf, type Partners } from '../partners';
import {
  allocateByColouring,
  allocateExhaustively,
  allocateNearest,
  allocateRandomly,
  type ALLOCATORS,
  type Arrival,
} from './allocators';
import { selectRegion, type Chip, type Request, type Selector } from './regions';
import { spreadOf } from './spread';

export interface ManagerOptions {
  region: Selector;
  allocator: (typeof ALLOCATORS)[number];
  ties: 'column' | 'row' | 'random';
  manager: Position;
  nodes: number;
}

export interface Admission {
  application: CoreGraph;
  /** None if it was rejected. */
  tiles: number[];
  tilesInUse: number;
  /** Of its own tiles, and of those that it leaves idle. */
  spread: number;
  idleSpread: number;
}

export class Manager {
  readonly tiles: Int32Array;
  readonly admissions: Admission[] = [];
  readonly chip: Chip;
  /** Exhaustive searches that ran out of nodes. */
  unfinished = 0;
  private readonly idle: Set<number>;
  private running: Admission[] = [];

  constructor(
    private readonly traffic: NumberedTraffic,
    topology: Topology,
    random: Random,
    private readonly options: ManagerOptions,
  ) {
    const manager = topology.tileAt(options.manager);
    if (manager < 0)
      throw new InputError(
        `the manager's tile ${positionText(options.manager)} is outside the network`,
      );
    this.tiles = new Int32Array(traffic.cores.length).fill(-1);
    this.idle = new Set(
      [...topology.room.keys()].filter((tile) => topology.room[tile] > 0 && tile !== manager),
    );
    const ranks = {
      column: (tile: number) => topology.coordinates[0][tile] * topology.tileCount + tile,
      row: (tile: number) => tile,
      random: () => random.fraction(),
    };
    this.chip = { topology, idle: this.idle, manager, random, tieOf: ranks[options.ties] };
  }

  run(): this {
    const byArrival = this.traffic.traffic.applications.toSorted(
      (left, right) => (left.arrival ?? 0) - (right.arrival ?? 0),
    );
    for (const application of byArrival) {
      this.release(application.arrival ?? 0);
      this.admit(application);
    }
    return this;
  }

  private release(time: number): void {
    const hasLeft = ({ application }: Admission): boolean =>
      (application.departure ?? Infinity) <= time;
    for (const tile of this.running.filter(hasLeft).flatMap(({ tiles }) => tiles))
      this.idle.add(tile);
    this.running = this.running.filter((admission) => !hasLeft(admission));
  }

  private admit(application: CoreGraph): void {
    const { traffic, idle, chip } = this;
    const first = traffic.coreNumber(application.name, application.cores[0].name);
    const numberOf = (name: string): number => traffic.coreNumber(application.name, name) - first;
    const partners = partnersOf(
      application.cores.length,
      application.flows.map(({ from, to, volume }) => ({
        from: numberOf(from),
        to: numberOf(to),
        volume,
      })),
    );
    const levels = this.assignLevels(application, partners);
    if (!levels && application.arrival === undefined) {
      throw new CheckError(
        `'${application.name}' does not fit the ${idle.size} idle tiles at the voltages that it needs; the manager takes one tile itself`,
        application.location,
      );
    }
    const tiles = levels
      ? this.allocate({
          application,
          partners,
          levels,
          region: selectRegion(this.options.region, chip, requestOf(levels)),
        })
      : [];
    this.tiles.set(tiles, first);
    for (const tile of tiles) idle.delete(tile);
    const tilesInUse = tiles.length + sum(this.running.map((other) => other.tiles.length));
    const admission = {
      application,
      tiles,
      tilesInUse,
      spread: spreadOf(tiles, chip.topology),
      idleSpread: spreadOf([...idle], chip.topology),
    };
    this.admissions.push(admission);
    this.running.push(admission);
  }

  /** Each node gets the lowest voltage that will do. When one runs out, its lightest nodes borrow the next. */
  private assignLevels({ cores }: CoreGraph, partners: Partners): number[] | undefined {
    const supply = requestOf([...this.idle].map((tile) => this.chip.topology.voltages[tile]));
    const voltages = [...supply.keys()].sort((left, right) => left - right);
    const volumes = partners.map((links) => sum(links.values()));
    const levels: number[] = [];
    for (const node of [...cores.keys()].sort((left, right) => volumes[right] - volumes[left])) {
      const level = voltages.find(
        (voltage) => voltage >= (cores[node].voltage ?? 0) && supply.get(voltage)! > 0,
      );
      if (level === undefined) return undefined;
      supply.set((levels[node] = level), supply.get(level)! - 1);
    }
    return levels;
  }

  private allocate(arrival: Arrival): number[] {
    const { allocator, nodes } = this.options;
    if (allocator !== 'exhaustive') {
      return {
        colouring: allocateByColouring,
        random: allocateRandomly,
        'nearest-neighbour': allocateNearest,
      }[allocator](arrival, this.chip);
    }
    const { tiles, isComplete } = allocateExhaustively(arrival, this.chip, nodes);
    if (!isComplete) this.unfinished++;
    return tiles;
  }
}

function requestOf(levels: number[]): Request {
  const request: Request = new Map();
  for (const level of levels) request.set(level, (request.get(level) ?? 0) + 1);
  return request;
}

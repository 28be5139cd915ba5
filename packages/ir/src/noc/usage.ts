/** What a placement takes of tiles and channels, as applications come and go. */
import type { Problems } from '../records/names';
import type { CoreGraph } from './model';
import type { NumberedTraffic } from './numbering';
import { positionText, type Topology } from './topology';

/** Each figure is the highest at any time. */
export interface Usage {
  /** Bandwidth, for each channel. */
  loads: Float64Array;
  /** Cores and their demand, for each tile. */
  occupancy: Float64Array;
  demands: Float64Array;
}

/** Sums of decimal fractions are not exact. */
export function exceeds(amount: number, limit: number): boolean {
  return amount > limit * (1 + 1e-9) + 1e-12;
}

/** A running total for each resource, and its peak. */
class Meter {
  readonly peaks: Float64Array;
  private readonly totals: Float64Array;

  constructor(count: number) {
    this.peaks = new Float64Array(count);
    this.totals = new Float64Array(count);
  }

  add(resource: number, amount: number): void {
    this.peaks[resource] = Math.max(this.peaks[resource], (this.totals[resource] += amount));
  }
}

export function sweepUsage(
  traffic: NumberedTraffic,
  topology: Topology,
  tiles: Int32Array,
  routes: number[][],
  problems: Problems,
): Usage {
  const [loads, occupancy, demands] = [
    topology.targets.length,
    topology.tileCount,
    topology.tileCount,
  ].map((count) => new Meter(count));
  for (const { application, sign } of eventsOf(traffic.traffic.applications)) {
    for (const { name, demand = 0 } of application.cores) {
      const tile = tiles[traffic.coreNumber(application.name, name)];
      if (tile < 0) continue;
      occupancy.add(tile, sign);
      demands.add(tile, sign * demand);
    }
    application.flows.forEach(({ volume, bandwidth = volume }, ordinal) => {
      const route = routes[traffic.flowNumber(application.name, ordinal)];
      for (let at = 1; at < route.length; at++)
        loads.add(topology.channelBetween(route[at - 1], route[at]), sign * bandwidth);
    });
  }
  const usage = { loads: loads.peaks, occupancy: occupancy.peaks, demands: demands.peaks };
  checkTiles(usage, topology, problems);
  return usage;
}

/** An application that leaves makes room for one that arrives at the same time. */
function eventsOf(
  applications: CoreGraph[],
): { application: CoreGraph; time: number; sign: number }[] {
  return applications
    .flatMap((application) => [
      { application, time: application.arrival ?? 0, sign: 1 },
      ...(application.departure === undefined
        ? []
        : [{ application, time: application.departure, sign: -1 }]),
    ])
    .sort((left, right) => left.time - right.time || left.sign - right.sign);
}

function checkTiles({ occupancy, demands }: Usage, topology: Topology, problems: Problems): void {
  const { room, capacities } = topology;
  for (let tile = 0; tile < topology.tileCount; tile++) {
    const name = (): string => `the tile ${positionText(topology.positionOf(tile))}`;
    if (occupancy[tile] > room[tile])
      problems.add(() => `${name()} takes ${room[tile]} cores, but has ${occupancy[tile]}`);
    if (exceeds(demands[tile], capacities[tile]))
      problems.add(
        () =>
          `${name()} has a capacity of ${capacities[tile]}, but its cores demand ${demands[tile]}`,
      );
  }
}

/** Says whether placements are valid and what they cost. No mapper shares this code. */
import type { Design } from '../design';
import type { Problem } from '../diagnostics';
import { Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { commCostBound } from './bound';
import { checkNetwork, checkTraffic, hasTile } from './check';
import type { Placement } from './model';
import { NumberedTraffic } from './numbering';
import { sizeLinks, type Sizing } from './sizing';
import { exceeds, sweepUsage, type Usage } from './usage';
import { PLACEMENTS_SHAPE } from './text';
import { positionText, Topology } from './topology';

export interface PlacementEvaluation extends Usage {
  traffic: NumberedTraffic;
  topology: Topology;
  /** For each core; -1 if its application was rejected. */
  tiles: Int32Array;
  /** For each flow, the tiles on its way; none if its application was rejected. */
  routes: number[][];
  /** The sum over the flows of volume times links. */
  commCost: number;
  /** Weighted by volume. */
  averageHops: number;
  lowerBound: number;
  provenOptimal: boolean;
  /** The channels that carry more than they can, the worst first. Such a placement is valid, but unusable. */
  overloaded: number[];
  /** If the network has a `wiring`. */
  sizing?: Sizing;
}

export interface PlacementVerdict {
  problems: Problem[];
  /** Empty if there is a problem. */
  evaluations: PlacementEvaluation[];
}

export function judgePlacements({
  traffic,
  network,
  placements,
}: Pick<Design, 'traffic' | 'network' | 'placements'>): PlacementVerdict {
  const refuse = (problems: Problem[]): PlacementVerdict => ({ problems, evaluations: [] });
  const malformed = checkShape(placements, PLACEMENTS_SHAPE, 'placements');
  if (malformed.length > 0) return refuse(malformed);
  if (!traffic || !network)
    return refuse([{ message: 'placements need the views traffic and network' }]);
  if (placements!.length === 0)
    return refuse([{ message: 'there must be at least one placement' }]);
  const unsound = [...checkTraffic(traffic), ...checkNetwork(network)];
  if (unsound.length > 0) return refuse(unsound);
  const judge = new Judge(new NumberedTraffic(traffic), new Topology(network));
  const evaluations = placements!.flatMap((placement) => judge.evaluate(placement) ?? []);
  return judge.problems.found.length > 0
    ? refuse(judge.problems.found)
    : { problems: [], evaluations };
}

class Judge {
  readonly problems = new Problems();
  private readonly bound: number;

  constructor(
    private readonly traffic: NumberedTraffic,
    private readonly topology: Topology,
  ) {
    this.bound = commCostBound(traffic, topology);
  }

  evaluate(placement: Placement): PlacementEvaluation | undefined {
    const { traffic, topology, problems } = this;
    const tiles = this.findTiles(placement);
    if (problems.found.length > 0) return undefined;
    const routes = this.findRoutes(placement, tiles);
    if (problems.found.length > 0) return undefined;
    const usage = sweepUsage(traffic, topology, tiles, routes, problems);
    const sizing = sizeLinks(topology, usage, problems);
    let [cost, volume] = [0, 0];
    traffic.flows.forEach((flow, number) => {
      if (routes[number].length === 0) return;
      cost += flow.volume * (routes[number].length - 1);
      volume += flow.volume;
    });
    const excess = (channel: number): number =>
      usage.loads[channel] - topology.channelCapacities[channel];
    const overloaded = [...usage.loads.keys()]
      .filter((channel) => exceeds(usage.loads[channel], topology.channelCapacities[channel]))
      .sort((left, right) => excess(right) - excess(left));
    const claimed = placement.lowerBounds?.commCost ?? 0;
    if (overloaded.length === 0 && exceeds(claimed, cost))
      problems.add(
        () => `the claimed lower bound ${claimed} is above the cost ${tidyAmount(cost)}`,
      );
    // The bound is for all the cores together.
    const lowerBound = placement.rejected?.length ? 0 : Math.max(this.bound, claimed);
    const provenOptimal =
      overloaded.length === 0 && !placement.rejected?.length && !exceeds(cost, lowerBound);
    const figures = {
      commCost: tidyAmount(cost),
      averageHops: volume && cost / volume,
      lowerBound: tidyAmount(provenOptimal ? cost : lowerBound),
      provenOptimal,
    };
    return { traffic, topology, tiles, routes, ...usage, ...figures, overloaded, sizing };
  }

  private findTiles({ cores, rejected = [] }: Placement): Int32Array {
    const { traffic, topology, problems } = this;
    const tiles = new Int32Array(traffic.cores.length).fill(-1);
    for (const { application, core: name, tile: position } of cores) {
      const core = traffic.coreNumber(application, name);
      if (core < 0)
        problems.add(
          () => `'${name}' is placed, but is no core of ${application ?? 'the only application'}`,
        );
      else if (tiles[core] >= 0) problems.add(() => `${traffic.describe(core)} is placed twice`);
      else if (!hasTile(topology, position))
        problems.add(
          () => `${traffic.describe(core)} is on ${positionText(position)}, outside the network`,
        );
      else tiles[core] = topology.tileAt(position);
    }
    const refused = new Set(rejected);
    for (const name of refused) {
      const application = traffic.traffic.applications.find((other) => other.name === name);
      if (application?.arrival === undefined)
        problems.add(() => `'${name}' is rejected, but is no application with an arrival`);
    }
    tiles.forEach((tile, core) => {
      const fault = this.coreFault(core, tile, refused.has(traffic.owners[core].name));
      if (fault)
        problems.add(() => `${traffic.describe(core)} ${fault}`, traffic.cores[core].location);
    });
    return tiles;
  }

  private coreFault(core: number, tile: number, isRejected: boolean): string | undefined {
    const { topology } = this;
    if (isRejected) return tile < 0 ? undefined : 'is placed, although its application is rejected';
    if (tile < 0) return 'is not placed';
    const { tile: pin, voltage = 0 } = this.traffic.cores[core];
    if (pin && topology.tileAt(pin) !== tile)
      return `is pinned to ${positionText(pin)}, but placed elsewhere`;
    return voltage > topology.voltages[tile]
      ? `needs ${voltage} V, but its tile has ${topology.voltages[tile]} V`
      : undefined;
  }

  private findRoutes(placement: Placement, tiles: Int32Array): number[][] {
    const { traffic, topology, problems } = this;
    const given = new Map<number, number[]>();
    for (const { application, flow: ordinal, through } of placement.routes ?? []) {
      const number = traffic.flowNumber(application, ordinal);
      if (number < 0 || given.has(number)) {
        problems.add(
          () =>
            `flow ${ordinal} of ${application ?? 'the only application'} does not exist, or has two routes`,
        );
        continue;
      }
      const { from, to, flow } = traffic.flows[number];
      const route = through.map((position) =>
        hasTile(topology, position) ? topology.tileAt(position) : -1,
      );
      const isJoined = route.every(
        (tile, at) => tile >= 0 && (at === 0 || topology.channelBetween(route[at - 1], tile) >= 0),
      );
      if (!isJoined || route[0] !== tiles[from] || route.at(-1) !== tiles[to]) {
        problems.add(
          () =>
            `the route from '${flow.from}' to '${flow.to}' does not follow links from the one to the other`,
          flow.location,
        );
      }
      given.set(number, route);
    }
    return traffic.flows.map(
      ({ from, to }, number) =>
        given.get(number) ?? (tiles[from] < 0 ? [] : topology.route(tiles[from], tiles[to])),
    );
  }
}

/** Drops the noise that adding decimal fractions leaves. */
export function tidyAmount(amount: number): number {
  return Number.isInteger(amount) ? amount : Number(amount.toPrecision(12));
}

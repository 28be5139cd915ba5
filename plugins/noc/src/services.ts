/** The routings and the energy model that ship. */
import {
  BIT_ENERGY,
  ROUTING,
  type BitEnergy,
  type Demand,
  type Routing,
  type Service,
} from '@cosyra/core';
import type { Topology } from '@cosyra/ir';

/** In pJ for a bit, as in Jha, Jha and Sharma's paper on task allocation in a 3D network-on-chip. */
const ROUTER_ENERGY = 0.284;
const LINK_ENERGY = 0.449;
/** Our own assumption. */
const CROSSING_ENERGY = 0.1;

function dimensionOrder(name: string, axes: number[], summary: string): Service<Routing> {
  return {
    token: ROUTING,
    name,
    summary,
    create: () => ({
      route: (topology, demands) => demands.map(({ from, to }) => topology.route(from, to, axes)),
    }),
  };
}

/** Issenin and Dutt, "Data Reuse Driven Memory and Network-on-Chip Co-Synthesis". */
function routeByLoad(topology: Topology, demands: readonly Demand[]): number[][] {
  const loads = new Float64Array(topology.targets.length);
  const routes: number[][] = [];
  for (const number of [...demands.keys()].sort(
    (left, right) => demands[right].bandwidth - demands[left].bandwidth,
  )) {
    const channels = lightestPath(topology, loads, demands[number]);
    for (const channel of channels) loads[channel] += demands[number].bandwidth;
    routes[number] = [
      demands[number].from,
      ...channels.map((channel) => topology.targets[channel]),
    ];
  }
  return routes;
}

/** Of the shortest paths, the one that overloads least and then carries least so far. Ties go along x first. */
function lightestPath(
  topology: Topology,
  loads: Float64Array,
  { from, to, bandwidth }: Demand,
): number[] {
  const { firstChannels, targets, channelCapacities } = topology;
  const stepsFrom = (tile: number): number[] =>
    Array.from(topology.neighboursOf(tile), (_, at) => firstChannels[tile] + at).filter(
      (channel) => topology.distance(targets[channel], to) < topology.distance(tile, to),
    );
  const tiles = new Set([from]);
  for (const tile of tiles) for (const channel of stepsFrom(tile)) tiles.add(targets[channel]);
  const ways = new Map([[to, { channel: -1, overload: 0, load: 0 }]]);
  for (const tile of [...tiles].reverse()) {
    for (const channel of stepsFrom(tile)) {
      const rest = ways.get(targets[channel])!;
      const overload =
        rest.overload + Math.max(0, loads[channel] + bandwidth - channelCapacities[channel]);
      const way = { channel, overload, load: rest.load + loads[channel] };
      const rival = ways.get(tile);
      if (!rival || (way.overload - rival.overload || way.load - rival.load) < 0)
        ways.set(tile, way);
    }
  }
  const channels: number[] = [];
  for (let tile = from; tile !== to; tile = targets[channels.at(-1)!])
    channels.push(ways.get(tile)!.channel);
  return channels;
}

function routerAndLinkEnergy({ network, coordinates }: Topology, route: readonly number[]): number {
  if (route.length < 2) return 0;
  const { router = ROUTER_ENERGY, link = LINK_ENERGY, verticalLink = link } = network.energy ?? {};
  const layers = coordinates[2];
  return route.reduce(
    (sum, tile, at) =>
      sum + router + (at === 0 ? 0 : layers[tile] === layers[route[at - 1]] ? link : verticalLink),
    0,
  );
}

/** Chou, Ogras and Marculescu count the routers between the ends, and a change of voltage at each end. */
function voltageCrossingEnergy({ network, voltages }: Topology, route: readonly number[]): number {
  if (route.length < 2) return 0;
  const {
    router = ROUTER_ENERGY,
    link = LINK_ENERGY,
    crossing = CROSSING_ENERGY,
    voltage = network.voltage,
  } = network.energy ?? {};
  const crossings = [route[0], route.at(-1)!].filter(
    (tile) => Number.isFinite(voltages[tile]) && voltages[tile] !== voltage,
  ).length;
  return crossings * crossing + (route.length - 2) * router + (route.length - 1) * link;
}

export const SERVICES: (Service<Routing> | Service<BitEnergy>)[] = [
  {
    ...dimensionOrder('xy', [0, 1, 2], 'Along x, then y, and between layers last.'),
    isDefault: true,
  },
  dimensionOrder('xyz', [0, 1, 2], 'The usual name of xy in three dimensions.'),
  dimensionOrder('yx', [1, 0, 2], 'Along y, then x, and between layers last.'),
  {
    token: ROUTING,
    name: 'load-aware',
    summary: 'The heaviest flow first, each on the shortest path with the least load so far.',
    create: () => ({ route: routeByLoad }),
  },
  {
    token: BIT_ENERGY,
    name: 'router-and-link',
    summary: `A bit pays for each router and each link: ${ROUTER_ENERGY} and ${LINK_ENERGY} pJ, unless the network says.`,
    isDefault: true,
    create: () => ({ along: routerAndLinkEnergy }),
  },
  {
    token: BIT_ENERGY,
    name: 'voltage-crossing',
    summary:
      "A bit pays for each link, each router between its ends, and each end whose voltage is not the network's.",
    create: () => ({ along: voltageCrossingEnergy }),
  },
];

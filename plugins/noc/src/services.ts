/** The routings and the energy model that ship. */
import { BIT_ENERGY, ROUTING, type BitEnergy, type Routing, type Service } from '@cosyra/core';
import type { Topology } from '@cosyra/ir';
import { LoadAwareRouting } from './load-aware';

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
    create: () => new LoadAwareRouting(),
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

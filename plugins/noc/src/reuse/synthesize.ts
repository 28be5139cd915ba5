/** Issenin and Dutt's variant of NMAP: a greedy placement, then one pass of two kinds of move. */
import type { Routing } from '@cosyra/core';
import type { ReuseLibrary, Topology } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { isBelow, leastBy, partnersOf } from '../partners';
import type { Communication, Stream } from './communication';

export interface Chip {
  topology: Topology;
  routing: Routing;
  library: ReuseLibrary;
  /** The main memory's tile, if it is off the chip. */
  gateway?: number;
}

export interface Solution extends Communication {
  tiles: number[];
  routes: number[][];
  energy: number;
  /** The streams on the busiest link, which may be that of a network interface. */
  busiest(): Stream[];
}

/** Nothing if the routers have no room for all the parts. */
export function synthesize(communication: Communication, chip: Chip): Solution | undefined {
  const { topology, gateway } = chip;
  if (communication.parts.length > sum(topology.room)) return undefined;
  let best = estimate(communication, placeGreedily(communication, chip), chip);
  for (let first = 0; first < topology.tileCount; first++) {
    const { tiles } = best;
    const movable = [...tiles.keys()].filter(
      (part) => tiles[part] === first && communication.parts[part].kind === 'buffer',
    );
    for (let second = 0; tiles.includes(first) && second < topology.tileCount; second++) {
      const exchanged = tiles.map((tile, part) =>
        part === 0 && gateway !== undefined
          ? tile
          : tile === first
            ? second
            : tile === second
              ? first
              : tile,
      );
      for (const trial of second === first
        ? []
        : [exchanged, ...movable.map((part) => tiles.with(part, second))]) {
        if (
          [first, second].some(
            (tile) => trial.filter((other) => other === tile).length > topology.room[tile],
          )
        )
          continue;
        const solution = estimate(communication, trial, chip);
        if (isBelow([solution.energy], [best.energy])) best = solution;
      }
    }
  }
  return best;
}

/** One part to a router. Should routers run out, the rest sit where their partners are. */
function placeGreedily({ parts, streams }: Communication, { topology, gateway }: Chip): number[] {
  const partners = partnersOf(parts.length, streams);
  const tiles = new Array<number>(parts.length).fill(-1);
  const residents = new Int32Array(topology.tileCount);
  const centre = topology.size.map((length) => (length - 1) / 2);
  const offCentre = (tile: number): number =>
    sum(centre.map((middle, axis) => Math.abs(topology.coordinates[axis][tile] - middle)));
  const placedLinks = (part: number): [number, number][] =>
    [...partners[part]].filter(([other]) => tiles[other] >= 0);
  const waiting = new Set(parts.keys());
  const place = (part: number, tile: number): void => {
    residents[(tiles[part] = tile)]++;
    waiting.delete(part);
  };
  if (gateway !== undefined) place(0, gateway);
  while (waiting.size > 0) {
    const part = leastBy(waiting, (one) => [
      -sum(placedLinks(one).map(([, volume]) => volume)),
      -sum(partners[one].values()),
    ])!;
    const open = [...residents.keys()].filter((tile) => residents[tile] < topology.room[tile]);
    const costAt = (tile: number): number =>
      sum(
        placedLinks(part).map(([other, volume]) => volume * topology.distance(tile, tiles[other])),
      );
    place(
      part,
      leastBy(open, (tile) => [Math.sign(residents[tile]), costAt(tile), offCentre(tile)])!,
    );
  }
  return tiles;
}

function estimate(
  communication: Communication,
  tiles: number[],
  { topology, routing, library }: Chip,
): Solution {
  const { parts, streams, memoryEnergy } = communication;
  const routes = routing.route(
    topology,
    streams.map(({ from, to, volume }) => ({
      from: tiles[from],
      to: tiles[to],
      bandwidth: volume,
    })),
  );
  const areas = new Float64Array(topology.tileCount).fill(library.routerArea);
  parts.forEach(({ area }, part) => (areas[tiles[part]] += area + library.interfaceArea));
  const sides = areas.map(Math.sqrt);
  const channels = topology.targets.length;
  // After the channels come each interface's two directions.
  const loads = new Float64Array(channels + 2 * parts.length);
  const linksOf = (number: number): number[] => {
    const route = routes[number];
    const links = [channels + 2 * streams[number].from, channels + 2 * streams[number].to + 1];
    for (let at = 1; at < route.length; at++)
      links.push(topology.channelBetween(route[at - 1], route[at]));
    return links;
  };
  let energy = memoryEnergy;
  streams.forEach(({ volume }, number) => {
    energy += (volume * library.flitEnergy * (routes[number].length + 2)) / library.wordsPerFlit;
    for (const link of linksOf(number)) {
      loads[link] += volume;
      if (link < channels)
        energy +=
          volume *
          (library.linkEnergy +
            (library.wireEnergy * (sides[topology.sources[link]] + sides[topology.targets[link]])) /
              2);
    }
  });
  const most = loads.reduce((highest, load) => Math.max(highest, load));
  energy +=
    library.portEnergy *
    loads.length *
    Math.ceil(most / library.wordsPerFlit / library.flitsPerCycle);
  const busiest = (): Stream[] =>
    streams.filter((_, number) => linksOf(number).includes(loads.indexOf(most)));
  return { ...communication, tiles, routes, energy, busiest };
}

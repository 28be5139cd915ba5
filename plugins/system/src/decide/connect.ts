/** From a schedule to the traffic between its tiles, and from their places back to the energy of messages. */
import { BIT_ENERGY, CheckError, type Context, type Design } from '@cosyra/core';
import { TILE_BITS } from '@cosyra/bus';
import {
  InputError,
  Topology,
  type Implementation,
  type Interval,
  type Platform,
} from '@cosyra/ir';

export interface ConnectOptions {
  period?: number;
  margin: number;
}

/** The processor that runs what comes before and after the loop. */
export function hostOf({ processors }: Platform): string {
  const host = processors.find(({ type }) => type === 'processor');
  if (!host) throw new InputError('the platform has no processor to run the rest of the program');
  return host.name;
}

export function connectTiles(design: Design, options: ConnectOptions): void {
  const platform = design.platform!;
  const [graph] = design.application!.graphs;
  const implementation = pace(design.implementations![0], options, design);
  const used = new Set(implementation.tasks.map(({ processor }) => processor));
  if (!platform.processors.some(({ name, type }) => type === 'processor' && used.has(name))) {
    if (!platform.processors.some(({ type }) => type === 'processor'))
      platform.processors.push({ name: 'host', type: 'processor' });
    used.add(hostOf(platform));
  }
  platform.processors = platform.processors.filter(({ name }) => used.has(name));
  for (const link of platform.links)
    if (link.connects) link.connects = link.connects.filter((name) => used.has(name));
  if (used.size > 2 ** TILE_BITS)
    throw new InputError(`a chip can have at most ${2 ** TILE_BITS} tiles in use`);
  design.implementations = [implementation];

  const tileOf = new Map(implementation.tasks.map(({ task, processor }) => [task, processor]));
  const flows = graph.edges
    .map(({ from, to, volume = 0 }) => ({ from: tileOf.get(from)!, to: tileOf.get(to)!, volume }))
    .filter(({ from, to }) => from !== to);
  design.traffic = {
    applications: [
      { name: graph.name, cores: platform.processors.map(({ name }) => ({ name })), flows },
    ],
  };
}

/** A schedule without a period repeats when it has ended. Stretching the starts keeps a schedule valid. */
function pace(
  implementation: Implementation,
  { period: wanted, margin }: ConnectOptions,
  { stream }: Design,
): Implementation {
  const { tasks, transfers, period = Math.max(1, ...tasks.map(({ end }) => end)) } = implementation;
  if (wanted === undefined) return { ...implementation, period };
  if (wanted < period * (1 - 1e-5))
    throw new CheckError(
      `the period cannot be kept to ${wanted} cycles; the shortest schedule that was found takes ${Math.ceil(period)}`,
      stream?.location,
    );
  const factor = Math.max(1, ((1 - margin) * wanted) / period);
  const stretch = <Entry extends Interval>(entry: Entry): Entry => ({
    ...entry,
    start: entry.start * factor,
    end: entry.start * factor + (entry.end - entry.start),
  });
  return {
    period: period * factor,
    tasks: tasks.map(stretch),
    ...(transfers && { transfers: transfers.map(stretch) }),
  };
}

/** Each tile's number in the topology. Without a placement they follow one another. */
export function placesOf({ platform, placements, network }: Design): Map<string, number> {
  const topology = new Topology(network!);
  const placed = new Map(
    placements?.[0].cores.map(({ core, tile }) => [core, topology.tileAt(tile)]),
  );
  return new Map(platform!.processors.map(({ name }, at) => [name, placed.get(name) ?? at]));
}

/** A word on a bus costs what it would on the way through every tile of the mesh's longest route. */
export function priceMessages(design: Design, context: Context<unknown>): void {
  const topology = new Topology(design.network!);
  const places = placesOf(design);
  const tileOf = new Map(
    design.implementations![0].tasks.map(({ task, processor }) => [task, places.get(processor)!]),
  );
  const [link] = design.platform!.linkTypes;
  for (const edge of design.application!.graphs[0].edges) {
    const [from, to] =
      link.kind === 'bus'
        ? [0, topology.tileCount - 1]
        : [tileOf.get(edge.from)!, tileOf.get(edge.to)!];
    const perBit = context.service(BIT_ENERGY).along(topology, topology.route(from, to));
    edge.energy = { [link.name]: 32 * (edge.volume ?? 0) * perBit };
  }
}

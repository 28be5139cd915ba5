import { definePass, InputError } from '@cosyra/core';
import { ENERGY_UNITS, positionKey, squarestSize, Topology } from '@cosyra/ir';
import type { Network, Platform, Position, Processor, Units } from '@cosyra/ir';
import { PLATFORM_OPTION } from '@cosyra/timetable';
import { adoptPlatform, choosePlatform } from './build-platform';

interface NocPlatformOptions {
  platform?: string;
  bandwidth?: number;
  energyUnit?: Units['energy'];
}

export const buildNocPlatform = definePass<NocPlatformOptions>({
  name: 'build-noc-platform',
  summary:
    "Puts a platform's processors, or one of a library's for each seat, on a network-on-chip.",
  needs: ['application'],
  provides: ['platform'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      platform: PLATFORM_OPTION,
      bandwidth: {
        type: 'number',
        exclusiveMinimum: 0,
        description:
          "Of each channel; if absent, the network's linkCapacity, that of the platform's link, or 1.",
      },
      energyUnit: {
        type: 'string',
        enum: [...ENERGY_UNITS],
        description: "The unit of the tasks' energies, if the input states none.",
      },
    },
  },
  run(design, context) {
    const { network } = design;
    const { bandwidth, energyUnit } = context.options;
    const platform = choosePlatform(design, context, network && seatsOf(network).length);
    const chosen = network ?? platform.links.find((link) => link.network)?.network;
    const size = squarestSize(platform.processors.length, platform.processors);
    const laidOut = layOut(platform, chosen ?? { topology: 'mesh', size }, bandwidth);
    if (energyUnit) laidOut.units = { energy: energyUnit, ...laidOut.units };
    adoptPlatform(design, laidOut, context.options);
  },
});

/** A position for each processor that the network has room for. */
function seatsOf(network: Network): Position[] {
  const topology = new Topology(network);
  return [...topology.room].flatMap((room, tile) =>
    Array.from({ length: room }, () => topology.positionOf(tile)),
  );
}

/** The network replaces the platform's links, and takes over the timing of the first. */
function layOut(
  platform: Platform,
  { linkCapacity, ...network }: Network,
  bandwidth?: number,
): Platform {
  const [first] = platform.links;
  const { latency, bandwidth: usual } =
    platform.linkTypes.find(({ name }) => name === first?.type) ?? {};
  const type = {
    name: 'wormhole',
    kind: 'network' as const,
    bandwidth: bandwidth ?? linkCapacity ?? usual ?? 1,
    ...(latency && { latency }),
  };
  return {
    ...platform,
    processors: seat(platform.processors, network),
    linkTypes: [type],
    links: [{ name: first?.name ?? 'network', type: type.name, network }],
  };
}

/** Processors without a tile take the free seats, row by row. */
function seat(processors: Processor[], network: Network): Processor[] {
  const free = seatsOf(network);
  if (free.length < processors.length) {
    throw new InputError(
      `the platform has ${processors.length} processors, but the network has room for ${free.length}; set a larger 'mesh'`,
      network.location,
    );
  }
  for (const { tile } of processors) {
    const taken = tile
      ? free.findIndex((position) => positionKey(position) === positionKey(tile))
      : -1;
    if (taken >= 0) free.splice(taken, 1);
  }
  return processors.map((processor) => ({ ...processor, tile: processor.tile ?? free.shift() }));
}

import { relative } from 'node:path';
import { definePass, InputError, type Context } from '@cosyra/core';
import { squarestSize, checkNetwork, checkPins, parseNetwork } from '@cosyra/ir';
import type { Network, Traffic } from '@cosyra/ir';
import { refuse } from './read/traffic-reader';

interface NetworkOptions {
  mesh?: string;
  network?: string;
  topology?: 'mesh' | 'torus';
  coresPerTile?: number;
  linkCapacity?: number;
  spare?: number;
}

export const buildNetwork = definePass<NetworkOptions>({
  name: 'build-network',
  summary: 'Reads a network-on-chip, or builds a mesh or a torus.',
  provides: ['network'],
  invalidates: ['placements'],
  options: {
    type: 'object',
    properties: {
      mesh: {
        type: 'string',
        description:
          'Tiles along x, y and z, as 4x4 or 3x3x3; by default the squarest that holds the cores.',
      },
      network: { type: 'string', format: 'path', description: 'A network, as a YAML file.' },
      topology: {
        type: 'string',
        enum: ['mesh', 'torus'],
        description: 'Whether rows and columns wrap round.',
      },
      coresPerTile: {
        type: 'integer',
        minimum: 1,
        description: 'How many cores may share a router.',
      },
      spare: {
        type: 'integer',
        minimum: 0,
        description: 'Tiles that a mesh of the default size has beyond what the cores take.',
      },
      linkCapacity: {
        type: 'number',
        minimum: 0,
        description: 'The bandwidth of each link, in each direction.',
      },
    },
  },
  run(design, context) {
    const { topology, coresPerTile: cores, linkCapacity } = context.options;
    const changes = Object.entries({ topology, cores, linkCapacity }).filter(
      ([, value]) => value !== undefined,
    );
    const network = {
      ...chooseNetwork(design.network, design.traffic, context),
      ...Object.fromEntries(changes),
    };
    refuse(checkNetwork(network));
    if (design.traffic) refuse(checkPins(design.traffic, network));
    design.network = network;
  },
});

function chooseNetwork(
  present: Network | undefined,
  traffic: Traffic | undefined,
  context: Context<NetworkOptions>,
): Network {
  const { mesh, network: path, coresPerTile = 1, spare = 0 } = context.options;
  if (path !== undefined) {
    if (mesh !== undefined)
      throw new InputError(
        "'network' and 'mesh' both say what the network is; set only one of them",
      );
    const { text } = context.readFile(path);
    const file = relative('.', path).startsWith('..') ? path : relative('.', path);
    return parseNetwork(text, { file, line: 1 });
  }
  if (mesh === undefined)
    return present ?? { topology: 'mesh', size: sizeFor(traffic, coresPerTile, spare) };
  const size = parseSize(mesh);
  const kept = present && turnedTo(present, size);
  if (present && !kept)
    context.warn(`the input's own network gives way to a mesh of ${mesh}`, present.location);
  return kept ?? { topology: 'mesh', size };
}

function parseSize(text: string): number[] {
  if (/^\s*[1-9]\d*(\s*[x×]\s*[1-9]\d*){1,2}\s*$/i.test(text))
    return text.split(/[x×]/i).map(Number);
  throw new InputError(`'${text}' is not the size of a mesh; write it as 4x4 or 3x3x3`);
}

/** The network, if it has this size, or if it is plain enough to be turned on its side to get it. */
function turnedTo(network: Network, size: number[]): Network | undefined {
  const { size: own = [], forbidden, islands, tiles, links } = network;
  if (own.join() === size.join()) return network;
  if (own.length !== 2 || own.toReversed().join() !== size.join() || islands || tiles || links)
    return undefined;
  return {
    ...network,
    size,
    ...(forbidden && { forbidden: forbidden.map(([x, y = 0]) => [y, x]) }),
  };
}

function sizeFor(traffic: Traffic | undefined, coresPerTile: number, spare: number): number[] {
  if (!traffic) throw new InputError("the network needs a size; give one as in '--set mesh=4x4'");
  const cores = traffic.applications.flatMap((application) => application.cores);
  return squarestSize(Math.ceil(cores.length / coresPerTile) + spare, cores);
}

import { BIT_ENERGY, definePass, RANDOM, type BitEnergy } from '@cosyra/core';
import {
  indexWidth,
  judgePlacements,
  NumberedTraffic,
  tidyAmount,
  Topology,
  type Position,
} from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { ALLOCATORS } from './allocators';
import { Manager, type Admission, type ManagerOptions } from './manager';
import { SELECTORS } from './regions';
import { leastSpread, worstSpread } from './spread';

/** Beyond this size, the least spread takes too long to find. */
const LARGEST_COMPARED = 48;

const MANAGER = {
  type: 'array',
  items: { type: 'integer', minimum: 0 },
  minItems: 2,
  maxItems: 2,
  default: [0, 0],
  description: "The manager's own tile.",
};

export const incrementalMap = definePass<ManagerOptions>({
  name: 'incremental-map',
  summary: 'Gives each application a compact region as it arrives, at the voltages that it needs.',
  needs: ['traffic', 'network'],
  provides: ['placements'],
  honours: ['arrivals', 'departures', 'voltage-islands', 'forbidden-tiles'],
  options: {
    type: 'object',
    properties: {
      region: {
        type: 'string',
        enum: SELECTORS,
        default: 'near-convex',
        description: 'How the tiles are chosen.',
      },
      allocator: {
        type: 'string',
        enum: ALLOCATORS,
        default: 'colouring',
        description: 'How the nodes are laid on them.',
      },
      ties: {
        type: 'string',
        enum: ['column', 'row', 'random'],
        default: 'random',
        description: 'Which of equal tiles comes first. A fixed order grows regions into lines.',
      },
      manager: MANAGER,
      nodes: {
        type: 'integer',
        minimum: 1,
        default: 200_000,
        description: 'The most nodes of one exhaustive search.',
      },
    },
  },
  run(design, context) {
    const [traffic, topology] = [
      new NumberedTraffic(design.traffic!),
      new Topology(design.network!),
    ];
    const manager = new Manager(traffic, topology, context.service(RANDOM), context.options).run();
    design.placements = [traffic.placement(manager.tiles, topology)];
    if (manager.unfinished > 0)
      context.warn(
        `${manager.unfinished} exhaustive searches stopped early; raise --set ${context.step}.nodes`,
      );
    for (const [name, value] of Object.entries(regionFigures(manager.admissions)))
      context.metric(name, tidyAmount(value));
    const events = manager.admissions.map(({ application, tiles, ...figures }) => ({
      application: application.name,
      tiles: tiles.map((tile) => topology.positionOf(tile)),
      ...figures,
    }));
    context.writeFile(
      'arrivals.json',
      `[\n${events.map((event) => JSON.stringify(event)).join(',\n')}\n]\n`,
    );
  },
});

/** Means over the applications that were admitted. */
function regionFigures(admissions: Admission[]): Record<string, number> {
  const admitted = admissions.filter(({ tiles }) => tiles.length > 0);
  const mean = (figure: (admission: Admission) => number): number =>
    sum(admitted.map(figure)) / Math.max(1, admitted.length);
  const sizes = new Set(admitted.map(({ tiles }) => tiles.length));
  const least = new Map(
    [...sizes].filter((size) => size <= LARGEST_COMPARED).map((size) => [size, leastSpread(size)]),
  );
  return {
    regionSpread: mean(({ spread }) => spread),
    totalSpread: mean(({ spread, idleSpread }) => spread + idleSpread),
    worstSpread: mean(({ tiles }) => worstSpread(tiles.length)),
    ...(least.size === sizes.size && {
      leastSpread: mean(({ tiles }) => least.get(tiles.length)!),
    }),
  };
}

interface OverheadOptions {
  manager: Position;
  mapperPower: number;
  mapperTime: number;
  runTime: number;
  slicesPerRouter: number;
}

/** Every tile sends its address and one bit of status to the manager. */
export function controlBits(topology: Topology, manager: number): number {
  return (
    (indexWidth(topology.tileCount) + 1) *
    sum(topology.room.map((_, tile) => topology.distance(manager, tile)))
  );
}

export const managerOverheads = definePass<OverheadOptions>({
  name: 'manager-overheads',
  summary:
    'Weighs what a run-time manager costs against what it saves over an arbitrary contiguous allocation.',
  needs: ['traffic', 'network', 'placements'],
  honours: ['arrivals', 'departures', 'voltage-islands', 'forbidden-tiles'],
  options: {
    type: 'object',
    properties: {
      manager: MANAGER,
      mapperPower: {
        type: 'number',
        minimum: 0,
        default: 1000,
        description: 'In pJ for each unit of time, in which a flow moves its volume.',
      },
      mapperTime: {
        type: 'number',
        minimum: 0,
        default: 50,
        description: 'What one arrival takes the manager.',
      },
      runTime: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 1000,
        description: 'How long each application runs.',
      },
      slicesPerRouter: {
        type: 'number',
        minimum: 0,
        default: 9,
        description: "The control network's area in each router.",
      },
    },
  },
  run(design, context) {
    const { manager, mapperPower, mapperTime, runTime, slicesPerRouter } = context.options;
    const [{ traffic, topology, tiles }] = judgePlacements(design).evaluations;
    const rival = new Manager(traffic, topology, context.service(RANDOM), {
      region: 'arbitrary',
      allocator: 'random',
      ties: 'random',
      manager,
      nodes: 0,
    }).run();
    const [ours, arbitrary] = [tiles, rival.tiles].map((placed) =>
      meanPower(traffic, topology, placed, context.service(BIT_ENERGY)),
    );
    const overhead = mapperPower * mapperTime;
    context.metric('controlBits', controlBits(topology, rival.chip.manager));
    context.metric('controlSlices', slicesPerRouter * topology.tileCount);
    if (arbitrary > 0)
      context.metric(
        'netSaving',
        tidyAmount(((arbitrary - ours) * runTime - overhead) / (arbitrary * runTime)),
      );
    if (arbitrary > ours)
      context.metric('breakEvenTime', tidyAmount(overhead / (arbitrary - ours)));
  },
});

/** The communication power of an admitted application. */
function meanPower(
  { flows, owners }: NumberedTraffic,
  topology: Topology,
  tiles: Int32Array,
  energy: BitEnergy,
): number {
  const powers = flows.map(({ from, to, volume }) =>
    tiles[from] < 0 ? 0 : volume * energy.along(topology, topology.route(tiles[from], tiles[to])),
  );
  return sum(powers) / Math.max(1, new Set(owners.filter((_, core) => tiles[core] >= 0)).size);
}

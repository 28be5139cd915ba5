import { CheckError, definePass, InputError, RANDOM, type Context } from '@cosyra/core';
import { checkNetwork, tidyAmount, Topology, type Design, type Wiring } from '@cosyra/ir';
import { solveMilp, sum } from '@cosyra/solvers';
import { refuse } from '../read/traffic-reader';
import { LoadedChip } from './chip';
import { placeByShortestPaths, placeGreedily, refine, type AnchorOptions } from './greedy';
import { HotspotProgram } from './program';

/** The paper's catalogue at 22 nm, and its weights in pJ for an operation and for a bit. */
const PAPERS_WIRING: Wiring = {
  widths: Array.from({ length: 32 }, (_, at) => 8 * (at + 1)),
  clock: 1,
  areaPerBit: 200,
  demandWeight: 45,
  trafficWeight: 65,
};
const PAPERS_ANCHOR: AnchorOptions = { neighbourWeight: 0.5, loadWeight: 2 };
const MOST_SHARES = 500_000;

const amount = (description: string, value?: number): object => ({
  type: 'number',
  minimum: 0,
  description,
  ...(value !== undefined && { default: value }),
});
const SEPARATE = {
  type: 'boolean',
  default: false,
  description: 'Keeps two tasks that communicate off one tile.',
};
const MAPPER = { needs: ['traffic', 'network'], provides: ['placements'] };
const FEATURES = [
  'link-widths',
  'tile-capacities',
  'shared-tiles',
  'forbidden-tiles',
  'layers',
  'torus',
  'custom-topology',
];

export const addWiring = definePass<Partial<Wiring> & { capacity?: number }>({
  name: 'add-wiring',
  summary:
    "Leaves the links' widths to be chosen, and lets tasks share tiles up to their capacity.",
  needs: ['traffic', 'network'],
  invalidates: ['placements'],
  options: {
    type: 'object',
    properties: {
      capacity: amount("Of each tile, for its tasks' demands."),
      widths: {
        type: 'array',
        items: { type: 'integer', minimum: 0 },
        minItems: 1,
        description: 'In bits; 8, 16, ... 256 unless the network says.',
      },
      clock: {
        type: 'number',
        exclusiveMinimum: 0,
        description: 'What a bit of width carries; 1 unless the network says.',
      },
      areaPerBit: amount('200 unless the network says.'),
      area: amount('The budget for all links.'),
      demandWeight: amount('45 unless the network says.'),
      trafficWeight: amount('65 unless the network says.'),
    },
  },
  run({ traffic, network }, { options: { capacity, ...given } }) {
    network!.wiring = { ...PAPERS_WIRING, ...network!.wiring, ...given };
    const cores = traffic!.applications.flatMap((application) => application.cores);
    // With no demand to hold them apart, all cores would gather on one tile.
    const isDemanding = cores.some(({ demand }) => demand);
    network!.cores ??= isDemanding
      ? cores.length
      : Math.ceil(cores.length / new Topology(network!).tileCount);
    if (capacity !== undefined) network!.capacity = capacity;
    refuse(checkNetwork(network!));
  },
});

interface HotspotOptions extends AnchorOptions {
  separate: boolean;
  refine: boolean;
  shuffle: boolean;
  interval: number;
  migrationEnergy: number;
}

function deliver(
  design: Design,
  { traffic, topology }: LoadedChip,
  tiles: ArrayLike<number>,
): void {
  design.placements = [traffic.placement(tiles, topology)];
}

export const hotspotMap = definePass<HotspotOptions>({
  name: 'hotspot-map',
  summary:
    'Places tasks so that the most loaded node stays cool, all at once or as applications arrive.',
  ...MAPPER,
  honours: [...FEATURES, 'arrivals'],
  options: {
    type: 'object',
    properties: {
      separate: SEPARATE,
      neighbourWeight: amount(
        "Of an anchor's free neighbours; 0 chooses by load alone.",
        PAPERS_ANCHOR.neighbourWeight,
      ),
      loadWeight: amount(
        "Of an anchor's reciprocal load; 0 chooses by neighbours alone.",
        PAPERS_ANCHOR.loadWeight,
      ),
      refine: {
        type: 'boolean',
        default: true,
        description: 'Moves single tasks afterwards, while the peak falls.',
      },
      shuffle: {
        type: 'boolean',
        default: false,
        description: 'Refines the tasks in a random order.',
      },
      interval: {
        type: 'number',
        exclusiveMinimum: 0,
        default: 10,
        description: 'With arrivals, the time between rounds of migration.',
      },
      migrationEnergy: amount(
        'Of moving a running task over one link; a move must save this within an interval.',
        0,
      ),
    },
  },
  run(design, context) {
    const { options } = context;
    const chip = new LoadedChip(design, options.separate);
    const { applications } = design.traffic!;
    if (applications.some(({ arrival }) => arrival)) {
      followArrivals(chip, context);
    } else {
      placeGreedily(chip, applications, options);
      if (options.refine)
        context.count(
          'moves',
          refine(chip, {
            penalty: 0,
            random: options.shuffle ? context.service(RANDOM) : undefined,
          }).length,
        );
    }
    context.metric('separate', Number(options.separate));
    deliver(design, chip, chip.tiles);
  },
});

/** Each batch goes on top of what runs. Tasks migrate at the end of each interval in which something arrived. */
function followArrivals(chip: LoadedChip, context: Context<HotspotOptions>): void {
  const { options } = context;
  const { applications } = chip.traffic.traffic;
  const times = [...new Set(applications.map(({ arrival = 0 }) => arrival))].sort(
    (left, right) => left - right,
  );
  const refinement = {
    penalty: options.migrationEnergy / options.interval,
    random: options.shuffle ? context.service(RANDOM) : undefined,
  };
  const moves = times.flatMap((time, at) => {
    placeGreedily(
      chip,
      applications.filter(({ arrival = 0 }) => arrival === time),
      options,
    );
    const endsInterval =
      Math.floor(times[at + 1] / options.interval) !== Math.floor(time / options.interval);
    return options.refine && endsInterval ? refine(chip, refinement) : [];
  });
  context.metric('migrations', moves.length);
  context.metric('migrationEnergy', tidyAmount(options.migrationEnergy * sum(moves)));
}

export const minimumPathMap = definePass<{ separate: boolean }>({
  name: 'minimum-path-map',
  summary: 'Places tasks as near their partners as capacities allow, and improves that by swaps.',
  ...MAPPER,
  honours: FEATURES,
  options: { type: 'object', properties: { separate: SEPARATE } },
  run(design, context) {
    const chip = new LoadedChip(design, context.options.separate);
    placeByShortestPaths(chip);
    context.metric('separate', Number(context.options.separate));
    deliver(design, chip, chip.tiles);
  },
});

export const hotspotMilp = definePass<{ separate: boolean; seconds: number; iterations?: number }>({
  name: 'hotspot-milp',
  summary: 'Finds the lowest peak load by an integer program, started from the heuristic.',
  ...MAPPER,
  honours: FEATURES,
  options: {
    type: 'object',
    properties: {
      separate: SEPARATE,
      seconds: amount('The most time to search.', 10),
      iterations: {
        type: 'integer',
        minimum: 0,
        description: 'Replays a search from its count of iterations, in place of seconds.',
      },
    },
  },
  async run(design, context) {
    const { separate, seconds, iterations } = context.options;
    const chip = new LoadedChip(design, separate);
    const shares = chip.traffic.flows.length * chip.topology.tileCount ** 2;
    if (shares > MOST_SHARES)
      throw new InputError(
        `this program would have ${shares} variables, and the limit is ${MOST_SHARES}; use hotspot-map`,
      );
    const program = new HotspotProgram(chip, separate);
    const result = await solveMilp(program.milp, {
      seconds,
      iterations,
      gap: 0,
      start: findsStart(chip) ? program.valuesOf(chip) : undefined,
    });
    context.count('iterations', result.iterations);
    if (!result.values) {
      throw new CheckError(
        result.status === 'infeasible'
          ? 'no placement keeps the capacities, the widths and the area'
          : `no placement was found in ${seconds} s; allow more`,
      );
    }
    context.metric('separate', Number(separate));
    context.metric(
      'peakLoadBound',
      tidyAmount(Math.max(0, result.status === 'optimal' ? result.cost : result.bound)),
    );
    deliver(design, chip, program.tilesOf(result.values));
  },
});

/** The heuristic can paint itself into a corner where the program does not. */
function findsStart(chip: LoadedChip): boolean {
  try {
    placeGreedily(chip, chip.traffic.traffic.applications, PAPERS_ANCHOR);
  } catch (error) {
    if (error instanceof CheckError) return false;
    throw error;
  }
  refine(chip, { penalty: 0 });
  return true;
}

/** The default mapper, and the exact one. */
import { BIT_ENERGY, definePass, InputError, RANDOM, ROUTING, type Context } from '@cosyra/core';
import { commCostBound, NumberedTraffic, Topology, type Design } from '@cosyra/ir';
import { isInterrupted, runSearch } from '@cosyra/solvers';
import { BranchAndBound } from './branch-and-bound';
import { Links } from './congestion';
import type { Engine } from './kernel';
import { costOf, distanceOf, isSymmetric } from './layout';
import { MemeticSearch } from './memetic';
import { buildProblem, type Problem } from './problem';

interface MapOptions {
  seconds: number;
  iterations?: number;
  goal?: number;
  objective: 'hops' | 'energy';
  engine: Engine | 'auto';
}

/** Dense tables grow with the square of the slots. */
const MOST_DENSE_SLOTS = 2048;
const ALWAYS_DENSE_SLOTS = 100;
const MOST_EXACT_SLOTS = 256;
/** The exact search counts an iteration for this many nodes, and starts from the default search's first few. */
const EXACT_NODES = 10_000;
const WARM_START_ITERATIONS = 16;

const MAPPER = {
  needs: ['traffic', 'network'],
  provides: ['placements'],
  honours: [
    'pinned-cores',
    'torus',
    'custom-topology',
    'layers',
    'forbidden-tiles',
    'shared-tiles',
    'link-capacities',
    'voltage-islands',
  ],
  options: {
    type: 'object',
    properties: {
      seconds: { type: 'number', minimum: 0, default: 1, description: 'The most time to search.' },
      iterations: {
        type: 'integer',
        minimum: 0,
        description: 'Replays a search from its count of iterations, in place of seconds.',
      },
      goal: { type: 'number', minimum: 0, description: 'A cost that is low enough to stop at.' },
      objective: {
        type: 'string',
        enum: ['hops', 'energy'],
        default: 'hops',
        description: 'What a unit of volume costs: its links, or what the service bit-energy says.',
      },
      engine: {
        type: 'string',
        enum: ['auto', 'simd', 'scalar', 'sparse'],
        default: 'auto',
        description:
          'What prices swaps: dense tables, with vectors or without, or lists of partners.',
      },
    },
  },
};

export const memeticMap = definePass<MapOptions>({
  name: 'memetic-map',
  summary:
    'Maps cores to tiles by a memetic search on all cores, and stops early if it proves its result.',
  ...MAPPER,
  async run(design, context) {
    const mapping = new Mapping(design, context);
    const { search } = mapping;
    context.count('iterations', search.isSolved ? 0 : await runSearch(search, context.options));
    mapping.deliver(search.best.slotOf, search.bound);
  },
});

export const exactMap = definePass<MapOptions>({
  name: 'exact-map',
  summary:
    'Maps cores to tiles by branch and bound, link capacities included, for up to some 20 cores.',
  ...MAPPER,
  async run(design, context) {
    const { seconds, iterations: most } = context.options;
    const deadline = performance.now() + 1000 * seconds;
    const mapping = new Mapping(design, context);
    const { search, problem, links } = mapping;
    if (problem.slotCount > MOST_EXACT_SLOTS)
      throw new InputError(`exact-map takes up to ${MOST_EXACT_SLOTS} places; use memetic-map`);
    await runSearch(search, { seconds, iterations: WARM_START_ITERATIONS, threads: 1 });
    const prover = new BranchAndBound(
      problem,
      links && ((slotOf) => links.overloadOf(slotOf) === 0),
    );
    let { slotOf } = search.best;
    let ceiling = search.best.overload > 0 ? Infinity : search.best.cost;
    let path: number[] | undefined = [];
    let iterations = 0;
    const isGoodEnough = (): boolean => ceiling <= Math.max(search.goal, search.bound);
    for (
      ;
      path &&
      !isGoodEnough() &&
      !isInterrupted() &&
      (most === undefined ? performance.now() < deadline : iterations < most);
      iterations++
    ) {
      const progress = prover.search(path, ceiling, EXACT_NODES);
      if (progress.slotOf)
        ceiling = costOf(problem, distanceOf(problem), (slotOf = progress.slotOf));
      path = progress.path;
    }
    context.count('iterations', iterations);
    if (!path && ceiling === Infinity)
      context.warn('no placement fits the links under this routing; all have been tried');
    mapping.deliver(slotOf, path || ceiling === Infinity ? search.bound : ceiling);
  },
});

class Mapping {
  readonly problem: Problem;
  readonly links?: Links;
  readonly search: MemeticSearch;
  private readonly traffic: NumberedTraffic;
  private readonly topology: Topology;
  private readonly countsHops: boolean;

  constructor(
    private readonly design: Design,
    context: Context<MapOptions>,
  ) {
    const traffic = (this.traffic = new NumberedTraffic(design.traffic!));
    const topology = (this.topology = new Topology(design.network!));
    this.countsHops = context.options.objective === 'hops';
    const problem = (this.problem = buildProblem(
      traffic,
      topology,
      this.countsHops ? undefined : context.service(BIT_ENERGY),
    ));
    if (topology.channelCapacities.some(Number.isFinite))
      this.links = new Links(traffic, topology, context.service(ROUTING), problem.tileOf);
    const input = {
      problem,
      engine: chooseEngine(problem, context.options.engine),
      home: context.home,
    };
    const seed = context.service(RANDOM).integer(0, 2 ** 31 - 1);
    this.search = new MemeticSearch(
      input,
      seed,
      this.countsHops ? commCostBound(traffic, topology) : 0,
      this.links,
    );
    this.search.goal = context.options.goal ?? 0;
  }

  deliver(slotOf: Int32Array, bound: number): void {
    const placement = this.traffic.placement(
      slotOf.map((slot) => this.problem.tileOf[slot]),
      this.topology,
    );
    this.design.placements = [
      this.countsHops ? { ...placement, lowerBounds: { commCost: bound } } : placement,
    ];
  }
}

function chooseEngine(problem: Problem, wanted: MapOptions['engine']): Engine {
  const { slotCount, partners } = problem;
  const mayBeDense = slotCount <= MOST_DENSE_SLOTS && isSymmetric(problem);
  if (wanted === 'auto') {
    const isDense = slotCount <= ALWAYS_DENSE_SLOTS || partners.items.length >= slotCount ** 2 / 16;
    return mayBeDense && isDense ? 'simd' : 'sparse';
  }
  if (wanted === 'sparse' || mayBeDense) return wanted;
  throw new InputError(
    `the engine ${wanted} takes up to ${MOST_DENSE_SLOTS} places, and costs that are the same in both directions; use sparse`,
  );
}

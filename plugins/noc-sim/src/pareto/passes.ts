import { definePass, InputError, RANDOM, type Context, type Pass } from '@cosyra/core';
import { NumberedTraffic, tidyAmount, Topology } from '@cosyra/ir';
import { FastRandom, paretoFront } from '@cosyra/solvers';
import { sharedWorkload, SIMULATION_OPTIONS, type SimulationOptions } from '../measure';
import { Exploration, type Mapping } from './exploration';
import {
  branchAndPrune,
  paretoNmap,
  sampleRandomly,
  searchGenetically,
  type CapOptions,
  type GeneticOptions,
} from './searches';

const MOST_TILES = 1024;

const count = (value: number, description: string, maximum = 1e6): object => ({
  type: 'integer',
  minimum: 1,
  maximum,
  default: value,
  description,
});
const chance = (value: number, description: string): object => ({
  type: 'number',
  minimum: 0,
  maximum: 1,
  default: value,
  description,
});

const capOptions = (cap: number, distinct: boolean): object => ({
  cap: count(cap, 'The most mappings that survive a step.'),
  distinct: {
    type: 'boolean',
    default: distinct,
    description: 'Keeps one of the mappings that cost the same; the paper keeps all.',
  },
});

function paretoMapper<Own>(
  name: string,
  summary: string,
  own: object,
  search: (exploration: Exploration, context: Context<Own>) => Mapping[],
): Pass<Own & SimulationOptions> {
  return definePass<Own & SimulationOptions>({
    name,
    summary,
    needs: ['traffic', 'network'],
    provides: ['placements'],
    honours: [],
    options: { type: 'object', properties: { ...own, ...SIMULATION_OPTIONS } },
    run(design, context) {
      const [traffic, topology] = [
        new NumberedTraffic(design.traffic!),
        new Topology(design.network!),
      ];
      if (topology.tileCount > MOST_TILES)
        throw new InputError(
          `${name} simulates every candidate, and takes up to ${MOST_TILES} tiles; use memetic-map`,
        );
      const random = new FastRandom(context.service(RANDOM).integer(0, 2 ** 31 - 1));
      const exploration = new Exploration(
        traffic,
        topology,
        random,
        context.options,
        sharedWorkload(traffic, context),
      );
      design.placements = paretoFront(search(exploration, context)).map(({ genes }) =>
        traffic.placement(exploration.tilesOf(genes), topology),
      );
      context.metric('requests', exploration.requests);
      context.metric('simulations', exploration.store.size);
    },
  });
}

export const paretoGeneticMap = paretoMapper<GeneticOptions>(
  'pareto-genetic-map',
  'Finds the trade-offs of completion time and energy by SPEA2, simulating each candidate.',
  {
    population: count(50, 'Mappings in a generation, and in the archive.', 1000),
    generations: count(40, 'How many to breed.'),
    crossover: chance(0.7, 'The chance that two parents exchange a window.'),
    mutation: chance(0.5, 'The chance that a child has a core step towards its partner.'),
    window: count(2, 'The side of that window.'),
  },
  (exploration, { options }) => searchGenetically(exploration, options),
);

export const paretoBranchMap = paretoMapper<CapOptions>(
  'pareto-branch-map',
  'Places the cores one by one on every tile, and keeps the partial mappings that nothing dominates.',
  // Partial mappings of equal cost leave different tiles open, so one cannot stand for the rest.
  capOptions(50, false),
  (exploration, { options }) => branchAndPrune(exploration, options),
);

export const paretoNmapMap = paretoMapper<CapOptions>(
  'pareto-nmap',
  'Fills the interior with the heaviest cores, extends that to the border, and swaps all pairs.',
  capOptions(1000, true),
  (exploration, { options }) => paretoNmap(exploration, options),
);

export const paretoRandomMap = paretoMapper<{ samples: number }>(
  'pareto-random-map',
  'Simulates random mappings, and reports how far their costs spread.',
  { samples: count(10_000, 'How many.') },
  (exploration, context) => {
    const samples = sampleRandomly(exploration, context.options.samples);
    ['Time', 'Energy'].forEach((name, at) => {
      const costs = samples.map((sample) => sample.costs[at]).sort((left, right) => left - right);
      context.metric(
        `mean${name}`,
        tidyAmount(costs.reduce((sum, cost) => sum + cost) / costs.length),
      );
      if (costs[0] > 0) context.metric(`spreadOf${name}`, tidyAmount(costs.at(-1)! / costs[0]));
    });
    return samples;
  },
);

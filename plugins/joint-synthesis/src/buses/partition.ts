/**
 * The first step of Thepayasuwan and Doboli, "Hardware-Software Co-Design of Resource Constrained
 * Systems on Chip in a Deep Submicron Technology": partitioning and scheduling before there is a layout.
 */
import { definePass, InputError, type Design } from '@cosyra/core';
import type { Platform, WireProcess } from '@cosyra/ir';
import { sum, type FastRandom } from '@cosyra/solvers';
import { anneal, firstSolution, type AnnealOptions, type Goal, type Score } from '../anneal';
import { Hierarchy } from '../hierarchy';
import { HIERARCHY_FEATURES, LATENCY_OPTIONS } from '../latency';
import { LatencyModel, type Solution } from '../model';
import { coreGraph, type CoreLink, type Exchange } from './core-graph';
import { estimateBuses, speedFlexibility } from './flexibility';

/** The annotation that lists what the schedule asks of each link. */
export const LINK_SPEEDS = 'joint-synthesis';

export type LinkSpeed = {
  cores: string[];
  flexibility: number;
  /** The least at which no transfer takes longer than was planned. */
  bandwidth: number;
};

interface Weights {
  flexibility: number;
  buses: number;
  connectivity: number;
}

/** The share of the moves that change an increment. */
const INCREMENT_MOVES = 0.1;
const IDEAL = 'unrouted';

const weight = (value: number, what: string) => ({
  type: 'number',
  minimum: 0,
  default: value,
  description: `The weight of ${what}, against 1 for the latency.`,
});

/** The links are replaced, so no edge can be given one. */
export const CHIP_FEATURES = [
  ...HIERARCHY_FEATURES.filter((feature) => feature !== 'given-links'),
  'bus-synchronisation',
];

export function wiringOf({ wiring, processorTypes }: Platform): WireProcess {
  if (wiring) return wiring;
  throw new InputError(
    "the platform says nothing of its wires; add 'wiring' with their width, cycle, resistance and capacitance",
    processorTypes[0]?.location,
  );
}

export const partitionCores = definePass<AnnealOptions & Weights>({
  name: 'partition-cores',
  summary:
    'Partitions and schedules for the cores of a chip, and finds how slow each link between them may be.',
  needs: ['application', 'platform'],
  provides: ['platform', 'implementations'],
  honours: CHIP_FEATURES,
  options: {
    type: 'object',
    properties: {
      ...LATENCY_OPTIONS,
      flexibility: weight(0.1, 'slack in the speed of the links'),
      buses: weight(0.02, 'the estimated number of buses'),
      connectivity: weight(0.02, 'the pairs of cores that a bus would join for nothing'),
    },
  },
  run(design, context) {
    const { width, cycle } = wiringOf(design.platform!);
    design.platform = {
      ...design.platform!,
      linkTypes: [
        ...design.platform!.linkTypes.filter(({ name }) => name !== IDEAL),
        { name: IDEAL, kind: 'ideal', bandwidth: width / cycle },
      ],
      links: [{ name: IDEAL, type: IDEAL }],
    };
    const model = new LatencyModel(new Hierarchy(design.application!, design.platform));
    const start = {
      ...firstSolution(model),
      increments: new Float64Array(design.platform.processors.length ** 2),
    };
    const goal = new LayoutGoal(model, context.options);
    const best = anneal(model, goal, context, start);
    goal.annotate(design);
    model.bind(best);
    model.time();
    model.adopt(design);
  },
});

class LayoutGoal implements Goal {
  private links: CoreLink[] = [];
  private flexibility: number[] = [];
  private readonly transfers: number[];
  /** The mean least time of a transfer, and the first latency. They make the terms comparable. */
  private readonly unit: number;
  private firstLatency?: number;

  constructor(
    private readonly model: LatencyModel,
    private readonly weights: Weights,
  ) {
    const { nodes } = model.hierarchy;
    this.transfers = [...nodes.keys()].filter(
      (node) => nodes[node].role === 'transfer' && nodes[node].choices.length > 0,
    );
    this.unit =
      sum(this.transfers.map((node) => nodes[node].choices[0].time)) / this.transfers.length || 1;
  }

  score({ increments }: Solution): Score {
    const { model, weights, unit } = this;
    const { nodes, problem } = model.hierarchy;
    const nodeOf = new Map<Exchange, number>();
    for (const node of this.transfers.filter((each) => model.chosen[each].resource >= 0)) {
      const { from, to } = problem.endsOf(nodes[node].owner);
      nodeOf.set(
        {
          from: model.homeOf(from),
          to: model.homeOf(to),
          volume: problem.volumes[nodes[node].owner],
          start: 0,
          end: 0,
        },
        node,
      );
    }
    this.links = coreGraph([...nodeOf.keys()]);
    const own = this.links.map((link) => increments![this.pairOf(link)]);
    this.flexibility = speedFlexibility(this.links, own);
    this.links.forEach(({ exchanges }, link) =>
      exchanges.forEach((each) => (model.times[nodeOf.get(each)!] += this.flexibility[link])),
    );
    model.time();
    for (const [exchange, node] of nodeOf)
      [exchange.start, exchange.end] = [model.starts[node], model.ends[node]];

    const { buses, unwanted } = estimateBuses(
      this.links,
      (first, second) => Math.abs(own[first] - own[second]) <= unit / 2,
    );
    const rigidity = sum(own.map((increment) => unit / (increment + unit))) / (own.length || 1);
    const cores = problem.processors.length;
    this.firstLatency ??= model.latency || 1;
    const layout =
      weights.flexibility * rigidity +
      (weights.buses * buses + weights.connectivity * unwanted) / cores;
    return {
      cost: (model.latency + model.lateness) / this.firstLatency + layout,
      excess: model.lateness,
    };
  }

  move(solution: Solution, random: FastRandom): Solution | undefined {
    if (this.links.length === 0 || random.fraction() >= INCREMENT_MOVES) return undefined;
    const increments = solution.increments!.slice();
    const pair = this.pairOf(this.links[random.below(this.links.length)]);
    increments[pair] = Math.max(0, increments[pair] + (random.fraction() - 0.5) * this.unit);
    return { ...solution, increments };
  }

  /** Of the solution that was scored last. */
  annotate(design: Design): void {
    const { processors } = this.model.hierarchy.problem;
    design.annotations[LINK_SPEEDS] = this.links.map(({ cores, exchanges }, link): LinkSpeed => ({
      cores: cores.map((core) => processors[core]),
      flexibility: this.flexibility[link],
      bandwidth: Math.max(...exchanges.map(({ volume, start, end }) => volume / (end - start))),
    }));
  }

  private pairOf({ cores }: CoreLink): number {
    return cores[0] * this.model.hierarchy.problem.processors.length + cores[1];
  }
}

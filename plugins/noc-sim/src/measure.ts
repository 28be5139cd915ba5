/** Passes that simulate the placements at hand. */
import { createRandom, definePass, type Context } from '@cosyra/core';
import { judgePlacements, tidyAmount, type LoadPoint, type PlacementEvaluation } from '@cosyra/ir';
import { FastRandom, hypervolume } from '@cosyra/solvers';
import { shuffled } from './pareto/operators';
import { SWITCH_OPTIONS, type SwitchOptions } from './simulator/settings';
import { simulate, type Outcome, type Setup } from './simulator/simulate';
import {
  PROCESSES,
  statisticalWorkload,
  TARGETS_OPTION,
  WORKLOAD_OPTIONS,
  workloadOf,
} from './simulator/workload';
import type { Message, StatisticalOptions, WorkloadOptions } from './simulator/workload';

const NEEDS = ['traffic', 'network', 'placements'];
const REFERENCE_SAMPLES = 16;
/** Packets of the first part of a run meet an empty network, and do not count. */
const WARM_UP = 0.2;
/** A sweep ends at the load whose latency is this many times the first one's. */
const SATURATED = 10;

export type SimulationOptions = SwitchOptions & WorkloadOptions;

export const SIMULATION_OPTIONS = { ...SWITCH_OPTIONS, ...WORKLOAD_OPTIONS };

/** It follows the run's seed but not the step, so that a mapper and its check see the same traffic. */
export function sharedWorkload(
  traffic: PlacementEvaluation['traffic'],
  { options, seed }: Context<SimulationOptions>,
): Message[] {
  return workloadOf(traffic, options, createRandom(seed, 'workload'));
}

export function setupOf(
  { traffic, topology, tiles, routes, sizing }: PlacementEvaluation,
  options: SwitchOptions,
): Setup {
  const byEnds = new Map(
    traffic.flows.map(({ from, to }, number) => [`${from} ${to}`, routes[number]]),
  );
  return {
    topology,
    cores: traffic.cores,
    options,
    tiles,
    routeOf: (from, to) => byEnds.get(`${from} ${to}`),
    widths: sizing?.widths,
  };
}

export function meanLatency(
  { starts, arrivals }: Pick<Outcome, 'starts' | 'arrivals'>,
  from = 0,
): number {
  const latencies = arrivals
    .map((arrival, message) => arrival - starts[message])
    .filter((_, message) => starts[message] >= from);
  return latencies.reduce((sum, latency) => sum + latency, 0) / Math.max(1, latencies.length);
}

export const simulatePlacements = definePass<SimulationOptions>({
  name: 'simulate-noc',
  summary: 'Simulates each placement flit by flit, for its completion time and energy.',
  needs: NEEDS,
  options: { type: 'object', properties: SIMULATION_OPTIONS },
  run(design, context) {
    const { evaluations } = judgePlacements(design);
    const workload = sharedWorkload(evaluations[0].traffic, context);
    const outcomes = evaluations.map((evaluation) =>
      simulate(setupOf(evaluation, context.options), workload),
    );
    const costs = outcomes.map(({ completionTime, energy }) => ({
      completionTime: tidyAmount(completionTime),
      energy: tidyAmount(energy),
    }));
    costs.forEach((simulated, at) => (design.placements![at].simulated = simulated));
    context.count(
      'flitHops',
      outcomes.reduce((sum, { flitHops }) => sum + flitHops, 0),
    );
    context.metric(
      'completionTime',
      Math.min(...costs.map(({ completionTime }) => completionTime)),
    );
    context.metric('energy', Math.min(...costs.map(({ energy }) => energy)));
    context.metric('transferLatency', tidyAmount(meanLatency(outcomes[0])));
    context.metric('paretoSize', costs.length);
    const front = costs.map(({ completionTime, energy }) => ({ costs: [completionTime, energy] }));
    const reference = referencePoint(evaluations[0], context.options, workload);
    if (reference) context.metric('hypervolume', tidyAmount(hypervolume(front, reference)));
  },
});

/** The worst costs among a few placements that are the same for every mapper. Only on a mesh are they sure to drain. */
function referencePoint(
  { traffic, topology }: PlacementEvaluation,
  options: SwitchOptions,
  workload: Message[],
): number[] | undefined {
  if (topology.network.topology !== 'mesh' || traffic.cores.length > topology.tileCount)
    return undefined;
  const random = new FastRandom(0);
  const samples = Array.from({ length: REFERENCE_SAMPLES }, () =>
    simulate(
      { topology, cores: traffic.cores, options, tiles: shuffled(topology.tileCount, random) },
      workload,
    ),
  );
  return [
    Math.max(...samples.map(({ completionTime }) => completionTime)),
    Math.max(...samples.map(({ energy }) => energy)),
  ];
}

type SweepOptions = SwitchOptions & Omit<StatisticalOptions, 'load'> & { loads?: number[] };

export const sweepLoad = definePass<SweepOptions>({
  name: 'sweep-load',
  summary:
    "Measures the first placement's latency as the load rises to saturation, and writes latency.csv.",
  needs: NEEDS,
  options: {
    type: 'object',
    properties: {
      ...SWITCH_OPTIONS,
      process: {
        type: 'string',
        enum: PROCESSES,
        default: 'random',
        description: 'When packets are ready.',
      },
      targets: TARGETS_OPTION,
      flits: {
        type: 'integer',
        minimum: 100,
        maximum: 1e8,
        default: 50_000,
        description: 'About how many to send at each load.',
      },
      loads: {
        type: 'array',
        items: { type: 'number', exclusiveMinimum: 0 },
        minItems: 1,
        description:
          'In flits for each core and unit of time; by default, a series up to saturation.',
      },
    },
  },
  run(design, context) {
    const { options } = context;
    const [evaluation] = judgePlacements(design).evaluations;
    const setup = setupOf(evaluation, options);
    const measure = (load: number): LoadPoint => {
      const workload = statisticalWorkload(
        evaluation.traffic,
        { ...options, load },
        createRandom(context.seed, 'workload'),
      );
      const outcome = simulate(setup, workload);
      const accepted = outcome.flitsDelivered / (outcome.completionTime * setup.cores.length) || 0;
      const latency = meanLatency(outcome, (WARM_UP * options.flits) / (load * setup.cores.length));
      return { offered: round(load), accepted: round(accepted), latency: round(latency) };
    };
    const curve =
      options.loads?.toSorted((left, right) => left - right).map(measure) ??
      sweep(measure, 1 / (options.routingTime + options.transmitTime));
    design.placements![0].loadCurve = curve;
    context.metric('lightLoadLatency', curve[0].latency);
    context.metric('throughput', Math.max(...curve.map(({ accepted }) => accepted)));
    context.writeFile(
      'latency.csv',
      ['offered,accepted,latency', ...curve.map(Object.values), ''].join('\n'),
    );
  },
});

/** Flooding the network shows what it can take, and the loads are then shares of that. */
function sweep(measure: (load: number) => LoadPoint, flood: number): LoadPoint[] {
  const capacity = measure(flood).accepted || flood;
  const curve: LoadPoint[] = [];
  for (const share of [0.05, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2, 1.4]) {
    curve.push(measure(share * capacity));
    if (curve.at(-1)!.latency > SATURATED * curve[0].latency) break;
  }
  return curve;
}

function round(value: number): number {
  return Number(value.toPrecision(5));
}

import { definePass, definePlugin, PROCESSOR_MODEL } from '@cosyra/core';
import { TARGET_OPTIONS, type TargetOptions } from '@cosyra/firmware';
import { NETWORK_KINDS } from '@cosyra/ir';
import { buildChip } from './build/chip';
import { baselineOf } from './costs/baseline';
import { measureTasks, type MeasureOptions } from './costs/measure';
import { allocateTiles, type AllocateOptions } from './decide/allocate';
import { connectTiles, priceMessages, type ConnectOptions } from './decide/connect';
import { sweepArea, type SweepOptions } from './decide/sweep';
import { stateTaskGraph, type TaskGraphOptions } from './decide/task-graph';
import { extractStream, type ExtractOptions } from './tasks/extract';
import { markCalls } from './tasks/marks';
import { stepProcesses } from './tasks/processes';

const BUILT = ['hardware', 'software', 'cosimulated'];
const SCHEDULED = ['implementations', 'traffic', 'placements', ...BUILT];
const DECIDED = ['partitioned', 'application', 'platform', ...SCHEDULED];
const CLOCKS = { clock: TARGET_OPTIONS.clock, processorClock: TARGET_OPTIONS.processorClock };

const NETWORK = {
  type: 'string',
  enum: NETWORK_KINDS,
  default: 'mesh',
  description: 'What joins the tiles.',
};

const mark = definePass({
  name: 'mark-calls',
  summary: 'Marks where calls begin and end, so that tasks can follow them after inlining.',
  needs: ['functions'],
  invalidates: ['synthesis', 'verification', 'stream', 'partition', ...DECIDED],
  run: (design, context) => context.count('marked', markCalls(design.functions!)),
});

const step = definePass({
  name: 'step-processes',
  summary:
    'Makes a program of lowered processes, whose main loop steps each once for every row of the stimuli, and prints the outputs.',
  needs: ['processes', 'functions', 'stimuli'],
  provides: ['specification', 'memories-split'],
  invalidates: ['synthesis', 'verification', 'stream', 'partition', ...DECIDED],
  run(design) {
    design.functions = stepProcesses(design);
    design.specification = structuredClone(design.functions);
  },
});

const extract = definePass<ExtractOptions>({
  name: 'extract-tasks',
  summary:
    "Cuts a program's main loop into tasks, and makes channels of the dependences between them.",
  needs: ['functions', 'memories-split'],
  provides: ['stream'],
  invalidates: ['partition', ...DECIDED],
  options: {
    type: 'object',
    properties: {
      share: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0.005,
        description: "The least share of an iteration's work that makes a task.",
      },
      most: {
        type: 'integer',
        minimum: 1,
        default: 16,
        description: 'The most heavy tasks, before any is split.',
      },
      split: {
        type: 'integer',
        minimum: 1,
        maximum: 64,
        description:
          "Splits each counted loop that has more than one such part of an iteration's work. By default 1, or the tiles if there is an area or a period.",
      },
      area: { type: 'number', description: 'The limit that the partition will have.' },
      period: { type: 'number', description: 'Likewise.' },
    },
  },
  async run(design, context) {
    design.stream = await extractStream(design, context);
  },
});

const measure = definePass<MeasureOptions>({
  name: 'measure-tasks',
  summary: 'Gives each task its time and energy on a processor and, at several sizes, in hardware.',
  needs: ['stream', 'network', 'functions'],
  provides: ['partition'],
  invalidates: DECIDED,
  options: {
    type: 'object',
    properties: {
      ...TARGET_OPTIONS,
      spares: {
        type: 'array',
        items: { type: 'number', minimum: 0 },
        default: [0, 1500],
        description: 'For each design point, the look-up tables that a step of unrolling may add.',
      },
    },
  },
  async run(design, context) {
    const { clock, processorClock = clock } = context.options;
    const stream = design.stream!;
    stream.baseline = baselineOf(
      design.functions!,
      stream.iterations,
      context.service(PROCESSOR_MODEL),
      processorClock / clock,
    );
    design.partition = await measureTasks(stream, design.network!, context);
  },
});

const state = definePass<TaskGraphOptions>({
  name: 'state-task-graph',
  summary: 'States the tasks as a graph with conditions and a library, for any other flow to take.',
  needs: ['stream', 'partition'],
  provides: ['application', 'platform'],
  invalidates: SCHEDULED,
  options: {
    type: 'object',
    properties: {
      ...CLOCKS,
      conditions: {
        type: 'boolean',
        default: true,
        description: 'Without it, a task under a branch has its mean cost, and distances are kept.',
      },
    },
  },
  run: stateTaskGraph,
});

const sweep = definePass<SweepOptions>({
  name: 'sweep-area',
  summary:
    'Decides a chip under several limits on the area, and writes the best trade-offs as pareto.csv.',
  needs: ['stream', 'partition', 'network'],
  options: {
    type: 'object',
    properties: {
      ...CLOCKS,
      network: NETWORK,
      steps: {
        type: 'integer',
        minimum: 1,
        default: 8,
        description: 'How many limits to try beside 0.',
      },
      flow: { type: 'string', default: 'decide-chip', description: 'The flow that decides.' },
    },
  },
  run: sweepArea,
});

const allocate = definePass<AllocateOptions>({
  name: 'allocate-tiles',
  summary:
    'Divides the tiles into processors and accelerators, and states the task graph to schedule on them.',
  needs: ['stream', 'partition', 'partitioned'],
  provides: ['application', 'platform'],
  invalidates: SCHEDULED,
  options: {
    type: 'object',
    properties: {
      ...CLOCKS,
      network: NETWORK,
      spread: {
        type: 'boolean',
        default: true,
        description:
          'Uses the tiles that the period does not need, so that all can run at lower voltages.',
      },
    },
  },
  run: allocateTiles,
});

const connect = definePass<ConnectOptions>({
  name: 'connect-tiles',
  summary:
    'Drops the tiles that a schedule leaves idle, gives it its period, and states the traffic between the rest.',
  needs: ['application', 'platform', 'implementations'],
  provides: ['traffic'],
  invalidates: ['placements', ...BUILT],
  options: {
    type: 'object',
    properties: {
      period: {
        type: 'number',
        exclusiveMinimum: 0,
        description: "In cycles; by default the schedule's own.",
      },
      margin: {
        type: 'number',
        minimum: 0,
        maximum: 1,
        default: 0.03,
        description:
          'The share of that period that is kept free, if it can be, for firings that take more than their mean.',
      },
    },
  },
  run: (design, { options }) => connectTiles(design, options),
});

const price = definePass({
  name: 'price-messages',
  summary: 'Gives each edge the energy that its words take between the places of its tiles.',
  needs: ['application', 'platform', 'implementations', 'network'],
  run: priceMessages,
});

const build = definePass<TargetOptions>({
  name: 'build-chip',
  summary: "Builds the tiles, the network and each processor's program from a pipelined schedule.",
  needs: ['stream', 'partition', 'partitioned', 'platform', 'implementations', 'network'],
  provides: ['hardware', 'software'],
  invalidates: ['synthesis', 'verification', 'cosimulated'],
  options: { type: 'object', properties: TARGET_OPTIONS },
  run: buildChip,
});

export default definePlugin({
  name: 'system',
  passes: [mark, step, extract, measure, state, sweep, allocate, connect, price, build],
});

/** What every language of the view `processes` shares on its way to hardware. */
import { definePass, definePlugin } from '@cosyra/core';
import { lowerProcesses } from './lower/lower';
import { scheduleRelatively } from './timing/schedule';
import type { StimulusOptions } from './verify/interpret';
import { runAndKeepStimuli } from './verify/stimuli';
import { compareWithOriginal, keepOriginal, type ComparisonOptions } from './verify/compare';
import { simulateProcesses } from './verify/simulate';
import { verifyTrace, type TraceOptions } from './verify/verify';

const MADE_OF_FUNCTIONS = [
  'synthesis',
  'units-bound',
  'registers-bound',
  'hardware',
  'verification',
];

const schedule = definePass({
  name: 'relative-schedule',
  summary:
    'Orders and delays statements so that timing constraints hold, whatever loops and channels take.',
  needs: ['processes'],
  invalidates: ['functions', 'processes-lowered', ...MADE_OF_FUNCTIONS],
  honours: ['timing-constraints'],
  run: (design, context) =>
    context.count(
      'scheduled',
      scheduleRelatively(design.processes!, (message, location) => context.warn(message, location)),
    ),
});

const lower = definePass({
  name: 'lower-processes',
  summary: 'Makes a function of each process, with a block for each of its cycles.',
  needs: ['processes'],
  provides: ['functions', 'memories-split', 'processes-lowered'],
  invalidates: MADE_OF_FUNCTIONS,
  run(design) {
    design.functions = lowerProcesses(design.processes!);
  },
});

const VECTORS = {
  type: 'string',
  format: 'path',
  description: 'A table of values by port, or an Olympus .pat file.',
};
const CYCLES = { type: 'integer', minimum: 1, maximum: 1_000_000 };
const STIMULI = {
  vectors: VECTORS,
  cycles: {
    ...CYCLES,
    default: 2000,
    description: 'How many cycles of inputs to draw from the seed, without vectors.',
  },
};

const keep = definePass({
  name: 'keep-processes',
  summary: 'Keeps a copy of the processes, for compare-processes.',
  needs: ['processes'],
  run: keepOriginal,
});

const compare = definePass<ComparisonOptions>({
  name: 'compare-processes',
  summary:
    'Simulates the processes beside the copy that was kept, and counts the operations of both.',
  needs: ['processes'],
  options: {
    type: 'object',
    properties: {
      vectors: VECTORS,
      cycles: {
        ...CYCLES,
        default: 10_000,
        description: 'How many cycles of inputs to draw from the seed, after the vectors.',
      },
    },
  },
  run: compareWithOriginal,
});

const verify = definePass<TraceOptions>({
  name: 'verify-trace',
  summary:
    "Simulates the hardware, and compares its outputs with the interpreter's in every cycle.",
  needs: ['processes', 'hardware'],
  provides: ['verification'],
  options: {
    type: 'object',
    properties: {
      ...STIMULI,
      simulators: {
        type: 'array',
        items: { type: 'string', enum: ['icarus', 'verilator'] },
        default: [],
        description: 'Simulators that also run the emitted Verilog.',
      },
      vcd: { type: 'boolean', default: false, description: 'Writes the waveforms as TOP.vcd.' },
    },
  },
  async run(design, context) {
    design.verification = await verifyTrace(design, context);
  },
});

const simulate = definePass<StimulusOptions>({
  name: 'simulate-processes',
  summary: 'Runs the interpreter, writes its trace as text and waveforms, and reports a deadlock.',
  needs: ['processes'],
  options: { type: 'object', properties: STIMULI },
  run: simulateProcesses,
});

const stimulate = definePass<Partial<StimulusOptions>>({
  name: 'keep-stimuli',
  summary:
    'Runs the processes on typical inputs, and keeps those for passes that profile or compare.',
  needs: ['processes'],
  provides: ['stimuli'],
  options: {
    type: 'object',
    properties: {
      vectors: VECTORS,
      cycles: {
        ...CYCLES,
        description:
          'How many cycles of inputs to draw from the seed, without vectors. By default 2,000, or as few as 200 for a large design.',
      },
    },
  },
  run: runAndKeepStimuli,
});

export default definePlugin({
  name: 'processes',
  passes: [stimulate, schedule, lower, verify, keep, compare, simulate],
});

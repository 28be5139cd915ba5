import type { ViewDefinition } from '../design';
import type { Problem } from '../diagnostics';
import { Problems } from '../records/names';
import { printYaml } from '../records/print-yaml';
import { YamlReader } from '../records/read-yaml';
import { AMOUNT, checkShape, COUNT, FLAG, INDEX, listOf, LOCATION } from '../records/shape';
import { NAME, oneOf, RATE, record, SIGNED, tableOf } from '../records/shape';
import { sumOf } from '../sum';
import { CODE_STYLES, COMPLETIONS, CONTROL_FIFOS, COUPLINGS, LIVE_COUNTS } from './model';
import { RUN_TIME_SCHEDULERS } from './model';
import type * as Model from './model';
import { storageOf } from './spills';
import { faultOfOrder } from './timing';

const [NAMES, NUMBERS, BOUND] = [listOf(NAME), listOf(INDEX), oneOf(['least', 'most'])];

const CHOICES = {
  ...{ coupling: oneOf(COUPLINGS), style: oneOf(CODE_STYLES) },
  ...{ scheduler: oneOf(RUN_TIME_SCHEDULERS), controlFifo: oneOf(CONTROL_FIFOS), registers: INDEX },
};

const SETTINGS = record<Model.ThreadSettings>(
  'settings',
  {
    ...{ ...CHOICES, completion: oneOf(COMPLETIONS), priorities: NAMES, depth: COUNT },
    ...{ arms: FLAG, cyclostatic: FLAG, counterBits: COUNT, timers: FLAG },
    ...{ live: oneOf(LIVE_COUNTS), measured: tableOf(AMOUNT), clock: RATE, processorClock: RATE },
  },
  [
    ...(['completion', 'priorities', 'depth', 'arms', 'cyclostatic', 'counterBits'] as const),
    ...(['timers', 'live', 'measured', 'clock'] as const),
  ],
);

const THREAD = record<Model.ThreadOutline>(
  'a thread',
  {
    ...{ name: NAME, process: NAME, opening: NAME, operations: INDEX, successors: NAMES },
    ...{ best: AMOUNT, worst: AMOUNT, location: LOCATION },
  },
  ['name', 'process', 'operations', 'successors', 'best', 'worst'],
);

const OPERATION = record<Model.SequenceOperation>(
  'an operation',
  {
    ...{ name: NAME, best: AMOUNT, worst: AMOUNT, after: NUMBERS, uses: NUMBERS },
    ...{ weight: INDEX, location: LOCATION },
  },
  ['name', 'best', 'worst', 'after', 'uses', 'weight'],
);

const SEQUENCE_BOUND = record<Model.SequenceBound>(
  'a bound',
  { bound: BOUND, from: INDEX, to: INDEX, cycles: AMOUNT, location: LOCATION },
  ['bound', 'to', 'cycles'],
);

const SEQUENCE = record<Model.OperationSequence>(
  'a sequence',
  { name: NAME, operations: listOf(OPERATION), bounds: listOf(SEQUENCE_BOUND), order: NUMBERS },
  ['name', 'operations', 'bounds'],
);

const INTERVALS = { count: COUNT, least: SIGNED, mean: SIGNED, most: SIGNED };
const FIGURES = ['count', 'least', 'mean', 'most'] as const;
const SIMULATED = record<Model.Intervals>('simulated times', INTERVALS, [...FIGURES]);
const FLOW = record('a flow', { port: NAME, ...INTERVALS }, ['port', ...FIGURES]);

const RATE_FIGURES = record<Model.RateFigures>(
  'a rate',
  {
    ...{ process: NAME, bound: BOUND, from: NAME, to: NAME, cycles: INDEX, means: NAME },
    ...{ best: AMOUNT, worst: AMOUNT, assumesMessages: FLAG, simulated: SIMULATED },
    location: LOCATION,
  },
  ['process', 'bound', 'from', 'cycles'],
);

const ESTIMATES = record<Model.ThreadEstimates>(
  'estimates',
  {
    ...{ programBytes: AMOUNT, dataBytes: AMOUNT, pins: AMOUNT, interfaceArea: AMOUNT },
    ...{ overhead: AMOUNT, reaction: AMOUNT, processorUse: AMOUNT, busUse: AMOUNT },
    controlVariables: NAMES,
  },
  [
    'programBytes',
    'dataBytes',
    'pins',
    'interfaceArea',
    'overhead',
    'reaction',
    'controlVariables',
  ],
);

const STREAM = record<Model.PortStream>(
  'a stream',
  {
    ...{ port: NAME, direction: oneOf(['in', 'out']), valid: NAME, ready: NAME },
    ...{ samples: NUMBERS, isExact: FLAG },
  },
  ['port', 'direction'],
);

const BOUNDARY = record<Model.Boundary>(
  'a boundary',
  {
    ...{ step: NAME, inputs: NAMES, outputs: NAMES, streams: listOf(STREAM) },
    tags: listOf(record<Model.Boundary['tags'][0]>('a tag', { name: NAME, pin: NAME }, ['name'])),
  },
  ['inputs', 'outputs', 'streams', 'tags'],
);

const SHAPE = record<Model.Threading>(
  'threads',
  {
    ...{ settings: SETTINGS, software: NAMES },
    scheme: record<Model.ThreadScheme>('a scheme', CHOICES, [
      'coupling',
      'style',
      'scheduler',
      'registers',
    ]),
    dependence: record('a dependence', { reason: NAME, location: LOCATION }, ['reason']),
    ...{ threads: listOf(THREAD), sequences: listOf(SEQUENCE), linearizer: NAME },
    ...{
      rates: listOf(RATE_FIGURES),
      estimates: ESTIMATES,
      boundary: BOUNDARY,
      flows: listOf(FLOW),
    },
  },
  ['settings', 'software', 'scheme', 'threads', 'sequences', 'rates'],
);

function checkThreads(threading: Model.Threading): Problem[] {
  const malformed = checkShape(threading, SHAPE, 'threads');
  if (malformed.length > 0) return malformed;
  const problems = new Problems();
  problems.addRepeats('thread', threading.threads);
  for (const sequence of threading.sequences) {
    const fault = faultOf(sequence);
    if (fault) problems.add(() => `${sequence.name} ${fault}`, sequence.operations[0]?.location);
  }
  return problems.found;
}

function faultOf(sequence: Model.OperationSequence): string | undefined {
  const { operations, bounds, order } = sequence;
  const isSound = ({ after, uses, best, worst }: Model.SequenceOperation, at: number): boolean =>
    best <= worst && after.every((other) => other < at) && uses.every((it) => after.includes(it));
  const unsound = operations.find((operation, at) => !isSound(operation, at));
  if (unsound) return `has '${unsound.name}', whose delays or predecessors are out of order`;
  if (bounds.some(({ from = 0, to }) => Math.max(from, to) >= operations.length))
    return 'has a bound on an operation that it lacks';
  return order && faultOfOrder(sequence, order);
}

export const THREADS_VIEW: ViewDefinition<Model.Threading> = {
  check: checkThreads,
  print: (threading) => printYaml(threading, SHAPE),
  parse: (text, origin) => new YamlReader(text, origin).read(SHAPE),

  measure({ threads, sequences, scheme, settings, estimates }) {
    const storage = sequences.flatMap((each) =>
      each.order ? storageOf(each, each.order, scheme.registers, settings.live) : [],
    );
    const { controlVariables: _, ...figures } = estimates ?? {};
    return {
      threads: threads.length,
      ...(storage.length > 0 && {
        liveRegisters: storage.reduce((most, { live }) => Math.max(most, live), 0),
        spills: sumOf(storage, ({ spilled }) => spilled.length),
      }),
      ...figures,
    };
  },
};

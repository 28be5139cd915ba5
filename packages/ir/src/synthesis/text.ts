/** The layout of the `synthesis` view, which also gives it its YAML form. */
import { AMOUNT, INDEX, listOf, LOCATION, NAME, oneOf, record, tableOf } from '../records/shape';
import type { BlockSchedule, BoundRegister, IntervalLimit, LoopSummary, Pipeline } from './model';
import type { Slot, Synthesis, Unit, ValueReference } from './model';

const SLOT = record<Slot>(
  'a slot',
  {
    start: INDEX,
    latency: INDEX,
    delay: AMOUNT,
    outputDelay: AMOUNT,
    resources: listOf(NAME),
    resource: NAME,
  },
  ['start', 'latency', 'delay'],
);

const LIMIT = record<IntervalLimit>(
  'a limit',
  {
    kind: oneOf(['resource', 'recurrence', 'search', 'pragma']),
    explanation: NAME,
    locations: listOf(LOCATION),
  },
  ['kind', 'explanation', 'locations'],
);

const PIPELINE = record<Pipeline>(
  'a pipeline',
  {
    initiationInterval: INDEX,
    lowerBound: INDEX,
    testLead: INDEX,
    carries: tableOf(INDEX),
    limit: LIMIT,
  },
  ['initiationInterval', 'lowerBound', 'carries'],
);

const SCHEDULE = record<BlockSchedule>(
  'the schedule of a block',
  { length: INDEX, pipeline: PIPELINE, operations: tableOf(SLOT) },
  ['length', 'operations'],
);

const LOOP = record<LoopSummary>(
  'a loop',
  {
    func: NAME,
    header: NAME,
    blocks: listOf(NAME),
    depth: INDEX,
    notPipelinedBecause: NAME,
    location: LOCATION,
  },
  ['func', 'header', 'blocks', 'depth'],
);

const REFERENCE = record<ValueReference>('a value', { func: NAME, id: NAME }, ['func', 'id']);

const UNIT = record<Unit>(
  'a unit',
  { name: NAME, kind: oneOf(['multiplier']), width: INDEX, operations: listOf(REFERENCE) },
  ['name', 'kind', 'width', 'operations'],
);

const COPY = record<BoundRegister['values'][number]>(
  'a copy of a value',
  { func: NAME, id: NAME, copy: INDEX },
  ['func', 'id', 'copy'],
);

const REGISTER = record<BoundRegister>(
  'a register',
  { name: NAME, width: INDEX, values: listOf(COPY) },
  ['name', 'width', 'values'],
);

export const SYNTHESIS_SHAPE = record<Synthesis>(
  'a synthesis',
  {
    ...{ target: NAME, clock: AMOUNT, budget: AMOUNT, resources: tableOf(INDEX) },
    ...{ loops: listOf(LOOP), schedules: tableOf(tableOf(SCHEDULE)) },
    ...{ units: listOf(UNIT), registers: listOf(REGISTER) },
  },
  ['target', 'clock', 'budget', 'resources', 'loops', 'schedules'],
);

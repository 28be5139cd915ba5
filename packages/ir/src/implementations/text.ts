/** The YAML form of implementations. */
import { POSITION } from '../noc/text';
import { ARCHITECTURE_SHAPE } from '../platform/text';
import { printYaml } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { INDEX, INSTANT, listOf, NAME, RATE, record } from '../records/shape';
import type {
  TableColumn,
  Implementation,
  Implementations,
  Interval,
  LowerBounds,
  ForkOutcome,
  Reboot,
  Shutdown,
  ScheduledBroadcast,
  ScheduledTask,
  ScheduledTransfer,
} from './model';

const INSTANCE = { graph: NAME, instance: INDEX };
const TIMES = { column: INDEX, start: INSTANT, end: INSTANT };

const PAUSE = record<Interval>('a pause', { start: INSTANT, end: INSTANT }, ['start', 'end']);

const TASK = record<ScheduledTask>(
  'a scheduled task',
  { ...INSTANCE, task: NAME, processor: NAME, level: NAME, ...TIMES, pauses: listOf(PAUSE) },
  ['task', 'processor', 'start', 'end'],
);

const TRANSFER = record<ScheduledTransfer>(
  'a scheduled transfer',
  {
    ...INSTANCE,
    from: NAME,
    to: NAME,
    distance: INDEX,
    ordinal: INDEX,
    route: listOf(NAME),
    through: listOf(POSITION),
    ...TIMES,
  },
  ['from', 'to', 'route', 'start', 'end'],
);

const BROADCAST = record<ScheduledBroadcast>(
  'a broadcast',
  { ...INSTANCE, fork: NAME, link: NAME, ...TIMES },
  ['fork', 'link', 'start', 'end'],
);

const SPAN = { processor: NAME, start: INSTANT, end: INSTANT };
const SHUTDOWN = record<Shutdown>('a shutdown', SPAN, ['processor', 'start', 'end']);
const REBOOT = record<Reboot>('a reboot', { ...SPAN, mode: NAME }, [
  'processor',
  'mode',
  'start',
  'end',
]);

const OUTCOME = record<ForkOutcome>('an outcome', { ...INSTANCE, fork: NAME, outcome: NAME }, [
  'fork',
  'outcome',
]);

export const IMPLEMENTATIONS_SHAPE = listOf(
  record<Implementation>(
    'an implementation',
    {
      architecture: ARCHITECTURE_SHAPE,
      period: RATE,
      lowerBounds: record<LowerBounds>('a set of bounds', { makespan: INSTANT }),
      columns: listOf(record<TableColumn>('a column', { when: listOf(OUTCOME) }, ['when'])),
      tasks: listOf(TASK),
      transfers: listOf(TRANSFER),
      broadcasts: listOf(BROADCAST),
      reboots: listOf(REBOOT),
      shutdowns: listOf(SHUTDOWN),
    },
    ['tasks'],
  ),
);

export function printImplementations(implementations: Implementations): string {
  return printYaml(implementations, IMPLEMENTATIONS_SHAPE);
}

export function parseImplementations(text: string, origin: TextOrigin): Implementations {
  return new YamlReader(text, origin).read(IMPLEMENTATIONS_SHAPE);
}

/** The YAML form of implementations. */
import { printYaml } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { INDEX, INSTANT, listOf, NAME, record } from '../records/shape';
import type {
  Implementation,
  Implementations,
  LowerBounds,
  ScheduledTask,
  ScheduledTransfer,
} from './model';

const TASK = record<ScheduledTask>(
  'a scheduled task',
  { graph: NAME, task: NAME, processor: NAME, start: INSTANT, end: INSTANT },
  ['task', 'processor', 'start', 'end'],
);

const TRANSFER = record<ScheduledTransfer>(
  'a scheduled transfer',
  {
    graph: NAME,
    from: NAME,
    to: NAME,
    ordinal: INDEX,
    route: listOf(NAME),
    start: INSTANT,
    end: INSTANT,
  },
  ['from', 'to', 'route', 'start', 'end'],
);

export const IMPLEMENTATIONS_SHAPE = listOf(
  record<Implementation>(
    'an implementation',
    {
      lowerBounds: record<LowerBounds>('a set of bounds', { makespan: INSTANT }),
      tasks: listOf(TASK),
      transfers: listOf(TRANSFER),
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

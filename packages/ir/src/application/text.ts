/** The YAML form of an application, for dumps and as an input format. */
import { parse as parsePath } from 'node:path';
import { printYaml } from '../records/print-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { AMOUNT, ATTRIBUTES, FLAG, LOCATION, NAME, RATE } from '../records/shape';
import { listOf, oneOf, record, tableOf } from '../records/shape';
import type { Application, Task, TaskCost, TaskEdge, TaskGraph, Units } from './model';
import { ENERGY_UNITS, POWER_UNITS, TIME_UNITS, VOLUME_UNITS } from './model';

export const UNITS_SHAPE = record<Units>('a set of units', {
  time: oneOf(TIME_UNITS),
  volume: oneOf(VOLUME_UNITS),
  power: oneOf(POWER_UNITS),
  energy: oneOf(ENERGY_UNITS),
});

const COST = {
  ...record<TaskCost>(
    'a cost',
    {
      time: AMOUNT,
      power: AMOUNT,
      energy: AMOUNT,
      preemptionTime: AMOUNT,
      codeSize: AMOUNT,
      attributes: ATTRIBUTES,
    },
    ['time'],
  ),
  shorthand: 'time',
};

const TASK = record<Task>(
  'a task',
  {
    name: NAME,
    time: AMOUNT,
    costs: tableOf(COST),
    release: AMOUNT,
    deadline: AMOUNT,
    softDeadline: AMOUNT,
    processor: NAME,
    outcomes: listOf(NAME),
    join: FLAG,
    type: NAME,
    attributes: ATTRIBUTES,
    location: LOCATION,
  },
  ['name'],
);

const EDGE = record<TaskEdge>(
  'an edge',
  {
    from: NAME,
    to: NAME,
    volume: AMOUNT,
    when: NAME,
    link: NAME,
    name: NAME,
    type: NAME,
    attributes: ATTRIBUTES,
    location: LOCATION,
  },
  ['from', 'to'],
);

const GRAPH_FIELDS = {
  name: NAME,
  location: LOCATION,
  period: RATE,
  release: AMOUNT,
  deadline: AMOUNT,
  tasks: listOf(TASK),
  edges: listOf(EDGE),
};

export const APPLICATION_SHAPE = record<Application>(
  'an application',
  {
    units: UNITS_SHAPE,
    hyperperiod: RATE,
    graphs: listOf(record<TaskGraph>('a graph', GRAPH_FIELDS, ['name', 'tasks', 'edges'])),
  },
  ['graphs'],
);

/** A file with one graph may leave out `graphs`, and the name. */
type LoneGraph = Omit<TaskGraph, 'name'> & { name?: string; units?: Units };

const LONE_GRAPH = record<LoneGraph>('a task graph', { units: UNITS_SHAPE, ...GRAPH_FIELDS }, [
  'tasks',
  'edges',
]);

export function printApplication(application: Application): string {
  return printYaml(application, APPLICATION_SHAPE);
}

/** Checks the shape alone; `checkApplication` does the rest. */
export function parseApplication(text: string, origin: TextOrigin): Application {
  const reader = new YamlReader(text, origin);
  if (reader.has('graphs')) return reader.read(APPLICATION_SHAPE);
  const { units, ...graph } = reader.read<LoneGraph>(LONE_GRAPH);
  return { ...(units && { units }), graphs: [{ name: parsePath(origin.file).name, ...graph }] };
}

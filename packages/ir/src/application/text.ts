/** The YAML form of an application, for dumps and as an input format. */
import { parse as parsePath } from 'node:path';
import { printYaml, type PrintOptions } from '../records/print-yaml';
import { readPlainYaml } from '../records/quick-yaml';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import { AMOUNT, ATTRIBUTES, COUNT, FLAG, INDEX, LOCATION, NAME, RATE } from '../records/shape';
import { listOf, oneOf, record, SHARE, tableOf } from '../records/shape';
import type {
  Application,
  Assertion,
  ClusterOperation,
  LevelCost,
  Limits,
  Task,
  TaskCost,
  TaskEdge,
  TaskGraph,
  Units,
} from './model';
import { ENERGY_UNITS, POWER_UNITS, TIME_UNITS, VOLUME_UNITS } from './model';

export const UNITS_SHAPE = record<Units>('a set of units', {
  time: oneOf(TIME_UNITS),
  volume: oneOf(VOLUME_UNITS),
  power: oneOf(POWER_UNITS),
  energy: oneOf(ENERGY_UNITS),
});

const LIMITS = record<Limits>('a set of limits', {
  cost: AMOUNT,
  area: AMOUNT,
  stages: COUNT,
  bootTime: AMOUNT,
  power: AMOUNT,
  peakPower: AMOUNT,
});

export const LEVEL_COST = {
  ...record<LevelCost>('a cost', { time: AMOUNT, power: AMOUNT, energy: AMOUNT }, ['time']),
  shorthand: 'time',
};

const COST = {
  ...record<TaskCost>(
    'a cost',
    {
      time: AMOUNT,
      power: AMOUNT,
      energy: AMOUNT,
      levels: tableOf(LEVEL_COST),
      preemptionTime: AMOUNT,
      codeSize: AMOUNT,
      needs: tableOf(AMOUNT),
      attributes: ATTRIBUTES,
    },
    ['time'],
  ),
  shorthand: 'time',
};

const ASSERTION = record<Assertion>(
  'an assertion',
  {
    name: NAME,
    coverage: SHARE,
    time: AMOUNT,
    costs: tableOf(COST),
    needs: tableOf(AMOUNT),
    volume: AMOUNT,
  },
  ['name', 'coverage'],
);

const OPERATION = record<ClusterOperation>(
  'an operation',
  { name: NAME, kind: NAME, repeat: COUNT, after: listOf(NAME) },
  ['name', 'kind'],
);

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
    reentrant: FLAG,
    probabilities: tableOf(AMOUNT),
    needs: tableOf(AMOUNT),
    excludes: listOf(NAME),
    prefers: listOf(NAME),
    assertions: listOf(ASSERTION),
    transparent: FLAG,
    detectionTime: AMOUNT,
    checks: listOf(NAME),
    operations: listOf(OPERATION),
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
    distance: INDEX,
    offsets: listOf(
      listOf({ kind: 'number', expected: 'an integer', accepts: Number.isSafeInteger }),
    ),
    energy: tableOf(AMOUNT),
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
  pipelined: FLAG,
  throughput: RATE,
  compatible: listOf(NAME),
  downtime: AMOUNT,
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
    limits: LIMITS,
    graphs: listOf(record<TaskGraph>('a graph', GRAPH_FIELDS, ['name', 'tasks', 'edges'])),
  },
  ['graphs'],
);

/** A file with one graph may leave out `graphs`, and the name. */
export type LoneGraph = Omit<TaskGraph, 'name'> & { name?: string; units?: Units; limits?: Limits };

export const LONE_GRAPH = record<LoneGraph>(
  'a task graph',
  { units: UNITS_SHAPE, limits: LIMITS, ...GRAPH_FIELDS },
  ['tasks', 'edges'],
);

export function printApplication(application: Application, options?: PrintOptions): string {
  return printYaml(application, APPLICATION_SHAPE, options);
}

/** Checks the shape alone; `checkApplication` does the rest. */
export function parseApplication(text: string, origin: TextOrigin): Application {
  const data =
    readPlainYaml<Application>(text, APPLICATION_SHAPE, origin) ??
    readPlainYaml<LoneGraph>(text, LONE_GRAPH, origin) ??
    readAnyYaml(text, origin);
  return asApplication(data, origin);
}

export function asApplication(data: Application | LoneGraph, origin: TextOrigin): Application {
  if ('graphs' in data) return data;
  const { units, limits, ...graph } = data;
  return {
    ...(units && { units }),
    ...(limits && { limits }),
    graphs: [{ name: parsePath(origin.file).name, ...graph }],
  };
}

function readAnyYaml(text: string, origin: TextOrigin): Application | LoneGraph {
  const reader = new YamlReader(text, origin);
  return reader.read(reader.has('graphs') ? APPLICATION_SHAPE : LONE_GRAPH);
}

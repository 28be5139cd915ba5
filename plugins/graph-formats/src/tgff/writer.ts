/**
 * Writes TGFF. What the format lacks is added as further keywords, and only where a graph needs it.
 * Names that it has no place for stand in comments.
 */
import { InputError, type Location } from '@cosyra/core';
import { findRepetitions } from '@cosyra/ir';
import type {
  Application,
  Attributes,
  Platform,
  Task,
  TaskCost,
  TaskEdge,
  TaskGraph,
} from '@cosyra/ir';
import type { Warn } from '../graph-reader';
import { COST_COLUMNS, LINK_COLUMNS, PROCESSOR_COLUMNS } from './library';

type Value = string | number | undefined;
type Described = { name: string; kind?: string; description?: string; attributes?: Attributes };

export function writeTgff(
  application: Application,
  platform: Platform | undefined,
  warn: Warn,
): string {
  demandWritable(application);
  const { graphs, units = {} } = application;
  const tasks = numberTypes(
    graphs.flatMap((graph) => graph.tasks),
    ({ time, costs }) => [time, costs],
  );
  const edges = numberTypes(
    graphs.flatMap((graph) => graph.edges),
    ({ volume }) => volume,
  );
  const repetitions = findRepetitions(application);
  const hyperperiod = 'message' in repetitions ? application.hyperperiod : repetitions.hyperperiod;

  const processors = new Map<string, Described>(
    platform?.processorTypes.map((type) => [type.name, type]),
  );
  const used = new Set(tasks.samples.flatMap(([, { costs = {} }]) => Object.keys(costs)));
  const processorTables = [...used].map((name) => ({
    type: processors.get(name) ?? { name },
    rows: costRows(
      tasks.samples.map(([type, { costs }]) => [type, costs?.[name]]),
      warn,
    ),
  }));
  const times = tasks.samples.map(([type, { time }]): [string, TaskCost | undefined] => [
    type,
    time === undefined ? undefined : { time },
  ]);
  const volumes = edges.samples.map(([type, { volume = 0 }]) => `${type} ${volume}`);
  const blocks = [
    hyperperiod ? [`@HYPERPERIOD ${hyperperiod}`] : [],
    Object.entries(units).map(([quantity, unit]) => `@UNIT ${quantity} ${unit}`),
    Object.entries(platform?.attributes ?? {}).map(
      ([name, value]) => `@${name.replace(/[\s#{}]/g, '_')} ${value}`,
    ),
    volumes.length > 0 ? block('COMMUN_QUANT 0', ['# type quantity', ...volumes]) : [],
    ...graphs.map((graph, number) => [
      `# cosyra name: ${graph.name}`,
      ...block(`TASK_GRAPH ${number}`, graphLines(graph, number, tasks.of, edges.of)),
    ]),
    ...processorTables.map(({ type, rows }, number) =>
      resource(`PROC ${number}`, type, PROCESSOR_COLUMNS, rows),
    ),
    times.some(([, cost]) => cost)
      ? ['# cosyra types: any', ...block(`PROC ${used.size}`, costRows(times, warn))]
      : [],
    ...(platform?.linkTypes ?? []).map((type, number) =>
      resource(`LINK ${number}`, type, LINK_COLUMNS, []),
    ),
  ];
  return `${blocks
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** Keeps the given types if they are numbers and agree with the figures; else numbers the figures. */
function numberTypes<Element extends Task | TaskEdge>(
  elements: Element[],
  figuresOf: (element: Element) => unknown,
) {
  const figures = elements.map((element) => JSON.stringify([figuresOf(element)]));
  const byType = new Map(elements.map(({ type }, at) => [type, figures[at]]));
  const keeps = elements.every(
    ({ type }, at) => /^(0|[1-9]\d{0,8})$/.test(type ?? '') && byType.get(type) === figures[at],
  );
  const numbers = new Map([...new Set(figures)].map((each, number) => [each, String(number)]));
  const of = new Map<Task | TaskEdge, string>(
    elements.map((element, at) => [element, keeps ? element.type! : numbers.get(figures[at])!]),
  );
  const samples = [...new Map(elements.map((element) => [of.get(element)!, element]))].sort(
    ([a], [b]) => +a - +b,
  );
  return { of, samples };
}

const BEYOND_TGFF = [
  'needs',
  'excludes',
  'prefers',
  'assertions',
  'transparent',
  'detectionTime',
  'checks',
  'probabilities',
  'operations',
] as const;

function demandWritable({ graphs, limits }: Application): void {
  const faults = {
    limits,
    'a pipelined graph': graphs.find(({ pipelined, throughput }) => pipelined || throughput),
    "an edge's distance or energy": graphs
      .flatMap(({ edges }) => edges)
      .find(({ distance, energy }) => distance || energy),
    'a reentrant task or costs by voltage level': graphs
      .flatMap(({ tasks }) => tasks)
      .find(
        ({ reentrant, costs = {} }) =>
          reentrant || Object.values(costs).some(({ levels }) => levels),
      ),
    "a graph's compatibility or downtime": graphs.find(
      ({ compatible, downtime }) => compatible || downtime !== undefined,
    ),
    "a task's needs, exclusions, preferences, checks, probabilities or operations": graphs
      .flatMap(({ tasks }) => tasks)
      .find(
        (task) =>
          BEYOND_TGFF.some((field) => task[field] !== undefined) ||
          Object.values(task.costs ?? {}).some(({ needs }) => needs),
      ),
  };
  for (const [what, element] of Object.entries(faults)) {
    if (element)
      throw new InputError(
        `TGFF cannot hold ${what}; write YAML or DOT`,
        'location' in element ? element.location : undefined,
      );
  }
}

function graphLines(
  graph: TaskGraph,
  number: number,
  taskTypes: Map<unknown, string>,
  arcTypes: Map<unknown, string>,
): string[] {
  const { tasks, edges, period, release, deadline } = graph;
  const deadlines = (keyword: string, field: 'deadline' | 'softDeadline', letter: string) =>
    tasks
      .filter((task) => task[field] !== undefined)
      .map((task, at) =>
        statement(task, { [keyword]: `${letter}${number}_${at}`, on: task.name, at: task[field] }),
      );
  return [
    ...[{ period }, { release }, { deadline }].map((pair) => statement({}, pair)).filter(Boolean),
    ...tasks.map((task) => {
      const { name, release, processor, join, outcomes, attributes } = task;
      if (outcomes?.some((outcome) => outcome.includes(',')))
        throw unwritable(outcomes.join(' '), task.location);
      return statement(
        task,
        {
          task: name,
          type: taskTypes.get(task),
          release,
          processor,
          join: join ? 1 : undefined,
          outcomes: outcomes?.join(),
        },
        attributes,
      );
    }),
    ...edges.map((edge, at) => {
      const { name = `a${number}_${at}`, from, to, when, link, attributes } = edge;
      return statement(
        edge,
        { arc: name, from, to, type: arcTypes.get(edge), when, link },
        attributes,
      );
    }),
    ...deadlines('hard_deadline', 'deadline', 'd'),
    ...deadlines('soft_deadline', 'softDeadline', 's'),
  ];
}

function statement(
  { location }: { location?: Location },
  pairs: Record<string, Value>,
  attributes: Attributes = {},
): string {
  const words = [...Object.entries(pairs), ...Object.entries(attributes)].flatMap(([key, value]) =>
    value === undefined ? [] : [key.toUpperCase(), String(value)],
  );
  const bad = words.find((word) => /[\s#{}]/.test(word));
  if (bad) throw unwritable(bad, location);
  return words.join(' ');
}

function unwritable(name: string, location?: Location): InputError {
  return new InputError(
    `TGFF cannot hold the name '${name}'; use only letters, digits and underscores, or write YAML`,
    location,
  );
}

function block(title: string, lines: string[]): string[] {
  return [`@${title} {`, ...lines.map((line) => (line.startsWith('#') ? line : `\t${line}`)), '}'];
}

/** The fields under their columns' names, and the attributes. */
function flatten(
  element: { attributes?: Attributes },
  columns: Record<string, string[]>,
): Attributes {
  const values = new Map(Object.entries(element));
  const fields = Object.entries(columns).flatMap(([field, [name]]) =>
    values.get(field) === undefined ? [] : [[name, values.get(field)]],
  );
  return { ...Object.fromEntries(fields), ...element.attributes };
}

function resource(
  title: string,
  type: Described,
  columns: Record<string, string[]>,
  rows: string[],
): string[] {
  const values = flatten(type, columns);
  const attributes =
    Object.keys(values).length > 0
      ? [`# ${Object.keys(values).join(' ')}`, Object.values(values).join(' ')]
      : [];
  const notes = [
    `cosyra name: ${type.name}`,
    type.kind && `cosyra kind: ${type.kind}`,
    type.description,
  ];
  return [
    ...notes.flatMap((note) => (note ? `# ${note.replace(/\s+/g, ' ')}` : [])),
    ...block(title, [...attributes, ...rows]),
  ];
}

function costRows(costs: [type: string, cost: TaskCost | undefined][], warn: Warn): string[] {
  const rows = costs.map(([, cost]) => cost && flatten(cost, COST_COLUMNS));
  const names = [...new Set(rows.flatMap((row) => Object.keys(row ?? {})))].filter(
    (name) => name !== 'version',
  );
  const columns = names.filter((name) => rows.every((row) => !row || name in row));
  for (const name of names)
    if (!columns.includes(name))
      warn(`only some tasks have a ${name}, so the TGFF table leaves it out`);
  return [
    `# ${['type version valid task_time', ...columns].join(' ')}`,
    ...costs.map(([type, cost], at) =>
      [
        type,
        rows[at]?.version ?? 0,
        cost ? 1 : 0,
        cost?.time ?? 0,
        ...columns.map((name) => rows[at]?.[name] ?? 0),
      ].join(' '),
    ),
  ];
}

/** The output of TGFF, by Dick, Rhodes and Wolf, and files written in its form such as E3S. */
import { InputError, type SourceFile } from '@cosyra/core';
import { dividesHyperperiod, type Application, type Task, type TaskEdge } from '@cosyra/ir';
import { graphReader, readAmount, type System, type Warn } from '../graph-reader';
import { readGraph } from './graphs';
import { buildLibrary, isForAnyType, readCosts, readVolumes, typeName } from './library';
import { noteOn, parseTgff, readTable, type Line, type Table } from './parser';
import { assignRoles, TGFF_OPTIONS, type TgffOptions } from './roles';

export const tgffReader = graphReader<TgffOptions>({
  name: 'tgff',
  summary: 'Reads task graphs and their tables of processors and links in TGFF, E3S included.',
  extensions: ['.tgff'],
  options: TGFF_OPTIONS,
  recognises: ({ text }) => /^[ \t]*@(HYPERPERIOD|TASK_GRAPH|GRAPH)\b/im.test(text),
  parse: readTgff,
});

function readTgff(file: SourceFile, warn: Warn, options: TgffOptions = {}): System {
  const parsed = parseTgff(file);
  if (parsed.graphs.length === 0) {
    throw new InputError(
      "the file has no graph; one begins with a line such as '@TASK_GRAPH 0 {'",
      { file: file.path },
    );
  }
  const graphs = parsed.graphs.map((block) => readGraph(block, warn));
  const [tasks, edges] = [
    graphs.flatMap((graph) => graph.tasks),
    graphs.flatMap((graph) => graph.edges),
  ];
  const typesOf = (elements: { type?: string }[]) => elements.map(({ type }) => Number(type));
  const roles = assignRoles(
    parsed.tables.map(readTable),
    typesOf(tasks),
    typesOf(edges),
    options,
    warn,
  );
  giveCosts(tasks, roles.processors, options, warn);
  if (roles.volumes) giveVolumes(edges, roles.volumes, options);

  const application: Application = { graphs };
  const directives = parsed.directives.filter((line) => !applyDirective(line, application, warn));
  const platform = buildLibrary(roles, directives, options);
  const isOurs = noteOn(parsed.graphs[0], 'name') !== undefined;
  const isSet = (platform?.linkTypes[0]?.bandwidth ?? options.bandwidth) !== undefined;
  if (!isSet && edges.some(({ volume }) => volume) && !isOurs) {
    warn(
      'no table gives a bandwidth, so a unit of volume takes one of time; to change that, add --set read.bandwidth=N',
      roles.volumes!.head.location,
    );
  }
  return { application, platform };
}

function giveCosts(tasks: Task[], tables: Table[], options: TgffOptions, warn: Warn): void {
  if (tables.length === 0) {
    for (const task of tasks) task.time = options.taskTime ?? 1;
    if (options.taskTime !== undefined) return;
    return warn(
      'no table gives the times of tasks, so each takes 1; to change that, add --set read.taskTime=N or --set read.processorTables=LABEL',
      tasks[0]?.location,
    );
  }
  for (const table of tables) {
    const [costs, name, isGeneral] = [
      readCosts(table, options, warn),
      typeName(table),
      isForAnyType(table),
    ];
    for (const task of tasks) {
      const cost = costs.get(task.type!);
      if (!cost) continue;
      if (isGeneral) task.time = cost.time;
      else (task.costs ??= {})[name] = structuredClone(cost);
    }
  }
  const stranded = tasks.find(({ time, costs }) => time === undefined && !costs);
  if (!stranded) return;
  throw new InputError(
    `no processor can run task '${stranded.name}'; add a valid row for type ${stranded.type} to a table`,
    stranded.location,
  );
}

function giveVolumes(edges: TaskEdge[], table: Table, options: TgffOptions): void {
  if (edges.length === 0) return;
  const volumes = readVolumes(table, options);
  for (const edge of edges) {
    const row = volumes.get(edge.type!);
    if (!row)
      throw new InputError(
        `the table @${table.label} has no row for this arc's type, ${edge.type}; add one`,
        edge.location,
      );
    if (row.volume > 0) edge.volume = row.volume;
    if (row.attributes) edge.attributes = { ...row.attributes, ...edge.attributes };
  }
}

/** Says whether the directive concerns the application. */
function applyDirective(
  { words: [label, ...values], location }: Line,
  application: Application,
  warn: Warn,
): boolean {
  if (label === 'UNIT') application.units = { ...application.units, [values[0]]: values[1] };
  if (label !== 'HYPERPERIOD') return label === 'UNIT';
  const hyperperiod = readAmount(values.join(' '), 'the hyperperiod', location);
  const periods = application.graphs.flatMap(({ period }) => period ?? []);
  const misfit = periods.find(
    (period) => hyperperiod === 0 || !dividesHyperperiod(period, hyperperiod),
  );
  if (misfit)
    warn(
      `the period ${misfit} does not divide this hyperperiod, so the periods' least common multiple is used`,
      location,
    );
  else if (periods.length > 0) application.hyperperiod = hyperperiod;
  return true;
}

import type { Emitter, EmitterContext } from '@cosyra/core';
import {
  piecesOf,
  positionText,
  tidyTime,
  Topology,
  type Occupation,
  type Platform,
  type Shutdown,
  type TransferRun,
} from '@cosyra/ir';
import { isFormula, writeCsv, type Cell } from '@cosyra/page';
import { levelOf, nameOf, scheduleToWrite, type JudgedSchedule } from './judged-schedule';
import { tabulate } from './schedule-table';

export const scheduleCsv: Emitter = {
  name: 'schedule-csv',
  summary:
    'Writes schedule.csv, transfers.csv if data crosses a bus or a network, and any schedule table.',
  needs: ['application', 'platform', 'implementations'],
  automatic: 'always',
  emit(design, context) {
    const schedule = scheduleToWrite(context);
    if (!schedule) return;
    const { titles, cellsOf } = commonColumns(schedule);
    const scaled = schedule.tasks.some(({ level }) => level > 0) ? ['level'] : [];
    const tasks = schedule.tasks
      .flatMap(piecesOf)
      .map((run) => [
        run.task.name,
        ...cellsOf(run),
        ...scaled.map(() => levelOf(run, schedule) ?? ''),
      ]);
    context.writeFile('schedule.csv', writeCsv(['task', ...titles, ...scaled], tasks));
    writeTable(schedule, context);
    writeRests(schedule, context);

    const guarded = schedule.tasks.find(({ task }) => isFormula(task.name))?.task;
    if (guarded) {
      context.warn(
        `a spreadsheet would take the name '${guarded.name}' for a formula, ` +
          'so schedule.csv has an apostrophe before such names',
        guarded.location,
      );
    }
    const buses = new Set(schedule.lanes.flatMap(({ kind, name }) => (kind === 'bus' ? name : [])));
    const listed = schedule.transfers.filter(({ resource, tiles }) => tiles || buses.has(resource));
    if (listed.length === 0) return;
    const way = wayColumn(design.platform!);
    const transfers = listed.map((run) => [
      run.edge.from,
      run.edge.to,
      ...cellsOf(run),
      ...way.cellsOf(run),
    ]);
    context.writeFile(
      'transfers.csv',
      writeCsv(['from', 'to', ...titles, ...way.titles], transfers),
    );
  },
};

function writeRests({ reboots, shutdowns }: JudgedSchedule, context: EmitterContext): void {
  const titles = ['resource', 'start', 'end'];
  const cellsOf = ({ processor, start, end }: Shutdown): Cell[] => [
    processor,
    tidyTime(start),
    tidyTime(end),
  ];
  if (reboots.length > 0)
    context.writeFile(
      'reboots.csv',
      writeCsv(
        [...titles, 'mode'],
        reboots.map((each) => [...cellsOf(each), each.mode]),
      ),
    );
  if (shutdowns.length > 0)
    context.writeFile('shutdowns.csv', writeCsv(titles, shutdowns.map(cellsOf)));
}

/** The tiles that a transfer passes, if the platform has a network. */
function wayColumn({ links }: Platform) {
  const topologies = new Map(
    links.flatMap(({ name, network }) => (network ? [[name, new Topology(network)]] : [])),
  );
  const titles = topologies.size > 0 ? ['through'] : [];
  const wayOf = ({ resource, tiles = [] }: TransferRun): string =>
    tiles.map((tile) => positionText(topologies.get(resource)!.positionOf(tile))).join(' ');
  return { titles, cellsOf: (run: TransferRun): Cell[] => titles.map(() => wayOf(run)) };
}

/** Only periodic schedules tell the instance, and only tables the column. */
function commonColumns({ hyperperiod, tasks }: JudgedSchedule) {
  const isTable = tasks.some(({ column }) => column !== undefined);
  const optional = <Value>(instance: Value, when: Value) => [
    ...(hyperperiod ? [instance] : []),
    ...(isTable ? [when] : []),
  ];
  return {
    titles: ['resource', 'start', 'end', 'graph', ...optional('instance', 'when')],
    cellsOf: ({ resource, start, end, graph, instance, column = '' }: Occupation): Cell[] => [
      resource,
      tidyTime(start),
      tidyTime(end),
      graph.name,
      ...optional<Cell>(instance, column),
    ],
  };
}

/** The table as a whole, and each resource's share of it in the order of time. */
function writeTable(schedule: JudgedSchedule, context: EmitterContext): void {
  const table = tabulate(schedule);
  if (!table) return;
  const rows = table.rows.map(({ run, starts }) => [
    nameOf(run),
    run.graph.name,
    run.resource,
    ...table.columns.map((column) => starts.get(column) ?? ''),
  ]);
  context.writeFile(
    'schedule-table.csv',
    writeCsv(['process', 'graph', 'resource', ...table.columns], rows),
  );
  const steps = table.byResource.map((run) => [
    run.resource,
    tidyTime(run.start),
    run.column ?? '',
    nameOf(run),
    run.graph.name,
  ]);
  context.writeFile(
    'dispatch.csv',
    writeCsv(['resource', 'start', 'when', 'process', 'graph'], steps),
  );
}

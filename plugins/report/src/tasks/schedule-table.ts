/** A schedule table: a row for each process, and a column for each conjunction of outcomes. */
import { groupByResource, tidyTime, type Run } from '@cosyra/ir';
import { code, counted, note, numberColumn, shorten, table, textColumn, type Section } from '@cosyra/page';
import { nameOf, type JudgedSchedule } from './judged-schedule';

const MOST_COLUMNS = 24;

interface Row {
  /** The first of the process's runs. */
  run: Run;
  starts: Map<string, number>;
}

export interface ScheduleTable {
  columns: string[];
  rows: Row[];
  /** Every entry, resource after resource, by start. */
  byResource: Run[];
}

/** Nothing if each process has one time for all paths. */
export function tabulate({
  tasks,
  transfers,
  broadcasts,
}: JudgedSchedule): ScheduleTable | undefined {
  if (tasks.every(({ column }) => column === undefined)) return undefined;
  const runs: Run[] = [...tasks, ...transfers.filter(({ column }) => column), ...broadcasts];
  const columnOf = ({ column }: Run) => column ?? 'whenever due';
  const rowsOf = new Map<unknown, Row[]>();
  for (const run of runs) {
    const subject =
      'task' in run
        ? run.task
        : 'edge' in run
          ? run.edge
          : `${run.graph.name} ${run.fork.name} ${run.resource}`;
    if (!rowsOf.has(subject)) rowsOf.set(subject, []);
    const row = (rowsOf.get(subject)![run.instance] ??= { run, starts: new Map() });
    row.starts.set(columnOf(run), tidyTime(run.start));
  }
  const isFirst = (column: string) => +(column === 'true');
  return {
    columns: [...new Set(runs.map(columnOf))].sort(
      (a, b) => isFirst(b) - isFirst(a) || (a < b ? -1 : 1),
    ),
    rows: [...rowsOf.values()].flat(),
    byResource: [...groupByResource(runs).values()].flat(),
  };
}

export function tableSection(schedule: JudgedSchedule): Section[] {
  const { rows, columns } = tabulate(schedule) ?? {};
  if (!rows || !columns) return [];
  const hidden = columns.length - MOST_COLUMNS;
  const body = [
    note(
      'A process starts at the time in the column whose outcomes have come about. A name with a question mark is the broadcast of that fork.',
    ),
    table(rows, [
      textColumn('Process', ({ run }) => code(shorten(nameOf(run), 60))),
      textColumn('Graph', ({ run }) => schedule.graphs.length > 1 && shorten(run.graph.name, 60)),
      textColumn('Resource', ({ run }) => shorten(run.resource, 60)),
      ...columns
        .slice(0, MOST_COLUMNS)
        .map((column) =>
          numberColumn<Row>(shorten(column, 80), ({ starts }) => starts.get(column)),
        ),
    ]),
    hidden > 0 && note(`schedule-table.csv has ${counted(hidden, 'more column')}.`),
  ];
  return [{ title: 'Schedule table', body }];
}

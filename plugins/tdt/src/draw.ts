import type { DrawnTable } from '@cosyra/ir';
import { deedsOf, modifies, type Deed, type Table } from './table';

/** A table, and after it those that it calls. An action's entry is its turn within the column. */
export function drawTables(title: string, table: Table): DrawnTable[] {
  const { columns, conditions, start } = table;
  const deeds = [...new Map(deedsOf(table).map((deed) => [deed.label, deed])).values()];
  const turnsOf = ({ label }: Deed, sets: Deed[][]): string =>
    sets.flatMap((set, at) => (set.some((deed) => deed.label === label) ? at + 1 : [])).join();
  const states = (label: string, field: 'state' | 'next'): DrawnTable['rows'] =>
    start === undefined
      ? []
      : [{ part: 'state', label, entries: columns.map((column) => column[field] ?? '') }];
  const rows: DrawnTable['rows'] = [
    ...states(`state, from ${start}`, 'state'),
    ...[...conditions.keys()].map((label) => ({
      part: 'condition' as const,
      label,
      entries: columns.map(({ tests }) => (tests.has(label) ? `${Number(tests.get(label))}` : '-')),
    })),
    ...deeds.map((deed) => ({
      part: 'action' as const,
      label: deed.label,
      entries: columns.map((column) => turnsOf(deed, column.deeds)),
      delay: deed.delay === Infinity ? 'unbounded' : `${deed.delay}`,
    })),
    ...states('next state', 'next'),
  ];
  const dependences = deeds.flatMap((deed) =>
    [...conditions.values()]
      .filter((condition) => modifies({ ...deed, delay: 0 }, condition))
      .map(({ label }) => `${deed.label}  modifies  ${label}`),
  );
  return [
    { title, rows, dependences },
    ...deedsOf(table).flatMap((deed) => (deed.table ? drawTables(deed.label, deed.table) : [])),
  ];
}

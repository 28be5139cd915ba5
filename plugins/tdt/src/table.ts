/**
 * Timed decision tables, after Li and Gupta, "HDL Code Restructuring Using Timed Decision Tables".
 * A column is one control path. A procedure table runs one column. A process table runs one after
 * another, from its start state until it reaches `EXIT`.
 */
import type { Action } from '@cosyra/ir';

export const EXIT = 'exit';

export interface Condition {
  /** Conditions with one label test the same. */
  label: string;
  reads: ReadonlySet<string>;
  /** Whether it looks at a port, which may change whenever time passes. */
  isLive: boolean;
}

export interface Deed {
  label: string;
  writes: ReadonlySet<string>;
  /** Its entry in the delay table, in cycles; infinite if it may wait. */
  delay: number;
  /** For an action that is a table of its own. */
  table?: Table;
  source?: Action;
}

export interface Column {
  state?: string;
  /** By label. A condition that is not here may be either. */
  tests: ReadonlyMap<string, boolean>;
  /** Each set runs side by side, after the set before: the column's part of the dependency table. */
  deeds: Deed[][];
  next?: string;
}

export interface Table {
  conditions: ReadonlyMap<string, Condition>;
  columns: Column[];
  /** Of a process table. */
  start?: string;
}

export function deedsOf({ columns }: Table): Deed[] {
  return [...new Set(columns.flatMap(({ deeds }) => deeds.flat()))];
}

/** The `m` of the dependency table. */
export function modifies({ writes, delay }: Deed, { reads, isLive }: Condition): boolean {
  return (isLive && delay > 0) || [...writes].some((name) => reads.has(name));
}

/** Nothing if they contradict each other. */
export function joinTests(
  first: Column['tests'],
  second: Column['tests'],
): Column['tests'] | undefined {
  return [...second].some(([label, value]) => first.get(label) === !value)
    ? undefined
    : new Map([...first, ...second]);
}

export function actionSet(deeds: Deed[][]): Table {
  return { conditions: new Map(), columns: [{ tests: new Map(), deeds }] };
}

/** Joins the columns that differ in one condition and in nothing else, and drops the conditions that no longer matter. */
export function reduce(table: Table): Table {
  const numbers = new Map(deedsOf(table).map((deed, at) => [deed, deed.table ? at : deed.label]));
  const keyOf = ({ state, tests, deeds, next }: Column, without: string): string =>
    JSON.stringify([
      state,
      [...tests].filter(([label]) => label !== without).sort(),
      deeds.map((set) => set.map((deed) => numbers.get(deed))),
      next,
    ]);
  let { columns } = table;
  for (let count = Infinity; columns.length < count;) {
    count = columns.length;
    for (const label of table.conditions.keys()) {
      const kept = new Map<string, Column>();
      for (const column of columns) {
        const key = `${column.tests.has(label)} ${keyOf(column, label)}`;
        kept.set(
          key,
          kept.has(key)
            ? { ...column, tests: new Map([...column.tests].filter(([other]) => other !== label)) }
            : column,
        );
      }
      columns = [...kept.values()];
    }
  }
  return {
    ...table,
    columns,
    conditions: new Map(
      [...table.conditions].filter(([label]) => columns.some(({ tests }) => tests.has(label))),
    ),
  };
}

/** The paper's ways to merge tables. Each keeps the order in which conditions are tested and actions run. */
import {
  deedsOf,
  EXIT,
  joinTests,
  modifies,
  type Column,
  type Condition,
  type Table,
} from './table';

export class Merger {
  private readonly counts = new Map<string, number>();

  /** Beyond `mostColumns`, a state stands in for the product of two tables. */
  constructor(private readonly mostColumns: number) {}

  /** A called table into its caller. `arms` lists the tests under which each is called; together they cover all cases. */
  branch(conditions: Condition[], arms: { tests: Column['tests']; table: Table }[]): Table {
    const start = arms.some(({ table }) => table.start) ? this.state('br') : undefined;
    const columns = arms.flatMap(({ tests, table }): Column[] => {
      if (table.start)
        return [{ state: start, tests, deeds: [], next: table.start }, ...table.columns];
      return table.columns.flatMap((column) => {
        const joined = joinTests(tests, column.tests);
        return joined
          ? { ...column, tests: joined, ...(start && { state: start, next: EXIT }) }
          : [];
      });
    });
    const all = [
      ...conditions.map((condition) => [condition.label, condition] as const),
      ...arms.flatMap(({ table }) => [...table.conditions]),
    ];
    return { conditions: new Map(all), columns, start };
  }

  /** Tables, or a table and an action set, one after the other. Where an action modifies a later condition, a state parts them. */
  sequence(first: Table, second: Table): Table {
    const conditions = new Map([...first.conditions, ...second.conditions]);
    const endings = first.columns.filter(({ next = EXIT }) => next === EXIT);
    const isIndependent = !deedsOf({ ...first, columns: endings }).some((deed) =>
      [...second.conditions.values()].some((condition) => modifies(deed, condition)),
    );
    if (
      second.start === undefined &&
      isIndependent &&
      endings.length * second.columns.length <= this.mostColumns
    )
      return {
        conditions,
        start: first.start,
        columns: first.columns.flatMap((column) =>
          endings.includes(column) ? pairs(column, second, 'serial') : column,
        ),
      };
    const [before, after] = [this.asProcess(first, 'ini'), this.asProcess(second, 'br')];
    return {
      conditions,
      start: before.start,
      columns: [...redirect(before.columns, after.start!), ...after.columns],
    };
  }

  /** All conditions see old values, so procedure tables always merge, if the result is small enough. */
  parallel(first: Table, second: Table): Table | undefined {
    if (
      first.start ||
      second.start ||
      first.columns.length * second.columns.length > this.mostColumns
    )
      return undefined;
    if ([first, second].some(({ columns }) => columns.some(({ deeds }) => deeds.length > 1)))
      return undefined;
    return {
      conditions: new Map([...first.conditions, ...second.conditions]),
      columns: first.columns.flatMap((column) => pairs(column, second, 'parallel')),
    };
  }

  /** Without a condition it never ends, as a process. */
  loop(body: Table, condition?: Condition, test: 'before' | 'after' = 'before'): Table {
    if (!condition) {
      const process = this.asProcess(body, 'lp');
      return { ...process, columns: redirect(process.columns, process.start!) };
    }
    const start = this.state('lp');
    const verdict = (value: boolean): Column['tests'] => new Map([[condition.label, value]]);
    const conditions = new Map([[condition.label, condition], ...body.conditions]);
    const leaving: Column = { state: start, tests: verdict(false), deeds: [], next: EXIT };
    if (body.start === undefined && test === 'before') {
      const repeating = pairs(
        { state: start, tests: verdict(true), deeds: [], next: start },
        body,
        'serial',
      );
      return { conditions, start, columns: [...repeating, leaving] };
    }
    const inner = this.asProcess(body, 'do');
    const columns = [
      { state: start, tests: verdict(true), deeds: [], next: inner.start },
      leaving,
      ...redirect(inner.columns, start),
    ];
    return { conditions, start: test === 'before' ? start : inner.start, columns };
  }

  /** Moves the order within each column from the dependency table into the control table. */
  serialise(table: Table): Table {
    const process = this.asProcess(table, 'ini');
    const columns = process.columns.flatMap((column): Column[] => {
      const states = column.deeds.slice(1).map(() => this.state('s'));
      if (states.length === 0) return [column];
      // The later states test nothing again, since an action may have changed a condition.
      return column.deeds.map((set, at) => ({
        state: states[at - 1] ?? column.state,
        tests: at === 0 ? column.tests : new Map(),
        deeds: [set],
        next: states[at] ?? column.next,
      }));
    });
    return { ...process, columns };
  }

  /** A state's name, numbered from the second of its kind. */
  state(stem: string): string {
    const count = (this.counts.get(stem) ?? 0) + 1;
    this.counts.set(stem, count);
    return count === 1 ? stem : `${stem}${count}`;
  }

  private asProcess(table: Table, stem: string): Table {
    if (table.start) return table;
    const start = this.state(stem);
    return {
      ...table,
      start,
      columns: table.columns.map((column) => ({ ...column, state: start, next: EXIT })),
    };
  }
}

export function redirect(columns: Column[], to: string, from = EXIT): Column[] {
  return columns.map((column) => (column.next === from ? { ...column, next: to } : column));
}

function pairs(column: Column, { columns }: Table, order: 'serial' | 'parallel'): Column[] {
  return columns.flatMap((other) => {
    const tests = joinTests(column.tests, other.tests);
    const deeds = [...column.deeds, ...other.deeds];
    return tests
      ? {
          ...column,
          tests,
          deeds: order === 'parallel' && deeds.length > 0 ? [deeds.flat()] : deeds,
        }
      : [];
  });
}

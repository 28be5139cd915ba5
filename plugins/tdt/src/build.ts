/** Makes a table of an action, merged as far as the budget of columns allows. */
import { describeAction, describeTerm, Footprints, literal, namesIn, operate } from '@cosyra/ir';
import type { Action, ActionOf, Behaviour, Processes, Term } from '@cosyra/ir';
import { Merger, redirect } from './merge';
import { actionSet, EXIT, reduce, type Condition, type Deed, type Table } from './table';

export class TableBuilder {
  readonly merger: Merger;
  private readonly footprints: Footprints;

  constructor(
    processes: Processes,
    private readonly behaviour: Behaviour,
    private readonly mostColumns: number,
  ) {
    this.merger = new Merger(mostColumns);
    this.footprints = new Footprints(processes, behaviour);
  }

  whole(): Table {
    const table = this.of(this.behaviour.body);
    return this.behaviour.kind === 'process' ? this.merger.loop(table) : table;
  }

  of(action: Action): Table {
    const table = reduce(this.merged(action));
    return action.tag === undefined
      ? table
      : { ...table, columns: redirect(table.columns, EXIT, `end of ${action.tag}`) };
  }

  /** A part that would overfill its caller stays a table of its own, unless it breaks out of the caller. */
  private part(action?: Action): Table {
    if (!action) return actionSet([]);
    const table = this.of(action);
    const isApart =
      table.columns.length > this.mostColumns / 2 && this.footprints.of(action).leaves.size === 0;
    return isApart ? actionSet([[this.deed(action, table)]]) : table;
  }

  private merged(action: Action): Table {
    const { merger } = this;
    switch (action.kind) {
      case 'compound':
        return this.compound(action);
      case 'if':
        return this.choice([this.condition(action.condition)], [action.body], action.otherwise);
      case 'switch': {
        const { selector, arms } = action;
        const listed = arms.filter(({ values }) => values.length > 0);
        const matches = (value: string): Term =>
          operate('eq', selector, literal(selector.width, value));
        const tests = listed.map(({ values }) =>
          values.map(matches).reduce((left, right) => operate('or', left, right)),
        );
        return this.choice(
          tests.map((test) => this.condition(test)),
          listed.map(({ body }) => body),
          action.otherwise,
        );
      }
      case 'loop':
        return merger.loop(this.part(action.body), this.condition(action.condition), action.test);
      case 'leave': {
        const start = merger.state('break');
        return {
          conditions: new Map(),
          start,
          columns: [{ state: start, tests: new Map(), deeds: [], next: `end of ${action.scope}` }],
        };
      }
      default:
        return actionSet([[this.deed(action)]]);
    }
  }

  private compound({ order, actions }: ActionOf<'compound'>): Table {
    const { merger } = this;
    if (order !== 'parallel') {
      const steps = order === 'serial' ? actions : this.footprints.layersOf(actions);
      return steps.length === 0
        ? actionSet([])
        : steps
            .map((step) => this.part(step))
            .reduce((first, second) => merger.sequence(first, second));
    }
    const tables = actions.map((branch) => this.of(branch));
    const merged = tables.reduce<Table | undefined>(
      (first, second) => first && merger.parallel(first, second),
      actionSet([]),
    );
    const isLeaf = ({ conditions, start, columns }: Table): boolean =>
      conditions.size === 0 && !start && columns[0].deeds.flat().length === 1;
    return (
      merged ??
      actionSet([
        actions.map((branch, at) =>
          isLeaf(tables[at]) ? tables[at].columns[0].deeds[0][0] : this.deed(branch, tables[at]),
        ),
      ])
    );
  }

  /** The first condition that holds picks its body. */
  private choice(conditions: Condition[], bodies: Action[], otherwise?: Action): Table {
    const arms = [...bodies, otherwise].map((body, at) => ({
      tests: new Map(conditions.slice(0, at + 1).map(({ label }, other) => [label, other === at])),
      table: this.part(body),
    }));
    return this.merger.branch(conditions, arms);
  }

  private condition(term: Term): Condition {
    const reads = new Set(namesIn(term));
    return {
      label: describeTerm(term),
      reads,
      isLive: this.behaviour.terminals.some(({ name }) => reads.has(name)),
    };
  }

  private deed(source: Action, table?: Table): Deed {
    const { writes, slots } = this.footprints.of(source);
    const label = table
      ? `table of line ${source.location?.line ?? '?'}: ${describeAction(source)}`
      : describeAction(source);
    return { label, writes, delay: slots, table, source };
  }
}

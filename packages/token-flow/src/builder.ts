/**
 * Data flow analysis: turns variables, conditionals and loops into edges. A variable stands for the port
 * that last produced it. Branches, merges, entries and exits appear only when a value is asked for.
 */
import type { Operator } from '@cosyra/ir';
import type { End, Graph } from './exchange';
import { list, type Item } from './lists';
import { operandPorts, typeOf } from './vocabulary';

/** An output port, or a constant, which gets a node in each body that needs it. A chain has the width 0. */
export type Source = { width: number; name?: string } & (End | { value: bigint });

/** The control values that select ports 1, 2 and so on. Without one, 0 selects port 0 and all else port 1. */
export type Table = bigint[][] | undefined;

const ENABLE = ' enable';

/** The variables over a stretch with no conditional and no loop. */
class Stretch {
  readonly values = new Map<string, Source | undefined>();
  readonly constants = new Map<string, End>();

  constructor(private readonly inherit: (name: string) => Source | undefined) {}

  get(name: string): Source | undefined {
    if (!this.values.has(name)) this.values.set(name, this.inherit(name));
    return this.values.get(name);
  }
}

function once<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key)!;
}

export class GraphBuilder {
  /** The chain that enables the constants of the whole graph. */
  readonly start: Source;
  private stretch = new Stretch(() => undefined);
  private changed = new Set<string>();
  /** Each feeds the control and the port 1 of an entry, which may call for further entries. */
  private readonly unclosed: (() => void)[] = [];

  constructor(
    readonly graph: Graph,
    start = 'start',
  ) {
    this.start = this.input(start, 0);
    this.set(ENABLE, this.start);
  }

  /** A chain that has a token whenever this body runs. */
  get enable(): Source {
    return this.get(ENABLE);
  }

  get(name: string): Source {
    const source = this.stretch.get(name);
    if (!source) throw new Error(`the variable ${name} has no value`);
    return source;
  }

  /** For a variable that some way here leaves unset. */
  getOrZero(name: string, width: number): Source {
    return this.stretch.get(name) ?? { width, value: 0n };
  }

  set(name: string, source: Source, label?: string): void {
    this.stretch.values.set(name, label && !source.name ? { ...source, name: label } : source);
    this.changed.add(name);
  }

  input(name: string, width: number): Source {
    return {
      ...this.node('input', width, {}, [], [list('name', name), list('width', width)]),
      name,
    };
  }

  output(name: string, data: Source): void {
    this.node('output', 0, { data }, [], [list('name', name)]);
  }

  /** `after` are further tokens that it waits for. */
  node(
    type: string,
    width: number,
    inputs: Record<string, Source>,
    after: Source[] = [],
    items: Item[] = [],
  ): Source & End {
    const { id } = this.graph.addNode(type, items);
    for (const [port, source] of Object.entries(inputs)) this.feed(source, id, port);
    for (const source of after)
      this.graph.connect(this.portOf(source, this.stretch), { node: id }, 'sequence');
    return { node: id, width };
  }

  operate(operator: Operator, width: number, operands: Source[], low?: number): Source {
    if (operator === 'concat' && operands.length !== 2)
      return operands.reduce((high, part) =>
        this.operate('concat', high.width + part.width, [high, part]),
      );
    const type = typeOf(operator);
    const inputs = Object.fromEntries(operandPorts(type).map((port, at) => [port, operands[at]]));
    return this.node(
      type,
      width,
      inputs,
      [],
      [list('width', width), ...(low ? [list('low', low)] : [])],
    );
  }

  feed(source: Source, node: string, port: string, stretch = this.stretch): void {
    const items = source.name && source.width > 0 ? [list('varname', source.name)] : [];
    this.graph.connect(
      this.portOf(source, stretch),
      { node, port },
      source.width > 0 ? 'data' : 'sequence',
      items,
    );
  }

  /** `arms` build the body of each port. */
  conditional(control: Source, table: Table, arms: (() => void)[]): void {
    const before = this.stretch;
    const branchOf = once((data: Source) =>
      this.router('branch', table, { control, data }, before),
    );
    const ends = arms.map((arm, at) =>
      this.within((name) => {
        const source = before.get(name);
        return source && 'node' in source
          ? { ...source, node: branchOf(source), port: `${at}` }
          : source;
      }, arm),
    );
    this.continueWith(ends, (name) => {
      const sources = ends.map(({ stretch }) => stretch.get(name));
      const [first, ...others] = sources.filter((source) => source !== undefined);
      if (
        !first ||
        ('value' in first &&
          others.every((other) => 'value' in other && other.value === first.value))
      )
        return first;
      const node = this.router('merge', table, { control }, before);
      sources.forEach((source, at) =>
        this.feed(source ?? { width: first.width, value: 0n }, node, `${at}`, ends[at].stretch),
      );
      return { node, width: first.width, name: first.name };
    });
  }

  /**
   * `head` runs, and gives the control; while that selects port 1, `body` and `head` run again. So a do-while
   * loop is all head. A variable that passes from one iteration to the next must be set before the loop.
   */
  loop(head: () => Source, table: Table, body: () => void = () => {}): void {
    const before = this.stretch;
    const enter = (name: string): Source | undefined => {
      const source = before.get(name);
      if (!source) return undefined;
      const node = this.router('entry', table, { 0: source }, before);
      this.unclosed.push(() => {
        this.feed(control, node, 'control', tested.stretch);
        this.feed(repeated.stretch.get(name)!, node, '1', repeated.stretch);
      });
      return { node, width: source.width, name: source.name };
    };
    let control!: Source;
    const tested = this.within(enter, () => (control = head()));
    const exitOf = once((data: Source) =>
      this.router('exit', table, { control, data }, tested.stretch),
    );
    const leave =
      (port: string) =>
      (name: string): Source | undefined => {
        const source = tested.stretch.get(name);
        return source && 'node' in source ? { ...source, node: exitOf(source), port } : source;
      };
    const repeated = this.within(leave('1'), body);
    this.continueWith([tested, repeated], leave('0'));
  }

  /** Closes the loops. Call it once all outputs are made. */
  finish(): void {
    while (this.unclosed.length > 0) this.unclosed.pop()!();
  }

  private within(
    inherit: Stretch['get'],
    build: () => void,
  ): { stretch: Stretch; changed: Set<string> } {
    const { stretch, changed } = this;
    Object.assign(this, { stretch: new Stretch(inherit), changed: new Set() });
    build();
    const end = { stretch: this.stretch, changed: this.changed };
    Object.assign(this, { stretch, changed });
    return end;
  }

  private continueWith(ends: { changed: Set<string> }[], resolve: Stretch['get']): void {
    const before = this.stretch;
    for (const { changed } of ends) for (const name of changed) this.changed.add(name);
    this.stretch = new Stretch((name) =>
      ends.some(({ changed }) => changed.has(name)) ? resolve(name) : before.get(name),
    );
  }

  private router(
    type: string,
    table: Table,
    inputs: Record<string, Source>,
    stretch: Stretch,
  ): string {
    const { id } = this.graph.addNode(
      type,
      table ? [list('table', ...table.map((values) => list('case', ...values)))] : [],
    );
    for (const [port, source] of Object.entries(inputs)) this.feed(source, id, port, stretch);
    return id;
  }

  private portOf(source: Source, stretch: Stretch): End {
    if ('node' in source) return { node: source.node, port: source.port };
    const key = `${source.width} ${source.value}`;
    if (!stretch.constants.has(key)) {
      const { id } = this.graph.addNode('constant', [
        list('value', source.value),
        list('width', source.width),
      ]);
      this.graph.connect(this.portOf(stretch.get(ENABLE)!, stretch), { node: id }, 'sequence');
      stretch.constants.set(key, { node: id });
    }
    return stretch.constants.get(key)!;
  }
}

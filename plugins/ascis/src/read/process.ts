/** Makes a process of a checked graph. One run of its body is one execution of the graph. */
import { compound, literal, NameSupply, operate, resizeTerm, signal } from '@cosyra/ir';
import type {
  Action,
  Behaviour,
  Connection,
  Location,
  ProcessVariable,
  Term,
  Terminal,
  TimingConstraint,
} from '@cosyra/ir';
import {
  fail,
  isConstruct,
  isJoin,
  isSplit,
  isTimed,
  labelOf,
  shapeOf,
  textIn,
  timingOf,
  valueOf,
} from '@cosyra/token-flow';
import type { Body, Cell, Construct, Net, StoredArray, Wire } from '@cosyra/token-flow';

/** How many operators one term may nest. */
const DEEPEST = 16;

const assign = (target: Term, value: Term, location?: Location): Action => ({
  kind: 'assign',
  target,
  value,
  location,
});

export function operationTerm(cell: Cell, operands: Term[]): Term {
  const { operator, width, low } = shapeOf(cell);
  return { kind: 'apply', width, operator, operands, ...(operator === 'slice' && { low }) };
}

export class ProcessBuilder {
  private readonly names: NameSupply;
  private readonly terminals = new Map<string | Cell, Terminal>();
  private readonly variables: ProcessVariable[] = [];
  private readonly connections: Connection[] = [];
  private readonly constraints: TimingConstraint[] = [];
  private readonly terms = new Map<Cell, Term>();
  private readonly depths = new Map<Cell, number>();
  private readonly arrays = new Map<StoredArray, string>();
  /** What a put on each terminal assigns. */
  private readonly drivers = new Map<string, Term>();
  private readonly tags = new Map<Cell, string>();
  /** Whether `cycle` nodes settle its timing. Otherwise each get and each put takes a cycle. */
  private readonly isClocked: boolean;

  constructor(private readonly net: Net) {
    this.names = new NameSupply(
      new Set(net.cells.flatMap(({ terminal }) => terminal?.name ?? [])),
      '_',
    );
    this.isClocked = net.cells.some(({ kind }) => kind === 'cycle');
  }

  build(): Behaviour {
    const { cells, graph, top } = this.net;
    for (const wire of cells.flatMap(({ inputs }) => inputs))
      if (isTimed(wire.edge)) this.constrain(wire);
    const takesCycles =
      this.constraints.length > 0 ||
      cells.some(({ kind, terminal }) => terminal || kind === 'entry');
    const kind = takesCycles && !this.isClocked ? 'channel' : 'port';
    for (const cell of cells.filter(
      (each) => each.width > 0 && (each.kind === 'input' || each.kind === 'output'),
    )) {
      const { width, node, location } = cell;
      this.terminals.set(cell, {
        name: this.names.fresh(labelOf(node)),
        direction: cell.kind === 'input' ? 'in' : 'out',
        kind,
        width,
        location,
      });
    }
    for (const cell of cells) if (cell.terminal) this.declareTerminal(cell);
    const body = this.body(top);
    const { variables, connections, constraints } = this;
    return {
      ...{
        kind: 'process',
        name: graph.name,
        terminals: [...this.terminals.values()],
        variables,
        body,
        location: graph.location,
      },
      ...(connections.length > 0 && { connections }),
      ...(constraints.length > 0 && { constraints }),
    };
  }

  private constrain({ from, to, edge }: Wire): void {
    const { least, most } = timingOf(edge);
    const [first, second] = [from, to].map((cell) => {
      if (isSplit(cell) || isJoin(cell))
        fail(`a timing edge cannot end at ${cell.path}; put a sync node there`, edge);
      return (
        this.tags.get(cell) ??
        this.tags.set(cell, this.names.fresh(cell.path.replace(/\W/g, '_'))).get(cell)!
      );
    });
    for (const [bound, cycles] of [
      ['least', least],
      ['most', most],
    ] as const)
      if (cycles !== undefined)
        this.constraints.push({ bound, from: first, to: second, cycles, location: edge.location });
  }

  private declareTerminal(cell: Cell): void {
    const { name, width, isChannel, initial } = cell.terminal!;
    const { location } = cell;
    const direction = cell.kind === 'get' ? 'in' : 'out';
    const known = this.terminals.get(name);
    if (known && known.direction !== direction) {
      if (isChannel || initial !== 0n)
        fail(`'${name}' is both read and written, so it must be a port that starts at 0`, cell);
      known.direction = 'inout';
    }
    if (known) return;
    this.terminals.set(name, {
      name,
      direction,
      kind: isChannel ? 'channel' : 'port',
      width,
      location,
    });
    // A port starts at 0, but it can follow a variable that does not.
    const followed =
      direction === 'out' && !isChannel && initial !== 0n
        ? this.variable(name, width, location, { initial: [`${initial}`] })
        : undefined;
    if (followed) this.connections.push({ target: signal(name, width), value: followed, location });
    this.drivers.set(name, followed ?? signal(name, width));
  }

  private variable(
    stem: string,
    width: number,
    location?: Location,
    more: Partial<ProcessVariable> = {},
  ): Term & { name: string } {
    const name = this.names.fresh(stem.replace(/\W/g, '_') || 'value');
    this.variables.push({ name, width, location, ...more });
    return signal(name, width);
  }

  /** The variable that holds a cell's result. */
  private resultOf(cell: Cell): Term {
    const varname = cell.outputs[0].map(({ edge }) => textIn(edge, 'varname')).find(Boolean);
    return (
      this.terms.get(cell) ??
      this.terms
        .set(cell, this.variable(varname ?? cell.path, cell.width, cell.location))
        .get(cell)!
    );
  }

  /** No variable changes between a branch or an exit and the uses of what it passes on. */
  private termOn({ from }: Wire): Term {
    return isSplit(from) ? this.termOn(from.inputs[1]) : this.terms.get(from)!;
  }

  private body({ parts }: Body): Action {
    const states = new Map<Cell, Term>();
    const actions = parts.map((part): Action => {
      if (isConstruct(part)) return part.kind === 'loop' ? this.loop(part) : this.conditional(part);
      const action = this.cell(part, states) ?? compound('serial', []);
      return this.tags.has(part)
        ? { ...action, tag: this.tags.get(part), location: part.location }
        : action;
    });
    return compound('serial', [
      ...actions,
      ...[...states].map(([cell, state]) =>
        assign(state, this.termOn(cell.inputs[0]), cell.location),
      ),
    ]);
  }

  private cell(cell: Cell, states: Map<Cell, Term>): Action | void {
    const { kind, width, location, terminal, inputs, arity } = cell;
    const operands = (): Term[] => inputs.slice(0, arity).map((wire) => this.termOn(wire));
    if (kind === 'cycle') return { kind: 'idle', cycles: 1, location };
    if (kind === 'update') return assign(this.word(cell, operands()), operands().at(-1)!, location);
    if (terminal) return this.transfer(cell, this.terminals.get(terminal.name)!);
    if (width === 0) return;
    if (kind === 'input' || kind === 'output')
      return this.transfer(cell, this.terminals.get(cell)!);
    if (kind === 'constant' || kind === 'copy')
      return void this.terms.set(
        cell,
        kind === 'copy' ? operands()[0] : literal(width, valueOf(cell)),
      );
    if (kind === 'retrieve')
      return assign(this.resultOf(cell), this.word(cell, operands()), location);
    if (kind === 'delay') {
      states.set(
        cell,
        this.variable(textIn(cell.node, 'name') ?? cell.path, width, location, {
          initial: [`${valueOf(cell)}`],
        }),
      );
      return assign(this.resultOf(cell), states.get(cell)!, location);
    }
    const [term, uses] = [operationTerm(cell, operands()), cell.outputs[0]];
    const depth = 1 + Math.max(...inputs.map(({ from }) => this.depths.get(from) ?? 0));
    if (uses.length !== 1 || !uses[0].to.operator || depth > DEEPEST || this.tags.has(cell))
      return assign(this.resultOf(cell), term, location);
    this.terms.set(cell, term);
    this.depths.set(cell, depth);
  }

  private transfer(cell: Cell, { name, width, kind }: Terminal): Action {
    const { location } = cell;
    const isTimedPort = cell.terminal && !this.isClocked ? { isTimed: true } : {};
    if (cell.kind === 'get' || cell.kind === 'input') {
      const target = this.resultOf(cell);
      return kind === 'channel'
        ? { kind: 'receive', channel: name, target, location }
        : { ...assign(target, signal(name, width), location), ...isTimedPort };
    }
    const value = this.termOn(cell.inputs[0]);
    return kind === 'channel'
      ? { kind: 'send', channel: name, value, location }
      : {
          ...assign(this.drivers.get(name) ?? signal(name, width), value, location),
          ...isTimedPort,
        };
  }

  private word({ array, location }: Cell, indices: Term[]): Term {
    const { name, width, bits, contents } = array!;
    if (!this.arrays.has(array!)) {
      const length = ([...contents.keys()].at(-1) ?? -1) + 1;
      const initial = Array.from({ length }, (_, address) => `${contents.get(address) ?? 0}`);
      this.arrays.set(
        array!,
        this.variable(name, width, location, {
          depth: 2 ** bits.reduce((sum, each) => sum + each),
          initial,
        }).name,
      );
    }
    const parts = bits.map((count, at) => resizeTerm(indices[at], count));
    return {
      kind: 'word',
      name: this.arrays.get(array!)!,
      width,
      operands: [parts.length > 1 ? operate('concat', ...parts) : parts[0]],
    };
  }

  private conditional({ cells, bodies }: Construct): Action {
    const [{ inputs, table, location }] = cells;
    const merges = cells.filter((cell) => isJoin(cell) && cell.width > 0);
    const control = this.termOn(inputs[0]);
    const [otherwise, ...arms] = bodies.map((body, at) =>
      compound('serial', [
        this.body(body),
        ...merges.map((merge) =>
          assign(this.resultOf(merge), this.termOn(merge.inputs[1 + at]), merge.location),
        ),
      ]),
    );
    if (!table)
      return { kind: 'if', condition: testOf(control), body: arms[0], otherwise, location };
    return {
      kind: 'switch',
      selector: control,
      arms: arms.map((body, at) => ({ values: table[at].map(String), body })),
      otherwise,
      location,
    };
  }

  private loop({ cells, bodies }: Construct): Action {
    const [{ inputs, table, location }] = cells;
    const hasCycle = ({ parts }: Body): boolean =>
      parts.some((part) =>
        isConstruct(part) ? part.bodies.some(hasCycle) : part.kind === 'cycle',
      );
    if (this.isClocked && !bodies.some(hasCycle))
      fail('this graph has cycle nodes, so each of its loops needs one', cells[0]);
    const entries = cells.filter((cell) => isJoin(cell) && cell.width > 0);
    const start = entries.map((entry) =>
      assign(this.resultOf(entry), this.termOn(entry.inputs[1]), entry.location),
    );
    const [head, body] = bodies.map((each) => this.body(each));
    const goesOn = this.variable('goes_on', 1, location);
    // The entries change together, so each value waits in a variable of its own.
    const nexts = entries.map(({ width }) => this.variable('next', width, location));
    const again = compound('serial', [
      body,
      ...entries.map((entry, at) =>
        assign(nexts[at], this.termOn(entry.inputs[2]), entry.location),
      ),
      ...entries.map((entry, at) => assign(this.resultOf(entry), nexts[at], entry.location)),
    ]);
    const iteration = compound('serial', [
      head,
      assign(goesOn, testOf(this.termOn(inputs[0]), table?.[0]), location),
      { kind: 'if', condition: goesOn, body: again, location },
    ]);
    return compound('serial', [
      ...start,
      { kind: 'loop', test: 'after', condition: goesOn, body: iteration, location },
    ]);
  }
}

/** Whether a control value selects port 1. */
function testOf(control: Term, values?: bigint[]): Term {
  if (!values)
    return control.width === 1 ? control : operate('ne', control, literal(control.width, 0));
  return values.reduce<Term>(
    (any, value) => operate('or', any, operate('eq', control, literal(control.width, value))),
    literal(1, 0),
  );
}

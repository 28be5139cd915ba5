/** Runs a checked graph by its firing rules. Every edge is a queue of tokens. */
import { CheckError, evaluate, type OperatorShape } from '@cosyra/ir';
import type { Net } from './check';
import { isJoin, isSplit, selected, type Cell, type StoredArray, type Wire } from './net';
import { labelOf } from './vocabulary';
import { shapeOf, valueOf } from './widths';

export interface SimulationOptions {
  /** The next value of a terminal, if it has one. */
  get?(terminal: string): bigint | undefined;
  put?(terminal: string, value: bigint): void;
  /** Hears of each `cycle` node, and may hold it back. */
  cycle?(): boolean;
  /** Chooses which of this many nodes to try next. */
  choose?(count: number): number;
  /** The most tokens on an edge. */
  capacity?: number;
  /** The most firings in one run. */
  limit?: number;
}

/** The token that each entry starts with, which selects port 0 whatever its table. */
const FROM_OUTSIDE = -1n;

export class TokenSimulator {
  firings = 0;
  private readonly queues = new Map<Wire, bigint[]>();
  private readonly arrays = new Map<StoredArray, Map<number, bigint>>();
  private readonly shapes = new Map<Cell, OperatorShape>();
  private readonly constants = new Map<Cell, bigint>();
  /** What is left to fire of the nodes that nothing enables: the inputs, and the delays of the top. */
  private readonly supplies = new Map<Cell, bigint[]>();
  private readonly pending: Cell[] = [];
  private readonly isPending = new Set<Cell>();
  private readonly starved = new Set<Cell>();
  private results = new Map<Cell, bigint[]>();

  constructor(
    private readonly net: Net,
    private readonly options: SimulationOptions = {},
  ) {
    for (const cell of net.cells) {
      for (const wire of cell.inputs) this.queues.set(wire, []);
      if (cell.kind === 'entry') this.queues.get(cell.inputs[0])!.push(FROM_OUTSIDE);
      if (cell.kind === 'delay') this.queues.get(cell.inputs[0])!.push(valueOf(cell));
      if (cell.kind === 'input' || (cell.kind === 'delay' && cell.inputs.length === 1))
        this.supplies.set(cell, []);
      if (cell.kind === 'constant') this.constants.set(cell, valueOf(cell));
      if (cell.operator) this.shapes.set(cell, shapeOf(cell));
      if (cell.array && !this.arrays.has(cell.array))
        this.arrays.set(cell.array, new Map(cell.array.contents));
    }
  }

  /**
   * Executes the graph once for each set of inputs, and gives the queue of each data output. All sets are
   * queued at once, unless the graph has terminals or changes arrays, whose chains must end first.
   */
  run(sets: Record<string, bigint>[]): Record<string, bigint[]> {
    const { cells } = this.net;
    this.firings = 0;
    this.results = new Map(cells.filter(({ kind }) => kind === 'output').map((cell) => [cell, []]));
    const hasEffects = cells.some(({ kind }) => ['get', 'put', 'update', 'cycle'].includes(kind));
    let count = 0;
    for (const batch of hasEffects ? sets.map((set) => [set]) : [sets]) {
      for (const [cell, supply] of this.supplies) {
        for (const set of batch)
          supply.push(
            cell.kind === 'input' && cell.width > 0
              ? BigInt.asUintN(cell.width, this.given(set, cell))
              : 0n,
          );
        this.wake(cell);
      }
      this.settle();
      count += batch.length;
      this.demandEnd(count);
    }
    return Object.fromEntries(
      [...this.results]
        .filter(([{ width }]) => width > 0)
        .map(([{ node }, queue]) => [labelOf(node), queue]),
    );
  }

  /** The tokens on the edges. */
  tokens(): { node: string; port: string; value: bigint }[] {
    return [...this.queues].flatMap(([{ to, port }, queue]) =>
      queue.map((value) => ({ node: to.path, port, value })),
    );
  }

  private given(set: Record<string, bigint>, { node, path, location }: Cell): bigint {
    if (Object.hasOwn(set, labelOf(node))) return set[labelOf(node)];
    throw new CheckError(`deadlock: the input '${labelOf(node)}' (${path}) has no token`, location);
  }

  private wake(cell: Cell): void {
    if (this.isPending.size < this.isPending.add(cell).size) this.pending.push(cell);
  }

  private settle(): void {
    const { pending } = this;
    const { choose, limit = 10_000_000 } = this.options;
    while (pending.length > 0) {
      const at = choose?.(pending.length) ?? pending.length - 1;
      const cell = pending[at];
      pending[at] = pending.at(-1)!;
      pending.pop();
      this.isPending.delete(cell);
      if (!this.fire(cell)) continue;
      if (++this.firings > limit)
        throw new CheckError(
          `the graph has not ended after ${limit} firings; the last was ${cell.path}`,
          cell.location,
        );
    }
  }

  /** The ports from which it takes a token next. */
  private needed(cell: Cell): Wire[] {
    if (!isJoin(cell)) return cell.inputs;
    const [control] = this.queues.get(cell.inputs[0])!;
    return control === undefined
      ? [cell.inputs[0]]
      : [cell.inputs[0], cell.inputs[1 + (control === FROM_OUTSIDE ? 0 : selected(cell, control))]];
  }

  private fire(cell: Cell): boolean {
    const { capacity } = this.options;
    const taken = this.needed(cell);
    const values = taken.map((wire) => this.queues.get(wire)![0]);
    if (values.includes(undefined!) || this.supplies.get(cell)?.length === 0) return false;
    const given = cell.outputs[isSplit(cell) ? selected(cell, values[0]) : 0];
    if (
      capacity &&
      given.some((wire) => this.queues.get(wire)!.length - Number(taken.includes(wire)) >= capacity)
    )
      return false;
    const result = this.resultOf(cell, values);
    if (result === undefined) return !this.starved.add(cell);
    this.supplies.get(cell)?.shift();
    this.wake(cell);
    for (const wire of taken) {
      this.queues.get(wire)!.shift();
      if (capacity) this.wake(wire.from);
    }
    for (const wire of given) {
      this.queues.get(wire)!.push(wire.isData ? result : 0n);
      this.wake(wire.to);
    }
    return true;
  }

  private resultOf(cell: Cell, values: bigint[]): bigint | undefined {
    const { options } = this;
    const address = (): number =>
      cell.array!.bits.reduce(
        (high, bits, at) => high * 2 ** bits + Number(BigInt.asUintN(bits, values[at])),
        0,
      );
    switch (cell.kind) {
      case 'operation':
        return evaluate(this.shapes.get(cell)!, values.slice(0, cell.arity));
      case 'input':
        return this.supplies.get(cell)![0];
      case 'constant':
        return this.constants.get(cell);
      case 'retrieve':
        return this.arrays.get(cell.array!)!.get(address()) ?? 0n;
      case 'get': {
        const value = options.get?.(cell.terminal!.name);
        return value && BigInt.asUintN(cell.width, value);
      }
      case 'cycle':
        return options.cycle?.() === false ? undefined : 0n;
      case 'update':
        this.arrays.get(cell.array!)!.set(address(), values[cell.arity - 1]);
        break;
      case 'put':
        options.put?.(cell.terminal!.name, values[0]);
        break;
      case 'output':
        this.results.get(cell)!.push(values[0]);
    }
    return values[isSplit(cell) || isJoin(cell) ? 1 : 0];
  }

  /** In a checked graph, only the world outside can withhold a token. */
  private demandEnd(count: number): void {
    const [cell] = this.starved;
    if (cell) {
      const what = cell.terminal
        ? `the terminal '${cell.terminal.name}' has no more values for`
        : 'no further cycle is granted to';
      throw new CheckError(`deadlock in execution ${count}: ${what} ${cell.path}`, cell.location);
    }
    for (const [output, queue] of this.results)
      if (queue.length < count) throw this.deadlockBefore(output);
  }

  /** Follows empty ports upstream, as far as they lead. */
  private deadlockBefore(output: Cell): CheckError {
    const emptyAt = (cell: Cell): Wire | undefined =>
      this.needed(cell).find((wire) => this.queues.get(wire)!.length === 0);
    const path = new Set([emptyAt(output)!]);
    for (const { from } of path) if (emptyAt(from)) path.add(emptyAt(from)!);
    const { to, port } = [...path].at(-1)!;
    return new CheckError(`deadlock: the port ${port} of ${to.path} gets no token`, to.location);
  }
}

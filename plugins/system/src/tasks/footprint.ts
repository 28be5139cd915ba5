/**
 * Which words a function reads and writes, whatever its data. It is run on ranges in place of
 * values: a counted loop is followed trip by trip, and a branch on data goes both ways.
 */
import { allOnes, calleesFirst, ControlFlow, findLoops, isAccess, isComputation } from '@cosyra/ir';
import { isConstant, isRegister, operationsOf, successorsOf, ValueTable } from '@cosyra/ir';
import type {
  Access,
  Block,
  Func,
  Location,
  Loop,
  Memory,
  Operand,
  Operation,
  Program,
  ValueId,
} from '@cosyra/ir';
import {
  among,
  anything,
  boundsOf,
  includes,
  onlyMember,
  rangeOfResult,
  union,
  type Range,
} from '@cosyra/transform';

/** Sets of words, as one bit for each. */
export interface Use {
  /** It may read them before it has written them. */
  reads: bigint;
  writes: bigint;
  /** It writes them on every path. */
  kills: bigint;
  read?: Location;
  written?: Location;
}

/** By memory. */
export type Footprint = Map<string, Use>;

export interface Scene {
  program: Program;
  /** The memories that matter. */
  tracked: Map<string, Memory>;
  tables: Map<string, Memory>;
}

/** Beyond this many steps, loops are no longer followed, and indices that depend on them can be anything. */
const FUEL = 1_500_000;

/** The most trips to follow of a loop that data can end. */
const MOST_UNCERTAIN_TRIPS = 64;

export function useOf(footprint: Footprint, memory: string): Use {
  if (!footprint.has(memory)) footprint.set(memory, { reads: 0n, writes: 0n, kills: 0n });
  return footprint.get(memory)!;
}

/** Takes each access, in callees too, to touch its whole memory. */
export function roughFootprint(
  operations: Operation[],
  scene: Scene,
  footprint: Footprint = new Map(),
): Footprint {
  const called = operations.flatMap((it) =>
    it.opcode === 'call' ? calleesFirst(scene.program, it.callee) : [],
  );
  for (const access of [...operations, ...[...new Set(called)].flatMap(operationsOf)].filter(
    isAccess,
  )) {
    const memory = scene.tracked.get(access.memory);
    if (memory) note(useOf(footprint, memory.name), access, allOnes(memory.depth));
  }
  return footprint;
}

export function findFootprint(func: Func, scene: Scene): Footprint {
  const flow = new ControlFlow(func);
  const isReducible = flow.order.every(({ label, terminator }) =>
    terminator.targets.every(
      (to) => flow.positionOf(to) > flow.positionOf(label) || flow.dominates(to, label),
    ),
  );
  return isReducible
    ? new RangeRun(func, flow, scene).run()
    : roughFootprint(operationsOf(func), scene);
}

function note(use: Use, { opcode, location }: Access, words: bigint): void {
  if (words === 0n) return;
  if (opcode === 'load') [use.reads, use.read] = [use.reads | words, use.read ?? location];
  else [use.writes, use.written] = [use.writes | words, location ?? use.written];
}

/** The words that have been written for certain, by memory. */
type Written = Map<string, bigint>;

interface Arrival {
  written: Written;
  phis: Range[];
}

class RangeRun {
  private readonly footprint: Footprint = new Map();
  private readonly values: ValueTable;
  private readonly loops: Map<string, Loop>;
  /** The operations of each block that touch a tracked memory, or bear on an index or a branch. */
  private readonly relevant: Map<Block, Operation[]>;
  private readonly ranges = new Map<ValueId, Range>();
  private readonly constants = new Map<Operand, Range>();
  private readonly arrivals = new Map<string, Arrival>();
  /** The loops that are running, with how often each may have been left. */
  private readonly leavings = new Map<Loop, number>();
  private atEnd?: Written;
  private fuel = FUEL;

  constructor(
    func: Func,
    private readonly flow: ControlFlow,
    private readonly scene: Scene,
  ) {
    this.values = new ValueTable(func);
    this.loops = new Map(findLoops(flow).map((loop) => [loop.header.label, loop]));
    this.relevant = this.findRelevant();
  }

  run(): Footprint {
    this.arrivals.set(this.flow.order[0].label, { written: new Map(), phis: [] });
    this.runBlocks(this.flow.order);
    for (const [memory, words] of this.atEnd ?? []) useOf(this.footprint, memory).kills = words;
    return this.footprint;
  }

  private touches(operation: Operation): boolean {
    return (
      operation.opcode === 'call' ||
      (isAccess(operation) && this.scene.tracked.has(operation.memory))
    );
  }

  private findRelevant(): Map<Block, Operation[]> {
    const { order } = this.flow;
    const phis = new Map(order.flatMap((block) => block.phis.map((phi) => [phi.id, phi])));
    const accesses = order
      .flatMap((block) => block.operations)
      .filter(isAccess)
      .filter((it) => this.touches(it));
    const needed = new Set([
      ...accesses.flatMap(({ operands, guard }) => [operands[0], guard]),
      ...order.map(({ terminator }) => terminator.operand),
    ]);
    for (const operand of needed) {
      if (typeof operand !== 'string') continue;
      const inputs =
        this.values.definitionOf(operand)?.operands ??
        Object.values(phis.get(operand)?.incoming ?? {});
      for (const input of inputs) needed.add(input);
    }
    return new Map(
      order.map((block) => [
        block,
        block.operations.filter((it) => needed.has(it.id) || this.touches(it)),
      ]),
    );
  }

  /** A block of an inner loop has no arrival left by the time that its turn comes here. */
  private runBlocks(blocks: Block[], own?: Loop): void {
    for (const block of blocks) {
      if (!this.arrivals.has(block.label)) continue;
      const loop = this.loops.get(block.label);
      if (loop && loop !== own) this.runLoop(loop);
      else this.runBlock(block);
    }
  }

  private runLoop(loop: Loop): void {
    const { header, blocks } = loop;
    const matters = blocks.some((block) =>
      this.relevant.get(block)!.some((it) => this.touches(it)),
    );
    this.leavings.set(loop, 0);
    for (let last: Range[] | undefined; this.arrivals.has(header.label);) {
      const arrival = this.arrivals.get(header.label)!;
      const isStuck = last?.every((range, at) => includes(range, arrival.phis[at]));
      const givesUp =
        !matters || isStuck || this.fuel <= 0 || this.leavings.get(loop)! > MOST_UNCERTAIN_TRIPS;
      if (givesUp) arrival.phis = header.phis.map(({ width }) => anything(width));
      last = arrival.phis;
      this.runBlocks(blocks, loop);
      if (givesUp) this.arrivals.delete(header.label);
    }
    this.leavings.delete(loop);
    // What was computed last need not be what the loop was left with.
    for (const block of blocks)
      for (const { id } of [...block.phis, ...this.relevant.get(block)!]) this.ranges.delete(id);
  }

  private runBlock(block: Block): void {
    const { written, phis } = this.arrivals.get(block.label)!;
    this.arrivals.delete(block.label);
    block.phis.forEach(({ id }, at) => this.ranges.set(id, phis[at]));
    const operations = this.relevant.get(block)!;
    this.fuel -= 1 + operations.length;
    for (const operation of operations) {
      if (isComputation(operation))
        this.ranges.set(
          operation.id,
          rangeOfResult(
            operation,
            operation.operands.map((it) => this.rangeOf(it)),
          ),
        );
      else if (isAccess(operation)) this.access(operation, written);
      else roughFootprint([operation], this.scene, this.footprint);
    }
    if (block.terminator.kind === 'return') this.atEnd = common(this.atEnd, written);
    this.targetsOf(block).forEach((to, at) =>
      this.go(block, to, at === 0 ? written : new Map(written)),
    );
  }

  private access(access: Access, written: Written): void {
    const index = this.rangeOf(access.operands[0]);
    const word = onlyMember(index);
    const table = this.scene.tables.get(access.memory);
    if (table && word !== undefined)
      this.ranges.set(
        access.id,
        among(table.width, [BigInt(table.contents[isRegister(table) ? 0 : Number(word)] ?? 0)]),
      );
    else this.ranges.delete(access.id);
    const memory = this.scene.tracked.get(access.memory);
    const guard = access.guard === undefined ? 1n : onlyMember(this.rangeOf(access.guard));
    if (!memory || guard === 0n) return;
    this.fuel -= memory.depth >> 12;
    const words = isRegister(memory) ? 1n : wordsOf(index, memory);
    const before = written.get(memory.name) ?? 0n;
    note(
      useOf(this.footprint, memory.name),
      access,
      access.opcode === 'load' ? words & ~before : words,
    );
    if (access.opcode === 'store' && guard === 1n && (word !== undefined || isRegister(memory)))
      written.set(memory.name, before | words);
  }

  private targetsOf(block: Block): string[] {
    const { kind, operand, targets, cases = [] } = block.terminator;
    const known =
      kind === 'branch' || kind === 'switch' ? onlyMember(this.rangeOf(operand!)) : undefined;
    if (known === undefined) return successorsOf(block);
    if (kind === 'branch') return [targets[known ? 0 : 1]];
    return [targets.at(cases.findIndex((value) => BigInt(value) === known))!];
  }

  private go(from: Block, to: string, written: Written): void {
    for (const [loop, count] of this.leavings)
      if (!loop.labels.has(to)) this.leavings.set(loop, count + 1);
    const other = this.arrivals.get(to);
    const phis = this.flow
      .block(to)
      .phis.map(({ incoming }, at) => union(other?.phis[at], this.rangeOf(incoming[from.label]))!);
    this.arrivals.set(to, { phis, written: common(other?.written, written) });
  }

  private rangeOf(operand: Operand): Range {
    if (!isConstant(operand))
      return this.ranges.get(operand) ?? anything(this.values.widthOf(operand));
    if (!this.constants.has(operand))
      this.constants.set(operand, among(operand.width, [BigInt(operand.value)]));
    return this.constants.get(operand)!;
  }
}

function common(one: Written | undefined, other: Written): Written {
  if (!one) return other;
  return new Map([...one].map(([memory, words]) => [memory, words & (other.get(memory) ?? 0n)]));
}

/** Words beyond the declared ones are left out, since C does not define them. */
function wordsOf(index: Range, { depth }: Memory): bigint {
  if (index.members)
    return index.members.reduce((words, at) => (at < depth ? words | (1n << at) : words), 0n);
  const { low, high } = boundsOf(index, false);
  const end = Math.min(depth, Number(high) + 1);
  return low < end ? ((1n << (BigInt(end) - low)) - 1n) << low : 0n;
}

/**
 * Where each value of a scheduled function is, cycle by cycle. A result is a wire in the cycle in
 * which it appears and in a register afterwards. Wiring is repeated wherever it is read, and the
 * top function's arguments stay at its ports, so neither is ever stored.
 */
import { ControlFlow, successorsOf } from '../functions/control-flow';
import type { Block, Func, Operand, ValueId } from '../functions/model';
import { inputsOf, isConstant, isWiring, ValueTable } from '../functions/values';
import { decisionOf } from './late-test';
import { stageCount, stateCount, type BlockSchedule } from './model';

/** A cycle of a block, or of one iteration. */
export interface Moment {
  label: string;
  cycle: number;
}

/** One copy of a value, and the states of its function in which nothing else may use its register. */
export interface Lifetime {
  id: ValueId;
  copy: number;
  width: number;
  states: Set<number>;
}

/** The moment at whose end a value can first be stored. */
interface Origin extends Moment {
  isPhi: boolean;
}

export class Storage {
  readonly values: ValueTable;
  private readonly flow: ControlFlow;
  private readonly origins = new Map<ValueId, Origin>();
  private readonly firstStates = new Map<string, number>();

  constructor(
    private readonly func: Func,
    private readonly schedules: Record<string, BlockSchedule>,
    isTop: boolean,
  ) {
    this.values = new ValueTable(func);
    this.flow = new ControlFlow(func);
    const entry = { label: func.blocks[0].label, cycle: -1, isPhi: false };
    if (!isTop) for (const { id } of func.parameters) this.origins.set(id, entry);
    let states = 0;
    for (const block of func.blocks) {
      this.firstStates.set(block.label, states);
      states += schedules[block.label].length;
      this.findOrigins(block);
    }
  }

  /** Which copy holds a value at a moment; nothing while it is on a wire or a port. */
  copyAt(id: ValueId, { label, cycle }: Moment): number | undefined {
    const origin = this.origins.get(id);
    if (!origin) return undefined;
    const overlaps = this.overlaps(origin.label);
    // After a pipeline, a phi's first copy holds what one more iteration would have started with.
    if (origin.label !== label) return overlaps && origin.isPhi ? 1 : 0;
    if (cycle === origin.cycle) return undefined;
    return overlaps
      ? Math.floor((cycle - origin.cycle - 1) / stateCount(this.schedules[label]))
      : 0;
  }

  /** The moment in which an operation's result appears. */
  originOf(id: ValueId): Moment {
    return this.origins.get(id)!;
  }

  /** Whether any of these operands is computed in the very cycle that reads it. */
  isChained(operands: Operand[], moment: Moment): boolean {
    return operands
      .flatMap((operand) => this.sourcesOf(operand))
      .some((id) => this.origins.has(id) && this.copyAt(id, moment) === undefined);
  }

  /** The cycle of its own block at whose end a copy is written. */
  writeCycle(id: ValueId, copy: number): number {
    const { label, cycle } = this.origins.get(id)!;
    return cycle + copy * stateCount(this.schedules[label]);
  }

  /** Whether a block's iterations overlap. A pipeline of one stage is an ordinary loop. */
  overlaps(label: string): boolean {
    return stageCount(this.schedules[label]) > 1;
  }

  /** The values that an operand is wired from: itself, unless it is wiring or a constant. */
  sourcesOf(operand: Operand): ValueId[] {
    const sources = new Set(isConstant(operand) ? [] : [operand]);
    const found: ValueId[] = [];
    for (const id of sources) {
      const definition = this.values.definitionOf(id);
      if (!definition || !isWiring(definition)) found.push(id);
      else for (const input of definition.operands) if (!isConstant(input)) sources.add(input);
    }
    return found;
  }

  /** Every copy that needs a register. */
  lifetimes(): Lifetime[] {
    const copies = new Map<ValueId, Lifetime[]>();
    const walked = new Map<ValueId, Set<string>>();
    const read = (id: ValueId, moment: Moment): void => {
      const copy = this.copyAt(id, moment);
      if (copy === undefined) return;
      if (!copies.has(id)) copies.set(id, []);
      if (!walked.has(id)) walked.set(id, new Set());
      const known = copies.get(id)!;
      while (known.length <= copy) known.push(this.newLifetime(id, known.length));
      this.extend(known[copy], moment, walked.get(id)!);
    };
    for (const block of this.func.blocks) {
      for (const [operand, cycle] of this.readsOf(block)) {
        for (const id of this.sourcesOf(operand)) read(id, { label: block.label, cycle });
      }
    }
    return [...copies.values()].flat();
  }

  /** Each operand that a block reads, with the cycle. */
  *readsOf(block: Block): Iterable<[Operand, number]> {
    const { label } = block;
    const schedule = this.schedules[label];
    for (const operation of block.operations) {
      if (isWiring(operation)) continue;
      for (const input of inputsOf(operation))
        yield [input, schedule.operations[operation.id].start];
    }
    const { operand, cycle } = decisionOf(block, schedule);
    if (operand !== undefined) yield [operand, cycle];
    for (const target of successorsOf(block)) {
      const carries =
        target === label && this.overlaps(label) ? schedule.pipeline!.carries : undefined;
      for (const { id, incoming } of this.flow.block(target).phis) {
        yield [incoming[label], carries?.[id] ?? schedule.length - 1];
      }
    }
  }

  private findOrigins({ label, phis, operations, terminator }: Block): void {
    const { pipeline, operations: slots } = this.schedules[label];
    for (const { id } of phis) {
      const cycle = this.overlaps(label)
        ? pipeline!.carries[id] - pipeline!.initiationInterval
        : -1;
      this.origins.set(id, { label, cycle, isPhi: true });
    }
    for (const { id, opcode } of operations) {
      // A call's result arrives with the return, on the way into the next block.
      const moment =
        opcode === 'call'
          ? { label: terminator.targets[0], cycle: -1 }
          : { label, cycle: slots[id].start + slots[id].latency };
      this.origins.set(id, { ...moment, isPhi: false });
    }
  }

  /** A write spoils the register for whatever state comes next, whether or not the value is read there. */
  private newLifetime(id: ValueId, copy: number): Lifetime {
    const { label, cycle } = this.origins.get(id)!;
    const lifetime = { id, copy, width: this.values.widthOf(id), states: new Set<number>() };
    const isLast = cycle === this.schedules[label].length - 1;
    if (this.overlaps(label) || !isLast) this.occupy(lifetime, label, cycle + 1, cycle + 1);
    if (this.overlaps(label) || isLast) {
      for (const target of successorsOf(this.flow.block(label)))
        this.occupy(lifetime, target, 0, 0);
    }
    return lifetime;
  }

  /** Walks back from a read to the definition. `walked` holds the blocks that the value outlives. */
  private extend(lifetime: Lifetime, read: Moment, walked: Set<string>): void {
    const origin = this.origins.get(lifetime.id)!;
    const pending = [read];
    for (let moment = pending.pop(); moment; moment = pending.pop()) {
      const isHome = moment.label === origin.label;
      this.occupy(lifetime, moment.label, isHome ? origin.cycle + 1 : 0, moment.cycle);
      if (isHome) continue;
      for (const { label } of this.flow.predecessorsOf(moment.label)) {
        if (walked.has(label)) continue;
        walked.add(label);
        pending.push({ label, cycle: this.schedules[label].length - 1 });
      }
    }
  }

  /** All the cycles of a pipeline happen at once, so it counts as one state. */
  private occupy({ states }: Lifetime, label: string, first: number, last: number): void {
    const base = this.firstStates.get(label)!;
    if (this.overlaps(label)) states.add(base);
    else for (let cycle = first; cycle <= last; cycle++) states.add(base + cycle);
  }
}

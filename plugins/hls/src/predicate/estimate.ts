/** A quick guess at the cycles that a region would take as one block, so that many regions can be tried. */
import { inputsOf, isAccess, isConstant, successorsOf } from '@cosyra/ir';
import type { Access, Block, Operand, Operation, Timing, ValueId, ValueTable } from '@cosyra/ir';
import type { Technology } from '../timing/technology';

export class Estimator {
  private readonly timings = new Map<Operation, Timing>();

  constructor(
    readonly technology: Technology,
    readonly values: ValueTable,
  ) {}

  /** `region` is in reverse postorder. */
  cyclesOf(region: Block[]): number {
    return new Sketch(this).lengthOf(region);
  }

  timingOf(operation: Operation): Timing {
    if (!this.timings.has(operation))
      this.timings.set(operation, this.technology.timingOf(operation, this.values));
    return this.timings.get(operation)!;
  }
}

interface MemoryUse {
  /** The first cycles in which the next load and the next store may start. */
  nextLoad: number;
  nextStore: number;
  accesses: number[];
}

/** Starts everything as soon as possible. Times count cycles, with the part of one as a fraction. */
class Sketch {
  private readonly arrivals = new Map<ValueId, number>();
  private readonly memories = new Map<string, MemoryUse>();
  /** For each block ahead, when it is known whether the pass goes there. */
  private readonly decided = new Map<string, number>();
  private earliest = 0;
  private latest = 0;

  constructor(private readonly estimator: Estimator) {}

  lengthOf(region: Block[]): number {
    const { technology, values } = this.estimator;
    for (const block of region) {
      let predicate = this.decided.get(block.label) ?? 0;
      if (block !== region[0]) this.merge(block, predicate);
      this.decided.delete(block.label);
      if (this.decided.size === 0) predicate = 0;
      for (const operation of block.operations) this.place(operation, predicate);
      const { terminator } = block;
      const known = Math.max(
        predicate,
        terminator.operand === undefined ? 0 : this.arrivalOf([terminator.operand]),
      );
      const time = this.after(known, technology.decisionDelay(terminator, values));
      for (const label of successorsOf(block))
        this.decided.set(label, Math.max(time, this.decided.get(label) ?? 0));
    }
    return Math.floor(this.latest) + 1;
  }

  private merge({ phis }: Block, predicate: number): void {
    for (const { id, width, incoming } of phis) {
      const inputs = Object.values(incoming);
      const delay =
        Math.ceil(Math.log2(inputs.length)) *
        this.estimator.technology.model.delay('select', width);
      this.arrivals.set(id, this.after(Math.max(predicate, this.arrivalOf(inputs)), delay));
    }
  }

  private place(operation: Operation, predicate: number): void {
    const { latency, delay, outputDelay = 0, resources } = this.estimator.timingOf(operation);
    const ready = Math.max(
      this.arrivalOf(inputsOf(operation)),
      operation.width === 0 ? predicate : 0,
    );
    let time = this.after(ready, delay);
    if (isAccess(operation))
      time = this.after(
        Math.max(time, this.reserve(operation, Math.floor(time), resources?.length ?? Infinity)),
        0,
      );
    if (latency > 0) time = this.after(Math.floor(time) + latency, outputDelay);
    if (operation.opcode === 'call')
      time = this.earliest = this.after(Math.floor(this.latest) + 1, 0);
    this.arrivals.set(operation.id, time);
  }

  private reserve({ memory, opcode }: Access, earliest: number, ports: number): number {
    if (!this.memories.has(memory))
      this.memories.set(memory, { nextLoad: 0, nextStore: 0, accesses: [] });
    const use = this.memories.get(memory)!;
    let cycle = Math.max(earliest, opcode === 'load' ? use.nextLoad : use.nextStore);
    while ((use.accesses[cycle] ?? 0) >= ports) cycle++;
    use.accesses[cycle] = (use.accesses[cycle] ?? 0) + 1;
    use.nextStore = Math.max(use.nextStore, cycle);
    // A register's new value is forwarded, and its stores are merged.
    if (opcode === 'store' && ports < Infinity) use.nextLoad = use.nextStore = cycle + 1;
    return cycle;
  }

  private arrivalOf(operands: Operand[]): number {
    return operands.reduce(
      (time: number, operand) =>
        isConstant(operand) ? time : Math.max(time, this.arrivals.get(operand) ?? 0),
      this.earliest,
    );
  }

  private after(ready: number, delay: number): number {
    // Just under the true share, so that a full cycle does not reach into the next.
    const share = (0.999 * delay) / this.estimator.technology.budget;
    const time = (ready % 1) + share < 1 ? ready + share : Math.ceil(ready) + share;
    this.latest = Math.max(this.latest, time);
    return time;
  }
}

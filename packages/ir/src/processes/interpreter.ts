/** Runs processes cycle by cycle. Each thread is a generator that yields at the end of a cycle. */
import type { Location, Problem } from '../diagnostics';
import { allOnes, evaluate } from '../operators';
import type { Term, TimingConstraint } from './model';
import { stepsWithin, type MachineStep, type ProcessSystem, type StepOf } from './system';

interface Thread {
  /** Whether a timed action has taken this cycle, and whether nothing at all has happened in it. */
  isOccupied: boolean;
  isFresh: boolean;
}

/** It returns the name of the scope that is being left, if one is. */
type Run = Generator<undefined, string | undefined>;

type Effect = (thread: Thread) => number | undefined;

interface Prepared {
  step: MachineStep;
  effect: Effect;
  parts: Prepared[];
  /** The name of a scope. */
  ends?: string;
  atOnce?: (thread: Thread) => string | undefined;
}

export class ProcessInterpreter {
  /** The cycles so far. */
  cycle = 0;
  /** The first breach of each timing constraint. */
  readonly breaches = new Map<TimingConstraint, Problem>();
  /** Is told of each step before it runs, with the number of its machine. */
  observer?: (step: MachineStep, machine: number) => void;
  /** Is told of each step that has given a variable or a word another value. */
  onChange?: (step: StepOf<'set'>, machine: number) => void;
  /** Gives what a machine reads as a net or a variable, in place of its value. */
  onRead?: (name: string, value: bigint, machine: number) => bigint;
  private readonly cells = new Map<string, { value?: bigint }>();
  private readonly prepared = new Map<MachineStep, Prepared>();
  private readonly nets: (() => void)[];
  private readonly arrays = new Map<string, bigint[]>();
  private readonly marks = new Map<string, number[]>();
  private readonly runs: Run[];
  private readonly places: (Location | undefined)[] = [];
  private running = 0;
  private isRunning = false;

  constructor(readonly system: ProcessSystem) {
    for (const { name, depth, initial = [] } of system.machines.flatMap(
      ({ variables }) => variables,
    )) {
      if (depth === undefined) this.cellOf(name).value = BigInt(initial[0] ?? 0);
      else this.arrays.set(name, initial.map(BigInt));
    }
    this.nets = system.nets.map(({ name, value }) => {
      const [cell, source] = [this.cellOf(name), this.compile(value!)];
      return () => void (cell.value = source());
    });
    this.runs = system.machines.map(({ body }) =>
      this.run(this.prepare(body), { isOccupied: false, isFresh: true }),
    );
  }

  /** One cycle. It takes a value for each input, and gives the outputs as they are during the cycle. */
  step(inputs: readonly bigint[]): bigint[] {
    const outputs = this.settle(inputs);
    this.isRunning = true;
    for (this.running = 0; this.running < this.runs.length; this.running++)
      this.runs[this.running].next();
    this.isRunning = false;
    this.cycle++;
    return outputs;
  }

  /** The outputs that the next cycle would have with these inputs. */
  settle(inputs: readonly bigint[]): bigint[] {
    const { system } = this;
    for (const [at, { name, width }] of system.inputs.entries())
      this.cellOf(name).value = BigInt.asUintN(width, inputs[at]);
    for (const update of this.nets) update();
    return system.outputs.map(({ name }) => this.valueOf(name)!);
  }

  /** A variable after the last cycle, or a net during it. */
  valueOf(name: string): bigint | undefined {
    return this.cells.get(name)?.value;
  }

  /** For each machine, the last action that it reached. */
  positions(): { machine: string; location?: Location }[] {
    return this.system.machines.map(({ name }, at) => ({
      machine: name,
      location: this.places[at],
    }));
  }

  /** A term's value at this moment. */
  evaluate(term: Term): bigint {
    return this.compile(term)();
  }

  private compile(term: Term): () => bigint {
    if (term.kind === 'literal') {
      const value = BigInt(term.value);
      return () => value;
    }
    if (term.kind === 'word') {
      const [words, index] = [this.arrays.get(term.name)!, this.compile(term.operands[0])];
      return () => words[Number(index())] ?? 0n;
    }
    if (term.kind !== 'apply') {
      const [{ name }, cell] = [term, this.cellOf(term.name)];
      return () =>
        this.onRead && this.isRunning ? this.onRead(name, cell.value!, this.running) : cell.value!;
    }
    const { operator, width, low } = term;
    const shape = { operator, width, low, operandWidths: term.operands.map((it) => it.width) };
    const operands = term.operands.map((operand) => this.compile(operand));
    const [first, second] = operands;
    if (operands.length === 1) return () => evaluate(shape, [first()]);
    if (operands.length === 2) return () => evaluate(shape, [first(), second()]);
    return () =>
      evaluate(
        shape,
        operands.map((operand) => operand()),
      );
  }

  private cellOf(name: string): { value?: bigint } {
    return this.cells.get(name) ?? this.cells.set(name, {}).get(name)!;
  }

  private enter(step: MachineStep, location?: Location): void {
    if (location) this.places[this.running] = location;
    this.observer?.(step, this.running);
  }

  /** What a step does itself. If it chooses, that gives the place of the step to run. */
  private effectOf(step: MachineStep): Effect {
    if (step.kind === 'mark') return () => void this.mark(step.tag);
    if (step.kind === 'set') return this.setter(step);
    if (step.kind !== 'choose') return () => undefined;
    const selector = this.compile(step.selector);
    const arms = new Map(step.values.flatMap((values, at) => values.map((it) => [BigInt(it), at])));
    return (thread) => {
      thread.isFresh = false;
      return arms.get(selector()) ?? step.values.length;
    };
  }

  /** A step that can never wait is a plain function, which is several times faster than a generator. */
  private prepare(step: MachineStep): Prepared {
    if (this.prepared.has(step)) return this.prepared.get(step)!;
    const [effect, parts] = [this.effectOf(step), stepsWithin(step).map((it) => this.prepare(it))];
    const mayWait =
      step.kind === 'occupy' ||
      step.kind === 'loop' ||
      step.kind === 'fork' ||
      parts.some((it) => !it.atOnce);
    const { location } = step;
    const [ends, leaves] = ['scope', 'leave'].map((kind) =>
      step.kind === kind && 'name' in step ? step.name : undefined,
    );
    const atOnce = (thread: Thread): string | undefined => {
      this.enter(step, location);
      const chosen = effect(thread);
      if (chosen !== undefined) return parts[chosen].atOnce!(thread);
      for (const part of parts) {
        const leaving = part.atOnce!(thread);
        if (leaving !== undefined) return leaving === ends ? undefined : leaving;
      }
      return leaves;
    };
    this.prepared.set(step, { step, effect, parts, ends, atOnce: mayWait ? undefined : atOnce });
    return this.prepared.get(step)!;
  }

  private *run({ step, effect, parts, ends, atOnce }: Prepared, thread: Thread): Run {
    if (atOnce) return atOnce(thread);
    this.enter(step, step.location);
    switch (step.kind) {
      case 'occupy':
        if (thread.isOccupied) yield;
        return void Object.assign(thread, { isOccupied: true, isFresh: false });
      case 'fork':
        return yield* this.fork(parts, thread);
      case 'choose':
        return yield* this.run(parts[effect(thread)!], thread);
      case 'loop':
        return yield* this.repeat(parts[0], thread);
      default:
        for (const part of parts) {
          const leaving = part.atOnce ? part.atOnce(thread) : yield* this.run(part, thread);
          if (leaving !== undefined) return leaving === ends ? undefined : leaving;
        }
        return undefined;
    }
  }

  private *repeat(body: Prepared, thread: Thread): Run {
    for (let waits = !thread.isFresh; ; waits = true) {
      if (waits) yield;
      Object.assign(thread, { isOccupied: false, isFresh: true });
      const leaving = yield* this.run(body, thread);
      if (leaving !== undefined) return leaving;
    }
  }

  private *fork(steps: Prepared[], thread: Thread): Run {
    let branches = steps.map((step) => {
      const own = { ...thread };
      return { own, run: this.run(step, own) };
    });
    for (;;) {
      const unfinished = branches.filter(({ run }) => !run.next().done);
      if (unfinished.length === 0) break;
      branches = unfinished;
      yield;
    }
    return void Object.assign(thread, {
      isOccupied: branches.some(({ own }) => own.isOccupied),
      isFresh: false,
    });
  }

  private setter(step: StepOf<'set'>): Effect {
    const { name, index, low, width } = step.place;
    const [source, address] = [this.compile(step.value), index && this.compile(index)];
    const [words, cell] = index ? [this.arrays.get(name)] : [undefined, this.cellOf(name)];
    const shift = BigInt(low);
    const kept = ~(allOnes(width) << shift);
    return (thread) => {
      thread.isFresh = false;
      const at = address ? Number(address()) : 0;
      const old = (words ? words[at] : cell!.value) ?? 0n;
      const value = (old & kept) | (source() << shift);
      if (value === old) return undefined;
      if (words) words[at] = value;
      else cell!.value = value;
      return void this.onChange?.(step, this.running);
    };
  }

  /** The nth start of one tag belongs with the nth of the other. */
  private mark(tag: string): void {
    if (!this.marks.has(tag)) this.marks.set(tag, []);
    const count = this.marks.get(tag)!.push(this.cycle);
    for (const constraint of this.system.machines[this.running].constraints) {
      const { bound, from, to = from, cycles, location } = constraint;
      if ((from !== tag && to !== tag) || this.breaches.has(constraint)) continue;
      const [start, end] = [
        this.marks.get(from)?.[count - (constraint.to ? 1 : 2)],
        this.marks.get(to)?.[count - 1],
      ];
      if (
        start === undefined ||
        end === undefined ||
        (bound === 'least' ? end - start >= cycles : end - start <= cycles)
      )
        continue;
      const message = `${to} starts in cycle ${end}, ${end - start} after ${constraint.to ? from : 'its last start'}, but at ${bound} ${cycles} may pass`;
      this.breaches.set(constraint, { message, location });
    }
  }
}

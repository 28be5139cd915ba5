/** Runs processes cycle by cycle. Each thread is a generator that yields at the end of a cycle. */
import type { Location, Problem } from '../diagnostics';
import { allOnes, evaluate } from '../operators';
import type { Term, TimingConstraint } from './model';
import type { MachineStep, ProcessSystem, StepOf } from './system';

interface Thread {
  /** Whether a timed action has taken this cycle, and whether nothing at all has happened in it. */
  isOccupied: boolean;
  isFresh: boolean;
}

/** It returns the name of the scope that is being left, if one is. */
type Run = Generator<undefined, string | undefined>;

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
  private readonly values = new Map<string, bigint>();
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
      if (depth === undefined) this.values.set(name, BigInt(initial[0] ?? 0));
      else this.arrays.set(name, initial.map(BigInt));
    }
    this.runs = system.machines.map(({ body }) =>
      this.run(body, { isOccupied: false, isFresh: true }),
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
    const { system, values } = this;
    system.inputs.forEach(({ name, width }, at) =>
      values.set(name, BigInt.asUintN(width, inputs[at])),
    );
    for (const { name, value } of system.nets) values.set(name, this.evaluate(value!));
    return system.outputs.map(({ name }) => values.get(name)!);
  }

  /** A variable after the last cycle, or a net during it. */
  valueOf(name: string): bigint | undefined {
    return this.values.get(name);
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
    if (term.kind === 'literal') return BigInt(term.value);
    if (term.kind === 'word')
      return this.arrays.get(term.name)![Number(this.evaluate(term.operands[0]))] ?? 0n;
    if (term.kind !== 'apply') {
      const value = this.values.get(term.name)!;
      return this.onRead && this.isRunning ? this.onRead(term.name, value, this.running) : value;
    }
    const { operator, width, operands, low } = term;
    const shape = { operator, width, low, operandWidths: operands.map((operand) => operand.width) };
    return evaluate(
      shape,
      operands.map((operand) => this.evaluate(operand)),
    );
  }

  private *run(step: MachineStep, thread: Thread): Run {
    this.places[this.running] = step.location ?? this.places[this.running];
    this.observer?.(step, this.running);
    switch (step.kind) {
      case 'set':
        thread.isFresh = false;
        return void this.set(step);
      case 'occupy':
        if (thread.isOccupied) yield;
        return void Object.assign(thread, { isOccupied: true, isFresh: false });
      case 'mark':
        return void this.mark(step.tag);
      case 'sequence':
        for (const part of step.steps) {
          const leaving = yield* this.run(part, thread);
          if (leaving !== undefined) return leaving;
        }
        return undefined;
      case 'fork':
        return yield* this.fork(step.steps, thread);
      case 'choose': {
        const value = `${this.evaluate(step.selector)}`;
        thread.isFresh = false;
        return yield* this.run(
          step.steps.at(step.values.findIndex((values) => values.includes(value)))!,
          thread,
        );
      }
      case 'loop':
        return yield* this.repeat(step.body, thread);
      case 'scope': {
        const leaving = yield* this.run(step.body, thread);
        return leaving === step.name ? undefined : leaving;
      }
      case 'leave':
        return step.name;
      case 'call':
        return yield* this.run(step.body, thread);
    }
  }

  private *repeat(body: MachineStep, thread: Thread): Run {
    for (let waits = !thread.isFresh; ; waits = true) {
      if (waits) yield;
      Object.assign(thread, { isOccupied: false, isFresh: true });
      const leaving = yield* this.run(body, thread);
      if (leaving !== undefined) return leaving;
    }
  }

  private *fork(steps: MachineStep[], thread: Thread): Run {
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

  private set(step: StepOf<'set'>): void {
    const { name, index, low, width } = step.place;
    const words = index && this.arrays.get(name)!;
    const at = index ? Number(this.evaluate(index)) : 0;
    const old = (words ? words[at] : this.values.get(name)) ?? 0n;
    const shift = BigInt(low);
    const value = (old & ~(allOnes(width) << shift)) | (this.evaluate(step.value) << shift);
    if (value === old) return;
    if (words) words[at] = value;
    else this.values.set(name, value);
    this.onChange?.(step, this.running);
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

/**
 * Finds the processes that will wait for ever, whatever the inputs do, even while others run on.
 * It runs further cycles and marks all that may yet change: the inputs, what is seen to change, what
 * is computed from those, and all variables of a process whose path depends on them. Once a cycle
 * adds no mark, the rest is constant for good. So a report is certain, but a deadlock in which a
 * process keeps counting is missed.
 */
import { allOnes, namesIn, signal, sliceTerm } from '@cosyra/ir';
import type { MachineStep, Problem, ProcessInterpreter, StepOf, Term } from '@cosyra/ir';

const MOST_LISTED = 8;

/** It moves the interpreter on. */
export function findDeadlock(
  interpreter: ProcessInterpreter,
  inputs: bigint[],
): Problem | undefined {
  const { cycle, system } = interpreter;
  const nets = new Set(system.nets.map(({ name }) => name));
  const waits = [...new Prognosis(interpreter).stuckPaths(inputs)].flatMap(([machine, path]) =>
    path.filter(isLoopTest).flatMap(({ selector, reason, mayLast, location }) => {
      const watched = [...new Set(namesIn(selector))].filter((name) => nets.has(name));
      if (watched.length === 0) return [];
      const what = reason ?? `for ${watched.map((name) => `'${name}'`).join(' or ')} to change`;
      return { message: `${system.machines[machine].name} waits ${what}`, location, mayLast };
    }),
  );
  const first = waits.find(({ mayLast }) => !mayLast);
  if (!first) return undefined;
  const listed = waits.slice(0, MOST_LISTED).map(({ message }) => message);
  return {
    message: `deadlock by cycle ${cycle}: ${listed.join('; ')}${waits.length > MOST_LISTED ? '; and others' : ''}`,
    location: first.location,
    notes: waits.map(({ message, location }) => ({ message: `${message} here`, location })),
  };
}

function isLoopTest(step: MachineStep): step is StepOf<'choose'> {
  return (
    step.kind === 'choose' && step.steps.some((arm) => arm.kind === 'leave' && arm.name === 'loop')
  );
}

class Prognosis {
  private readonly changing: Set<string>;
  private readonly moving = new Set<number>();

  constructor(private readonly interpreter: ProcessInterpreter) {
    this.changing = new Set(interpreter.system.inputs.map(({ name }) => name));
  }

  /** For each machine that can never move on, the steps that it repeats in every cycle. */
  stuckPaths(inputs: bigint[]): Map<number, MachineStep[]> {
    const { interpreter, changing, moving } = this;
    let paths = this.runCycle(inputs);
    for (let marks = -1; marks < changing.size + moving.size;) {
      marks = changing.size + moving.size;
      const earlier = paths;
      paths = this.runCycle(inputs);
      paths.forEach((path, at) => {
        const isSame =
          path.length === earlier[at].length &&
          path.every((step, place) => step === earlier[at][place]);
        if (!isSame) moving.add(at);
      });
      for (const at of moving)
        for (const { name } of interpreter.system.machines[at].variables) changing.add(name);
    }
    return new Map([...paths.entries()].filter(([at]) => !moving.has(at)));
  }

  private runCycle(inputs: bigint[]): MachineStep[][] {
    const { interpreter, changing, moving } = this;
    const paths = interpreter.system.machines.map((): MachineStep[] => []);
    interpreter.settle(inputs);
    for (const { name, value } of interpreter.system.nets)
      if (this.mayChange(value!)) changing.add(name);
    interpreter.observer = (step, machine) => {
      if (moving.has(machine)) return;
      paths[machine].push(step);
      if (step.kind === 'choose' && this.mayChange(step.selector)) moving.add(machine);
      if (step.kind === 'set' && this.alters(step)) changing.add(step.place.name);
    };
    interpreter.step(inputs);
    interpreter.observer = undefined;
    return paths;
  }

  private alters({ place: { name, index, low, width }, value }: StepOf<'set'>): boolean {
    // One bit more than is needed, so that the slice is taken.
    const wide = low + width + 1;
    const old = sliceTerm(
      index ? { kind: 'word', name, width: wide, operands: [index] } : signal(name, wide),
      low,
      width,
    );
    return (
      this.mayChange(value) ||
      this.mayChange(old) ||
      this.interpreter.evaluate(old) !== this.interpreter.evaluate(value)
    );
  }

  /** A constant operand may decide the result, which is how a lock that is held masks new requests. */
  private mayChange(term: Term): boolean {
    if (term.kind === 'literal') return false;
    const operands = 'operands' in term ? term.operands : [];
    const changes = operands.map((operand) => this.mayChange(operand));
    if (term.kind !== 'apply') return this.changing.has(term.name) || changes.includes(true);
    if (!changes.includes(true)) return false;
    const isAlways = (at: number, value: bigint): boolean =>
      !changes[at] && this.interpreter.evaluate(operands[at]) === value;
    if (term.operator === 'select') return changes[0] || changes[isAlways(0, 1n) ? 1 : 2];
    if (term.operator !== 'and' && term.operator !== 'or') return true;
    return !operands.some((_, at) =>
      isAlways(at, term.operator === 'and' ? 0n : allOnes(term.width)),
    );
  }
}

/** The tree of a machine's steps, and the points in it at which a cycle can begin. */
import { indexWidth, stepsWithin, type MachineStep, type StepOf } from '@cosyra/ir';
import type { Layout } from './storage';

/** About to run a step; or within a fork, with a point for each branch that has not ended. */
export interface Point {
  step: MachineStep;
  branches?: (Point | undefined)[];
}

/** The calls that share a body. With several, a register says which is under way. */
export interface Routine {
  calls: StepOf<'call'>[];
  caller?: { register: string; width: number };
}

export class Outline {
  readonly parents = new Map<MachineStep, MachineStep>();
  /** By body. */
  readonly routines = new Map<MachineStep, Routine>();
  private readonly numbers = new Map<MachineStep, number>();

  constructor(root: MachineStep, layout: Layout) {
    this.visit(root);
    for (const routine of this.routines.values()) {
      const width = indexWidth(routine.calls.length);
      if (routine.calls.length > 1)
        routine.caller = {
          register: layout.register(`${routine.calls[0].name}_caller`, width),
          width,
        };
    }
  }

  /** The first step that does something, so that equal points look equal. */
  pointAt(step: MachineStep): Point {
    const [first] =
      step.kind === 'loop' || step.kind === 'scope' || step.kind === 'sequence'
        ? stepsWithin(step)
        : [];
    return first ? this.pointAt(first) : { step };
  }

  keyOf(point?: Point): string {
    return point
      ? `${this.numbers.get(point.step)}(${point.branches?.map((branch) => this.keyOf(branch)).join() ?? ''})`
      : '';
  }

  private visit(step: MachineStep): void {
    this.numbers.set(step, this.numbers.size);
    if (step.kind === 'call') {
      const isKnown = this.routines.has(step.body);
      if (!isKnown) this.routines.set(step.body, { calls: [] });
      this.routines.get(step.body)!.calls.push(step);
      if (!isKnown) this.visit(step.body);
      return;
    }
    for (const inner of stepsWithin(step)) {
      this.parents.set(inner, step);
      this.visit(inner);
    }
  }
}

/**
 * Counts what each process does in a run. A cycle in which a process changes none of its variables is
 * one in which it waits, and does not count.
 */
import { isOneOf, stepsWithin, subtermsOf, sumOf, WIRING } from '@cosyra/ir';
import type { Action, MachineStep, ProcessMachine, ProcessSystem } from '@cosyra/ir';
import type { RunWatcher, Term } from '@cosyra/ir';

export function termsOfStep(step: MachineStep): Term[] {
  if (step.kind === 'choose') return [step.selector];
  return step.kind === 'set' ? [step.value, ...(step.place.index ? [step.place.index] : [])] : [];
}

export function isOperation(term: Term): boolean {
  return term.kind === 'word' || (term.kind === 'apply' && !isOneOf(WIRING, term.operator));
}

/** An assignment or a test is one, beside its operators. */
function operationsIn(step: MachineStep): number {
  const terms = termsOfStep(step);
  return Math.min(1, terms.length) + terms.flatMap(subtermsOf).filter(isOperation).length;
}

const add = <Key>(counts: Map<Key, number>, key: Key): void =>
  void counts.set(key, (counts.get(key) ?? 0) + 1);

export class MachineProfile {
  /** Every step, each before those within it, with the action that it was made for. */
  readonly actions = new Map<MachineStep, Action | undefined>();
  readonly runs = new Map<MachineStep, number>();
  /** How often each variable changed. */
  readonly changes = new Map<string, number>();
  /** The cycles of work, by the action that each began with. */
  readonly cycles = new Map<Action | undefined, number>();
  private path: MachineStep[] = [];
  private last?: MachineStep;
  private hasChanged = false;

  constructor(readonly machine: ProcessMachine) {
    const visit = (step: MachineStep, around?: Action): void => {
      if (this.actions.has(step)) return;
      this.actions.set(step, step.action ?? around);
      for (const inner of stepsWithin(step)) visit(inner, step.action ?? around);
    };
    visit(machine.body);
  }

  runsOf(step: MachineStep): number {
    return this.runs.get(step) ?? 0;
  }

  /** The operations that ran, which is the computation load of Eles, Peng and Doboli. */
  loadOf(steps: Iterable<MachineStep> = this.runs.keys()): number {
    return sumOf(steps, (step) => this.runsOf(step) * operationsIn(step));
  }

  visit(step: MachineStep): void {
    this.path.push(step);
  }

  change(variable: string): void {
    this.hasChanged = true;
    add(this.changes, variable);
  }

  endCycle(): void {
    const { path, last } = this;
    if (this.hasChanged) {
      for (const step of path) add(this.runs, step);
      const first =
        last?.kind === 'occupy' ? last : path.find(({ kind }) => !GROUPS.includes(kind));
      add(this.cycles, this.actions.get(first!));
    }
    Object.assign(this, { path: [], last: path.at(-1) ?? last, hasChanged: false });
  }
}

const GROUPS = ['loop', 'scope', 'sequence', 'fork'];

export class Profiler implements RunWatcher {
  readonly machines: MachineProfile[];

  constructor({ machines }: ProcessSystem) {
    this.machines = machines.map((machine) => new MachineProfile(machine));
  }

  observer: RunWatcher['observer'] = (step, machine) => this.machines[machine].visit(step);
  onChange: RunWatcher['onChange'] = (step, machine) =>
    this.machines[machine].change(step.place.name);

  endCycle(): void {
    for (const machine of this.machines) machine.endCycle();
  }
}

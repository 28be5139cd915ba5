/**
 * Makes a procedure of a fragment that recurs. The procedure refers to its variables, so that all calls
 * share its states. Where the occurrences use different ones, the others copy to and from one of them.
 */
import {
  actionsIn,
  compound,
  countOperations,
  Footprints,
  mapChildActions,
  NameSupply,
  namesIn,
  signal,
  termsOf,
} from '@cosyra/ir';
import type { Action, Behaviour, Processes, ProcessVariable, Term, Terminal } from '@cosyra/ir';
import type { Occurrence, Row } from './candidates';
import { remembers, renamed, stepsOf } from './flatten';
import { exposedBy, type Liveness } from './liveness';

/** One variable of the fragment. */
interface Slot {
  variable: ProcessVariable;
  /** The variable that the procedure works on; a new one if absent. */
  host?: string;
  /** For each occurrence. */
  copies: { isIn: boolean; isOut: boolean }[];
}

export interface Plan {
  occurrences: Occurrence[];
  slots: Slot[];
  saving: number;
}

export class Extractor {
  private readonly footprints: Footprints;
  private readonly watched: Set<string>;

  /** `callCost` is what a call weighs, against 1 for each operation. */
  constructor(
    private readonly processes: Processes,
    private readonly process: Behaviour,
    private readonly liveness: Liveness,
    private readonly callCost: number,
  ) {
    this.footprints = new Footprints(processes, process);
    this.watched = new Set(process.connections?.flatMap(({ value }) => namesIn(value)));
  }

  /** Nothing if a procedure would behave differently. */
  plan(occurrences: Occurrence[]): Plan | undefined {
    const [{ steps, variables, row }] = occurrences;
    const fragment: Action = { kind: 'compound', order: 'serial', actions: steps };
    if (this.footprints.of(fragment).leaves.size > 0 || this.forksWithMemory(fragment))
      return undefined;
    const slots = variables.map((_, at) => this.slotOf(occurrences, at, fragment));
    const differ = occurrences.some((occurrence) =>
      occurrence.variables.some((name, at) => name !== variables[at]),
    );
    // A copy would hide changes from a connection or a parallel branch, and in a new cycle would put off a loop.
    const mayCopy = occurrences.every(({ variables: own }) =>
      own.every((name, at) => slots[at].host === name || !this.isWatched(name, row)),
    );
    const putsOff = ({ start }: Occurrence, at: number): boolean =>
      start === 0 && mayStartLoop(steps[0]) && slots.some(({ copies }) => copies[at].isIn);
    if ((differ && !mayCopy) || occurrences.some(putsOff)) return undefined;
    const copies = slots
      .flatMap((slot) => slot.copies)
      .reduce((count, { isIn, isOut }) => count + Number(isIn) + Number(isOut), 0);
    return {
      occurrences,
      slots,
      saving:
        (occurrences.length - 1) * countOperations(fragment) -
        occurrences.length * this.callCost -
        copies,
    };
  }

  /** Gives the process with calls in place of the occurrences, and the new procedure. */
  apply({ occurrences, slots }: Plan, name: string): [Behaviour, Behaviour] {
    const { process } = this;
    const variables = [...process.variables];
    const names = new NameSupply(
      [...process.terminals, ...variables].map((each) => each.name),
      '_',
    );
    const hosts = slots.map(({ variable: { name: stem, width, location }, host }) => {
      if (host === undefined) variables.push({ name: names.fresh(stem), width, location });
      return signal(host ?? variables.at(-1)!.name, width);
    });
    const [{ steps, variables: own }] = occurrences;
    const body = renamed(
      compound('serial', steps),
      new Map(own.map((variable, at) => [variable, hosts[at]])),
    );
    const terminals = this.terminalsOf(body, variables);
    const operands = terminals.map((terminal) => signal(terminal.name, terminal.width));
    const replacements = new Map<Action, Action[]>();
    occurrences.forEach((occurrence, at) => {
      const { location } = occurrence.steps[0];
      const copy = (target: Term, value: Term): Action => ({
        kind: 'assign',
        target,
        value,
        location,
      });
      const theirs = (slot: number): Term => signal(occurrence.variables[slot], hosts[slot].width);
      for (const step of occurrence.steps) replacements.set(step, []);
      replacements.set(occurrence.steps[0], [
        ...slots.flatMap(({ copies }, slot) =>
          copies[at].isIn ? copy(hosts[slot], theirs(slot)) : [],
        ),
        { kind: 'call', callee: name, operands, location },
        ...slots.flatMap(({ copies }, slot) =>
          copies[at].isOut ? copy(theirs(slot), hosts[slot]) : [],
        ),
      ]);
    });
    return [
      { ...process, variables, body: replace(process.body, replacements) },
      { kind: 'procedure', name, terminals, variables: [], body, location: steps[0].location },
    ];
  }

  /** Each branch of a parallel compound has its own variables of a procedure, which sharing would unite. */
  private forksWithMemory(fragment: Action): boolean {
    return actionsIn(fragment)
      .filter((action) => action.kind === 'compound' && action.order === 'parallel')
      .flatMap((fork) => actionsIn(fork))
      .some((action) => action.kind === 'call' && remembers(this.processes, action.callee));
  }

  private isWatched(name: string, { thread }: Row): boolean {
    return this.watched.has(name) || thread.contested.has(name);
  }

  private slotOf(occurrences: Occurrence[], at: number, fragment: Action): Slot {
    const { before, after } = this.liveness;
    const names = occurrences.map(({ variables }) => variables[at]);
    const variable = this.process.variables.find(({ name }) => name === names[0])!;
    const isSpare = (name: string, { steps, variables, row }: Occurrence): boolean =>
      !this.isWatched(name, row) &&
      !variables.includes(name) &&
      !before.get(steps[0])!.has(name) &&
      !after.get(steps.at(-1)!)!.has(name);
    const host = names.find((name) =>
      occurrences.every((occurrence, other) => names[other] === name || isSpare(name, occurrence)),
    );
    const isWritten = this.footprints.of(fragment).writes.has(names[0]);
    const copies = occurrences.map(({ steps }, other) => {
      const name = names[other];
      const isOut = name !== host && isWritten && after.get(steps.at(-1)!)!.has(name);
      return {
        isOut,
        isIn: name !== host && exposedBy(steps, this.processes, isOut ? [{ name }] : []).has(name),
      };
    });
    return { variable, host, copies };
  }

  private terminalsOf(body: Action, variables: ProcessVariable[]): Terminal[] {
    const actions = actionsIn(body);
    const used = new Set([
      ...actions.flatMap(termsOf).flatMap(namesIn),
      ...actions.flatMap((action) => ('channel' in action ? action.channel : [])),
    ]);
    const { writes } = this.footprints.of(body);
    const ports = this.process.terminals
      .filter(({ name }) => used.has(name))
      .map((terminal) => ({ ...terminal }));
    const referred = variables
      .filter(({ name }) => used.has(name))
      .map(({ name, width, depth, location }): Terminal => ({
        name,
        width,
        depth,
        direction: writes.has(name) ? 'inout' : 'in',
        kind: depth === undefined ? 'port' : 'value',
        location,
      }));
    return [...ports, ...referred];
  }
}

function mayStartLoop(action: Action): boolean {
  return (
    action.kind === 'loop' ||
    action.kind === 'call' ||
    (action.kind === 'compound' && action.actions.some(mayStartLoop))
  );
}

function replace(action: Action, replacements: ReadonlyMap<Action, Action[]>): Action {
  const within = (step: Action): Action[] => replacements.get(step) ?? [inner(step)];
  const inner = (step: Action): Action =>
    step.kind === 'compound' && step.order === 'serial'
      ? { ...step, actions: step.actions.flatMap(within) }
      : mapChildActions(step, (child) => replace(child, replacements));
  return compound('serial', stepsOf(action).flatMap(within));
}

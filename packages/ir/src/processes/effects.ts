/** What actions read and write and how long they take, and the order that this gives a data-parallel compound. */
import { childrenOf, compound, termsOf } from './actions';
import type { Action, Behaviour, Processes, Term } from './model';
import { namesIn, placeOf } from './terms';

export interface Footprint {
  reads: Set<string>;
  writes: Set<string>;
  /** The ports of timed reads, which keep their order among themselves. */
  samples: Set<string>;
  /** The tags outside the action that it may leave. */
  leaves: Set<string>;
  /** The most timed actions in a row; infinite if it may wait or repeat. */
  slots: number;
}

/** For the actions of one behaviour of a checked view. */
export class Footprints {
  private readonly known = new Map<Action, Footprint>();
  private readonly ports: Set<string>;

  constructor(
    private readonly processes: Processes,
    behaviour: Behaviour,
    private readonly calls = new Map<string, number>(),
  ) {
    this.ports = new Set(behaviour.terminals.map(({ name }) => name));
  }

  of(action: Action): Footprint {
    if (!this.known.has(action)) this.known.set(action, this.measure(action));
    return this.known.get(action)!;
  }

  /** Whether the second of two actions must follow the first. */
  depends(first: Action, second: Action): boolean {
    const [early, late] = [this.of(first), this.of(second)];
    const meet = (left: Set<string>, right: Set<string>): boolean =>
      [...left].some((name) => right.has(name));
    return (
      early.leaves.size + late.leaves.size > 0 ||
      meet(early.writes, late.reads) ||
      meet(early.writes, late.writes) ||
      meet(early.reads, late.writes) ||
      meet(early.samples, late.samples)
    );
  }

  /**
   * The serial actions that a data-parallel compound stands for. Timed actions go side by side in
   * the first layer that their dependences allow, and the others as early as they can between layers.
   */
  layersOf(actions: Action[]): Action[] {
    const isTimed = (action: Action): boolean => this.of(action).slots > 0;
    if (!actions.some(isTimed)) return actions;
    const levels: number[] = [];
    for (const [at, action] of actions.entries()) {
      const after = levels.reduce(
        (most, level, earlier) =>
          level > most && this.depends(actions[earlier], action) ? level : most,
        0,
      );
      levels[at] = after + Number(isTimed(action));
    }
    return [...new Set(levels)]
      .sort((left, right) => left - right)
      .flatMap((level) => {
        const members = actions.filter((_, at) => levels[at] === level);
        return [
          ...(level > 0 ? [compound('parallel', members.filter(isTimed))] : []),
          ...members.filter((each) => !isTimed(each)),
        ];
      });
  }

  private measure(action: Action): Footprint {
    const own: Footprint = {
      reads: new Set(),
      writes: new Set(),
      samples: new Set(),
      leaves: new Set(),
      slots: this.slotsOf(action),
    };
    const targets = this.targetsOf(action);
    for (const target of targets) own.writes.add(placeOf(target)!.name);
    const isOnlyWritten = (term: Term): boolean => action.kind !== 'call' && targets.includes(term);
    for (const term of termsOf(action)) {
      const read = isOnlyWritten(term) ? placeOf(term)!.index : term;
      for (const name of read ? namesIn(read) : []) own.reads.add(name);
    }
    if ('channel' in action) own.writes.add(action.channel);
    if (action.kind === 'leave') own.leaves.add(action.scope);
    if (own.slots > 0 && (action.kind === 'assign' || action.kind === 'call'))
      for (const name of own.reads) if (this.ports.has(name)) own.samples.add(name);
    for (const child of childrenOf(action)) {
      for (const field of ['reads', 'writes', 'samples', 'leaves'] as const)
        for (const name of this.of(child)[field]) own[field].add(name);
    }
    if (action.tag !== undefined) own.leaves.delete(action.tag);
    return own;
  }

  private targetsOf(action: Action): Term[] {
    if (action.kind !== 'call') return 'target' in action ? [action.target] : [];
    const { terminals } = behaviourNamed(this.processes, action.callee);
    return action.operands.filter(
      (_, at) => terminals[at].direction !== 'in' || terminals[at].kind === 'channel',
    );
  }

  private slotsOfCall(name: string): number {
    const { processes, calls } = this;
    const callee = behaviourNamed(processes, name);
    if (!calls.has(name))
      calls.set(name, new Footprints(processes, callee, calls).of(callee.body).slots);
    return calls.get(name)!;
  }

  private slotsOf(action: Action): number {
    const most = (actions: Action[]): number =>
      actions.reduce((slots, each) => Math.max(slots, this.of(each).slots), 0);
    switch (action.kind) {
      case 'assign':
        return Number(action.isTimed ?? false);
      case 'idle':
        return action.cycles;
      case 'send':
      case 'receive':
      case 'loop':
        return Infinity;
      case 'call':
        return this.slotsOfCall(action.callee);
      case 'compound': {
        if (action.order === 'parallel') return most(action.actions);
        const steps = action.order === 'serial' ? action.actions : this.layersOf(action.actions);
        return steps.reduce((slots, each) => slots + this.of(each).slots, 0);
      }
      default:
        return most(childrenOf(action));
    }
  }
}

export function behaviourNamed({ behaviours }: Processes, name: string): Behaviour {
  const behaviour = behaviours.find((candidate) => candidate.name === name);
  if (!behaviour) throw new Error(`there is no behaviour ${name}`);
  return behaviour;
}

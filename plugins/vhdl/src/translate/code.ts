/** Collects the actions of one process, and follows which variables are known at each point. */
import {
  compound,
  literal,
  placeOf,
  signal,
  type Action,
  type Location,
  type NameSupply,
  type Origin,
  type ProcessVariable,
  type Term,
} from '@cosyra/ir';
import type { Signal } from '../draft';
import { insert, knownBits } from '../logic';

/** None where control cannot reach. */
type Known = Map<string, Term> | undefined;

/** A place that `leave` can go to. */
export interface Exit {
  tag: string;
}

function common(ways: Known[]): Known {
  const [first, ...others] = ways.filter((way) => way !== undefined);
  if (others.length === 0) return first;
  const agrees = ([name, term]: [string, Term]): boolean =>
    others.every(
      (other) =>
        other.get(name) === term ||
        (other.has(name) && knownBits(other.get(name)!) === knownBits(term)),
    );
  return new Map([...first].filter(agrees));
}

export class Code {
  readonly variables: ProcessVariable[] = [];
  /** The bits of each signal that it reads, and that it assigns. */
  reads = new Map<Signal, bigint>();
  readonly drives = new Map<Signal, bigint>();
  known: Known = new Map();
  /** The actions so far that do work, and those that wait. */
  size = 0;
  waits = 0;
  /** Whether a loop was kept only for its size. */
  hasKeptLoop = false;
  location?: Location;
  private actions: Action[] = [];
  private leaving: { exit: Exit; known: Known }[] = [];

  /** `budget` is the most actions that a loop may unroll to. */
  constructor(
    readonly names: NameSupply,
    readonly budget: number,
  ) {}

  declare(stem: string, width: number, more: Partial<ProcessVariable> = {}): string {
    const name = this.names.fresh(stem);
    this.variables.push({ name, width, location: this.location, ...more });
    return name;
  }

  emit(action: Action): void {
    this.size++;
    if (this.known) this.actions.push({ location: this.location, ...action });
  }

  read(name: string, width: number): Term {
    return width === 0 ? literal(0, 0) : (this.known?.get(name) ?? signal(name, width));
  }

  /** Signals' drivers and words of memories are not followed. */
  assign(target: Term, value: Term, isFollowed = true): void {
    if (value.width === 0) return;
    this.emit({ kind: 'assign', target, value });
    const { name, low } = placeOf(target)!;
    const old = target.kind === 'signal' ? value : this.known?.get(name);
    if (!isFollowed || !old || value.kind !== 'literal') return void this.known?.delete(name);
    this.known?.set(name, old === value ? value : insert(old, low, value));
    this.size--;
  }

  /** A term that keeps the present value of this one. */
  hold(term: Term, stem: string): Term {
    if (term.kind === 'literal') return term;
    const held = signal(this.declare(stem, term.width), term.width);
    this.assign(held, term);
    return held;
  }

  /** The actions that `body` emits. They are not added. */
  capture(body: () => void): Action[] {
    const { actions, location } = this;
    this.actions = [];
    try {
      body();
      return this.actions;
    } finally {
      Object.assign(this, { actions, location });
    }
  }

  append(actions: Action[]): void {
    for (const action of actions) this.actions.push(action);
  }

  /** Alternatives, each from the present point. */
  alternatives(bodies: (() => void)[]): Action[] {
    const before = this.known;
    const ends: Known[] = [];
    const actions = bodies.map((body) => {
      this.known = before && new Map(before);
      const own = this.capture(body);
      ends.push(this.known);
      return compound('serial', own);
    });
    this.known = common(ends);
    return actions;
  }

  branch(condition: Term, whenTrue: () => void, whenFalse: () => void = () => {}): void {
    if (condition.kind === 'literal') return knownBits(condition) ? whenTrue() : whenFalse();
    const [body, otherwise] = this.alternatives([whenTrue, whenFalse]);
    const isEmpty = (action: Action): boolean =>
      action.kind === 'compound' && action.actions.length === 0;
    if (isEmpty(body) && isEmpty(otherwise)) return;
    this.size++;
    this.append([
      {
        kind: 'if',
        condition,
        body,
        ...(!isEmpty(otherwise) && { otherwise }),
        location: this.location,
      },
    ]);
  }

  /** A compound that can be left. It is tagged if it is, or if it has an origin and does work. */
  scope(stem: string, origin: Origin | undefined, body: (exit: Exit) => void): void {
    const exit = { tag: this.names.fresh(stem) };
    const { size, waits, location } = this;
    const actions = this.capture(() => body(exit));
    const ways = this.leaving.filter((way) => way.exit === exit);
    this.leaving = this.leaving.filter((way) => way.exit !== exit);
    this.known = common([this.known, ...ways.map(({ known }) => known)]);
    const last = actions.at(-1);
    const endsByLeaving = last?.kind === 'leave' && last.scope === exit.tag;
    if (endsByLeaving) actions.pop();
    const source = origin && { origin: { ...origin, ...(this.waits > waits && { waits: true }) } };
    if (ways.length > Number(endsByLeaving) || (origin && this.size > size))
      this.append([
        { kind: 'compound', order: 'serial', actions, tag: exit.tag, location, ...source },
      ]);
    else this.append(actions);
  }

  leave(exit: Exit): void {
    if (!this.known) return;
    this.append([{ kind: 'leave', scope: exit.tag, location: this.location }]);
    this.leaving.push({ exit, known: this.known });
    this.known = undefined;
  }

  /** Gives a function that undoes all that has happened since. */
  checkpoint(): () => void {
    const { known, size, waits, leaving, actions, variables } = this;
    const [copy, ways, emitted, declared] = [
      known && new Map(known),
      [...leaving],
      actions.length,
      variables.length,
    ];
    return () => {
      Object.assign(this, { known: copy && new Map(copy), size, waits, leaving: [...ways] });
      actions.length = emitted;
      variables.length = declared;
    };
  }

  /** Runs `body` for its result and the signals that it reads, and keeps none of its actions. */
  without<Result>(body: () => Result): Result {
    const undo = this.checkpoint();
    const result = body();
    undo();
    return result;
  }

  /** The signals that `body` reads. */
  readsOf(body: () => void): Map<Signal, bigint> {
    const outer = this.reads;
    const own = (this.reads = new Map<Signal, bigint>());
    try {
      body();
      return own;
    } finally {
      this.reads = outer;
      for (const [read, mask] of own) addBits(outer, read, mask);
    }
  }
}

export function addBits<Key>(masks: Map<Key, bigint>, key: Key, mask: bigint): void {
  masks.set(key, (masks.get(key) ?? 0n) | mask);
}

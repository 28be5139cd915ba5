/**
 * A design with its hierarchy, types and subprograms resolved, but still in VHDL's time. Its actions are
 * those of `processes`, and calls of `wait`, `send` and `receive` stand for what the modules in `time` spell out.
 */
import {
  signal,
  type Action,
  type ActionOf,
  type Location,
  type NameSupply,
  type Problem,
  type ProcessVariable,
  type Side,
  type Term,
} from '@cosyra/ir';
import { any, fold, slice, spansOf } from './logic';

export interface Signal {
  /** Terms read its value by `name`, and its value before this delta cycle by `old`. A process assigns its own variable `next`. */
  name: string;
  old: string;
  next: string;
  width: number;
  initial: Term;
  /** For a port of the top entity. */
  direction?: 'in' | 'out';
  /** Where an edge of it is first asked for. */
  edge?: Location;
  location: Location;
}

/** Some bits of each signal. */
export type SignalBits = Map<Signal, bigint>;

export interface DraftProcess {
  name: string;
  /** The labels that lead to it, joined by underscores. */
  path: string;
  variables: ProcessVariable[];
  body: Action;
  /** If it has a list, in which case the body has no wait. */
  sensitivity?: SignalBits;
  reads: SignalBits;
  drives: SignalBits;
  location: Location;
}

export interface Draft {
  name: string;
  names: NameSupply;
  signals: Signal[];
  processes: DraftProcess[];
  /** As in `Processes`. */
  sides: Record<string, Side>;
  warnings: Problem[];
  /** The `after` clauses. */
  delays: Location[];
  /** The waits for anything but Boolean signals. */
  nonBooleanWaits: Location[];
  /** Whether a loop was kept only for its size. */
  hasKeptLoop: boolean;
  location: Location;
}

/**
 * The operands of `wait` are one bit that wakes it and, if it has one, its timeout in femtoseconds.
 * Those of `send` are signals and values in turn, and those of `receive` are signals.
 */
export function isCall(action: Action, ...callees: string[]): action is ActionOf<'call'> {
  return action.kind === 'call' && callees.includes(action.callee);
}

export function eventOn(bits: SignalBits): Term {
  return any(
    [...bits].flatMap(([{ name, old, width: whole }, mask]) =>
      spansOf(mask).map(({ low, width }) =>
        fold('ne', slice(signal(name, whole), low, width), slice(signal(old, whole), low, width)),
      ),
    ),
  );
}

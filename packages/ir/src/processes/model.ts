/**
 * The `processes` view: structured concurrent behaviour, exact to the cycle. docs/processes.md gives
 * the rules of time. In short: a timed action takes a cycle of its thread, a loop starts each
 * iteration in a new cycle, and all else takes no time.
 */
import type { Location } from '../diagnostics';
import type { Literal, Signal } from '../hardware/model';
import type { Bits, Operator } from '../operators';
import type { Side } from '../partition/model';

export interface Processes {
  top: string;
  behaviours: Behaviour[];
  /**
   * An output that is 1 in the cycles in which the design takes its inputs and its outputs are final.
   * What such a design does is the same however many cycles its processes take.
   */
  settled?: string;
  /** The sides that the source demands, by the names that `partition` has for processes and regions. */
  sides?: Record<string, Side>;
  /** Makes this one side of a mixed design, without these machines and with an output for each constrained tag. */
  elsewhere?: string[];
}

/**
 * A `process` repeats its body for ever. A `procedure` runs it once for each call. A `block` is
 * structure: its body is calls of processes and blocks, and its variables are the nets between them.
 */
export interface Behaviour {
  kind: 'process' | 'procedure' | 'block';
  name: string;
  terminals: Terminal[];
  variables: ProcessVariable[];
  body: Action;
  /** Outputs and nets that follow an expression at all times. Not in a procedure. */
  connections?: Connection[];
  constraints?: TimingConstraint[];
  /** A process that the source does not have, and that only holds or passes on its values. */
  isImplicit?: boolean;
  location?: Location;
}

export interface Terminal {
  name: string;
  direction: 'in' | 'out' | 'inout';
  /** A procedure's `value` is copied in or out, unless its argument is a port or an array. */
  kind: 'value' | 'port' | 'channel';
  width: number;
  /** For an array, which only a procedure can take. */
  depth?: number;
  /** For a port that is the `valid` or `ready` of a handshake which is spelt out. */
  isHandshake?: boolean;
  location?: Location;
}

/** It keeps its value from cycle to cycle, and from call to call. */
export interface ProcessVariable {
  name: string;
  width: number;
  /** For an array. An index has `indexWidth(depth)` bits, and every index has a word. */
  depth?: number;
  /** The first words after reset; the rest are zero. */
  initial?: Bits[];
  /** As declared. Only `channel`, which is for blocks, changes the meaning. */
  storage?: 'static' | 'register' | 'channel';
  location?: Location;
}

export interface Connection {
  target: Term;
  value: Term;
  /** It may hold arithmetic, short of division, although no scheduler will time it. */
  isUntimed?: boolean;
  location?: Location;
}

/**
 * Cycles from the start of the action tagged `from` to that of `to`. Without `to` it is a rate:
 * cycles from one start of `from` to the next.
 */
export interface TimingConstraint {
  bound: 'least' | 'most';
  from: string;
  to?: string;
  cycles: number;
  location?: Location;
}

/** Widths never change implicitly. A target is a signal, a word, or a slice of either. */
export type Term = Signal | Literal | AppliedTerm | WordTerm | WaitingTerm;

export interface AppliedTerm {
  kind: 'apply';
  width: number;
  operator: Operator;
  operands: Term[];
  low?: number;
}

/** A word of the array `name`. Its one operand is the index. */
export interface WordTerm {
  kind: 'word';
  width: number;
  name: string;
  operands: Term[];
}

/** One bit: whether a sender offers a message on the channel `name`. */
export interface WaitingTerm {
  kind: 'waiting';
  width: number;
  name: string;
}

/** What a report of a deadlock says of a loop. */
export interface Waiting {
  /** Completes "it waits ...". */
  reason?: string;
  /** Waiting here for ever is no fault. */
  mayLast?: boolean;
}

export const ORDERS = ['serial', 'data-parallel', 'parallel'] as const;

export const ORIGINS = ['loop', 'procedure', 'function'] as const;

/** The loop or the call that a compound was made of. A loop without a label is named `loopLINE`. */
export interface Origin {
  kind: (typeof ORIGINS)[number];
  name: string;
  /** Whether it waits for anything outside its process. */
  waits?: boolean;
}

export type Action = ActionForm & {
  origin?: Origin;
  /** Names it for a constraint or a `leave`. Unique within a behaviour. */
  tag?: string;
  location?: Location;
};

export type ActionForm =
  /** `isTimed` marks HardwareC's `read`, `write` and `load`. */
  | { kind: 'assign'; target: Term; value: Term; isTimed?: boolean }
  /** With `isPadding`, a scheduler put it there to meet a constraint. */
  | { kind: 'idle'; cycles: number; isPadding?: boolean }
  /** Stops driving a port, which then gives 0. */
  | { kind: 'free'; target: Term }
  /** Each waits for the other. */
  | { kind: 'send'; channel: string; value: Term }
  | { kind: 'receive'; channel: string; target: Term }
  | { kind: 'compound'; order: (typeof ORDERS)[number]; actions: Action[] }
  | { kind: 'if'; condition: Term; body: Action; otherwise?: Action }
  | { kind: 'switch'; selector: Term; arms: { values: Bits[]; body: Action }[]; otherwise?: Action }
  /** Repeats while the condition is 1, which is tested before or after each iteration. */
  | ({ kind: 'loop'; test: 'before' | 'after'; condition: Term; body: Action } & Waiting)
  /** Goes to the end of the action around it that has this tag. */
  | { kind: 'leave'; scope: string }
  /** One operand for each of the callee's terminals. */
  | { kind: 'call'; callee: string; operands: Term[] };

export type ActionOf<Kind extends Action['kind']> = Extract<Action, { kind: Kind }>;

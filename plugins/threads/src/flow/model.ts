/** Threads, and what they wait for. All of it is derived from the processes, and never stored. */
import type { Bits, Location, Place, Term } from '@cosyra/ir';
import type { End } from '../analysis/wiring';

/** A flow of control: a process, or a branch of it that waits beside another. One of its threads is due at a time. */
export interface Strand {
  name: string;
  process: string;
}

/** It never waits once it has begun, and holds no loop. */
export interface Thread {
  name: string;
  strand: Strand;
  opening?: Wait;
  code: Code;
  location?: Location;
}

export interface Code {
  operations: Operation[];
  exit: Exit;
}

export type Exit =
  /** To no thread, a strand ends. To several, it forks. */
  | { kind: 'go'; threads: Thread[] }
  /** Only the last of `count` strands to arrive goes on. */
  | { kind: 'join'; counter: string; count: number; threads: Thread[] }
  | ({ kind: 'choose'; arms: Code[] } & Choice);

/** There is an arm for each list of values, and one for all others. */
export interface Choice {
  selector: Term;
  values: Bits[][];
}

export type Effect =
  /** With `shows`, the variable drives a port. */
  | { kind: 'assign'; place: Place; value: Term; shows?: boolean }
  | { kind: 'take'; link: Link; into: string }
  | { kind: 'put'; link: Link; value: Term }
  /** In the hardware's cycles. */
  | { kind: 'start'; timer: Timer; cycles: number }
  /** In the processor's. */
  | { kind: 'pause'; cycles: number }
  /** Carries tags. */
  | { kind: 'nothing' }
  | ({ kind: 'branch'; arms: Operation[][] } & Choice);

export type Operation = Effect & {
  /** Those of constraints that start with it. */
  tags: string[];
  /** Operations with one number are in one cycle of the source. */
  cycle: number;
  /** For each parallel compound around it, by number, the branch that it is in. */
  lanes: ReadonlyMap<number, number>;
  location?: Location;
};

export type Wait = { name: string; process: string; reason: string } & (
  { kind: 'queue' } | { kind: 'timer'; timer: Timer } | { kind: 'filled' | 'room'; buffer: Buffer }
);

export type Link = Queue | Buffer;

/** A channel between software and hardware, or the outside. */
export interface Queue {
  kind: 'queue';
  name: string;
  width: number;
  /** The software's. */
  end: End;
  wait: Wait;
}

/** A ring in the processor's memory. */
export interface Buffer {
  kind: 'buffer';
  name: string;
  width: number;
  /** The sides at which a thread waits. An interrupt's routine does not. */
  filled?: Wait;
  room?: Wait;
}

/** It counts the hardware's cycles down to 0. */
export interface Timer {
  name: string;
  /** The most that it is started with. */
  cycles: number;
  /** For a least time: the tag that starts it, and the one that waits for it. */
  from?: string;
  to?: string;
  wait?: Wait;
}

/** A port that an interrupt's routine reads or writes at a rate, through a buffer. */
export interface DrivenPort {
  tag: string;
  direction: 'in' | 'out';
  /** The net, or the variable that drives it. */
  port: string;
  buffer: Buffer;
  timer: Timer;
  location?: Location;
}

/** The code of a thread, and all that follows its choices. */
export function codesIn(code: Code): Code[] {
  return [code, ...(code.exit.kind === 'choose' ? code.exit.arms.flatMap(codesIn) : [])];
}

/** With those in their arms. */
export function operationsIn(operations: Operation[]): Operation[] {
  return operations.flatMap((each) =>
    each.kind === 'branch' ? [each, ...each.arms.flatMap(operationsIn)] : each,
  );
}

export function successorsOf(code: Code): Thread[] {
  return [...new Set(codesIn(code).flatMap(({ exit }) => ('threads' in exit ? exit.threads : [])))];
}

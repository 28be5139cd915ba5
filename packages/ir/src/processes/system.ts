/**
 * What `processes` come to once hierarchy, channels and the orders of compounds are spelt out:
 * machines over a few kinds of step, joined by nets. The interpreter runs this, and lowering
 * compiles it. It is derived, never stored. Every name in it is unique.
 */
import type { Location } from '../diagnostics';
import type { Bits } from '../operators';
import type { Action, ProcessVariable, Term, TimingConstraint, Waiting } from './model';
import type { Place } from './terms';

export interface ProcessSystem {
  name: string;
  inputs: Net[];
  outputs: Net[];
  /** All but the inputs, each after those that it reads. A variable is read as it was when the cycle began. */
  nets: Net[];
  machines: ProcessMachine[];
  /** As in `Processes`. */
  settled?: string;
  location?: Location;
}

export interface Net {
  name: string;
  width: number;
  value?: Term;
  /** For the `valid` and `ready` of a channel, which mean a transfer in each cycle that they are 1. */
  isHandshake?: boolean;
  /** For the input of an `inout` port: the names of its output and of that one's enable. */
  outwards?: string[];
  /** For the data of a channel of the top: its other two ports. */
  channel?: { valid: string; ready: string };
  /** For an output of one side of a mixed design: the tag at which it changes, or the net that the other side reads. */
  mark?: string;
  shows?: string;
  location?: Location;
}

export interface ProcessMachine {
  name: string;
  /** With the registers that drive its outputs. */
  variables: ProcessVariable[];
  /** A loop. */
  body: MachineStep;
  constraints: TimingConstraint[];
  location?: Location;
}

/** A step without an `action` was made for the same one as the step around it. */
export type MachineStep = { location?: Location; action?: Action } & (
  | { kind: 'set'; place: Place; value: Term }
  /** Takes the thread's cycle, after waiting for the next if this one is taken. */
  | { kind: 'occupy' }
  /** Notes the time for a constraint. In hardware it may invert a variable of one bit. */
  | { kind: 'mark'; tag: string; toggles?: string }
  | { kind: 'sequence'; steps: MachineStep[] }
  /** Within a cycle the branches run in their order. */
  | { kind: 'fork'; steps: MachineStep[] }
  /** One step for each list of values, and one for all others. */
  | ({ kind: 'choose'; selector: Term; values: Bits[][]; steps: MachineStep[] } & Waiting)
  /** For ever. It waits for a new cycle unless nothing has happened in this one, and after each iteration. */
  | { kind: 'loop'; body: MachineStep }
  | { kind: 'scope'; name: string; body: MachineStep; transfer?: Rendezvous }
  | { kind: 'leave'; name: string }
  /** Calls of one procedure, in one thread and on the same ports, share the object `body`. */
  | { kind: 'call'; name: string; body: MachineStep }
);

/** Marks the step that waits for a message to pass. */
export interface Rendezvous {
  kind: 'send' | 'receive';
  /** As the process calls it. */
  channel: string;
  /** The variable that is 1 meanwhile, and the net by which the other side answers. */
  own: string;
  other: string;
  /** The sender's variable, or the net that the receiver reads. */
  data: string;
  width: number;
}

export type StepOf<Kind extends MachineStep['kind']> = Extract<MachineStep, { kind: Kind }>;

export function stepsWithin(step: MachineStep): MachineStep[] {
  return 'steps' in step ? step.steps : 'body' in step ? [step.body] : [];
}

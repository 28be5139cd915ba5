/**
 * The `control` view: the infinite traces that some Boolean terminals may have, as a synchronous
 * product of automata. A symbol gives each terminal's value in one cycle; one without a transition is forbidden.
 */
import type { Location } from '../diagnostics';

export interface Control {
  name?: string;
  /** What a controller drives. Every other terminal is an input. */
  outputs?: string[];
  /** Those of the outputs that need no port. */
  internal?: string[];
  /** Of a sequencing graph: from one operation's done to another's start. */
  edges?: PulseInterval[];
  /** From an operation's start to its own done. */
  delays?: PulseInterval[];
  activations?: Activation[];
  exclusions?: Exclusion[];
  automata?: Automaton[];
  /** One that is to be checked against the others, and improved. */
  controller?: Automaton;
}

interface Rule {
  /** Whether the environment promises this. Otherwise the controller must see to it. */
  assumed?: boolean;
  location?: Location;
}

/** Each pulse on `from` is answered by one on `to`, before the next. */
export interface PulseInterval extends Rule {
  from: string;
  to: string;
  /** In cycles. By default from 0, and without bound. */
  least?: number;
  most?: number;
  /** A guard that is read with `from`. If it is false, no answer follows. */
  if?: string;
}

/** `to` pulses with any of `from`; with `rearm`, only for the first since the last pulse on that. */
export interface Activation extends Rule {
  from: string[];
  to: string;
  rearm?: string;
}

/** At most one of the terminals is 1 in a cycle. */
export interface Exclusion extends Rule {
  of: string[];
}

export interface Automaton extends Rule {
  name: string;
  /** By default, where its first transition starts. */
  initial?: string[];
  transitions: Transition[];
}

export interface Transition {
  from: string;
  /** A guard; by default `1`. */
  when?: string;
  to: string;
  location?: Location;
}

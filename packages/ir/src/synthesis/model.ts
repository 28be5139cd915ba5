/**
 * The `synthesis` view: the decisions that turn `functions` into hardware. It says in which cycle
 * each operation runs, on which unit, and which register keeps each value.
 */
import type { Location } from '../diagnostics';
import type { ValueId } from '../functions/model';

export interface Synthesis {
  /** The delay model's name. */
  target: string;
  /** The clock period in nanoseconds. */
  clock: number;
  /** The part of the period that is left for operations, after registers and their multiplexers. */
  budget: number;
  /** How many instances of each limited resource there may be. */
  resources: Record<string, number>;
  /** By function, then by block label. */
  schedules: Record<string, Record<string, BlockSchedule>>;
  /** Functional units, once they are bound. */
  units?: Unit[];
  /** Registers, once they are bound. */
  registers?: BoundRegister[];
}

export interface BlockSchedule {
  /** Cycles of one pass through the block. The terminator acts at the end of the last. */
  length: number;
  operations: Record<ValueId, Slot>;
  /** Set when the block is a loop whose iterations overlap. */
  pipeline?: Pipeline;
}

/** What an operation takes. Times are in nanoseconds. */
export interface Timing {
  /** Cycles from the start to the one in which the result appears; 0 if it is combinational. */
  latency: number;
  /** From the last operand to the result or, with a latency, to the unit's own register. */
  delay: number;
  /** With a latency: how far into its cycle the result appears. */
  outputDelay?: number;
  /** The limited resources of which it needs one, such as a memory's ports. */
  resources?: string[];
  /** For how many cycles it holds the resource; 1 if absent. */
  occupancy?: number;
}

export interface Slot extends Timing {
  /** Counted from 0 within the block, or within one iteration. */
  start: number;
  /** Which of `resources` it was given. */
  resource?: string;
}

export interface Pipeline {
  /** Cycles between the starts of successive iterations. */
  initiationInterval: number;
  /** No schedule of these operations and dependences has a shorter interval. */
  lowerBound: number;
  /** For each phi, the cycle at whose end it takes the value for the next iteration. */
  carries: Record<ValueId, number>;
  /** Why the interval is not shorter; absent when it is 1. */
  limit?: IntervalLimit;
}

export interface IntervalLimit {
  kind: 'resource' | 'recurrence' | 'search';
  /** One sentence for the designer. */
  explanation: string;
  /** The source lines involved. */
  locations: Location[];
}

/** An operation or a value, named across functions. */
export interface ValueReference {
  func: string;
  id: ValueId;
}

/** An operator that several operations take turns on. Cheaper operators are not shared. */
export interface Unit {
  name: string;
  kind: 'multiplier' | 'divider';
  width: number;
  operations: ValueReference[];
}

export interface BoundRegister {
  name: string;
  width: number;
  /** In a pipeline a value moves to its next `copy` once every initiation interval. */
  values: (ValueReference & { copy: number })[];
}

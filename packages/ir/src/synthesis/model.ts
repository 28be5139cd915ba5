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
  /** Every loop, outer ones first. */
  loops: LoopSummary[];
  /** Functional units, once they are bound. */
  units?: Unit[];
  /** Registers, once they are bound. */
  registers?: BoundRegister[];
}

export interface LoopSummary {
  func: string;
  header: string;
  blocks: string[];
  /** 1 for an outermost loop of its function. */
  depth: number;
  location?: Location;
  /** Absent if the header's schedule has a `pipeline`. */
  notPipelinedBecause?: string;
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
  /** For a `LateTest`: how many iterations start before the controller needs its verdict. */
  testLead?: number;
  /** Why the interval is not shorter; absent when it is 1. */
  limit?: IntervalLimit;
}

export interface IntervalLimit {
  kind: 'resource' | 'recurrence' | 'search' | 'pragma';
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
  kind: 'multiplier';
  width: number;
  operations: ValueReference[];
}

export interface BoundRegister {
  name: string;
  width: number;
  /** In a pipeline a value moves to its next `copy` once every initiation interval. */
  values: (ValueReference & { copy: number })[];
}

/** The resource that stands for one port of a memory. */
export function portResource(memory: string, port: number): string {
  return `${memory}:${port}`;
}

/** The parts of an iteration that are under way at once; 1 for a block that is not pipelined. */
export function stageCount({ length, pipeline }: BlockSchedule): number {
  return pipeline ? Math.ceil(length / pipeline.initiationInterval) : 1;
}

/** The states of the controller that a block takes. In a pipeline, cycle `n` is in state `n` modulo this. */
export function stateCount({ length, pipeline }: BlockSchedule): number {
  return pipeline?.initiationInterval ?? length;
}

/**
 * The `functions` view: control-flow graphs in static single assignment form over bit vectors,
 * and the memories that they work on. Calls never recurse, so every memory is allocated once.
 */
import type { Location } from '../diagnostics';
import type { Format } from '../format';
import { OPERATORS, type Bits, type Operator } from '../operators';

/** The most bits in a value or a word. */
export const WIDEST = 65536;

/** The most words in a memory. */
export const DEEPEST_MEMORY = 2 ** 26;

export const POINTER_ACCESSES = ['read', 'write', 'fill', 'copy', 'move'] as const;

export const OPCODES = [
  ...OPERATORS,
  ...(['load', 'store', 'call', 'print', 'address', 'offset', 'pointer'] as const),
  ...POINTER_ACCESSES,
] as const;

export const TERMINATORS = ['jump', 'branch', 'switch', 'return', 'exit'] as const;

export interface Program {
  /** The function that becomes the hardware. */
  top: string;
  memories: Memory[];
  functions: Func[];
  hints?: LoopHint[];
}

/** The most iterations that may be combined into one. */
export const MOST_COMBINED = 256;

/** The largest factor by which a loop may be unrolled, or an array partitioned. */
export const MOST_UNROLLED = 4096;

/** What the author asks of a loop. It holds for every copy that inlining makes. */
export interface LoopHint {
  /** How many iterations become one. */
  combine?: number;
  /** Whether operations may move to the iteration before. */
  relocate?: boolean;
  /** The initiation interval that is asked for. */
  pipeline?: number | 'off';
  /** Whether that interval was stated, so that missing it is an error. */
  strict?: boolean;
  unroll?: number | 'full';
  /** Of the loop, as `locationOf` gives it. */
  location: Location;
}

/** One variable or array of the source. */
export interface Memory {
  name: string;
  /** Bits in a word. */
  width: number;
  /** Words. Storage is rounded up to a power of two, and an index wraps around within that. */
  depth: number;
  /** The first words at power-up; the rest are zero. */
  contents: Bits[];
  /** For an automatic variable: the functions that hold its scope. It is dead once they return. */
  owners?: string[];
  /** For a bank: the memory that it was cut from, and the cuts in their order. */
  bankOf?: { memory: string; cuts: Cut[] };
  /**
   * For the array behind a parameter of the top function: that parameter. The caller owns the
   * words, and may change them between calls, so the memory keeps its name, its shape and its
   * stores, and nothing is known of its contents.
   */
  external?: string;
  /** For a register: the output port that shows it. `overflow` is 1 after a call that ran out of room. */
  port?: string;
  /** Where pointers find the first byte. Words are little-endian. */
  address?: number;
  /** The memories that pointers among the `contents` lead to. */
  pointsTo?: string[];
  /** The banks that the author asks for, by dimension. */
  partition?: Partition[];
  location?: Location;
}

export const PARTITIONS = ['cyclic', 'block', 'complete'] as const;

export interface Partition {
  kind: (typeof PARTITIONS)[number];
  factor?: number;
  /** The size of one element of the dimension, and how many it has. */
  innerBytes: number;
  extent: number;
}

/** Deals runs of `run` words to `count` banks in turn, and keeps one bank. */
export interface Cut {
  run: number;
  count: number;
  bank: number;
}

export const INLINE_WISHES = ['always', 'never', 'loops'] as const;

export interface Func {
  name: string;
  parameters: Parameter[];
  /** 0 if it returns nothing. */
  resultWidth: number;
  /** The first is the entry, to which nothing jumps. */
  blocks: Block[];
  /**
   * The author's wish, which overrides the inliner's judgement. `loops` marks a large operator whose
   * branches do not depend on its operands: inner loops get unrolled copies, and all else shares one.
   */
  inline?: (typeof INLINE_WISHES)[number];
  location?: Location;
}

export interface Parameter {
  id: ValueId;
  width: number;
}

/** Unique within a function. What precedes the first `.` is the name that the source used. */
export type ValueId = string;

export interface Constant {
  width: number;
  value: Bits;
}

export type Operand = ValueId | Constant;

export interface Block {
  label: string;
  phis: Phi[];
  operations: Operation[];
  terminator: Terminator;
  /**
   * In a process: a cycle of the source begins here, so no pass may join the block to another. An
   * `elastic` cycle may take several of the clock.
   */
  tick?: 'elastic' | 'strict';
  /** With `tick`: the tags of timing constraints whose statements can start in this cycle. */
  marks?: string[];
  /** What analysis has proved. A pass that moves accesses between iterations must drop it. */
  distances?: Distance[];
}

/**
 * Between two accesses of one block: `to` need not wait for `from` unless it is at least
 * `iterations` passes through the block later. An entry about an access that is gone says nothing.
 */
export interface Distance {
  from: ValueId;
  to: ValueId;
  iterations: number;
}

export interface Phi {
  id: ValueId;
  width: number;
  /** The value for each predecessor's label. */
  incoming: Record<string, Operand>;
}

interface OperationBase {
  /** Every operation has an id, whether or not it has a result. */
  id: ValueId;
  /** Of the result; 0 if there is none. */
  width: number;
  operands: Operand[];
  /** For `store` and `print` alone: one bit that must be 1 for the effect to happen. */
  guard?: Operand;
  location?: Location;
}

export interface Computation extends OperationBase {
  opcode: Operator;
  low?: number;
}

/** `load index` and `store index, value`. The index is `indexWidth(depth)` bits wide. */
export interface Access extends OperationBase {
  opcode: 'load' | 'store';
  memory: string;
}

export interface Call extends OperationBase {
  opcode: 'call';
  callee: string;
}

export interface Print extends OperationBase {
  opcode: 'print';
  format: Format;
}

/** A pointer to a memory's first byte. Pointers are 32-bit byte addresses. */
export interface AddressOf extends OperationBase {
  opcode: 'address';
  memory: string;
}

/** `offset pointer, bytes` stays within the pointer's memory; `pointer integer` is a cast. */
export interface PointerArithmetic extends OperationBase {
  opcode: 'offset' | 'pointer';
}

/**
 * `read pointer`, `write pointer, value`, `fill pointer, byte, count`, `copy to, from, count`,
 * and `move`, a copy whose ends may overlap. Points-to analysis turns these into accesses.
 */
export interface PointerAccess extends OperationBase {
  opcode: (typeof POINTER_ACCESSES)[number];
  /** A power of two that divides every address involved. */
  alignment: number;
}

export type Operation =
  Computation | Access | Call | Print | AddressOf | PointerArithmetic | PointerAccess;

/**
 * | kind     | `operand`      | `targets`                                   |
 * | -------- | -------------- | ------------------------------------------- |
 * | `jump`   |                | one                                         |
 * | `branch` | one bit        | if 1, if 0                                  |
 * | `switch` | the selector   | one for each of `cases`, then the default   |
 * | `return` | the result     |                                             |
 * | `exit`   | a status       | none: the top function ends with the status |
 */
export interface Terminator {
  kind: (typeof TERMINATORS)[number];
  operand?: Operand;
  targets: string[];
  cases?: Bits[];
  location?: Location;
}

/** The part of LLVM IR that clang emits for C before optimisation. */
import type { Location } from '@cosyra/ir';

export type Type =
  | { kind: 'void' | 'pointer' }
  | { kind: 'integer' | 'float'; width: number }
  | { kind: 'array' | 'vector'; count: number; element: Type }
  | { kind: 'struct'; fields: Type[]; packed: boolean };

/** `byValue` is the type of a structure that an argument passes through a pointer. */
export type Value = { type: Type; byValue?: Type } & (
  | { kind: 'local' | 'global'; name: string }
  /** An integer, or the bits of a floating-point number. */
  | { kind: 'number'; bits: bigint }
  /** Also stands for an undefined value. */
  | { kind: 'zero' }
  | { kind: 'aggregate'; elements: Value[] }
  | { kind: 'bytes'; text: string }
  | { kind: 'expression'; instruction: Instruction }
);

export interface Instruction {
  result?: string;
  opcode: string;
  /** Of the result; for `alloca` and `getelementptr`, of what the pointer points at. */
  type: Type;
  /** A call's callee comes first. An instruction that the parser does not know has none. */
  operands: Value[];
  /** Branch targets, a switch's default first; or a phi's predecessors. */
  labels: string[];
  predicate?: string;
  alignment?: number;
  /** For a call of a variadic type: how many of its arguments have a name. */
  named?: number;
  /** Which field `extractvalue` takes. */
  field?: number;
  location?: Location;
  /** Of a loop's jump back. */
  loopProperties?: string[];
}

export interface BasicBlock {
  label: string;
  instructions: Instruction[];
}

export interface Argument {
  name: string;
  type: Type;
  /** The type of a structure that is passed by value, through a pointer. */
  byValue?: Type;
}

export interface Signature {
  result: Type;
  parameters: Argument[];
  isVariadic: boolean;
}

interface Definition {
  name: string;
  /** `local` is C's `static`; a `weak` definition yields to another of the same name. */
  linkage: 'local' | 'weak' | 'strong';
  unit: Unit;
}

export interface FunctionDefinition extends Definition {
  kind: 'function';
  inline?: 'always' | 'never';
  location?: Location;
  signature(): Signature;
  /** Parsed on demand, so that code which is never called cannot get in the way. */
  parse(): Signature & { blocks: BasicBlock[] };
}

export interface VariableDefinition extends Definition {
  kind: 'variable';
  isConstant: boolean;
  parse(): Value;
}

export type GlobalDefinition = FunctionDefinition | VariableDefinition;

/** One translation unit. */
export interface Unit {
  path: string;
  definitions: Map<string, GlobalDefinition>;
}

/** C that has no meaning in hardware here. Whoever knows the source line adds it. */
export class Unsupported extends Error {}

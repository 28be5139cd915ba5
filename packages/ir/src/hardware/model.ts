/**
 * The `hardware` view: synchronous register-transfer modules on one clock, with a synchronous
 * reset. Neither is listed among the ports; an emitter adds them. Widths never change implicitly.
 * Names are any text, unique among a module's ports, wires, registers, memories, read data and
 * instances; an emitter makes them legal in its language.
 */
import type { Location } from '../diagnostics';
import type { Format } from '../format';
import type { Bits, Operator } from '../operators';

export interface Hardware {
  top: string;
  modules: Module[];
}

/** What lets a reader trace a piece of hardware back. */
export interface Traced {
  comment?: string;
  location?: Location;
}

export interface Module extends Traced {
  name: string;
  /** `call` promises the ports `start`, `done`, `result` and `arg_NAME`, and their handshake. */
  protocol?: 'call';
  /** An output that is high when the module takes its inputs, if it does not do so in every cycle. */
  stepPort?: string;
  /** An output is driven by the wire or register of the same name. */
  ports: Port[];
  /** In any order, but free of combinational cycles. */
  wires: Wire[];
  registers: Register[];
  memories: Ram[];
  /** The RAMs that the caller attaches. Their expressions are output ports, and their read data input ports. */
  externalMemories?: Ram[];
  instances: Instance[];
  /** Runs at each rising edge outside reset. It reads old values, and the last assignment wins. */
  clocked: Statement[];
}

export interface Port {
  name: string;
  direction: 'input' | 'output';
  width: number;
}

export interface Wire extends Traced {
  name: string;
  value: Expression;
}

export interface Register extends Traced {
  name: string;
  width: number;
  /** The value after reset. */
  reset: Bits;
  /** The memory of `functions` whose one word this register holds. */
  origin?: string;
}

/** A synchronous memory in the shape of a block RAM. Reset keeps its contents and blocks writes. */
export interface Ram extends Traced {
  name: string;
  width: number;
  /** There are 2 to this power words, so no address is out of range. */
  addressWidth: number;
  /** The first words at power-up; the rest are zero. */
  contents: Bits[];
  ports: RamPort[];
  /** The memory of `functions` that this one holds. */
  origin?: string;
}

export interface RamPort {
  address: Expression;
  /**
   * Names the signal that, after each edge, holds the word that `address` had before the edge.
   * Reset makes it zero.
   */
  readData?: string;
  /** No two ports may write one address at one edge. */
  write?: { enable: Expression; data: Expression };
}

export interface Instance extends Traced {
  name: string;
  module: string;
  /** A value for each input port. */
  inputs: Record<string, Expression>;
  /** For each output port in use, the name of the signal that it defines here. */
  outputs: Record<string, string>;
}

export type Expression = Signal | Literal | Applied | Choice;

export interface Signal {
  kind: 'signal';
  width: number;
  name: string;
}

export interface Literal {
  kind: 'literal';
  width: number;
  value: Bits;
  /** A symbolic name, such as a state's. Within a module one name has one value and width. */
  name?: string;
}

/** An operator on operands. Division is not combinational here; it is built from other parts. */
export interface Applied {
  kind: 'apply';
  width: number;
  operator: Operator;
  operands: Expression[];
  low?: number;
}

/** A multiplexer. No value appears in two arms. */
export interface Choice {
  kind: 'choice';
  width: number;
  selector: Expression;
  arms: { when: Literal[]; value: Expression }[];
  otherwise: Expression;
}

export type Statement = Assignment | IfStatement | CaseStatement | PrintStatement;

export interface Assignment extends Traced {
  kind: 'assign';
  register: string;
  value: Expression;
}

export interface IfStatement extends Traced {
  kind: 'if';
  condition: Expression;
  body: Statement[];
  otherwise: Statement[];
}

/** No value appears in two arms. */
export interface CaseStatement extends Traced {
  kind: 'case';
  selector: Expression;
  arms: CaseArm[];
  otherwise: Statement[];
}

export interface CaseArm extends Traced {
  when: Literal[];
  body: Statement[];
}

/** Output in simulation only; synthesis does not see it. */
export interface PrintStatement extends Traced {
  kind: 'print';
  format: Format;
  operands: Expression[];
}

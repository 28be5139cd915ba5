/** The syntax tree of the process language. */
import type { Spot } from '../findings';

export type Expression = { spot: Spot } & (
  | { kind: 'number'; value: bigint; width?: number }
  | { kind: 'name'; name: string }
  | { kind: 'member'; base: Expression; name: string }
  | { kind: 'item'; base: Expression; index: Expression }
  | { kind: 'bits'; base: Expression; bounds: Expression[] }
  | { kind: 'unary' | 'binary'; operator: string; operands: Expression[] }
  | { kind: 'call'; name: string; operands: Expression[] }
);

export type Call = Expression & { kind: 'call' };

export type TypeSyntax = { spot: Spot } & (
  | { kind: 'boolean'; isSigned: boolean; bounds: Expression[] }
  | { kind: 'struct'; members: Declarator[] }
  | { kind: 'named'; name: string }
);

export interface Declarator {
  name: string;
  /** An `int` has none. */
  type?: TypeSyntax;
  count?: Expression;
  initial?: Expression[];
  spot: Spot;
}

export type Statement = { spot: Spot } & (
  | {
      kind: 'block';
      order: 'serial' | 'data-parallel' | 'parallel';
      statements: Statement[];
      mintime?: Expression;
      maxtime?: Expression;
    }
  | { kind: 'declare'; isStatic: boolean; declarators: Declarator[] }
  | { kind: 'assign'; target: Expression; value: Expression }
  | { kind: 'call'; call: Call }
  | { kind: 'if'; condition: Expression; body: Statement; otherwise?: Statement }
  | { kind: 'switch'; selector: Expression; cases: Case[] }
  | {
      kind: 'loop';
      test: 'before' | 'after';
      condition: Expression;
      isUntil: boolean;
      body: Statement;
    }
  | {
      kind: 'for';
      index: string;
      bounds: Expression[];
      step?: Expression;
      isDown: boolean;
      body: Statement;
    }
  | { kind: 'delay'; cycles: Expression; body: Statement }
  | { kind: 'break' }
);

export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

export interface Case {
  /** None for `default`. */
  label?: Expression;
  statements: Statement[];
}

export interface Parameter extends Declarator {
  direction: 'in' | 'out' | 'inout';
  flow?: 'discrete' | 'continuous' | 'store' | 'event';
}

/** A procedure or, with a result, a function. */
export interface Routine {
  name: string;
  parameters: Parameter[];
  result?: TypeSyntax;
  body: Statement;
  spot: Spot;
}

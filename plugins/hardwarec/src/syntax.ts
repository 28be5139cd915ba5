/** HardwareC as it is written, before templates, counted loops and widths are worked out. */
import type { ActionOf, Location, Terminal } from '@cosyra/ir';

export interface Placed {
  location: Location;
}

export type Expression = Placed &
  (
    | { kind: 'number'; value: bigint; /** Of a binary or hexadecimal one. */ width?: number }
    | { kind: 'name'; name: string }
    | { kind: 'index'; base: Expression; first: Expression; last?: Expression }
    | { kind: 'unary'; operator: string; operand: Expression }
    | { kind: 'binary'; operator: string; left: Expression; right: Expression }
    | { kind: 'conditional'; condition: Expression; left: Expression; right: Expression }
    | { kind: 'call'; name: string; operands: Expression[]; sizes: Expression[] }
  );

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

export interface Declaration extends Placed {
  type: 'boolean' | 'static' | 'register' | 'int' | 'tag' | 'port' | 'channel';
  direction?: Terminal['direction'];
  name: string;
  /** None for one bit, a width, or a depth and a width. */
  sizes: Expression[];
  initial?: Expression[];
}

export type Order = ActionOf<'compound'>['order'];

export interface Case extends Placed {
  /** Absent for `default`. */
  value?: Expression;
  body: Statement[];
}

export type Statement = Placed &
  (
    | { kind: 'declare'; declarations: Declaration[] }
    | { kind: 'compound'; order: Order; body: Statement[] }
    | { kind: 'tagged'; tag: Expression; body: Statement }
    | {
        kind: 'assign';
        keyword?: 'write' | 'load' | 'drive' | 'connect';
        target: Expression;
        value: Expression;
      }
    | { kind: 'free'; target: Expression }
    | { kind: 'call'; call: ExpressionOf<'call'> }
    | { kind: 'if'; condition: Expression; body: Statement; otherwise?: Statement }
    | { kind: 'switch'; selector: Expression; order: Order; cases: Case[] }
    | {
        kind: 'loop';
        test: 'before' | 'after';
        isUntil?: boolean;
        condition: Expression;
        body: Statement;
      }
    | {
        kind: 'for';
        counter: Expression;
        first: Expression;
        last: Expression;
        step?: Expression;
        isDown: boolean;
        body: Statement;
      }
    | { kind: 'break'; tag?: Expression }
    | {
        kind: 'constraint';
        bound: 'least' | 'most';
        from: Expression;
        to?: Expression;
        cycles: Expression;
      }
  );

export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export interface Model extends Placed {
  kind: 'process' | 'procedure' | 'block';
  name: string;
  /** Of a template. */
  sizes?: string[];
  /** In the order of the heading. A function's result is the last. */
  parameters: Declaration[];
  isFunction: boolean;
  /** Absent if it is only declared. */
  body?: Statement;
}

export const RESULT = 'return_value';

/** The loosest first. */
export const PRECEDENCE = [
  ['||'],
  ['&&'],
  ['|'],
  ['^'],
  ['&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['@'],
  ['<<', '>>', 'rl', 'rr'],
  ['+', '-'],
  ['*', '/', '%'],
];

export const KEYWORDS = new Set(
  `block boolean break case channel connect constraint declare default do downto drive else for free function if in inout
  int load out port procedure process register repeat return rl rr static switch tag template to until while with write xor`.split(
    /\s+/,
  ),
);

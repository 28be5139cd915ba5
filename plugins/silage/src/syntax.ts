/** Silage as it is written. */
import type { Location } from '@cosyra/ir';

export interface Numeral {
  kind: 'number';
  numerator: bigint;
  denominator: bigint;
  /** Written with a point, so that dividing it leaves a fraction. */
  isReal?: boolean;
  /** Written in bits or hexadecimal, so that a cast takes it as the word itself. */
  isPattern?: boolean;
}

export interface TypeSyntax {
  isSigned: boolean;
  width: Expression;
  fraction?: Expression;
}

export interface Reference {
  kind: 'name';
  name: string;
  indices: Expression[];
  /** How many `[]` follow the indices. */
  open: number;
  location: Location;
}

export interface Range {
  iterator: string;
  first: Expression;
  last: Expression;
}

export type Expression = { location: Location } & (
  | Numeral
  | Reference
  /** `neg` is the unary minus, and `?` a conditional. */
  | { kind: 'apply'; operator: string; operands: Expression[] }
  | { kind: 'delay'; operand: Expression; amount: Expression }
  | { kind: 'cast'; type: TypeSyntax; operand: Expression }
  | { kind: 'call'; name: string; operands: Expression[] }
  | { kind: 'tuple' | 'list'; operands: Expression[] }
  | { kind: 'sum'; range: Range; operand: Expression }
);

export type Statement = { location: Location } & (
  | { kind: 'definition'; targets: Reference[]; value: Expression }
  | { kind: 'initial'; target: Reference; age: Expression; value: Expression }
  | { kind: 'iteration'; range: Range; body: Statement[] }
);

export interface Formal {
  name: string;
  type?: TypeSyntax;
  /** Undefined where the size is left open. */
  sizes: (Expression | undefined)[];
  location: Location;
}

export interface FunctionSyntax {
  name: string;
  parameters: Formal[];
  results: Formal[];
  body: Statement[];
  location: Location;
}

/** Every statement, with those within iterations. */
export function statementsIn(body: Statement[]): Statement[] {
  return body.flatMap((each) =>
    each.kind === 'iteration' ? [each, ...statementsIn(each.body)] : each,
  );
}

/** Every expression and target, with all within them. */
export function expressionsIn(body: Statement[]): Expression[] {
  const found = statementsIn(body).flatMap((each): Expression[] => {
    if (each.kind === 'iteration') return [each.range.first, each.range.last];
    return [...(each.kind === 'initial' ? [each.target] : each.targets), each.value];
  });
  for (const each of found) {
    if ('operand' in each) found.push(each.operand);
    if ('operands' in each) for (const operand of each.operands) found.push(operand);
    if (each.kind === 'name') found.push(...each.indices);
  }
  return found;
}

/** Constructors for the `hardware` view's expressions and statements. */
import type { Operator } from '../operators';
import type { Expression, Literal, Signal, Statement } from './model';

export function signal(name: string, width: number): Signal {
  return { kind: 'signal', width, name };
}

export function literal(width: number, value: bigint | number | string, name?: string): Literal {
  const bits = BigInt.asUintN(width, BigInt(value)).toString();
  return { kind: 'literal', width, value: bits, ...(name !== undefined && { name }) };
}

export function apply(operator: Operator, width: number, operands: Expression[]): Expression {
  return { kind: 'apply', width, operator, operands };
}

/** Bits from `low` up. It looks through what only moves bits, so as to name a signal where it can. */
export function bitsOf(value: Expression, low: number, width: number): Expression {
  if (width === value.width) return value;
  if (value.kind === 'literal') return literal(width, BigInt(value.value) >> BigInt(low));
  if (value.kind === 'apply') {
    const {
      operator,
      operands: [inner],
    } = value;
    if (operator === 'slice') return bitsOf(inner, low + value.low!, width);
    if ((operator === 'zext' || operator === 'sext') && low + width <= inner.width)
      return bitsOf(inner, low, width);
  }
  return { kind: 'apply', width, operator: 'slice', operands: [value], low };
}

/** One bit that is 1 if all the given ones are. */
export function allOf(conditions: (Expression | undefined)[]): Expression {
  const [first = literal(1, 1), ...others] = conditions.filter(
    (condition) => condition !== undefined,
  );
  return others.reduce((left, right) => apply('and', 1, [left, right]), first);
}

export function assign(register: Signal, value: Expression): Statement {
  return { kind: 'assign', register: register.name, value };
}

/** Without a condition, the body stands as it is. */
export function onlyIf(
  condition: Expression | undefined,
  body: Statement[],
  otherwise: Statement[] = [],
): Statement[] {
  if (condition === undefined) return body;
  return body.length + otherwise.length === 0 ? [] : [{ kind: 'if', condition, body, otherwise }];
}

/** A multiplexer with one arm for each different value. Without `otherwise`, the last serves as that. */
export function multiplexer(
  selector: Expression,
  inputs: { when: Literal; value: Expression }[],
  otherwise?: Expression,
): Expression {
  const byValue = new Map<string, { when: Literal[]; value: Expression }>();
  for (const { when, value } of inputs) {
    const key = JSON.stringify(value);
    if (!byValue.has(key)) byValue.set(key, { when: [], value });
    byValue.get(key)!.when.push(when);
  }
  const arms = [...byValue.values()];
  otherwise ??= arms.pop()!.value;
  return arms.length === 0
    ? otherwise
    : { kind: 'choice', width: otherwise.width, selector, arms, otherwise };
}

/** Arithmetic on `int`s and decimal numbers, which the compiler does. */
import { InputError } from '@cosyra/core';
import type { Expression } from './syntax';

const LONGEST_SHIFT = 65536n;

const BINARY: Record<string, (left: bigint, right: bigint) => bigint | boolean | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  '%': (a, b) => (b === 0n ? undefined : a % b),
  '<<': (a, b) => (b < 0n || b > LONGEST_SHIFT ? undefined : a << b),
  '>>': (a, b) => (b < 0n ? undefined : a >> b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '||': (a, b) => a !== 0n || b !== 0n,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** Nothing if the hardware has a part in it. With `takesVectors`, binary and hexadecimal numbers count as integers. */
export function integerOf(
  expression: Expression,
  lookUp: (name: string) => bigint | undefined,
  takesVectors = false,
): bigint | undefined {
  const of = (part: Expression): bigint | undefined => integerOf(part, lookUp, takesVectors);
  switch (expression.kind) {
    case 'number':
      return expression.width === undefined || takesVectors ? expression.value : undefined;
    case 'name':
      return lookUp(expression.name);
    case 'unary': {
      const value = of(expression.operand);
      if (value === undefined) return undefined;
      return expression.operator === '-'
        ? -value
        : expression.operator === '~'
          ? ~value
          : BigInt(value === 0n);
    }
    case 'binary': {
      const right = Object.hasOwn(BINARY, expression.operator) ? of(expression.right) : undefined;
      const left = right === undefined ? undefined : of(expression.left);
      if (left === undefined) return undefined;
      const result = BINARY[expression.operator](left, right!);
      if (result === undefined)
        throw new InputError(
          `${left} ${expression.operator} ${right} has no value`,
          expression.location,
        );
      return BigInt(result);
    }
    case 'conditional': {
      const condition = of(expression.condition);
      return condition === undefined
        ? undefined
        : of(condition ? expression.left : expression.right);
    }
    default:
      return undefined;
  }
}

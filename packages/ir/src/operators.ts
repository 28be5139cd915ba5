/**
 * The combinational operators that `functions` and `hardware` share, and their meaning.
 * Values are bit vectors without a sign; an operator that cares about one says so in its name.
 * Every operator is total, so any of them may be executed speculatively.
 */

/** A bit vector's value as an unsigned decimal numeral, since JSON numbers stop at 53 bits. */
export type Bits = string;

/** Both operands are as wide as the result, which wraps. */
export const ARITHMETIC = ['add', 'sub', 'mul', 'and', 'or', 'xor'] as const;
/** As above. Dividing by zero gives a magnitude of all ones, and leaves the dividend as remainder. */
export const DIVISIONS = ['udiv', 'urem', 'sdiv', 'srem'] as const;
/** The amount is unsigned and of any width; one of the width or more shifts every bit out. */
export const SHIFTS = ['shl', 'lshr', 'ashr'] as const;
/** Two operands of one width give one bit. */
export const COMPARISONS = ['eq', 'ne', 'ult', 'ule', 'slt', 'sle'] as const;
/** These only rearrange bits. `slice` starts at bit `low`; `concat` lists the high part first. */
export const WIRING = ['zext', 'sext', 'slice', 'concat'] as const;

export const OPERATORS = [
  ...ARITHMETIC,
  ...DIVISIONS,
  ...SHIFTS,
  ...COMPARISONS,
  ...WIRING,
  'not',
  'select',
] as const;

/** `select` takes a one-bit condition, the value if it is 1, and the value if it is 0. */
export type Operator = (typeof OPERATORS)[number];

/** All that an operator's meaning depends on, apart from the operands' values. */
export interface OperatorShape {
  operator: Operator;
  width: number;
  operandWidths: readonly number[];
  low?: number;
}

export function isOneOf<Name extends string>(names: readonly Name[], name: string): name is Name {
  return (names as readonly string[]).includes(name);
}

export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The number of bits up to and including the highest 1; none for zero. */
export function bitLength(value: bigint): number {
  return 0n <= value && value <= 0xffffffffn
    ? 32 - Math.clz32(Number(value))
    : value.toString(2).length;
}

/** The bits needed to tell `count` things apart; at least one. */
export function indexWidth(count: number): number {
  return Math.max(1, bitLength(BigInt(Math.max(0, count - 1))));
}

/** Says what is wrong with an operator's widths, if anything. */
export function shapeFault(shape: OperatorShape): string | undefined {
  const { operator, width, operandWidths } = shape;
  if (widthsAgree(shape)) return undefined;
  return `${operator} cannot make ${width} bits from operands of [${operandWidths.join(', ')}] bits`;
}

function widthsAgree({ operator, width, operandWidths, low }: OperatorShape): boolean {
  const [first, second, third] = operandWidths;
  const count = operandWidths.length;
  if (!Number.isInteger(width) || width < 1) return false;
  if (isOneOf(SHIFTS, operator)) return count === 2 && first === width;
  if (isOneOf(COMPARISONS, operator)) return count === 2 && first === second && width === 1;
  switch (operator) {
    case 'not':
      return count === 1 && first === width;
    case 'select':
      return count === 3 && first === 1 && second === width && third === width;
    case 'zext':
    case 'sext':
      return count === 1 && first <= width;
    case 'slice':
      return count === 1 && low !== undefined && low >= 0 && low + width <= first;
    case 'concat':
      return operandWidths.reduce((sum, part) => sum + part, 0) === width;
    default:
      return count === 2 && first === width && second === width;
  }
}

/** The reference meaning of each operator. Operands and result are unsigned. */
export function evaluate(shape: OperatorShape, operands: readonly bigint[]): bigint {
  return BigInt.asUintN(shape.width, evaluateUnbounded(shape, operands));
}

function evaluateUnbounded(shape: OperatorShape, operands: readonly bigint[]): bigint {
  const [left, right] = operands;
  const signed = (index: number): bigint =>
    BigInt.asIntN(shape.operandWidths[index], operands[index]);
  const amount = (): bigint => (right < shape.width ? right : BigInt(shape.width));
  switch (shape.operator) {
    case 'add':
      return left + right;
    case 'sub':
      return left - right;
    case 'mul':
      return left * right;
    case 'and':
      return left & right;
    case 'or':
      return left | right;
    case 'xor':
      return left ^ right;
    case 'not':
      return ~left;
    case 'udiv':
      return right === 0n ? -1n : left / right;
    case 'urem':
      return right === 0n ? left : left % right;
    case 'sdiv':
      return right === 0n ? (signed(0) < 0n ? 1n : -1n) : signed(0) / signed(1);
    case 'srem':
      return right === 0n ? left : signed(0) % signed(1);
    case 'shl':
      return left << amount();
    case 'lshr':
      return left >> amount();
    case 'ashr':
      return signed(0) >> amount();
    case 'eq':
      return BigInt(left === right);
    case 'ne':
      return BigInt(left !== right);
    case 'ult':
      return BigInt(left < right);
    case 'ule':
      return BigInt(left <= right);
    case 'slt':
      return BigInt(signed(0) < signed(1));
    case 'sle':
      return BigInt(signed(0) <= signed(1));
    case 'select':
      return left === 1n ? right : operands[2];
    case 'zext':
      return left;
    case 'sext':
      return signed(0);
    case 'slice':
      return left >> BigInt(shape.low ?? 0);
    case 'concat':
      return operands.reduce(
        (high, part, index) => (high << BigInt(shape.operandWidths[index])) | part,
      );
  }
}

/**
 * Operators as JavaScript source, for the interpreter and the RTL simulator. A value of up to 32
 * bits is an unsigned `number`, and a wider one an unsigned `bigint`.
 */
import { allOnes, COMPARISONS, isOneOf, type OperatorShape } from './operators';

const SYMBOLS: Partial<Record<string, string>> = {
  ...{ add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^' },
  ...{ udiv: '/', urem: '%', sdiv: '/', srem: '%' },
  ...{ eq: '===', ne: '!==', ult: '<', ule: '<=', slt: '<', sle: '<=' },
};

export function isWide(width: number): boolean {
  return width > 32;
}

export function literalSource(value: bigint, width: number): string {
  return isWide(width) ? `${value}n` : `${value}`;
}

/** The source of one operator. Only shifts and divisions mention an operand twice. */
export function operatorSource(shape: OperatorShape, operands: readonly string[]): string {
  const { operator, width, operandWidths } = shape;
  const [left, right] = operands;
  const symbol = SYMBOLS[operator];
  if (isOneOf(COMPARISONS, operator)) {
    const read = (code: string): string =>
      operator.startsWith('s') ? signed(code, operandWidths[0]) : code;
    return `(${read(left)} ${symbol} ${read(right)} ? 1 : 0)`;
  }
  switch (operator) {
    case 'select':
      return `(${left} ? ${right} : ${operands[2]})`;
    case 'not':
      return wrap(`~${left}`, width);
    case 'mul':
      return wrap(isWide(width) ? `${left} * ${right}` : `Math.imul(${left}, ${right})`, width);
    case 'udiv':
    case 'urem':
    case 'sdiv':
    case 'srem':
      return division(shape, left, right);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return shift(shape, left, right);
    case 'zext':
      return widen(left, operandWidths[0], width);
    case 'sext':
      return wrap(widen(signed(left, operandWidths[0]), operandWidths[0], width), width);
    case 'slice':
      return slice(shape, left);
    case 'concat':
      return concatenate(shape, operands);
    default:
      return wrap(`${left} ${symbol} ${right}`, width);
  }
}

/** Masks stand in for `BigInt.asUintN`, on whose 64-bit results Node 20's optimiser can abort. */
function wrap(code: string, width: number): string {
  if (isWide(width)) return `((${code}) & ${allOnes(width)}n)`;
  return width === 32 ? `((${code}) >>> 0)` : `((${code}) & ${allOnes(width)})`;
}

function signed(code: string, width: number): string {
  const top = allOnes(width - 1) + 1n;
  if (isWide(width)) return `((${code} ^ ${top}n) - ${top}n)`;
  return `(${code} << ${32 - width} >> ${32 - width})`;
}

function widen(code: string, from: number, to: number): string {
  return isWide(to) && !isWide(from) ? `BigInt(${code})` : code;
}

function division({ operator, width }: OperatorShape, left: string, right: string): string {
  const read = (code: string): string => (operator.startsWith('s') ? signed(code, width) : code);
  const ones = literalSource(allOnes(width), width);
  let byZero = left;
  if (operator === 'udiv') byZero = ones;
  if (operator === 'sdiv') byZero = `(${read(left)} < 0 ? ${literalSource(1n, width)} : ${ones})`;
  return `(${right} ? ${wrap(`${read(left)} ${SYMBOLS[operator]} ${read(right)}`, width)} : ${byZero})`;
}

function shift(
  { operator, width, operandWidths }: OperatorShape,
  value: string,
  by: string,
): string {
  const number = isWide(operandWidths[1]) ? `Number(${by})` : by;
  const typed = (amount: string): string => (isWide(width) ? `BigInt(${amount})` : amount);
  if (operator === 'ashr') {
    return wrap(`${signed(value, width)} >> ${typed(`Math.min(${number}, ${width - 1})`)}`, width);
  }
  const symbol = operator === 'shl' ? '<<' : isWide(width) ? '>>' : '>>>';
  const shifted = wrap(`${value} ${symbol} ${typed(number)}`, width);
  return `(${number} < ${width} ? ${shifted} : ${literalSource(0n, width)})`;
}

function slice({ width, operandWidths, low = 0 }: OperatorShape, value: string): string {
  if (!isWide(operandWidths[0])) return wrap(`${value} >>> ${low}`, width);
  const bits = `((${value} >> ${low}n) & ${allOnes(width)}n)`;
  return isWide(width) ? bits : `Number(${bits})`;
}

function concatenate({ width, operandWidths }: OperatorShape, parts: readonly string[]): string {
  let low = width;
  const placed = parts.map((part, index) => {
    low -= operandWidths[index];
    return `${widen(part, operandWidths[index], width)} << ${literalSource(BigInt(low), width)}`;
  });
  return wrap(placed.join(' | '), width);
}

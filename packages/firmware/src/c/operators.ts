/**
 * Operators as C. A value is a `uint32_t` or a `uint64_t` whose unused high bits are 0, or beyond 64
 * bits a `wide_t`. Nothing here overflows a signed type or shifts too far.
 */
import { allOnes, COMPARISONS, isOneOf, type OperatorShape } from '@cosyra/ir';

export interface Code {
  text: string;
  width: number;
  /** Its outermost operator, if it would need parentheses as an operand. */
  operator?: string;
  /** It is a test, whose type in C is `int`. */
  isTest?: boolean;
  /** It is a test under a cast, which compilers see through. */
  wasTest?: boolean;
  /** The opposite test, if that is as short. */
  opposite?: Code;
  constant?: bigint;
  /** The bits that a compiler can see may be 1, and those that it can see are. */
  possible?: bigint;
  certain?: bigint;
}

const SYMBOLS: Partial<Record<string, string>> = {
  ...{ add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^', udiv: '/', urem: '%' },
  ...{ sdiv: '/', srem: '%', eq: '==', ne: '!=', ult: '<', ule: '<=', slt: '<', sle: '<=' },
};
const OPPOSITES: Record<string, string> = { '==': '!=', '!=': '==', '<': '>=', '<=': '>' };
const MIRRORS: Record<string, string> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export const isWide = (width: number): boolean => width > 64;
const storageOf = (width: number): number => (width > 32 ? 64 : 32);

export function typeOf(width: number): string {
  if (width === 0) return 'void';
  return isWide(width) ? 'wide_t' : `uint${storageOf(width)}_t`;
}

export function numeral(value: bigint): string {
  const isPattern = value >= 255n && (value > 99999n || (value & (value + 1n)) === 0n);
  return isPattern ? `0x${value.toString(16)}` : `${value}`;
}

export function limbsOf(value: bigint): string {
  const limbs = [];
  do limbs.push(`${numeral(BigInt.asUintN(32, value))}u`);
  while ((value >>= 32n) > 0n);
  return `{{${limbs.join(', ')}}}`;
}

export function literalCode(value: bigint, width: number): Code {
  if (isWide(width)) return { text: `(wide_t)${limbsOf(value)}`, width, constant: value };
  const text = width > 32 ? `UINT64_C(${numeral(value)})` : `${numeral(value)}u`;
  return { text, width, constant: value };
}

function inner({ text, operator }: Code): string {
  return operator ? `(${text})` : text;
}

export function cast(type: string, code: Code, width = code.width): Code {
  return { text: `(${type})${inner(code)}`, width, wasTest: code.isTest || code.wasTest };
}

function called(name: string, width: number, ...parts: (Code | number)[]): Code {
  const texts = parts.map((part) => (typeof part === 'number' ? part : part.text));
  return { text: `${name}(${texts.join(', ')})`, width };
}

/** Only a sum of products, or a chain from the left, goes without parentheses. */
function infix(left: Code, symbol: string, right: Code, width = left.width): Code {
  const isSum = (operator?: string): boolean => operator === '+' || operator === '-';
  const isTighter = ({ operator }: Code): boolean =>
    (isSum(symbol) && operator === '*') || (/^[<>=!]=?$/.test(symbol) && isSum(operator));
  const isChain = isSum(symbol)
    ? isSum(left.operator)
    : /^[*&|^]$/.test(symbol) && left.operator === symbol;
  const first = isChain || isTighter(left) ? left.text : inner(left);
  return {
    text: `${first} ${symbol} ${isTighter(right) ? right.text : inner(right)}`,
    width,
    operator: symbol,
  };
}

function unsigned(code: Code): Code {
  return code.isTest ? cast('uint32_t', code) : code;
}

function masked(code: Code, width: number): Code {
  if (width === storageOf(width)) return { ...code, width };
  return infix(code, '&', literalCode(allOnes(width), width), width);
}

export function signed(code: Code): Code {
  const { width, constant } = code;
  const value = constant === undefined ? undefined : BigInt.asIntN(width, constant);
  if (value !== undefined && value > -(2n ** 31n) && value < 2n ** 31n)
    return { text: `${value}`, width };
  if (width === storageOf(width)) return cast(`int${width}_t`, code);
  return called(`cosyra_signed${storageOf(width)}`, width, code, width);
}

/** To the type of another width, with no mask. */
export function converted(code: Code, width: number): Code {
  if (typeOf(width) === typeOf(code.width)) return { ...unsigned(code), width };
  if (isWide(width)) return called('wide_from', width, code);
  return cast(typeOf(width), isWide(code.width) ? called('wide_low', 64, code) : code, width);
}

export function negated(test: Code): Code {
  if (test.opposite) return { ...test.opposite, opposite: test };
  return { text: `!${inner(test)}`, width: 1, isTest: true, opposite: test };
}

function comparison(left: Code, symbol: string, right: Code): Code {
  const written = (relation: string): Code => ({
    ...(/^-?\d/.test(left.text) && !left.operator
      ? infix(right, MIRRORS[relation] ?? relation, left, 1)
      : infix(left, relation, right, 1)),
    isTest: true,
  });
  return { ...written(symbol), opposite: written(OPPOSITES[symbol]) };
}

/** Whether a compiler could tell a comparison's result from its form, and so would warn. */
function isForegone(value: Code, other: Code, isOrder: boolean): boolean {
  const { possible = allOnes(value.width), certain = 0n } = value;
  const { constant } = other;
  if (constant === undefined) return value.text === other.text;
  if (isOrder) return constant === 0n || constant >= possible;
  return (constant & ~possible) !== 0n || (certain & ~constant) !== 0n;
}

function compared(operator: string, left: Code, right: Code): Code {
  const [read, symbol] = [operator.startsWith('s') ? signed : unsigned, SYMBOLS[operator]!];
  const [value, other] = left.constant === undefined ? [left, right] : [right, left];
  // `x > 0` and `x <= 0` decide something, and a signed number may lie below 0.
  const isOpen =
    other.constant === 0n && (read === signed || (other === left) === (symbol === '<'));
  const isOrder = symbol.startsWith('<');
  if ((isOrder && isOpen && !value.wasTest) || !isForegone(value, other, isOrder))
    return comparison(read(left), symbol, read(right));
  const hidden = called(`cosyra_same${storageOf(value.width)}`, value.width, value);
  return comparison(
    read(value === left ? hidden : left),
    symbol,
    read(value === left ? right : hidden),
  );
}

export function operatorCode(shape: OperatorShape, given: Code[]): Code {
  const { operator, width, operandWidths, low = 0 } = shape;
  if (operator === 'select') {
    const [test, yes, no] = [given[0], unsigned(given[1]), unsigned(given[2])].map(inner);
    return { text: `${test} ? ${yes} : ${no}`, width, operator: '?' };
  }
  if (width === 1 && operator === 'not') return negated(given[0]);
  if (width === 1 && (operator === 'and' || operator === 'or'))
    return { ...infix(given[0], SYMBOLS[operator]!.repeat(2), given[1]), isTest: true };
  const operands = given.map(unsigned);
  if (isWide(width) || isWide(operandWidths[0])) return wideCode(shape, operands);
  const [left, right] = operands;
  const symbol = SYMBOLS[operator]!;
  if (isOneOf(COMPARISONS, operator)) return compared(operator, left, right);
  switch (operator) {
    case 'and':
      return { ...infix(left, symbol, right), possible: right.constant ?? left.constant };
    case 'or':
      return { ...infix(left, symbol, right), certain: right.constant ?? left.constant };
    case 'xor':
      return infix(left, symbol, right);
    case 'add':
      return masked(sumCode(left, right), width);
    case 'sub':
    case 'mul':
      return masked(infix(left, symbol, right), width);
    case 'not':
      return width === storageOf(width) && !left.wasTest
        ? { text: `~${inner(left)}`, width }
        : infix(left, '^', literalCode(allOnes(width), width));
    case 'zext':
      return { ...converted(left, width), possible: left.possible ?? allOnes(left.width) };
    case 'sext':
      return masked(cast(typeOf(width), signed(left), width), width);
    case 'slice':
      return masked(converted(shifted(left, '>>', low), width), width);
    case 'concat':
      return concatenation(operands, width);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return shiftCode(shape, left, right);
    default:
      return divisionCode(shape, left, right);
  }
}

function sumCode(left: Code, right: Code): Code {
  const value = BigInt.asIntN(right.width, right.constant ?? 0n);
  return value < 0n && value > -65536n
    ? infix(left, '-', literalCode(-value, right.width))
    : infix(left, '+', right);
}

function shifted(value: Code, symbol: '<<' | '>>', amount: number): Code {
  return amount === 0 ? value : infix(value, symbol, { text: `${amount}`, width: 32 });
}

function concatenation(parts: Code[], width: number): Code {
  let low = width;
  const placed = parts.flatMap((part) => {
    low -= part.width;
    if (part.constant === undefined) return shifted(converted(part, width), '<<', low);
    return part.constant === 0n ? [] : literalCode(part.constant << BigInt(low), width);
  });
  if (placed.length === 0) return literalCode(0n, width);
  const certain = placed.reduce((bits, { constant = 0n }) => bits | constant, 0n);
  return { ...placed.reduce((high, part) => infix(high, '|', part)), certain };
}

function amountOf(amount: Code): Code {
  return isWide(amount.width) ? called('wide_amount', 64, amount) : amount;
}

function shiftCode({ operator, width }: OperatorShape, value: Code, amount: Code): Code {
  const fixed = amount.constant !== undefined && amount.constant < width && Number(amount.constant);
  const moved = (code: Code, symbol: '<<' | '>>'): Code =>
    fixed === false
      ? called(`cosyra_${operator}${storageOf(width)}`, width, code, amountOf(amount))
      : shifted(code, symbol, fixed);
  if (operator === 'lshr') return moved(value, '>>');
  if (operator === 'shl') return masked(moved(value, '<<'), width);
  return masked(cast(typeOf(width), moved(signed(value), '>>')), width);
}

function divisionCode({ operator, width }: OperatorShape, left: Code, right: Code): Code {
  const read = operator.startsWith('s') ? signed : unsigned;
  const isSafe =
    right.constant !== undefined && right.constant !== 0n && right.constant !== allOnes(width);
  if (!isSafe)
    return masked(
      called(`cosyra_${operator}${storageOf(width)}`, width, read(left), read(right)),
      width,
    );
  const result = infix(read(left), SYMBOLS[operator]!, read(right));
  return read === signed ? masked(cast(typeOf(width), result), width) : result;
}

function wideCode(
  { operator, width, operandWidths, low = 0 }: OperatorShape,
  operands: Code[],
): Code {
  const [left, right] = operands;
  const from = operandWidths[0];
  if (isOneOf(COMPARISONS, operator)) {
    const order = called('wide_compare', 32, left, right, from, Number(operator.startsWith('s')));
    return comparison(order, SYMBOLS[operator]!, { text: '0', width: 32 });
  }
  switch (operator) {
    case 'not':
      return called('wide_not', width, left, width);
    case 'zext':
      return converted(left, width);
    case 'sext':
      return called('wide_sext', width, converted(left, width), from, width);
    case 'slice':
      return converted(called('wide_lshr', from, left, low, width), width);
    case 'concat':
      return operands
        .slice(1)
        .reduce(
          (high, part) => called('wide_join', width, high, converted(part, width), part.width),
          converted(left, width),
        );
    case 'shl':
    case 'lshr':
    case 'ashr':
      return called(`wide_${operator}`, width, left, amountOf(right), width);
    default:
      return called(`wide_${operator}`, width, left, right, width);
  }
}

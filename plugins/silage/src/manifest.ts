/** What the compiler can compute: constants, exactly, and the expressions of iterators. */
import type { Location } from '@cosyra/ir';
import {
  BOOL,
  fail,
  INT,
  integer,
  sameFormat,
  type Format,
  type Loop,
  type Signal,
  type Value,
} from './equations';
import type { Numeral } from './syntax';

export const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];
const LOGIC = ['&', '|', '^', '!'];
const LONGEST_SHIFT = 4096n;

/** An operator's value, folded if its operands are numbers. */
export function applied(operator: string, operands: Value[], location: Location): Value {
  const [left, right = left] = operands;
  const folded =
    operator !== '?' && left.kind === 'number' && right.kind === 'number'
      ? fold(operator, left, right, location)
      : undefined;
  return folded ?? { kind: 'apply', operator, operands, location };
}

function fold(
  operator: string,
  left: Numeral,
  right: Numeral,
  location: Location,
): Value | undefined {
  const isReal = left.isReal || right.isReal;
  const common = left.denominator * right.denominator;
  const [first, second] = [left.numerator * right.denominator, right.numerator * left.denominator];
  const ratio = (numerator: bigint, denominator: bigint): Value => {
    let [divisor, rest] = [denominator, numerator];
    while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    if (divisor < 0n !== denominator < 0n) divisor = -divisor;
    return {
      kind: 'number',
      numerator: numerator / divisor,
      denominator: denominator / divisor,
      isReal,
    };
  };
  if (second === 0n && ['/', '%'].includes(operator)) fail('this divides by zero', location);
  if (COMPARISONS.includes(operator))
    return {
      kind: 'cast',
      format: BOOL,
      operand: integer(compute(operator, Math.sign(Number(first - second)), 0)),
    };
  if (operator === '+') return ratio(first + second, common);
  if (operator === '-') return ratio(first - second, common);
  if (operator === 'neg') return ratio(-first, common);
  if (operator === '*') return ratio(left.numerator * right.numerator, common);
  if (operator === '/') return isReal ? ratio(first, second) : integer(first / second);
  if (operator === '%') return ratio(first % second, common);
  if (operator === '<<' || operator === '>>') {
    const amount = second / common;
    if (amount < 0n || amount > LONGEST_SHIFT || second % common)
      fail(`a shift must be a whole number from 0 to ${LONGEST_SHIFT}`, location);
    if (operator === '<<') return ratio(first << amount, common);
    return isReal ? ratio(first, common << amount) : integer((first / common) >> amount);
  }
  if (isReal) return undefined;
  return integer(
    { '&': first & second, '|': first | second, '^': first ^ second }[operator] ?? ~first,
  );
}

/** Whether it is a whole number that the iterators settle. */
export function isManifest(value: Value): boolean {
  switch (value.kind) {
    case 'number':
      return (
        value.denominator === 1n && BigInt.asIntN(INT.width, value.numerator) === value.numerator
      );
    case 'read':
      return false;
    case 'cast':
      return sameFormat(value.format, INT) && isManifest(value.operand);
    case 'apply': {
      const [first, ...others] = value.operands;
      if (COMPARISONS.includes(value.operator) || value.operator === '!') return false;
      return (
        (value.operator === '?' ? isManifestTest(first) : isManifest(first)) &&
        others.every(isManifest)
      );
    }
    default:
      return true;
  }
}

/** Whether it is a condition that the iterators settle. */
export function isManifestTest(value: Value): boolean {
  if (value.kind === 'cast')
    return sameFormat(value.format, BOOL) && value.operand.kind === 'number';
  if (value.kind !== 'apply') return false;
  if (LOGIC.includes(value.operator)) return value.operands.every(isManifestTest);
  return COMPARISONS.includes(value.operator) && value.operands.every(isManifest);
}

/** The values of the iterators, and the least and greatest index of each signal. */
export interface Point {
  iterators: Map<Loop, number>;
  boundsOf(signal: Signal): [number, number][];
}

/** For a manifest value or test. */
export function valueAt(value: Value, point: Point): number {
  switch (value.kind) {
    case 'number':
      return Number(value.numerator);
    case 'iterator':
      return point.iterators.get(value.loop)!;
    case 'bound':
      return point.boundsOf(value.signal)[value.dimension][value.side];
    case 'cast':
      return valueAt(value.operand, point);
    case 'read':
      throw new Error(`${value.signal.name} is not manifest`);
  }
  const { operator, operands, location } = value;
  const left = valueAt(operands[0], point);
  if (operator === '?') return valueAt(operands[left ? 1 : 2], point);
  // A guard such as `i > 0 & 8 / i > 2` must not fail.
  if (operator === '&' && left === 0) return 0;
  const result = compute(operator, left, operands[1] ? valueAt(operands[1], point) : 0);
  return result === (result | 0)
    ? result | 0
    : fail('this divides by zero, or leaves the range of int', location);
}

const FUNCTIONS: Record<string, (left: number, right: number) => number | boolean> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => Math.trunc(left / right),
  '%': (left, right) => left % right,
  '<<': (left, right) => (right < 0 ? NaN : left * 2 ** right),
  '>>': (left, right) => (right < 0 ? NaN : Math.floor(left / 2 ** right)),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  neg: (left) => -left,
  '!': (left) => !left,
};

const compute = (operator: string, left: number, right: number): number =>
  Number(FUNCTIONS[operator](left, right));

/** What a value means in a type: itself, unless it is a pattern of bits. A number must fit. */
export function fitted(value: Value, format: Format | undefined, location: Location): Value {
  if (value.kind !== 'number' || !format) return value;
  const { isSigned, width, fraction } = format;
  const wrap = (word: bigint): bigint =>
    isSigned ? BigInt.asIntN(width, word) : BigInt.asUintN(width, word);
  const scale = 1n << BigInt(fraction);
  if (value.isPattern && value.numerator >> BigInt(width) === 0n)
    return { kind: 'number', numerator: wrap(value.numerator), denominator: scale };
  const word = (value.numerator * scale) / value.denominator;
  return wrap(word) === word ? value : fail('this constant does not fit its type', location);
}

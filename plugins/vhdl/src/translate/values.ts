/** Typed terms. The range of an integer's type bounds its value, which keeps arithmetic narrow. */
import { literal, type Location, type Term } from '@cosyra/ir';
import { fold, join, knownBits, not, resize, slice } from '../logic';
import {
  BOOLEAN,
  highOf,
  holds,
  INTEGER,
  isConstrained,
  isDiscrete,
  isSigned,
  lengthOf,
  LOGIC,
  lowOf,
  printRange,
  REAL,
  refuse,
  suits,
  UNIVERSAL,
  upTo,
  widthOf,
} from './types';
import type { Discrete, Type } from './types';

export interface Value {
  type: Type;
  term: Term;
  /** If literals of `std_logic` other than 0 and 1 are in it: one letter for each bit, from the top, with `.` for the rest. */
  letters?: string;
}

/** A literal, an aggregate or a call whose type only its use can tell. */
export interface Untyped {
  what: string;
  fits(type: Type): boolean;
  as(type: Type): Value;
  /** The type to take if nothing tells. */
  usual?: Type;
}

export type Operand = Value | Untyped;

export const isValue = (operand: Operand): operand is Value => 'term' in operand;
export const describe = (operand: Operand): string =>
  isValue(operand) ? operand.type.name : operand.what;
export const boolean = (term: Term): Value => ({ type: BOOLEAN, term });

export function fits(operand: Operand, type: Type): boolean {
  return isValue(operand) ? suits(operand.type, type) : operand.fits(type);
}

export function typed(operand: Operand, location: Location): Value {
  if (isValue(operand)) return operand;
  return operand.usual
    ? operand.as(operand.usual)
    : refuse(`the type of ${operand.what} is not clear here; qualify it, as TYPE'(...)`, location);
}

export function discrete(value: number, family: Discrete = UNIVERSAL): Value {
  const type = { ...family, range: upTo(value, value) };
  return { type, term: literal(widthOf(type), value) };
}

export function real(value: number, type: Type = REAL): Value {
  return { type, term: literal(64, new BigUint64Array(Float64Array.of(value).buffer)[0]) };
}

export function knownNumber({ type, term }: Value): number | undefined {
  const bits = knownBits(term);
  if (bits === undefined) return undefined;
  if (type.kind === 'real') return new Float64Array(BigUint64Array.of(bits).buffer)[0];
  return Number(isSigned(type) ? BigInt.asIntN(term.width, bits) : bits);
}

export function staticNumber(value: Value, what: string, location: Location): number {
  return (
    knownNumber(value) ?? refuse(`${what} must be known when the design is compiled`, location)
  );
}

/** The value of an enumeration literal, if the type has it. */
export function literalOf(name: string, type: Type): Value | undefined {
  if (type.base === LOGIC.base && /^'[UXZWLH-]'$/.test(name))
    return { type, term: literal(1, Number(name === "'H'")), letters: name[1] };
  const position = type.kind === 'enumeration' ? type.literals!.indexOf(name) : -1;
  return position < 0 ? undefined : { type, term: literal(widthOf(type), position) };
}

export const lettersOf = ({ term, letters }: Value): string => letters ?? '.'.repeat(term.width);

export function joinValues(type: Type, parts: Value[]): Value {
  const letters = parts.some((part) => part.letters) ? parts.map(lettersOf).join('') : undefined;
  return { type, term: join(parts.map(({ term }) => term)), letters };
}

export function partOf({ term, letters }: Value, low: number, type: Type): Value {
  const width = widthOf(type);
  const own = letters?.slice(term.width - low - width, term.width - low);
  return {
    type,
    term: slice(term, low, width),
    letters: own && /[^.]/.test(own) ? own : undefined,
  };
}

/** Gives an operand the subtype of what it is assigned or passed to. */
export function convert(operand: Operand, type: Type, location: Location): Value {
  const isInteger = isValue(operand) && operand.type.kind === 'integer' && type.kind === 'integer';
  if (!isInteger && !fits(operand, type))
    refuse(`expected ${type.name}, but found ${describe(operand)}`, location);
  const value = isValue(operand) ? operand : operand.as(type);
  if (isDiscrete(type)) {
    const known = knownNumber(value);
    if (known !== undefined && !holds(type.range, known))
      refuse(`${known} is outside the range ${printRange(type.range)}`, location);
    return { ...value, type, term: resize(value.term, widthOf(type), isSigned(value.type)) };
  }
  if (type.kind !== 'array' || value.type.kind !== 'array' || !isConstrained(type)) return value;
  const [wanted, given] = [lengthOf(type.range!), lengthOf(value.type.range!)];
  if (wanted !== given) refuse(`expected ${wanted} elements, but found ${given}`, location);
  if (widthOf(type) !== value.term.width)
    refuse(`expected ${widthOf(type)} bits, but found ${value.term.width}`, location);
  return { ...value, type };
}

export function boundsOf(value: Value): [number, number] {
  const known = knownNumber(value);
  const { range } = value.type as Discrete;
  return known === undefined ? [lowOf(range), highOf(range)] : [known, known];
}

/** An integer type that holds these, as far as `integer` does: beyond it, VHDL stops with an error. */
export function covering(values: number[], family: Discrete = INTEGER): Discrete {
  const clamp = (value: number): number =>
    Math.min(Math.max(value, INTEGER.range.left), INTEGER.range.right);
  return { ...family, range: upTo(clamp(Math.min(...values)), clamp(Math.max(...values))) };
}

/** Without a check of its range. */
export function cast({ type: own, term }: Value, type: Discrete): Value {
  return { type, term: resize(term, widthOf(type), isSigned(own)) };
}

/** `/`, `rem` or `mod` of terms of one width. Division truncates, and `mod` takes the divisor's sign. */
export function divide(name: string, left: Term, right: Term, hasSign: boolean): Term {
  const { width } = left;
  const divisor = knownBits(right) ?? 0n;
  const power = divisor.toString(2).length - 1;
  if (divisor === 1n << BigInt(power) && !(hasSign && power === width - 1)) {
    if (name === 'mod' || (name === 'rem' && !hasSign)) return resize(slice(left, 0, power), width);
    if (!hasSign) return resize(slice(left, power, width - power), width);
  }
  if (!hasSign) return fold(name === '/' ? 'udiv' : 'urem', left, right);
  if (name === '/') return fold('sdiv', left, right);
  const rest = fold('srem', left, right);
  if (name === 'rem') return rest;
  const zero = literal(width, 0);
  const differs = fold(
    'and',
    fold('ne', rest, zero),
    fold('xor', slice(left, width - 1, 1), slice(right, width - 1, 1)),
  );
  return fold('add', rest, fold('select', differs, right, zero));
}

export function compare(name: string, left: Term, right: Term, hasSign: boolean): Term {
  if (name === '=') return fold('eq', left, right);
  if (name === '/=') return not(fold('eq', left, right));
  const operator = `${hasSign ? 's' : 'u'}${name.endsWith('=') ? 'le' : 'lt'}` as const;
  return name.startsWith('<') ? fold(operator, left, right) : fold(operator, right, left);
}

export function compareDiscrete(name: string, left: Value, right: Value): Term {
  const common = covering([...boundsOf(left), ...boundsOf(right)]);
  return compare(name, cast(left, common).term, cast(right, common).term, isSigned(common));
}

export const WRAPPING = { '+': 'add', '-': 'sub', '*': 'mul' } as const;

export function calculate(name: string, left: Value, right: Value): Value {
  const family = (left.type.base === UNIVERSAL.base ? right.type : left.type) as Discrete;
  const [[least, most], others] = [boundsOf(left), boundsOf(right)];
  if (name === '+' || name === '-' || name === '*') {
    const corner = (one: number, other: number): number =>
      ({ '+': one + other, '-': one - other, '*': one * other })[name];
    const type = covering(
      others.flatMap((other) => [corner(least, other), corner(most, other)]),
      family,
    );
    return { type, term: fold(WRAPPING[name], cast(left, type).term, cast(right, type).term) };
  }
  const common = covering(
    [least, most, ...others, least < 0 || others[0] < 0 ? Math.max(-least, -most) : 0],
    family,
  );
  const term = divide(name, cast(left, common).term, cast(right, common).term, isSigned(common));
  const size = name === '/' ? Math.max(-least, most) : Math.max(-others[0], others[1]) - 1;
  const mayBeNegative = name === 'mod' ? others[0] < 0 : isSigned(common);
  return cast({ type: common, term }, covering([mayBeNegative ? -size : 0, size], family));
}

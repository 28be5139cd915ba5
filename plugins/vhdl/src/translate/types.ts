/** Types, and how their values lie in bits: the leftmost element and the first field are on top. */
import { InputError } from '@cosyra/core';
import { bitLength, indexWidth, literal, type Location, type Term } from '@cosyra/ir';
import { join } from '../logic';

export interface Range {
  left: number;
  right: number;
  ascends: boolean;
}

interface Family {
  name: string;
  /** The same for a type and all its subtypes. */
  base: symbol;
}

/** An integer has as many bits as its range needs, in two's complement if it can be negative. */
export interface Discrete extends Family {
  kind: 'integer' | 'enumeration';
  range: Range;
  literals?: string[];
}

export interface ArrayType extends Family {
  kind: 'array';
  index: Discrete;
  element: Type;
  /** None if it is unconstrained. An array of several dimensions is one of arrays. */
  range?: Range;
  sign?: 'signed' | 'unsigned';
}

export interface RecordType extends Family {
  kind: 'record';
  fields: { name: string; type: Type }[];
}

/** Reals and times are doubles, and exist only in the compiler. */
export type Type = Discrete | ArrayType | RecordType | (Family & { kind: 'real' });

export const upTo = (left: number, right: number): Range => ({ left, right, ascends: true });
export const lowOf = ({ left, right, ascends }: Range): number => (ascends ? left : right);
export const highOf = ({ left, right, ascends }: Range): number => (ascends ? right : left);
export const lengthOf = (range: Range): number => Math.max(0, highOf(range) - lowOf(range) + 1);
export const holds = (range: Range, value: number): boolean =>
  value >= lowOf(range) && value <= highOf(range);
export const printRange = ({ left, right, ascends }: Range): string =>
  `${left} ${ascends ? 'to' : 'downto'} ${right}`;

/** As many as the largest memory has words. */
const MOST_VALUES = 2 ** 22;

/** A range that the source may make as long as it likes needs its `location`. */
export function valuesOf(range: Range, location?: Location): number[] {
  if (location && lengthOf(range) > MOST_VALUES)
    refuse(`the range ${printRange(range)} has over ${MOST_VALUES} values`, location);
  return Array.from(
    { length: lengthOf(range) },
    (_, at) => range.left + (range.ascends ? at : -at),
  );
}

export function enumeration(name: string, literals: string[]): Discrete {
  return {
    kind: 'enumeration',
    name,
    base: Symbol(name),
    range: upTo(0, literals.length - 1),
    literals,
  };
}

export function arrayOf(name: string, element: Type, index = NATURAL): ArrayType {
  return { kind: 'array', name, base: Symbol(name), index, element };
}

export const INTEGER: Discrete = {
  kind: 'integer',
  name: 'integer',
  base: Symbol('integer'),
  range: upTo(-(2 ** 31), 2 ** 31 - 1),
};
/** Of literals, which suit any integer type. */
export const UNIVERSAL: Discrete = { ...INTEGER, base: Symbol('universal') };
export const NATURAL: Discrete = { ...INTEGER, name: 'natural', range: upTo(0, 2 ** 31 - 1) };
export const POSITIVE: Discrete = { ...INTEGER, name: 'positive', range: upTo(1, 2 ** 31 - 1) };
export const BOOLEAN = enumeration('boolean', ['false', 'true']);
export const BIT = enumeration('bit', ["'0'", "'1'"]);
/** Hardware has two of its nine values. */
export const LOGIC = enumeration('std_logic', ["'0'", "'1'"]);
export const CHARACTER = enumeration(
  'character',
  Array.from({ length: 256 }, (_, code) => `'${String.fromCharCode(code)}'`),
);
export const REAL: Type = { kind: 'real', name: 'real', base: Symbol('real') };
export const TIME: Type = { kind: 'real', name: 'time', base: Symbol('time') };
export const STRING = arrayOf('string', CHARACTER, POSITIVE);
export const BIT_VECTOR = arrayOf('bit_vector', BIT);
export const LOGIC_VECTOR = arrayOf('std_logic_vector', LOGIC);

export const isDiscrete = (type: Type): type is Discrete =>
  type.kind === 'integer' || type.kind === 'enumeration';
export const isBit = ({ base }: Type): boolean =>
  [BIT, LOGIC, BOOLEAN].some((type) => type.base === base);
export const isVector = (type: Type): type is ArrayType =>
  type.kind === 'array' && isBit(type.element);
export const isSigned = (type: Type): boolean => type.kind === 'integer' && lowOf(type.range) < 0;

export function isConstrained(type: Type): boolean {
  if (type.kind === 'record') return type.fields.every((field) => isConstrained(field.type));
  return type.kind !== 'array' || (type.range !== undefined && isConstrained(type.element));
}

export function suits(given: Type, wanted: Type): boolean {
  return given.base === wanted.base || (given.base === UNIVERSAL.base && wanted.kind === 'integer');
}

export function widthOf(type: Type): number {
  switch (type.kind) {
    case 'real':
      return 64;
    case 'enumeration':
      return indexWidth(type.literals!.length);
    case 'array':
      return lengthOf(type.range!) * widthOf(type.element);
    case 'record':
      return type.fields.reduce((sum, field) => sum + widthOf(field.type), 0);
    default: {
      const most = Math.max(highOf(type.range), -lowOf(type.range) - 1, 0);
      return Math.max(1, bitLength(BigInt(most)) + Number(isSigned(type)));
    }
  }
}

/** What an object holds if it is given nothing. */
export function defaultOf(type: Type): Term {
  if (type.kind === 'record') return join(type.fields.map((field) => defaultOf(field.type)));
  if (type.kind !== 'array')
    return literal(widthOf(type), type.kind === 'real' ? 0 : type.range.left);
  const element = defaultOf(type.element);
  if (element.kind === 'literal' && element.value === '0') return literal(widthOf(type), 0);
  return join(Array<Term>(lengthOf(type.range!)).fill(element));
}

/** With `length` elements, from the left of its index. */
export function withLength(type: ArrayType, length: number): ArrayType {
  const { left, ascends } = type.index.range;
  return { ...type, range: { left, right: left + (ascends ? length - 1 : 1 - length), ascends } };
}

export function vectorOf(type: ArrayType, length: number): ArrayType {
  return { ...type, range: { left: length - 1, right: 0, ascends: false } };
}

export function refuse(message: string, location: Location | undefined): never {
  throw new InputError(message, location);
}

/**
 * A program once its calls are expanded: equations for single words, within loops. A signal of a
 * function that is called in a loop has one more index for that loop.
 */
import { InputError, type Location } from '@cosyra/ir';
import type { Numeral } from './syntax';

/** `fraction` of the `width` bits lie behind the point. */
export interface Format {
  isSigned: boolean;
  width: number;
  fraction: number;
}

export const BOOL: Format = { isSigned: false, width: 1, fraction: 0 };
export const INT: Format = { isSigned: true, width: 32, fraction: 0 };

export const sameFormat = (left: Format, right: Format): boolean =>
  left.isSigned === right.isSigned &&
  left.width === right.width &&
  left.fraction === right.fraction;

export interface Signal {
  name: string;
  /** The function that it belongs to, unless that is the top. */
  owner?: string;
  rank: number;
  /** How many of its indices stand for loops around a call. Messages leave them out. */
  hidden: number;
  declared?: Format;
  /** Of a parameter or a result of the top, where they are stated. */
  sizes?: (number | undefined)[];
  equations: Equation[];
  location: Location;
}

export interface Read {
  kind: 'read';
  signal: Signal;
  indices: Value[];
  delay?: Value;
  location: Location;
}

export type Value =
  | Numeral
  | Read
  | { kind: 'iterator'; loop: Loop }
  /** The least (0) or the greatest (1) index that is defined. */
  | { kind: 'bound'; signal: Signal; dimension: number; side: 0 | 1 }
  | { kind: 'apply'; operator: string; operands: Value[]; location: Location }
  | { kind: 'cast'; format: Format; operand: Value };

export interface Equation {
  kind: 'equation';
  signal: Signal;
  indices: Value[];
  value: Value;
  /** A manifest condition, without which it does not apply. */
  guard?: Value;
  /** For an initial value: how many samples before the first it lies. */
  age?: Value;
  /** Those around it, from the outermost. */
  loops: Loop[];
  location: Location;
}

export interface Loop {
  kind: 'loop';
  name: string;
  first: Value;
  last: Value;
  body: Item[];
  location: Location;
}

export type Item = Equation | Loop;

export interface System {
  name: string;
  inputs: Signal[];
  outputs: Signal[];
  signals: Signal[];
  body: Item[];
  initials: Equation[];
  location: Location;
}

export const integer = (value: number | bigint): Value => ({
  kind: 'number',
  numerator: BigInt(value),
  denominator: 1n,
});

export function fail(message: string, location: Location): never {
  throw new InputError(message, location);
}

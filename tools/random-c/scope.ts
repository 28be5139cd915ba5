/** What a piece of a random program may use, with the facts that keep each use defined. */
import type { Dice } from './dice';

export interface IntegerType {
  name: string;
  bits: number;
  isSigned: boolean;
}

export const TYPES: IntegerType[] = [8, 16, 32, 32, 64].flatMap((bits) => [
  { name: `int${bits}_t`, bits, isSigned: true },
  { name: `uint${bits}_t`, bits, isSigned: false },
]);

/** An integer, or an array of them. `name` may reach into a struct, as in `s.field`. */
export interface Variable {
  name: string;
  type: IntegerType;
  /** Empty for a scalar. */
  dimensions: number[];
  isConstant?: boolean;
}

/** It always points to at least `reach` elements. */
export interface Pointer {
  name: string;
  type: IntegerType;
  reach: number;
  isGlobal?: boolean;
}

export interface Struct {
  name: string;
  fields: Variable[];
  /** A bit-field has no address, so it is not among the fields. */
  bitFields: { name: string; bits: number; isSigned: boolean }[];
}

export interface StructArray {
  name: string;
  struct: Struct;
  length: number;
}

/** The counter of an enclosing loop. Nothing but the loop assigns it. */
export interface Counter {
  name: string;
  least: number;
  most: number;
}

export interface Scope {
  variables: Variable[];
  pointers: Pointer[];
  structs: StructArray[];
  counters: Counter[];
}

export interface Callee {
  name: string;
  scalars: IntegerType[];
  pointers: Pointer[];
  returnsValue: boolean;
  /** A bound on the statements that one call runs. */
  cost: number;
}

/** Favours the values at which arithmetic goes wrong. */
export function constant(dice: Dice, { bits, isSigned }: IntegerType): string {
  const top = 1n << BigInt(bits - 1);
  const raw = dice.weighted<bigint>([
    [4, () => BigInt(dice.between(-4, 20))],
    [2, () => dice.pick([top - 1n, top + 1n, -1n, 1n << BigInt(dice.between(0, bits - 2))])],
    [4, () => dice.bits(bits)],
  ]);
  if (!isSigned) return `${BigInt.asUintN(bits, raw)}${bits === 64 ? 'ull' : 'u'}`;
  // The most negative value has no literal.
  const value = BigInt.asIntN(bits, raw === top ? raw + 1n : raw);
  const text = `${value}${bits === 64 ? 'll' : ''}`;
  return value < 0n ? `(${text})` : text;
}

export function initialiser(dice: Dice, type: IntegerType, dimensions: number[]): string {
  if (dimensions.length === 0) return constant(dice, type);
  const [length, ...rest] = dimensions;
  const least = dice.chance(0.7) ? length : 1;
  return `{${dice.several(least, length, () => initialiser(dice, type, rest)).join(', ')}}`;
}

export function declarator({ name, type, dimensions, isConstant }: Variable): string {
  const lengths = dimensions.map((length) => `[${length}]`).join('');
  return `${isConstant ? 'const ' : ''}${type.name} ${name}${lengths}`;
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function braced(head: string, lines: string[], tail = ''): string[] {
  return [`${head} {`.trimStart(), ...indent(lines), `}${tail}`];
}

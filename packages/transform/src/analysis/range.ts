/** Sets of bit vectors as intervals that may wrap around, or as short lists. */
import { allOnes, bitLength } from '@cosyra/ir';
import { floorDivide } from '@cosyra/solvers';

export interface Interval {
  low: bigint;
  high: bigint;
}

/** The integers from `low` to `high`, cut to `width` bits. */
export interface Range extends Interval {
  width: number;
  /** All its members, unsigned, if they are few. */
  members?: bigint[];
}

export const MOST_MEMBERS = 16;

export const least = (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a));
export const greatest = (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a));
export const spanOf = ({ low, high }: Interval): bigint => high - low;

const WINDOWS: Interval[] = [];

/** All numbers of a width, with or without a sign. */
export function windowOf(width: number, signed: boolean): Interval {
  const low = (): bigint => (signed ? -(1n << BigInt(width - 1)) : 0n);
  return (WINDOWS[2 * width + Number(signed)] ??= { low: low(), high: low() + allOnes(width) });
}

export function anything(width: number): Range {
  return { width, low: 0n, high: windowOf(width, false).high };
}

export function between(width: number, low: bigint, high: bigint): Range {
  if (high - low >= windowOf(width, false).high) return anything(width);
  const start = BigInt.asIntN(width, low);
  if (low === high)
    return { width, low: start, high: start, members: [BigInt.asUintN(width, low)] };
  return { width, low: start, high: start + high - low };
}

/** There must be at least one value. */
export function among(width: number, values: bigint[]): Range {
  const members: bigint[] = [];
  const { high: top } = windowOf(width, true);
  const [unsigned, signed] = [
    BigInt.asUintN(width, values[0]),
    BigInt.asIntN(width, values[0]),
  ].map((first) => ({ low: first, high: first }));
  for (const value of values) {
    const member = BigInt.asUintN(width, value);
    if (members.length <= MOST_MEMBERS && !members.includes(member)) members.push(member);
    stretch(unsigned, member);
    stretch(signed, member > top ? BigInt.asIntN(width, member) : member);
  }
  if (members.length === 1) return between(width, members[0], members[0]);
  const hull = narrower(
    between(width, unsigned.low, unsigned.high),
    between(width, signed.low, signed.high),
  );
  return members.length <= MOST_MEMBERS ? { width, low: hull.low, high: hull.high, members } : hull;
}

function stretch(interval: Interval, value: bigint): void {
  if (value < interval.low) interval.low = value;
  if (value > interval.high) interval.high = value;
}

export function narrower(first: Range, second: Range): Range {
  return spanOf(second) < spanOf(first) ? second : first;
}

export function onlyMember(range: Range): bigint | undefined {
  return range.low === range.high ? BigInt.asUintN(range.width, range.low) : undefined;
}

/** The multiple of 2 to the `width` that moves an interval into a window, if one does. */
export function shiftInto(interval: Interval, width: number, signed: boolean): bigint | undefined {
  const { low } = interval;
  const shift = (signed ? BigInt.asIntN(width, low) : BigInt.asUintN(width, low)) - low;
  return interval.high + shift <= windowOf(width, signed).high ? shift : undefined;
}

/** The least and the greatest member, read with or without a sign. */
export function boundsOf(range: Range, signed: boolean): Interval {
  const shift = shiftInto(range, range.width, signed);
  if (shift === 0n) return range;
  return shift === undefined
    ? windowOf(range.width, signed)
    : { low: range.low + shift, high: range.high + shift };
}

export function includes(outer: Range, inner: Range): boolean {
  const { width, members } = outer;
  if (members) return inner.members?.every((value) => members.includes(value)) ?? false;
  const room = spanOf(outer);
  return (
    room === windowOf(width, false).high ||
    BigInt.asUintN(width, inner.low - outer.low) + spanOf(inner) <= room
  );
}

/** `undefined` is the empty set, here and below. */
export function union(first: Range | undefined, second: Range | undefined): Range | undefined {
  if (!first || !second) return first ?? second;
  if (includes(first, second)) return first;
  if (first.members && second.members)
    return among(first.width, [...first.members, ...second.members]);
  const [unsigned, signed] = [false, true].map((sign) => {
    const [a, b] = [boundsOf(first, sign), boundsOf(second, sign)];
    return between(first.width, least(a.low, b.low), greatest(a.high, b.high));
  });
  return narrower(unsigned, signed);
}

/** The members within limits, or a few more. */
export function clamp(range: Range, limits: Interval, signed: boolean): Range | undefined {
  const { width, members } = range;
  if (members) {
    const read = (value: bigint): bigint => (signed ? BigInt.asIntN(width, value) : value);
    return keep(range, (value) => limits.low <= read(value) && read(value) <= limits.high);
  }
  const own = boundsOf(range, signed);
  const [low, high] = [greatest(own.low, limits.low), least(own.high, limits.high)];
  return low > high ? undefined : narrower(range, between(width, low, high));
}

export function without(range: Range, value: bigint): Range | undefined {
  const { width, low, high } = range;
  if (range.members) return keep(range, (member) => member !== value);
  if (BigInt.asUintN(width, low) === value) return between(width, low + 1n, high);
  return BigInt.asUintN(width, high) === value ? between(width, low, high - 1n) : range;
}

function keep(range: Range, isKept: (member: bigint) => boolean): Range | undefined {
  const kept = range.members!.filter(isKept);
  if (kept.length === range.members!.length) return range;
  return kept.length > 0 ? among(range.width, kept) : undefined;
}

/** The low bits of each member that give it back when they are extended. */
export function neededBits(range: Range, signed: boolean): number {
  const { low, high } = boundsOf(range, signed);
  if (!signed) return Math.max(1, bitLength(high));
  return 1 + bitLength(greatest(low < 0n ? ~low : 0n, high < 0n ? 0n : high));
}

/** The same numbers modulo 2 to the `width`, as near to `other` as they can be. */
export function alignedWith(interval: Interval, other: Interval, width: number): bigint {
  const size = 1n << BigInt(width);
  const gap = other.low + other.high - interval.low - interval.high;
  return floorDivide(gap + size, 2n * size) * size;
}

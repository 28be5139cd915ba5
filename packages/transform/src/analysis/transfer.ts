/** What each operator makes of ranges, and what a comparison that holds leaves of one. */
import { allOnes, bitLength, evaluate, type Computation } from '@cosyra/ir';
import type { Relation } from './conditions';
import {
  among,
  anything,
  between,
  boundsOf,
  clamp,
  greatest,
  includes,
  least,
  MOST_MEMBERS,
  narrower,
  neededBits,
  onlyMember,
  union,
  windowOf,
  without,
} from './range';
import type { Interval, Range } from './range';

export function rangeOfResult(operation: Computation, operands: Range[]): Range {
  const { opcode, width, low } = operation;
  if (opcode === 'select') {
    const known = onlyMember(operands[0]);
    return known === undefined ? union(operands[1], operands[2])! : operands[known ? 1 : 2];
  }
  const count = operands.reduce(
    (product, { members }) => product * (members?.length ?? Infinity),
    1,
  );
  if (count > MOST_MEMBERS) return fromBounds(operation, operands);
  const shape = { operator: opcode, width, low, operandWidths: operands.map((each) => each.width) };
  const results: bigint[] = [];
  const values = operands.map(() => 0n);
  const tryAll = (side: number): void => {
    if (side === operands.length) return void results.push(evaluate(shape, values));
    for (const member of operands[side].members!) {
      values[side] = member;
      tryAll(side + 1);
    }
  };
  tryAll(0);
  return among(width, results);
}

/** What is left of the range of one side of a relation that holds. */
export function satisfying(
  opcode: Relation['opcode'],
  own: Range,
  other: Range,
  isLeft: boolean,
): Range | undefined {
  if (opcode === 'ne') {
    const excluded = onlyMember(other);
    return excluded === undefined ? own : without(own, excluded);
  }
  if (opcode === 'eq') {
    const clamped = clamp(own, boundsOf(other, false), false);
    return clamped && narrower(clamped, other);
  }
  const signed = opcode.startsWith('s');
  const gap = opcode.endsWith('lt') ? 1n : 0n;
  const [all, { low, high }] = [windowOf(own.width, signed), boundsOf(other, signed)];
  return clamp(
    own,
    isLeft ? { low: all.low, high: high - gap } : { low: low + gap, high: all.high },
    signed,
  );
}

function fromBounds({ opcode, width, low = 0 }: Computation, operands: Range[]): Range {
  const [left, right] = operands;
  const unsigned = (range: Range): Interval => boundsOf(range, false);
  const amounts = (): Interval => {
    const { low, high } = unsigned(right);
    return { low: least(low, BigInt(width)), high: least(high, BigInt(width)) };
  };
  switch (opcode) {
    case 'add':
      return between(width, left.low + right.low, left.high + right.high);
    case 'sub':
      return between(width, left.low - right.high, left.high - right.low);
    case 'not':
      return between(width, ~left.high, ~left.low);
    case 'mul':
      return atCorners(width, left, right, (a, b) => a * b);
    case 'shl':
      return atCorners(width, left, amounts(), (a, b) => a << b);
    case 'lshr':
    case 'ashr':
      return atCorners(width, boundsOf(left, opcode === 'ashr'), amounts(), (a, b) => a >> b);
    case 'and':
    case 'or':
    case 'xor':
      return bitwise(opcode, left, right);
    case 'udiv':
    case 'sdiv':
      return quotient(left, right, opcode === 'sdiv');
    case 'urem':
    case 'srem':
      return remainder(left, right, opcode === 'srem');
    case 'zext':
    case 'sext': {
      const bounds = boundsOf(left, opcode === 'sext');
      return between(width, bounds.low, bounds.high);
    }
    case 'slice':
      return between(width, left.low >> BigInt(low), left.high >> BigInt(low));
    case 'concat':
      return operands.reduce((high, part) => {
        const [shift, bounds] = [BigInt(part.width), unsigned(part)];
        return between(
          high.width + part.width,
          (high.low << shift) + bounds.low,
          (high.high << shift) + bounds.high,
        );
      });
    default:
      return verdict(opcode as Relation['opcode'], left, right);
  }
}

/** For a function that only rises or only falls with each operand, while the other is fixed. */
function atCorners(
  width: number,
  left: Interval,
  right: Interval,
  apply: (a: bigint, b: bigint) => bigint,
): Range {
  const corners = [
    apply(left.low, right.low),
    apply(left.low, right.high),
    apply(left.high, right.low),
    apply(left.high, right.high),
  ];
  return between(width, least(...corners), greatest(...corners));
}

function bitwise(opcode: 'and' | 'or' | 'xor', left: Range, right: Range): Range {
  const { width } = left;
  const highs = [left, right].map((range) => boundsOf(range, false).high);
  const high = opcode === 'and' ? least(...highs) : allOnes(bitLength(greatest(...highs)));
  const signed = windowOf(Math.max(neededBits(left, true), neededBits(right, true)), true);
  return narrower(between(width, 0n, high), between(width, signed.low, signed.high));
}

function quotient(dividend: Range, divisor: Range, signed: boolean): Range {
  const bounds = boundsOf(divisor, signed);
  if (bounds.low <= 0n && bounds.high >= 0n) return anything(dividend.width);
  return atCorners(dividend.width, boundsOf(dividend, signed), bounds, (a, b) => a / b);
}

function remainder(dividend: Range, divisor: Range, signed: boolean): Range {
  const [own, other] = [boundsOf(dividend, signed), boundsOf(divisor, signed)];
  const mayBeZero = other.low <= 0n && other.high >= 0n;
  const most = mayBeZero ? allOnes(dividend.width) : greatest(-other.low, other.high) - 1n;
  return between(
    dividend.width,
    least(0n, greatest(own.low, -most)),
    greatest(0n, least(own.high, most)),
  );
}

function verdict(opcode: Relation['opcode'], left: Range, right: Range): Range {
  const known = (truth: boolean): Range => between(1, BigInt(truth), BigInt(truth));
  if (opcode === 'eq' || opcode === 'ne') {
    const value = onlyMember(right);
    const areApart =
      value === undefined ? !satisfying('eq', left, right, true) : !includes(left, right);
    return areApart ? known(opcode === 'ne') : anything(1);
  }
  const [a, b] = [left, right].map((range) => boundsOf(range, opcode.startsWith('s')));
  const gap = opcode.endsWith('lt') ? 1n : 0n;
  if (a.high + gap <= b.low) return known(true);
  return a.low + gap > b.high ? known(false) : anything(1);
}

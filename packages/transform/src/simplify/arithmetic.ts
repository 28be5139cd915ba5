/** Rules for arithmetic and bitwise logic. A constant operand of a commutative one is on the right. */
import { allOnes, constant, constantValue, isConstant, isOneOf, sameOperand } from '@cosyra/ir';
import type { Builder, Computation, Operand } from '@cosyra/ir';
import { exponentOf, madeBy, narrowPair } from './match';

const LOGIC = ['and', 'or', 'xor'] as const;

export function simplifyArithmetic(builder: Builder, operation: Computation): Operand | undefined {
  const { opcode, operands } = operation;
  if (opcode === 'not') return madeBy(builder, operands[0], 'not')?.operands[0];
  if (operands.length !== 2) return undefined;
  const right = constantValue(operands[1]);
  const simpler =
    right === undefined
      ? withVariable(builder, operation)
      : (withConstant(builder, operation, right) ?? gatherConstants(builder, operation));
  return simpler ?? (isOneOf(LOGIC, opcode) ? narrowLogic(builder, operation) : undefined);
}

function withConstant(
  builder: Builder,
  { opcode, width, operands: [left, same] }: Computation,
  right: bigint,
): Operand | undefined {
  const isOnes = right === allOnes(width);
  const exponent = exponentOf(right);
  switch (opcode) {
    case 'add':
      return right === 0n ? left : undefined;
    case 'sub':
      return builder.binary('add', left, -right);
    case 'mul':
      if (right === 0n) return same;
      return exponent === undefined ? undefined : builder.binary('shl', left, exponent);
    case 'udiv':
      return exponent === undefined ? undefined : builder.binary('lshr', left, exponent);
    case 'urem':
      return exponent === undefined ? undefined : builder.binary('and', left, right - 1n);
    case 'and': {
      if (right === 0n) return same;
      const kept = exponentOf(right + 1n);
      return kept === undefined ? undefined : builder.resize(builder.slice(left, 0, kept), width);
    }
    case 'or':
      return right === 0n ? left : isOnes ? same : undefined;
    case 'xor':
      return right === 0n ? left : isOnes ? builder.not(left) : undefined;
    default:
      return undefined;
  }
}

/** `(x + a) + b` is `x + (a + b)`, and likewise for the other associative operators. */
function gatherConstants(
  builder: Builder,
  { opcode, operands: [left, right] }: Computation,
): Operand | undefined {
  const inner = isOneOf(['add', 'mul', ...LOGIC], opcode)
    ? madeBy(builder, left, opcode)
    : undefined;
  if (!inner || !isConstant(inner.operands[1])) return undefined;
  return builder.binary(
    opcode,
    inner.operands[0],
    builder.binary(opcode, inner.operands[1], right),
  );
}

function withVariable(
  builder: Builder,
  { opcode, width, operands: [left, right] }: Computation,
): Operand | undefined {
  if (sameOperand(left, right)) {
    if (opcode === 'sub' || opcode === 'xor') return constant(width, 0);
    if (opcode === 'and' || opcode === 'or') return left;
  }
  if (!isOneOf(LOGIC, opcode)) return undefined;
  if (areOpposite(builder, left, right)) return constant(width, opcode === 'and' ? 0 : -1);
  if (opcode !== 'or') return undefined;
  return (
    joinHalves(builder, left, right) ??
    absorb(builder, left, right) ??
    absorb(builder, right, left) ??
    abut(builder, left, right) ??
    abut(builder, right, left)
  );
}

function areOpposite(builder: Builder, left: Operand, right: Operand): boolean {
  return (
    madeBy(builder, left, 'not')?.operands[0] === right ||
    madeBy(builder, right, 'not')?.operands[0] === left
  );
}

/** `(p and c) or (p and not c)` is `p`: the condition after the two arms of an `if` meet. */
function joinHalves(builder: Builder, left: Operand, right: Operand): Operand | undefined {
  const [first, second] = [left, right].map((operand) => madeBy(builder, operand, 'and')?.operands);
  if (!first || !second || !sameOperand(first[0], second[0]) || isConstant(first[1]))
    return undefined;
  return areOpposite(builder, first[1], second[1]) ? first[0] : undefined;
}

/** `p or (not p and q)` is `p or q`: the condition after `if (p) ... else if (q)`. */
function absorb(builder: Builder, first: Operand, second: Operand): Operand | undefined {
  const parts = madeBy(builder, second, 'and')?.operands ?? [];
  const opposite = parts.findIndex((part) => areOpposite(builder, part, first));
  return opposite < 0 ? undefined : builder.binary('or', first, parts[1 - opposite]);
}

/** `x << n | y`, where `y` fits in `n` bits, is only wires. That includes a rotation by a constant. */
function abut(builder: Builder, high: Operand, low: Operand): Operand | undefined {
  const [shifted, by] = madeBy(builder, high, 'shl')?.operands ?? [];
  const narrow = madeBy(builder, low, 'zext')?.operands[0];
  if (by === undefined || !isConstant(by) || narrow === undefined) return undefined;
  const amount = Number(by.value);
  if (builder.widthOf(narrow) > amount) return undefined;
  return builder.concat([
    builder.slice(shifted, 0, builder.widthOf(high) - amount),
    builder.resize(narrow, amount),
  ]);
}

/** C widens everything to `int` first, but logic need not see the added bits. */
function narrowLogic(
  builder: Builder,
  { opcode, width, operands }: Computation,
): Operand | undefined {
  const narrow = narrowPair(builder, operands);
  return (
    narrow &&
    builder.resize(
      builder.binary(opcode, narrow.operands[0], narrow.operands[1]),
      width,
      narrow.extension,
    )
  );
}

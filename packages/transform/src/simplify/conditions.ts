/** Rules for comparisons and selections. */
import {
  allOnes,
  COMPARISONS,
  constant,
  constantValue,
  isConstant,
  isOneOf,
  sameOperand,
} from '@cosyra/ir';
import type { Builder, Computation, Operand, Operator } from '@cosyra/ir';
import { madeBy, narrowPair } from './match';

export function simplifyCondition(builder: Builder, operation: Computation): Operand | undefined {
  const { opcode } = operation;
  if (opcode === 'select') return select(builder, operation);
  if (!isOneOf(COMPARISONS, opcode)) return undefined;
  return (
    decide(builder, operation) ?? narrow(builder, operation) ?? lookThrough(builder, operation)
  );
}

/** Comparisons that a value's range, or one bit of it, settles. */
function decide(
  builder: Builder,
  { opcode, operands: [left, right] }: Computation,
): Operand | undefined {
  if (sameOperand(left, right)) return constant(1, Number(isOneOf(['eq', 'ule', 'sle'], opcode)));
  const width = builder.widthOf(left);
  const [first, second] = [constantValue(left), constantValue(right)];
  switch (opcode) {
    case 'eq':
    case 'ne':
      if (width > 1 || second === undefined) return undefined;
      return (second === 1n) === (opcode === 'eq') ? left : builder.not(left);
    case 'ult':
      if (first === 0n) return builder.binary('ne', right, 0);
      return second === 0n || first === allOnes(width) ? constant(1, 0) : undefined;
    case 'ule':
      return first === 0n || second === allOnes(width) ? constant(1, 1) : undefined;
    case 'slt':
      if (second === 0n) return builder.signBit(left);
      return first === allOnes(width) ? builder.not(builder.signBit(right)) : undefined;
    default:
      return first === 0n ? builder.not(builder.signBit(right)) : undefined;
  }
}

/** Sign extension keeps both orders; after zero extension, the signed order is the unsigned one. */
function narrow(builder: Builder, { opcode, operands }: Computation): Operand | undefined {
  const pair = narrowPair(builder, operands);
  if (!pair) return undefined;
  const operator = pair.extension === 'zext' ? (opcode.replace(/^s/, 'u') as Operator) : opcode;
  return builder.binary(operator, pair.operands[0], pair.operands[1]);
}

/** Comparing a choice between constants with a constant only asks about the choice. */
function lookThrough(
  builder: Builder,
  { opcode, operands: [left, right] }: Computation,
): Operand | undefined {
  const choice = isConstant(right) ? madeBy(builder, left, 'select') : undefined;
  if (!choice || !choice.operands.slice(1).every(isConstant)) return undefined;
  const [condition, whenTrue, whenFalse] = choice.operands;
  return builder.select(
    condition,
    builder.binary(opcode, whenTrue, right),
    builder.binary(opcode, whenFalse, right),
  );
}

function select(builder: Builder, { width, operands }: Computation): Operand | undefined {
  const [condition, whenTrue, whenFalse] = operands;
  if (isConstant(condition)) return builder.select(condition, whenTrue, whenFalse);
  if (sameOperand(whenTrue, whenFalse)) return whenTrue;
  const inverse = madeBy(builder, condition, 'not');
  if (inverse) return builder.select(inverse.operands[0], whenFalse, whenTrue);
  const [onTrue, onFalse] = [whenTrue, whenFalse].map(
    (arm) => madeBy(builder, arm, 'select')?.operands,
  );
  if (onTrue?.[0] === condition) return builder.select(condition, onTrue[1], whenFalse);
  if (onFalse?.[0] === condition) return builder.select(condition, whenTrue, onFalse[2]);
  const [first, second] = [constantValue(whenTrue), constantValue(whenFalse)];
  if (first === 1n && second === 0n) return builder.resize(condition, width);
  if (width > 1) return undefined;
  if (first !== undefined)
    return first
      ? builder.binary('or', condition, whenFalse)
      : builder.binary('and', builder.not(condition), whenFalse);
  if (second !== undefined)
    return second
      ? builder.binary('or', builder.not(condition), whenTrue)
      : builder.binary('and', condition, whenTrue);
  return undefined;
}

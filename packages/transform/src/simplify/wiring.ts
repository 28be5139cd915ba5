/** Rules for extensions, slices, concatenations and shifts by constants. */
import { constant, constantValue, isConstant } from '@cosyra/ir';
import type { Builder, Computation, Operand } from '@cosyra/ir';
import { madeBy, type Extension } from './match';

export function simplifyWiring(builder: Builder, operation: Computation): Operand | undefined {
  const { opcode, width, operands, low = 0 } = operation;
  switch (opcode) {
    case 'zext':
    case 'sext':
      return extend(builder, opcode, operands[0], width);
    case 'slice':
      return slice(builder, operands[0], low, width);
    case 'concat':
      return concatenate(builder, operands, width);
    case 'shl':
    case 'lshr':
    case 'ashr':
      return shift(builder, operation);
    default:
      return undefined;
  }
}

function extend(
  builder: Builder,
  extension: Extension,
  value: Operand,
  width: number,
): Operand | undefined {
  if (builder.widthOf(value) === width) return value;
  const inner = madeBy(builder, value, 'zext', extension);
  return inner && builder.resize(inner.operands[0], width, inner.opcode as Extension);
}

function slice(builder: Builder, value: Operand, low: number, width: number): Operand | undefined {
  if (builder.widthOf(value) === width) return value;
  const inner = madeBy(builder, value, 'slice', 'zext', 'sext', 'concat', 'shl');
  if (!inner) return undefined;
  const [source, amount] = inner.operands;
  const sourceWidth = builder.widthOf(source);
  switch (inner.opcode) {
    case 'slice':
      return builder.slice(source, low + inner.low!, width);
    case 'concat':
      return sliceParts(builder, inner.operands, low, width);
    case 'shl': {
      if (!isConstant(amount)) return undefined;
      const shifted = Number(amount.value);
      if (shifted >= low + width) return constant(width, 0);
      return shifted <= low ? builder.slice(source, low - shifted, width) : undefined;
    }
    default: {
      if (low >= sourceWidth && inner.opcode === 'zext') return constant(width, 0);
      const from = Math.min(low, sourceWidth - 1);
      const kept = builder.slice(source, from, Math.min(width, sourceWidth - from));
      return builder.resize(kept, width, inner.opcode as Extension);
    }
  }
}

function sliceParts(builder: Builder, parts: Operand[], low: number, width: number): Operand {
  const kept: Operand[] = [];
  let position = 0;
  for (const part of parts.toReversed()) {
    const from = Math.max(low, position);
    const to = Math.min(low + width, position + builder.widthOf(part));
    if (from < to) kept.unshift(builder.slice(part, from - position, to - from));
    position += builder.widthOf(part);
  }
  return builder.concat(kept);
}

function concatenate(builder: Builder, parts: Operand[], width: number): Operand | undefined {
  if (parts.length === 1) return parts[0];
  if (constantValue(parts[0]) === 0n) return builder.resize(builder.concat(parts.slice(1)), width);
  for (let at = 1; at < parts.length; at++) {
    const high = madeBy(builder, parts[at - 1], 'slice');
    const low = madeBy(builder, parts[at], 'slice');
    if (!high || !low || high.operands[0] !== low.operands[0] || high.low !== low.low! + low.width)
      continue;
    const joined = builder.slice(low.operands[0], low.low!, low.width + high.width);
    return builder.concat(parts.toSpliced(at - 1, 2, joined));
  }
  return undefined;
}

/** A left shift stays one, since index analysis reads it as a product. */
function shift(
  builder: Builder,
  { opcode, width, operands: [value, by] }: Computation,
): Operand | undefined {
  if (constantValue(value) === 0n) return value;
  if (!isConstant(by)) {
    const extended = madeBy(builder, by, 'zext');
    return extended && builder.compute(opcode, width, [value, extended.operands[0]]);
  }
  const amount = Math.min(Number(by.value), opcode === 'ashr' ? width - 1 : width);
  if (amount === 0) return value;
  if (amount === width) return constant(width, 0);
  if (opcode === 'shl') return undefined;
  return builder.resize(
    builder.slice(value, amount, width - amount),
    width,
    opcode === 'ashr' ? 'sext' : 'zext',
  );
}

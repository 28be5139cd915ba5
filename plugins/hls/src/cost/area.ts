/** A rough size of operations in look-up tables, by which loop transformations are rationed. */
import {
  COMPARISONS,
  DIVISIONS,
  isAccess,
  isComputation,
  isConstant,
  isOneOf,
  isWiring,
  SHIFTS,
} from '@cosyra/ir';
import type { Operand, Operation } from '@cosyra/ir';
import { fitOf, type Analysis } from '@cosyra/transform';
import type { Technology } from '../timing/technology';

/** For a delay model that says nothing of area. */
const USUAL = { spare: 2000, perProductBit: 1 };

/** A look-up table chooses among about this many inputs. */
export const CHOICES_PER_TABLE = 3;

export function areaModelOf({ model }: Technology): typeof USUAL {
  return model.area ?? USUAL;
}

export function areaOf(
  operations: Operation[],
  analysis: Analysis,
  technology: Technology,
): number {
  const bitsOf = (operand: Operand): number => fitOf(analysis.ranges.of(operand)).bits;
  const variableBits = (operand: Operand): number => (isConstant(operand) ? 0 : bitsOf(operand));
  const sizeOf = (operation: Operation): number => {
    const { id, opcode, operands } = operation;
    const inputs = operands.map(variableBits);
    if (isAccess(operation))
      return 1 + inputs.reduce((sum, bits) => sum + bits) / CHOICES_PER_TABLE;
    if (!isComputation(operation) || isWiring(operation) || opcode === 'not') return 0;
    if (opcode === 'mul')
      return (
        bitsOf(id) +
        areaModelOf(technology).perProductBit * bitsOf(operands[0]) * bitsOf(operands[1])
      );
    if (isOneOf(DIVISIONS, opcode))
      return inputs[0] * (isConstant(operands[1]) ? 4 : 2 * inputs[1]);
    if (isOneOf(SHIFTS, opcode)) return (bitsOf(id) * Math.log2(bitsOf(id) + 1)) / 2;
    if (isOneOf(COMPARISONS, opcode)) return Math.max(...inputs) / 2;
    if (isOneOf(['and', 'or', 'xor'], opcode)) return inputs.includes(0) ? 0 : bitsOf(id) / 2;
    return bitsOf(id);
  };
  return operations.reduce((sum, operation) => sum + sizeOf(operation), 0);
}

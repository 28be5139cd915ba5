/** How many of an operand's bits take logic. Synthesis tools trim the rest, when they can see it. */
import { bitLength, isConstant, type Operand, type ValueTable } from '@cosyra/ir';

/** The operand is its low `bits`, extended. */
export interface Significance {
  bits: number;
  extension: 'zext' | 'sext';
}

export function significanceOf(operand: Operand, values: ValueTable): Significance {
  if (isConstant(operand)) {
    const signed = BigInt.asIntN(operand.width, BigInt(operand.value));
    return signed < 0n
      ? { bits: bitLength(~signed) + 1, extension: 'sext' }
      : { bits: Math.max(1, bitLength(signed)), extension: 'zext' };
  }
  const definition = values.definitionOf(operand);
  if (definition?.opcode === 'zext' || definition?.opcode === 'sext') {
    return { bits: values.widthOf(definition.operands[0]), extension: definition.opcode };
  }
  return { bits: values.widthOf(operand), extension: 'zext' };
}

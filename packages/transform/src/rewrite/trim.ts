import type { Builder, Operand } from '@cosyra/ir';
import { neededBits, type Range } from '../analysis/range';

/** A value is its low `bits`, extended. */
export interface Fit {
  bits: number;
  extension: 'zext' | 'sext';
}

export function fitOf(range: Range): Fit {
  const [unsigned, signed] = [neededBits(range, false), neededBits(range, true)];
  return signed < unsigned
    ? { bits: signed, extension: 'sext' }
    : { bits: unsigned, extension: 'zext' };
}

/** The same value as an extension of the bits that its range needs, so that later steps see them. */
export function trimmed(builder: Builder, operand: Operand, range: Range): Operand {
  const { bits, extension } = fitOf(range);
  const width = builder.widthOf(operand);
  return bits < width ? builder.resize(builder.slice(operand, 0, bits), width, extension) : operand;
}

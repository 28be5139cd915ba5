import { fieldOffsets, sizeOf } from './llvm/layout';
import { Unsupported, type Instruction, type Value } from './llvm/syntax';

export interface ElementOffset {
  /** The part that is known at compile time. */
  bytes: bigint;
  scaled: { index: Value; size: number }[];
}

/** How far `getelementptr` moves its pointer. */
export function elementOffset(instruction: Instruction): ElementOffset {
  const offset: ElementOffset = { bytes: 0n, scaled: [] };
  let { type } = instruction;
  instruction.operands.slice(1).forEach((index, level) => {
    const known = index.kind === 'number' ? index.bits : index.kind === 'zero' ? 0n : undefined;
    if (level > 0 && type.kind === 'struct') {
      offset.bytes += BigInt(fieldOffsets(type)[Number(known)]);
      type = type.fields[Number(known)];
      return;
    }
    if (level > 0) {
      if (!('element' in type)) throw new Unsupported('this address is not supported');
      type = type.element;
    }
    if (known === undefined) offset.scaled.push({ index, size: sizeOf(type) });
    else offset.bytes += known * BigInt(sizeOf(type));
  });
  return offset;
}

/** An array of variable length, or what one call of `alloca` gives, has a memory of a stated size. */
import { constant, POINTER_WIDTH, type Operand } from '@cosyra/ir';
import { overflowIf } from './calls/overflow';
import { sizeOf } from './llvm/layout';
import type { Instruction, Type } from './llvm/syntax';
import type { FunctionLowering } from './lower-function';

/** What `alloca` gives suits any scalar, and its words narrow as its accesses need. */
const CELL: Type = { kind: 'integer', width: 64 };

export function allocateDynamically(
  lowering: FunctionLowering,
  { result, type, operands: [length] }: Instruction,
): Operand {
  const { builder, program } = lowering;
  const wanted = lowering.operand(length);
  const exceeds = (count: Operand, most: Operand): void => {
    const width = Math.max(builder.widthOf(count), POINTER_WIDTH);
    overflowIf(
      builder,
      builder.binary('ult', builder.resize(most, width), builder.resize(count, width)),
    );
  };
  const isArray = result!.startsWith('vla');
  const element = isArray ? type : CELL;
  const count = Math.floor(program.limits.vla / Math.max(1, sizeOf(element)));
  const base = lowering.allocate(isArray ? 'array' : 'allocated', {
    kind: 'array',
    count,
    element,
  });
  if (isArray) {
    exceeds(wanted, constant(POINTER_WIDTH, count));
    return base;
  }
  // A loop may call `alloca` again while the earlier bytes are in use.
  const [size, memory, index] = [
    sizeOf(CELL),
    lowering.addVariable('used', POINTER_WIDTH).name,
    constant(1, 0),
  ];
  const used = builder.emit({ opcode: 'load', width: POINTER_WIDTH, operands: [index], memory });
  exceeds(wanted, builder.binary('sub', constant(POINTER_WIDTH, count * size), used));
  const padded = builder.binary('add', builder.resize(wanted, POINTER_WIDTH), size - 1);
  const next = builder.binary('add', used, builder.binary('and', padded, -size));
  builder.emit({ opcode: 'store', width: 0, operands: [index, next], memory });
  return builder.emit(
    { opcode: 'offset', width: POINTER_WIDTH, operands: [base, used] },
    'pointer',
  );
}

/**
 * Variable arguments, as WebAssembly passes them: the caller lays them out in memory, and gives its
 * address as one more argument. clang has already turned `va_arg` into reads of that memory.
 */
import { constant, POINTER_WIDTH, type Operand } from '@cosyra/ir';
import { fieldOffsets, sizeOf } from '../llvm/layout';
import type { Type, Value } from '../llvm/syntax';
import type { FunctionLowering } from '../lower-function';

const SLOT: Type = { kind: 'integer', width: 32 };

/** The operands of a call whose first `fixed` arguments are named. */
export function packArguments(
  lowering: FunctionLowering,
  values: Value[],
  fixed: number,
): Operand[] {
  const { builder } = lowering;
  const named = values.slice(0, fixed).map((value) => lowering.operand(value));
  const others = values.slice(fixed);
  if (others.length === 0) return [...named, constant(POINTER_WIDTH, 0)];
  const fields = others.map(({ type }) => (sizeOf(type) < sizeOf(SLOT) ? SLOT : type));
  const offsets = fieldOffsets({ kind: 'struct', fields, packed: false });
  const count = offsets.at(-1)! / sizeOf(SLOT);
  const area = lowering.allocate('arguments', { kind: 'array', count, element: SLOT });
  others.forEach((value, at) => {
    const step = [area, constant(POINTER_WIDTH, offsets[at])];
    const slot = builder.emit({ opcode: 'offset', width: POINTER_WIDTH, operands: step });
    const given = lowering.operand(value);
    const word = value.byValue ? lowering.copyOf('argument', given, value.byValue) : given;
    const operands = [slot, builder.resize(word, 8 * sizeOf(fields[at]))];
    builder.emit({ opcode: 'write', width: 0, operands, alignment: sizeOf(SLOT) });
  });
  return [...named, area];
}

/** `va_start` and `va_copy`. */
export function setList(lowering: FunctionLowering, [list, source]: Operand[]): void {
  const { builder } = lowering;
  const alignment = sizeOf(SLOT);
  const next =
    source === undefined
      ? lowering.func.parameters.at(-1)!.id
      : builder.emit({ opcode: 'read', width: POINTER_WIDTH, operands: [source], alignment });
  builder.emit({ opcode: 'write', width: 0, operands: [list, next], alignment });
}

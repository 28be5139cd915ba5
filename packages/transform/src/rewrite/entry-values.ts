import { isComputation, type Builder, type Operand } from '@cosyra/ir';
import type { Structure } from '../analysis/structure';
import type { EnteredLoop } from './preheaders';

/** Builds what an operand is in a loop's first iteration, unless that depends on a load or a branch. */
export function firstValueOf(
  operand: Operand,
  loop: EnteredLoop,
  structure: Structure,
  builder: Builder,
): Operand | undefined {
  const found = new Map<Operand, Operand | undefined>(
    loop.header.phis.map(({ id, incoming }) => [id, incoming[loop.preheader.label]]),
  );
  const build = (value: Operand): Operand | undefined => {
    if (!found.has(value) && !structure.isInvariant(value, loop))
      found.set(value, recompute(value));
    return found.has(value) ? found.get(value) : value;
  };
  const recompute = (value: Operand): Operand | undefined => {
    const definition = structure.values.definitionOf(value);
    if (!definition || !isComputation(definition)) return undefined;
    const { opcode, width, operands, low } = definition;
    const inputs = operands.map(build);
    return inputs.includes(undefined)
      ? undefined
      : builder.compute(opcode, width, inputs as Operand[], low);
  };
  return build(operand);
}

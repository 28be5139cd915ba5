import { constant, countUses, inputsOf, isOneOf } from '@cosyra/ir';
import type { Block, Constant, Func, Operation, Phi, ValueId, ValueTable } from '@cosyra/ir';

const JOINS = ['add', 'sub', 'and', 'or', 'xor'] as const;

/** The operand that leaves the other as it is, for an operator that can gather a total. */
export function identityOf({ opcode, width }: Operation): Constant | undefined {
  return isOneOf(JOINS, opcode) ? constant(width, opcode === 'and' ? -1 : 0) : undefined;
}

/**
 * For each total of a loop of one block, the operation that adds to it. Nothing else in the loop
 * reads a total, so its parts may be joined in any order, or left out by masking them.
 */
export function findReductions(func: Func, block: Block, values: ValueTable): Map<ValueId, Phi> {
  const uses = countUses(func);
  const read = new Set([...block.operations.flatMap(inputsOf), block.terminator.operand]);
  const reductions = new Map<ValueId, Phi>();
  for (const phi of block.phis) {
    const join = values.definitionOf(phi.incoming[block.label]);
    if (!join || !identityOf(join) || uses.get(phi.id) !== 1 || read.has(join.id)) continue;
    const side = join.operands.indexOf(phi.id);
    const isPrivate = block.phis.every(
      (other) => other === phi || other.incoming[block.label] !== join.id,
    );
    if (isPrivate && (side === 0 || (side === 1 && join.opcode !== 'sub')))
      reductions.set(join.id, phi);
  }
  return reductions;
}

/** Removes a store in front of a loop whose word is stored again after it, with no load between. */
import { AffineForms, isAccess } from '@cosyra/ir';
import type { Access, Block, Func } from '@cosyra/ir';
import { Structure } from '@cosyra/transform';

/** How far the later store is searched for: in blocks, and within each. */
const FARTHEST = 4;
const MOST_OPERATIONS = 200;

export function removeDeadStores(func: Func): number {
  const structure = new Structure(func);
  const forms = new AffineForms(structure.values);
  const isOverwritten = (store: Access, block: Block, from: number, distance: number): boolean => {
    for (let at = from; at < block.operations.length; at++) {
      const operation = block.operations[at];
      if (operation.opcode === 'call' || at > from + MOST_OPERATIONS) return false;
      if (!isAccess(operation) || operation.memory !== store.memory) continue;
      const gap = forms.difference(operation.operands[0], store.operands[0]);
      if (operation.opcode === 'load' && !gap) return false;
      if (gap === 0n && operation.guard === undefined) return true;
    }
    // A loop of one block only repeats what has been searched. Any other way back could change the index.
    const next = block.terminator.targets.filter(
      (label) => distance === 0 || label !== block.label,
    );
    const isAhead = (label: string): boolean =>
      structure.flow.positionOf(label) > structure.flow.positionOf(block.label);
    return (
      distance < FARTHEST &&
      next.length > 0 &&
      next.every(
        (label) =>
          isAhead(label) && isOverwritten(store, structure.flow.block(label), 0, distance + 1),
      )
    );
  };
  let count = 0;
  for (const block of func.blocks) {
    const kept = block.operations.filter(
      (operation, at) =>
        operation.opcode !== 'store' || !isOverwritten(operation, block, at + 1, 0),
    );
    count += block.operations.length - kept.length;
    block.operations = kept;
  }
  return count;
}

import { isComputation, mapInputs, replaceUses, resolve } from '@cosyra/ir';
import type { Block, Builder, Computation, Func, Operand, Operation, ValueId } from '@cosyra/ir';

/** Offers each computation to `rewrite`, which may build a replacement. Returns how many it did. */
export function rewriteComputations(
  func: Func,
  builder: Builder,
  rewrite: (operation: Computation, block: Block) => Operand | undefined,
): number {
  const replacements = new Map<ValueId, Operand>();
  for (const block of func.blocks) {
    const operations: Operation[] = (builder.operations = []);
    for (const operation of block.operations) {
      mapInputs(operation, (operand) => resolve(replacements, operand));
      builder.location = operation.location;
      builder.name = operation.id;
      const replacement = isComputation(operation) ? rewrite(operation, block) : undefined;
      if (replacement === undefined) operations.push(operation);
      else replacements.set(operation.id, replacement);
    }
    block.operations = operations;
  }
  replaceUses(func, replacements);
  return replacements.size;
}

/** Lets a store or a print happen only if a further bit is 1. */
export function addGuard(operation: Operation, bit: Operand, builder: Builder): void {
  operation.guard =
    operation.guard === undefined ? bit : builder.binary('and', bit, operation.guard);
}

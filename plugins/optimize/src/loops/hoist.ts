/** Computes in front of a loop what does not change inside it. */
import { DIVISIONS, inputsOf, isConstant, isOneOf, isPure, ValueTable } from '@cosyra/ir';
import type { Block, ControlFlow, Func, Operation, ValueId } from '@cosyra/ir';
import { addPreheaders, type EnteredLoop } from '@cosyra/transform';

/** `stored` lists the memories that each function may change. Returns how many operations moved. */
export function hoistInvariants(func: Func, stored: ReadonlyMap<string, Set<string>>): number {
  const { flow, loops } = addPreheaders(func, new ValueTable(func));
  return loops.toReversed().reduce((count, loop) => count + hoistFrom(loop, flow, stored), 0);
}

function hoistFrom(
  loop: EnteredLoop,
  flow: ControlFlow,
  stored: ReadonlyMap<string, Set<string>>,
): number {
  const operations = loop.blocks.flatMap((block) => block.operations);
  const changing = new Set<ValueId>(
    [...loop.blocks.flatMap((block) => block.phis), ...operations].map(({ id }) => id),
  );
  const written = new Set(operations.flatMap((operation) => memoriesChangedBy(operation, stored)));
  const isInvariant = (operation: Operation): boolean =>
    (isPure(operation) || (operation.opcode === 'load' && !written.has(operation.memory))) &&
    inputsOf(operation).every((input) => isConstant(input) || !changing.has(input));
  const before = loop.preheader.operations.length;
  for (const block of loop.blocks) {
    // What a rare path of an outer loop needs is not worth a register throughout.
    const isCertain = runsEveryTime(block, loop, flow);
    if (!isCertain && !loop.isInnermost) continue;
    block.operations = block.operations.filter((operation) => {
      if (!isInvariant(operation) || (!isCertain && isOneOf(DIVISIONS, operation.opcode)))
        return true;
      changing.delete(operation.id);
      loop.preheader.operations.push(operation);
      return false;
    });
  }
  return loop.preheader.operations.length - before;
}

function runsEveryTime(block: Block, { latches }: EnteredLoop, flow: ControlFlow): boolean {
  return latches.every((latch) => flow.dominates(block.label, latch.label));
}

function memoriesChangedBy(
  operation: Operation,
  stored: ReadonlyMap<string, Set<string>>,
): string[] {
  if (operation.opcode === 'store') return [operation.memory];
  return operation.opcode === 'call' ? [...stored.get(operation.callee)!] : [];
}

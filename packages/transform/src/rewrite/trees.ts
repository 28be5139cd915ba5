/** Finds the sums, the bitwise trees and the maxima and minima in a block, whose grouping is free. */
import { countUses, isComputation, isOneOf, sameOperand } from '@cosyra/ir';
import type { Block, Builder, Func, Operand, Operation, ValueId, ValueTable } from '@cosyra/ir';

const PLAIN = ['add', 'and', 'or', 'xor'] as const;

export type Join = (typeof PLAIN)[number] | 'umax' | 'umin' | 'smax' | 'smin';

export interface Tree {
  join: Join;
  leaves: Operand[];
}

/** By the id of the root. A tree has three leaves or more, and nothing else reads its inner values. */
export function findTrees(
  { func, block }: { func: Func; block: Block },
  values: ValueTable,
  uses = countUses(func),
): Map<ValueId, Tree> {
  const trees = new Map<ValueId, Tree>();
  for (const operation of block.operations) {
    const pair = asPair(operation, values, uses);
    if (!pair) continue;
    // A maximum reads each operand twice.
    const reads = isOneOf(PLAIN, pair.join) ? 1 : 2;
    const leaves = pair.leaves.flatMap((leaf) => {
      const inner =
        typeof leaf === 'string' && uses.get(leaf) === reads ? trees.get(leaf) : undefined;
      if (inner?.join !== pair.join) return leaf;
      trees.delete(leaf as ValueId);
      return inner.leaves;
    });
    trees.set(operation.id, { join: pair.join, leaves });
  }
  return new Map([...trees].filter(([, { leaves }]) => leaves.length > 2));
}

export function joinPair(builder: Builder, join: Join, left: Operand, right: Operand): Operand {
  if (isOneOf(PLAIN, join)) return builder.binary(join, left, right);
  const isLess = builder.binary(join.startsWith('s') ? 'slt' : 'ult', left, right);
  return join.endsWith('max')
    ? builder.select(isLess, right, left)
    : builder.select(isLess, left, right);
}

function asPair(
  operation: Operation,
  values: ValueTable,
  uses: Map<ValueId, number>,
): Tree | undefined {
  const { opcode, operands } = operation;
  if (isOneOf(PLAIN, opcode)) return { join: opcode, leaves: operands };
  const test = opcode === 'select' ? values.definitionOf(operands[0]) : undefined;
  if (
    !test ||
    !isComputation(test) ||
    !isOneOf(['ult', 'ule', 'slt', 'sle'], test.opcode) ||
    uses.get(test.id) !== 1
  )
    return undefined;
  const [lesser, greater] = test.operands;
  const picks = (first: Operand, second: Operand): boolean =>
    sameOperand(operands[1], first) && sameOperand(operands[2], second);
  const sign = test.opcode.startsWith('s') ? 's' : 'u';
  if (picks(greater, lesser)) return { join: `${sign}max`, leaves: test.operands };
  return picks(lesser, greater) ? { join: `${sign}min`, leaves: test.operands } : undefined;
}

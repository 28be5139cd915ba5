import { constant, hasEffect, isConstant, mapUses } from '@cosyra/ir';
import type { Block, Builder, Func, Operand, Operation, Phi, ValueId } from '@cosyra/ir';
import { addGuard } from '@cosyra/transform';
import { goesOn } from './plain';

/** Adds a phi to a loop of one block. Its value for the next iteration is set afterwards. */
export function addCarried(
  block: Block,
  entries: string[],
  builder: Builder,
  name: string,
  start: Operand,
): Phi {
  const width = builder.widthOf(start);
  const phi = {
    id: builder.values.freshId(name, width),
    width,
    incoming: Object.fromEntries(entries.map((label) => [label, start])),
  };
  block.phis.push(phi);
  return phi;
}

/**
 * Lets a loop of one block run on past its end without harm: the further iterations have no effect,
 * and the values that are used afterwards are kept. Gives two bits: whether this iteration counts,
 * and whether the next does.
 */
export function allowOverrun(
  func: Func,
  block: Block,
  entries: string[],
  builder: Builder,
): { counts: ValueId; nextCounts: Operand } {
  const own = new Set<Operand>([...block.phis, ...block.operations].map(({ id }) => id));
  const counts = addCarried(block, entries, builder, 'running', constant(1, 1));
  const operations: Operation[] = (builder.operations = []);
  builder.location = block.terminator.location;
  for (const operation of block.operations) {
    if (hasEffect(operation)) addGuard(operation, counts.id, builder);
    operations.push(operation);
  }
  block.operations = operations;
  const nextCounts = (counts.incoming[block.label] = builder.binary(
    'and',
    counts.id,
    goesOn(block, builder),
  ));

  const finals = new Map<ValueId, Operand>();
  const finalOf = (id: ValueId): Operand => {
    const kept = addCarried(block, entries, builder, id, constant(builder.widthOf(id), 0));
    finals.set(id, (kept.incoming[block.label] = builder.select(counts.id, id, kept.id)));
    return finals.get(id)!;
  };
  for (const other of func.blocks.filter((each) => each !== block))
    mapUses(other, (operand) =>
      isConstant(operand) || !own.has(operand)
        ? operand
        : (finals.get(operand) ?? finalOf(operand)),
    );
  return { counts: counts.id, nextCounts };
}

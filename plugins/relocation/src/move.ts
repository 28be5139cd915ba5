/**
 * Carries out a relocation. The moved operation's value becomes a phi, which takes a copy in front of
 * the loop on entry: the paper's reset logic. A phi takes its next value only when the loop goes on,
 * which is the paper's exit guard. What the last iteration computes in vain is harmless, since every
 * operator is total and an index wraps.
 */
import { isConstant, mapInputs, removeDeadValues, ValueTable } from '@cosyra/ir';
import type { Block, Operand, Operation, Phi } from '@cosyra/ir';
import type { Leads } from './circuit';
import type { Stage } from './stages';

export function applyLeads(stage: Stage, leads: Leads): void {
  const values = new ValueTable(stage.func);
  let pending = new Map(stage.block.operations.map((operation, at) => [operation, leads[at]]));
  while ((pending = new Map([...pending].filter(([, lead]) => lead > 0))).size > 0) {
    const remaining = [...pending.values()];
    const early = moveOnce(stage, [...pending.keys()], values);
    pending = new Map(early.map((operation, at) => [operation, remaining[at] - 1]));
  }
  removeDeadValues(stage.func);
}

/** Each of `moved` may read only phis, invariants and those before it. Gives their successors in the loop. */
function moveOnce({ block, entries }: Stage, moved: Operation[], values: ValueTable): Operation[] {
  const isMoved = new Set(moved);
  block.operations = block.operations.filter((operation) => !isMoved.has(operation));
  const phis: Phi[] = moved.map(({ id, width }) => ({ id, width, incoming: {} }));
  const copyInto = ({ label, operations }: Block): Operation[] => {
    const names = new Map<string, Operand>(
      block.phis.map(({ id, incoming }) => [id, incoming[label]]),
    );
    return moved.map((operation, at) => {
      const copy = { ...operation, id: values.freshId(operation.id, operation.width) };
      mapInputs(copy, (input) => (isConstant(input) ? input : (names.get(input) ?? input)));
      names.set(operation.id, (phis[at].incoming[label] = copy.id));
      operations.push(copy);
      return copy;
    });
  };
  entries.forEach(copyInto);
  const early = copyInto(block);
  block.phis.push(...phis);
  return early;
}

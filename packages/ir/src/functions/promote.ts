/** Turns words of memory into SSA values. */
import { Builder } from './builder';
import { pruneBlocks } from './control-flow';
import { capacityOf } from './memories';
import type { Access, Func, Memory, Operand, ValueId } from './model';
import { removeDeadValues, removeTrivialPhis, Variable } from './ssa';
import { constantValue, isAccess, replaceUses, stemOf, ValueTable } from './values';

/**
 * Removes every access to the given memories from a function. All must have constant indices, and
 * the contents must be dead on entry and on return.
 */
export function promoteMemories(func: Func, memories: ReadonlyMap<string, Memory>): void {
  const flow = pruneBlocks(func);
  const values = new ValueTable(func);
  const variables = new Map<string, Variable>();
  const variableOf = (access: Access): Variable => {
    const memory = memories.get(access.memory)!;
    const index = Number(constantValue(access.operands[0])) % capacityOf(memory);
    const key = `${memory.name} ${index}`;
    if (!variables.has(key)) {
      variables.set(key, new Variable(wordName(memory, index), memory.width, flow, values));
    }
    return variables.get(key)!;
  };

  const replacements = new Map<ValueId, Operand>();
  const incoming: { id: ValueId; variable: Variable; label: string }[] = [];
  const stored = new Map<Operand, string>();
  for (const block of func.blocks) {
    const builder = new Builder(values);
    const current = new Map<Variable, Operand>();
    const read = (variable: Variable, width: number): Operand => {
      if (!current.has(variable)) {
        // What flows in is known only when all blocks have been seen.
        const id = values.freshId('incoming', width);
        incoming.push({ id, variable, label: block.label });
        current.set(variable, id);
      }
      return current.get(variable)!;
    };
    for (const operation of block.operations) {
      if (!isAccess(operation) || !memories.has(operation.memory)) {
        builder.operations.push(operation);
        continue;
      }
      const memory = memories.get(operation.memory)!;
      const variable = variableOf(operation);
      if (operation.opcode === 'load') {
        replacements.set(operation.id, read(variable, memory.width));
        continue;
      }
      let value = operation.operands[1];
      builder.location = operation.location;
      if (operation.guard)
        value = builder.select(operation.guard, value, read(variable, memory.width));
      current.set(variable, value);
      variable.define(block.label, value);
      if (memory.depth === 1 && !stored.has(value)) stored.set(value, memory.name);
    }
    block.operations = builder.operations;
  }
  for (const { id, variable, label } of incoming)
    replacements.set(id, variable.valueAtStart(label));
  replaceUses(func, replacements);
  removeTrivialPhis(func);
  removeDeadValues(func);
  nameAfterVariables(func, values, stored);
}

function wordName(memory: Memory, index: number): string {
  return memory.depth === 1 ? memory.name : `${stemOf(memory.name)}_${index}`;
}

/** Gives each result the name of the variable that it was assigned to. */
function nameAfterVariables(func: Func, values: ValueTable, stored: Map<Operand, string>): void {
  const names = new Map<ValueId, Operand>();
  for (const operation of func.blocks.flatMap((block) => block.operations)) {
    const variable = stored.get(operation.id);
    if (variable === undefined) continue;
    const id = values.freshId(variable, operation.width);
    names.set(operation.id, id);
    operation.id = id;
  }
  replaceUses(func, names);
}

import {
  inputsOf,
  isAccess,
  isConstant,
  namesIn,
  operationsOf,
  removeDeadValues,
} from '@cosyra/ir';
import type { Func, Operand, Operation, ProcessSystem, Program } from '@cosyra/ir';
import { tidy } from './tidy';

/** Clears up lowered processes, whose variables the nets of `system` may show. */
export function tidyProcesses(program: Program, system: ProcessSystem): void {
  const observed = new Set(system.nets.flatMap(({ value }) => namesIn(value!)));
  for (const func of program.functions.filter(({ name }) => name !== program.top)) {
    tidy(func);
    removeUnreadStores(func, observed);
  }
  const used = new Set(
    program.functions
      .flatMap(operationsOf)
      .filter(isAccess)
      .map(({ memory }) => memory),
  );
  const variables = new Set(
    system.machines.flatMap((machine) => machine.variables.map(({ name }) => name)),
  );
  program.memories = program.memories.filter(
    ({ name }) => used.has(name) || (observed.has(name) && variables.has(name)),
  );
}

/** A variable that no later cycle needs is only a name for a wire. */
function removeUnreadStores(func: Func, observed: Set<string>): void {
  const operations = operationsOf(func);
  const definitions = new Map(operations.map((operation) => [operation.id, operation]));
  const stores = new Map<string, Operation[]>();
  for (const store of operations.filter((each) => each.opcode === 'store')) {
    if (!isAccess(store)) continue;
    if (!stores.has(store.memory)) stores.set(store.memory, []);
    stores.get(store.memory)!.push(store);
  }
  const needed = new Set([...observed].flatMap((name) => stores.get(name) ?? []));
  const need = (operand?: Operand): void =>
    void (operand !== undefined && !isConstant(operand) && needed.add(definitions.get(operand)!));
  for (const { terminator } of func.blocks) need(terminator.operand);
  for (const operation of needed) {
    inputsOf(operation).forEach(need);
    if (operation.opcode === 'load')
      for (const store of stores.get(operation.memory) ?? []) needed.add(store);
  }
  for (const block of func.blocks)
    block.operations = block.operations.filter((operation) => needed.has(operation));
  removeDeadValues(func);
}

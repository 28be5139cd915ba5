/**
 * Lowers processes to `functions`. Each becomes a function that never returns, whose blocks are its
 * cycles. Variables and nets are memories of one word, under the names that elaboration gives them.
 */
import {
  elaborateProcesses,
  inputsOf,
  isAccess,
  isConstant,
  NameSupply,
  namesIn,
  newBlock,
  operationsOf,
  removeDeadValues,
} from '@cosyra/ir';
import type { Func, Operand, Operation, Processes, ProcessSystem, Program } from '@cosyra/ir';
import { tidy } from '@cosyra/transform';
import { lowerMachine } from './machine';
import { Layout } from './storage';

export function lowerProcesses(processes: Processes): Program {
  const system = elaborateProcesses(processes);
  const declared = [
    ...system.inputs,
    ...system.nets,
    ...system.machines.flatMap(({ variables }) => variables),
  ];
  const layout = new Layout(
    new NameSupply(
      declared.map(({ name }) => name),
      '_',
    ),
  );
  for (const each of declared) layout.add(each);
  const names = new NameSupply([], '_');
  const functions = system.machines.map((machine) =>
    lowerMachine(machine, names.fresh(machine.name), layout),
  );
  const observed = new Set(system.nets.flatMap(({ value }) => namesIn(value!)));
  for (const func of functions) {
    tidy(func);
    removeUnreadStores(func, observed);
  }
  const used = new Set(
    functions
      .flatMap(operationsOf)
      .filter(isAccess)
      .map(({ memory }) => memory),
  );
  const variables = new Set(
    system.machines.flatMap((machine) => machine.variables.map(({ name }) => name)),
  );
  const memories = [...layout.memories.values()].filter(
    ({ name }) => used.has(name) || (observed.has(name) && variables.has(name)),
  );
  const top = starterOf(system, functions, names.fresh('all_processes'));
  return { top: top.name, memories, functions: [top, ...functions] };
}

/** It stands for the reset, which starts all processes at once. No hardware is made of it. */
function starterOf({ location }: ProcessSystem, functions: Func[], name: string): Func {
  const entry = newBlock('entry', { kind: 'return', targets: [] });
  entry.operations = functions.map((func, at) => ({
    id: `start.${at}`,
    opcode: 'call',
    width: 0,
    operands: [],
    callee: func.name,
  }));
  return { name, parameters: [], resultWidth: 0, blocks: [entry], ...(location && { location }) };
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

/**
 * Lowers processes to `functions`. Each becomes a function that never returns, whose blocks are its
 * cycles. Variables and nets are memories of one word, under the names that elaboration gives them.
 */
import { elaborateProcesses, NameSupply, newBlock } from '@cosyra/ir';
import type { Func, Processes, ProcessSystem, Program } from '@cosyra/ir';
import { tidyProcesses } from '@cosyra/transform';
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
  const top = starterOf(system, functions, names.fresh('all_processes'));
  const program = {
    top: top.name,
    memories: [...layout.memories.values()],
    functions: [top, ...functions],
  };
  tidyProcesses(program, system);
  return program;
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

/** Builds one module with one controller. A function that was not inlined is a subroutine of that controller. */
import { assign, functionNamed, literal, onlyIf, signal } from '@cosyra/ir';
import type { Func, Hardware, Memory, Module, Port, Program, Synthesis } from '@cosyra/ir';
import { Controller } from './controller';
import { argumentPort, Datapath, type Parts } from './datapath';
import { inlineWires } from './inline-wires';
import { Memories } from './memories';
import { Multipliers } from './multipliers';
import { Netlist } from './netlist';
import { BlockStates } from './states';
import { Transitions } from './transitions';

export function buildHardware(program: Program, synthesis: Synthesis): Hardware {
  const top = functionNamed(program, program.top);
  const netlist = new Netlist(emptyModule(top, program.memories, synthesis));
  const outputs = {
    done: netlist.declare({ name: 'done', width: 1, reset: '0' }),
    result: netlist.declare({ name: 'result', width: resultWidthOf(top), reset: '0' }),
  };
  const controller = new Controller(program, synthesis, netlist);
  const memories = new Memories(program.memories, netlist);
  const multipliers = new Multipliers(synthesis.units ?? [], netlist);
  const parts = { netlist, controller, memories, multipliers };
  const paths = buildDatapaths(program, synthesis, parts);
  const transitions = new Transitions(paths, controller, outputs);

  const { state, idle } = controller;
  const arms = [
    {
      when: [idle],
      body: onlyIf(signal('start', 1), controller.enter(top.name, top.blocks[0].label)),
    },
    ...[...paths.values()].flatMap((path) =>
      path.func.blocks.flatMap((block) => new BlockStates(block, path, transitions, parts).build()),
    ),
  ];
  const { module } = netlist;
  module.clocked = [
    assign(outputs.done, literal(1, 0)),
    { kind: 'case', selector: state, arms, otherwise: [assign(state, idle)] },
  ];
  multipliers.finish(state);
  memories.finish(state);
  inlineWires(module);
  return { top: module.name, modules: [module] };
}

/** A function without a result still has the port, which stays 0. */
function resultWidthOf(top: Func): number {
  return Math.max(1, top.resultWidth);
}

function emptyModule(top: Func, memories: Memory[], { target, clock }: Synthesis): Module {
  const ports: Port[] = [
    { name: 'start', direction: 'input', width: 1 },
    ...top.parameters.map(({ id, width }): Port => ({
      name: argumentPort(id),
      direction: 'input',
      width,
    })),
    { name: 'done', direction: 'output', width: 1 },
    { name: 'result', direction: 'output', width: resultWidthOf(top) },
    ...memories.flatMap(({ port, width }): Port[] =>
      port ? [{ name: port, direction: 'output', width }] : [],
    ),
  ];
  const trace = {
    comment: `${top.name}, scheduled for ${target} at ${clock} ns`,
    ...(top.location && { location: top.location }),
  };
  return {
    name: top.name,
    protocol: 'call',
    ports,
    wires: [],
    registers: [],
    memories: [],
    instances: [],
    clocked: [],
    ...trace,
  };
}

export function buildDatapaths(
  program: Program,
  synthesis: Synthesis,
  parts: Parts,
): Map<string, Datapath> {
  const paths = new Map(
    program.functions.map((func) => [
      func.name,
      new Datapath(func, synthesis.schedules[func.name], func.name === program.top, parts),
    ]),
  );
  for (const { name, width, values } of synthesis.registers ?? []) {
    const register = parts.netlist.register(name, width);
    for (const { func, id, copy } of values) paths.get(func)!.bind(id, copy, register);
  }
  return paths;
}

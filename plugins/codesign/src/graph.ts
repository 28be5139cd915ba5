/** The graph to partition: a node for each function and each variable, with costs from a profile and from synthesis. */
import { PROCESSOR_MODEL, type Context } from '@cosyra/core';
import { BUS_CYCLES, busInstructionCycles, cyclesUnder, estimateCycles } from '@cosyra/firmware';
import { Load, outputFunctions, wordsIn } from '@cosyra/firmware';
import {
  calleesFirst,
  DIVISIONS,
  functionNamed,
  isAccess,
  isOneOf,
  isRegister,
  sumOf,
} from '@cosyra/ir';
import type {
  Func,
  Memory,
  Operation,
  PartitionEdge,
  Partitioning,
  PartitionNode,
  Program,
} from '@cosyra/ir';
import { constantTables } from '@cosyra/transform';
import { measureHardware } from './hardware-costs';
import { measureFunction, type LeaningOptions } from './measures';
import type { TargetOptions } from '@cosyra/firmware';

export type GraphOptions = TargetOptions & LeaningOptions;

/** Of the slave and its registers; of a window's decoding; and of each bit that it passes. */
const INTERFACE_AREA = 200;
const WINDOW_AREA = { fixed: 6, perBit: 0.5 };

/** A call writes the start and reads the status. */
const HANDSHAKE_ACCESSES = 2;

export function memoryNode(name: string): string {
  return `data:${name}`;
}

export async function buildGraph(
  program: Program,
  context: Context<GraphOptions>,
): Promise<Partitioning> {
  const { clock, processorClock = clock, leaning } = context.options;
  const model = context.service(PROCESSOR_MODEL);
  const slowness = processorClock / clock;
  const [load, cycles, printing] = [
    new Load(program),
    estimateCycles(program, model),
    outputFunctions(program),
  ];
  const points = await measureHardware(program, context);
  const weigh = (operation: Operation): number => {
    if (operation.opcode === 'print') return leaning.output;
    if (operation.opcode === 'call' && functionNamed(program, operation.callee).inline === 'loops')
      return leaning.floating;
    return isOneOf(DIVISIONS, operation.opcode) ? leaning.division : 0;
  };
  const functions = calleesFirst(program).reverse();
  const tasks = functions.map((func): PartitionNode => {
    const { name, location } = func;
    const because =
      name === program.top
        ? 'the processor starts with it'
        : printing.has(name) && 'it prints or exits';
    return {
      name,
      time: Math.round(slowness * cyclesUnder(cycles[name], load.profile[name])),
      ...(because ? { points: [], side: 'software', because } : { points: [points.get(name)!] }),
      measures: measureFunction(func, load.ofBlocks(func, func.blocks, false) / load.total, weigh),
      ...(location && { location }),
    };
  });
  // Each side has its own copy of a table that never changes.
  const tables = constantTables(program);
  const variables = program.memories.filter(({ name }) => !tables.has(name));
  const access = BUS_CYCLES + slowness * busInstructionCycles(model);
  const edges = functions.flatMap((func) => edgesOf(func, program, variables, load, access));
  return {
    objective: 'time',
    interfaceArea: INTERFACE_AREA,
    nodes: [...tasks, ...variables.map(variableNode)],
    edges,
  };
}

function variableNode(memory: Memory): PartitionNode {
  const { name, width, location } = memory;
  const area = Math.round(
    WINDOW_AREA.fixed * Number(!isRegister(memory)) + WINDOW_AREA.perBit * width,
  );
  return {
    name: memoryNode(name),
    kind: 'memory',
    time: 0,
    points: [{ time: 0, area }],
    ...(location && { location }),
  };
}

function edgesOf(
  func: Func,
  program: Program,
  variables: Memory[],
  load: Load,
  access: number,
): PartitionEdge[] {
  const edges = new Map<string, PartitionEdge>();
  const add = (to: string, runs: number, widths: number[], more = 0): void => {
    const edge = edges.get(to) ?? { from: func.name, to, bits: 0, time: 0, isBinding: true };
    edge.bits += runs * sumOf(widths, Number);
    edge.time += Math.round(runs * access * (more + sumOf(widths, wordsIn)));
    edges.set(to, edge);
  };
  for (const block of func.blocks) {
    const runs = load.runsOf(func, block);
    for (const operation of block.operations) {
      const memory = isAccess(operation) && variables.find(({ name }) => name === operation.memory);
      if (memory) add(memoryNode(memory.name), runs, [memory.width]);
      if (operation.opcode !== 'call') continue;
      const { name, parameters, resultWidth } = functionNamed(program, operation.callee);
      add(name, runs, [resultWidth, ...parameters.map(({ width }) => width)], HANDSHAKE_ACCESSES);
    }
  }
  return [...edges.values()];
}

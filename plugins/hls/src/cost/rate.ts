/** How fast a loop of one block would run, for the passes that weigh a change to it. */
import { isAccess, isRegister, type Access, type Block, type ValueTable } from '@cosyra/ir';
import { OperationGraph, START } from '../schedule/graph';
import { shortestInterval } from '../schedule/interval';
import { overlapIterations } from '../schedule/pipeline';
import type { Technology } from '../timing/technology';

export interface Rate {
  interval: number;
  length: number;
}

/** `lead` iterations may start before a test's verdict. By default any may, as `speculate-exits` can arrange. */
export function loopGraph(
  block: Block,
  values: ValueTable,
  technology: Technology,
  lead = 64,
): OperationGraph {
  const graph = new OperationGraph(block, values, technology, true);
  for (const edge of graph.edges) if (edge.to === START) edge.distance += lead;
  return graph;
}

/** If its test were speculated. */
export function rateOf(block: Block, values: ValueTable, technology: Technology): Rate {
  return rateOfGraph(loopGraph(block, values, technology));
}

export function rateOfGraph(graph: OperationGraph): Rate {
  const { interval, schedule } = overlapIterations(
    graph,
    shortestInterval(graph).interval,
    Infinity,
  )!;
  return { interval, length: schedule.length };
}

export function cyclesAt({ interval, length }: Rate, trips: number): number {
  return (trips - 1) * interval + length;
}

/** The cycles that so many accesses of one RAM take at least. */
export function portCycles({ model }: Technology, loads: number, stores: number): number {
  const { ports } = model.memory;
  const able = (ability: string): number => ports.filter((kind) => kind.includes(ability)).length;
  return Math.ceil(
    Math.max(loads / able('read'), stores / able('write'), (loads + stores) / ports.length),
  );
}

export function cyclesOfAccesses(
  technology: Technology,
  accesses: Pick<Access, 'opcode'>[],
): number {
  const loads = accesses.filter(({ opcode }) => opcode === 'load').length;
  return portCycles(technology, loads, accesses.length - loads);
}

/** By memory, leaving registers out. */
export function ramAccessesOf(blocks: Block[], { memories }: Technology): Map<string, Access[]> {
  const found = new Map<string, Access[]>();
  for (const { operations } of blocks) {
    for (const access of operations.filter(isAccess)) {
      if (isRegister(memories.get(access.memory)!)) continue;
      if (!found.has(access.memory)) found.set(access.memory, []);
      found.get(access.memory)!.push(access);
    }
  }
  return found;
}

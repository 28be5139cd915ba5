/** Lets the solvers' methods of operation scheduling decide when a block uses its memory ports. */
import { ValueTable, type BlockSchedule, type Program, type Synthesis } from '@cosyra/ir';
import type { OperationProblem, OperationSolution } from '@cosyra/solvers';
import type { Technology } from '../timing/technology';
import { OperationGraph, START } from './graph';
import { Placement } from './place';
import { scheduleBlocks } from './schedule-blocks';

export type Method = (problem: OperationProblem) => OperationSolution | Promise<OperationSolution>;

/** Also counts the blocks that use ports, and those among them whose length meets the bound. */
export async function scheduleBlocksBy(
  method: Method,
  program: Program,
  technology: Technology,
  count: (name: string, amount: number) => void,
): Promise<Synthesis> {
  // A block without ports keeps this schedule, in which everything is as early as it can be.
  const synthesis = scheduleBlocks(program, technology);
  for (const func of program.functions) {
    const values = new ValueTable(func);
    for (const block of func.blocks) {
      const graph = new OperationGraph(block, values, technology, false);
      if (!graph.nodes.some(({ timing }) => timing.resources)) continue;
      const { starts, bound } = await method(problemOf(graph));
      const schedule = placeAt(graph, starts!);
      synthesis.schedules[func.name][block.label] = schedule;
      count('blocks', 1);
      count('provenShortest', Number(schedule.length === bound));
    }
  }
  return synthesis;
}

/** Each set of ports that an access can choose from is a pool, which also holds those with less choice. */
function problemOf({ nodes, edges }: OperationGraph): OperationProblem {
  const choices = nodes.flatMap(({ timing }) => (timing.resources ? [timing.resources] : []));
  const sets = [...new Map(choices.map((ports) => [[...ports].sort().join(), ports])).values()];
  const poolsOf = (ports: string[]): number[] =>
    sets.flatMap((set, pool) => (ports.every((port) => set.includes(port)) ? [pool] : []));
  return {
    operations: nodes.map(({ timing: { latency, resources } }) => ({
      duration: latency + 1,
      pools: resources ? poolsOf(resources) : [],
    })),
    constraints: edges.map(({ from, to, latency }) => ({ from, to, gap: latency })),
    pools: sets.map(({ length }) => ({ limit: length, occupancy: 1, cost: 1 })),
  };
}

/** Holds the accesses to their cycles. In each, those with the least choice take their ports first. */
function placeAt(graph: OperationGraph, starts: number[]): BlockSchedule {
  const choiceOf = (at: number): number => graph.nodes[at].timing.resources?.length ?? 0;
  const accesses = [...graph.nodes.keys()]
    .filter(choiceOf)
    .sort((left, right) => starts[left] - starts[right] || choiceOf(left) - choiceOf(right));
  for (const to of accesses)
    graph.edges.push({ from: START, to, latency: starts[to], distance: 0 });
  const placement = new Placement(graph);
  if (!placement.place(accesses)) throw new Error(`${graph.block.label} could not be scheduled`);
  return placement.finish().schedule;
}

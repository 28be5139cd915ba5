/** Modulo scheduling: overlaps the iterations of each loop that is a single block. */
import { functionNamed, ValueTable } from '@cosyra/ir';
import type { BlockSchedule, IntervalLimit, Program, Synthesis } from '@cosyra/ir';
import type { Technology } from '../timing/technology';
import { OperationGraph } from './graph';
import { shortestInterval, type IntervalBound } from './interval';
import { byUrgency, Placement } from './place';
import { isPipelinable } from './schedule-blocks';

/** Attempts at one interval. Each puts first the operations that gave the last one trouble. */
const ATTEMPTS = 4;

/** Returns how many loops it pipelined. */
export function pipelineLoops(
  program: Program,
  synthesis: Synthesis,
  technology: Technology,
): number {
  const tables = new Map(program.functions.map((func) => [func.name, new ValueTable(func)]));
  let count = 0;
  for (const loop of synthesis.loops) {
    const block = functionNamed(program, loop.func).blocks.find(
      ({ label }) => label === loop.header,
    )!;
    if (!isPipelinable(block) || loop.blocks.length > 1) continue;
    const schedules = synthesis.schedules[loop.func];
    if (schedules[block.label].pipeline) continue;
    const graph = new OperationGraph(block, tables.get(loop.func)!, technology, true);
    schedules[block.label] = moduloSchedule(graph, schedules[block.label]);
    delete loop.notPipelinedBecause;
    count++;
  }
  return count;
}

/** Falls back on the schedule without overlap, which is a pipeline of one stage. */
function moduloSchedule(graph: OperationGraph, sequential: BlockSchedule): BlockSchedule {
  const bound = shortestInterval(graph);
  const order = byUrgency(graph);
  for (
    let interval = bound.interval;
    interval < sequential.length;
    interval += Math.ceil(interval / 32)
  ) {
    const found = placeAt(graph, interval, order)?.finish();
    if (found) return withPipeline(found.schedule, interval, found.carries, bound);
  }
  const carries = Object.fromEntries(graph.block.phis.map(({ id }) => [id, sequential.length - 1]));
  return withPipeline(sequential, sequential.length, carries, bound);
}

function placeAt(graph: OperationGraph, interval: number, urgent: number[]): Placement | undefined {
  let order = urgent;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const placement = new Placement(graph, interval);
    if (placement.place(order)) return placement;
    order = [...new Set([...order.filter((node) => placement.troubled.has(node)), ...order])];
  }
  return undefined;
}

function withPipeline(
  schedule: BlockSchedule,
  initiationInterval: number,
  carries: Record<string, number>,
  bound: IntervalBound,
): BlockSchedule {
  const limit = initiationInterval > bound.interval ? searchLimit(bound) : bound.limit;
  return {
    ...schedule,
    pipeline: { initiationInterval, lowerBound: bound.interval, carries, ...(limit && { limit }) },
  };
}

function searchLimit({ interval, limit }: IntervalBound): IntervalLimit {
  const explanation = `No schedule was found that fits the memory ports around the dependences in ${interval}. ${limit?.explanation ?? ''}`;
  return { kind: 'search', explanation: explanation.trim(), locations: limit?.locations ?? [] };
}

/** Modulo scheduling: overlaps the iterations of each loop that is a single block. */
import { functionNamed, lateTestOf, ValueTable } from '@cosyra/ir';
import type { Block, BlockSchedule, IntervalLimit, Program, Synthesis } from '@cosyra/ir';
import type { Technology } from '../timing/technology';
import { checkInterval, hintAt, type Warn } from './hints';
import { OperationGraph } from './graph';
import { shortestInterval, type IntervalBound } from './interval';
import { byUrgency, Placement } from './place';
import { isPipelinable } from './schedule-blocks';

/** Attempts at one interval. Each puts first the operations that gave the last one trouble. */
const ATTEMPTS = 4;

const ASKED: IntervalLimit = {
  kind: 'pragma',
  explanation: 'A pragma asks for this interval.',
  locations: [],
};

export interface Overlap {
  interval: number;
  schedule: BlockSchedule;
  carries: Record<string, number>;
  testLead?: number;
}

/** Returns how many loops it pipelined. */
export function pipelineLoops(
  program: Program,
  synthesis: Synthesis,
  technology: Technology,
  warn: Warn,
): number {
  const tables = new Map(program.functions.map((func) => [func.name, new ValueTable(func)]));
  let count = 0;
  for (const loop of synthesis.loops) {
    const block = functionNamed(program, loop.func).blocks.find(
      ({ label }) => label === loop.header,
    )!;
    const schedules = synthesis.schedules[loop.func];
    const hint = hintAt(program, loop.location);
    if (hint?.pipeline === 'off') {
      if (!schedules[block.label].pipeline)
        loop.notPipelinedBecause = 'A pragma turns its pipelining off.';
      continue;
    }
    if (isPipelinable(block) && loop.blocks.length === 1 && !schedules[block.label].pipeline) {
      const graph = graphOfLoop(block, tables.get(loop.func)!, technology);
      schedules[block.label] = moduloSchedule(graph, schedules[block.label], hint?.pipeline ?? 1);
      delete loop.notPipelinedBecause;
      count++;
    }
    if (hint?.pipeline)
      checkInterval(hint.pipeline, hint.strict ?? false, loop, schedules[block.label], warn);
  }
  return count;
}

/** Takes the test late only where that shortens the interval, since it can lengthen the drain. */
export function graphOfLoop(
  block: Block,
  values: ValueTable,
  technology: Technology,
): OperationGraph {
  const prompt = new OperationGraph(block, values, technology, true);
  const test = lateTestOf(block);
  if (test.lead === 0) return prompt;
  const late = new OperationGraph(block, values, technology, true, test);
  return shortestInterval(late).interval < shortestInterval(prompt).interval ? late : prompt;
}

/** Tries the intervals from `first` up to, but without, `end`. */
export function overlapIterations(
  graph: OperationGraph,
  first: number,
  end: number,
): Overlap | undefined {
  const order = byUrgency(graph);
  for (let interval = first; interval < end; interval += Math.ceil(interval / 32)) {
    const found = placeAt(graph, interval, order)?.finish();
    if (found) return { interval, ...found, testLead: graph.lateTest?.lead };
  }
  return undefined;
}

/** Falls back on the schedule without overlap, which is a pipeline of one stage. */
function moduloSchedule(
  graph: OperationGraph,
  sequential: BlockSchedule,
  asked: number,
): BlockSchedule {
  const bound = shortestInterval(graph);
  const length = Math.max(asked, sequential.length);
  const { interval, schedule, carries, testLead }: Overlap = overlapIterations(
    graph,
    Math.max(asked, bound.interval),
    length,
  ) ?? {
    interval: length,
    schedule: { ...sequential, length },
    carries: Object.fromEntries(graph.block.phis.map(({ id }) => [id, length - 1])),
  };
  const limit =
    interval === bound.interval ? bound.limit : interval === asked ? ASKED : searchLimit(bound);
  return {
    ...schedule,
    pipeline: {
      initiationInterval: interval,
      lowerBound: bound.interval,
      carries,
      ...(testLead && { testLead }),
      ...(limit && { limit: structuredClone(limit) }),
    },
  };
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

function searchLimit({ interval, limit }: IntervalBound): IntervalLimit {
  const explanation = `No schedule was found that fits the memory ports around the dependences in ${interval}. ${limit?.explanation ?? ''}`;
  return { kind: 'search', explanation: explanation.trim(), locations: limit?.locations ?? [] };
}

/** The optimisers' way in and out: a first schedule from list scheduling, and their result's form. */
import { CheckError, InputError, type Implementation } from '@cosyra/ir';
import { orderByRank } from '../heft';
import type { SchedulingProblem } from '../problem';
import { ScheduleBuilder } from '../schedule-builder';
import { latenessOf } from './decoder';
import { ANY, type Instance } from './instance';
import type { BookedTransfer } from './linked-network';
import { ListDecoder } from './list-decoder';
import type { Score, Solution } from './plan';

/** For each task. */
export interface Timing {
  processors: Int32Array;
  starts: Float64Array;
  ends: Float64Array;
  /** Those on buses. */
  transfers: BookedTransfer[];
}

export interface FirstSchedule {
  solution: Solution;
  /** Throws if list scheduling stranded a task, in which case the solution's lateness is infinite. */
  finish(): Implementation;
}

export function construct(problem: SchedulingProblem, instance: Instance): FirstSchedule {
  if (problem.processors.length === 0) {
    throw new InputError("the platform has no processors; list some under 'processors'");
  }
  const order = Int32Array.from(orderByRank(problem));
  const builder = new ScheduleBuilder(problem);
  const processors = new Int32Array(order.length).fill(ANY);
  const [starts, ends] = [new Float64Array(order.length), new Float64Array(order.length)];
  try {
    for (const task of order) {
      const placement = builder.earliestFinish(task);
      builder.place(placement);
      ({ processor: processors[task], start: starts[task], end: ends[task] } = placement);
    }
  } catch (error) {
    if (!(error instanceof CheckError)) throw error;
    const solution = { order, processors, lateness: Infinity, makespan: Infinity };
    return {
      solution,
      finish() {
        throw error;
      },
    };
  }
  const solution = {
    order: Int32Array.from([...order].sort((a, b) => starts[a] - starts[b])),
    processors,
    ...scoreOf(instance, { ends }),
  };
  return { solution, finish: () => builder.finish() };
}

export function scoreOf({ deadlines }: Instance, { ends }: Pick<Timing, 'ends'>): Score {
  const makespan = ends.reduce((last, end) => Math.max(last, end), 0);
  return { lateness: latenessOf(ends, deadlines), makespan };
}

export function timingOf(instance: Instance, solution: Solution): Timing {
  const decoder = new ListDecoder(instance);
  decoder.load(solution);
  const { processors, starts, ends } = decoder;
  return { processors, starts, ends, transfers: decoder.transfers() };
}

export function implement(problem: SchedulingProblem, timing: Timing): Implementation {
  const { precedence } = problem;
  const { processors, starts, ends } = timing;
  const onBus = new Map(timing.transfers.map((transfer) => [transfer.edge, transfer]));
  const builder = new ScheduleBuilder(problem);
  for (const task of precedence.topologicalOrder()) {
    const transfers = [...precedence.edgesInto(task)].flatMap((edge) => onBus.get(edge) ?? []);
    builder.place({
      task,
      processor: processors[task],
      start: starts[task],
      end: ends[task],
      transfers,
    });
  }
  return builder.finish();
}

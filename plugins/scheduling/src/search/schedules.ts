/** The optimisers' way in and out: a first schedule from list scheduling, and their result's form. */
import { CheckError, type Implementation } from '@cosyra/ir';
import {
  orderByDeadline,
  ScheduleBuilder,
  scheduleInOrder,
  type SchedulingProblem,
  type Transfer,
} from '@cosyra/timetable';
import { scheduleByCpop } from '../cpop';
import { scheduleByHeft } from '../heft';
import { ANY, type Instance } from './instance';
import { ListDecoder } from './list-decoder';
import type { Solution } from './plan';
import { isBetter, overrunOf, scoreOf } from './score';

/** For each task. */
export interface Timing {
  processors: Int32Array;
  starts: Float64Array;
  ends: Float64Array;
  /** Those on buses. */
  transfers: Transfer[];
}

export interface FirstSchedule {
  solution: Solution;
  /** Throws if list scheduling stranded a task, in which case the solution's lateness is infinite. */
  finish(): Implementation;
}

type Constructor = (problem: SchedulingProblem) => ScheduleBuilder;

/** From this size on, further list schedules would take a fair share of a second. */
const MOST_TASKS_FOR_ALL = 2000;

/** The best of the list schedules. Which are tried depends on the problem, never on the clock. */
export function construct(problem: SchedulingProblem, instance: Instance): FirstSchedule {
  const byDeadline: Constructor = () => scheduleInOrder(problem, orderByDeadline(problem));
  const constructors = [
    ...(instance.deadlines.some(Number.isFinite) ? [byDeadline] : []),
    scheduleByHeft,
    scheduleByCpop,
  ];
  const { taskCount } = instance;
  return constructors
    .slice(0, taskCount > 0 && taskCount < MOST_TASKS_FOR_ALL ? undefined : 1)
    .map((constructor) => attempt(constructor, problem, instance))
    .reduce((best, next) => (isBetter(next.solution, best.solution) ? next : best));
}

function attempt(
  constructor: Constructor,
  problem: SchedulingProblem,
  instance: Instance,
): FirstSchedule {
  const { topological } = instance;
  try {
    const builder = constructor(problem);
    const { starts, processorOf: processors } = builder;
    const order = Int32Array.from([...topological].sort((a, b) => starts[a] - starts[b]));
    const score = scoreOf(instance, builder, overrunOf(problem, builder));
    return { solution: { ...score, order, processors }, finish: () => builder.finish() };
  } catch (error) {
    if (!(error instanceof CheckError)) throw error;
    const processors = topological.map(() => ANY);
    return {
      solution: { lateness: Infinity, makespan: Infinity, order: topological, processors },
      finish() {
        throw error;
      },
    };
  }
}

export function timingOf(instance: Instance, solution: Solution): Timing {
  const decoder = new ListDecoder(instance);
  decoder.load(solution);
  const { processors, starts, ends } = decoder;
  return { processors, starts, ends, transfers: decoder.transfers() };
}

export function implement(problem: SchedulingProblem, timing: Timing): Implementation {
  const { processors, starts, ends, transfers } = timing;
  const builder = new ScheduleBuilder(problem);
  builder.processorOf.set(processors);
  builder.starts.set(starts);
  builder.ends.set(ends);
  for (const transfer of transfers) builder.transfers.set(transfer.edge, transfer);
  return builder.finish();
}

/** The schedulers of process graphs. Given conditions, each schedules every path and merges a table. */
import type { Context, Pass } from '@cosyra/core';
import type { Implementation } from '@cosyra/ir';
import {
  countDown,
  defineScheduler,
  LIMIT_OPTIONS,
  type SchedulingProblem,
} from '@cosyra/timetable';
import { BOUNDS, BranchAndBound, type Bound } from './branch-and-bound';
import { Dispatchers } from './dispatch';
import { mapProcesses, ProcessGraph, type MappedProcesses } from './graph';
import {
  byCriticalPath,
  byPartialCriticalPath,
  byUrgency,
  listSchedule,
  type Priority,
} from './list';
import { AlternativePaths } from './paths';
import { writeSchedule, writeTable } from './table';

export const criticalPath = listScheduler(
  'critical-path',
  'the longest way to the end',
  byCriticalPath,
);
export const urgency = listScheduler('urgency', 'the least slack', byUrgency);
export const partialCriticalPath = listScheduler(
  'partial-critical-path',
  'the longest way to the end on other resources',
  byPartialCriticalPath,
);

function listScheduler(name: string, criterion: string, priority: Priority): Pass<unknown> {
  return defineScheduler({
    name,
    summary: `Starts, on each free processor and bus, the ready process with ${criterion}.`,
    schedule: (problem, context) =>
      schedulePaths(problem, mapProcesses(problem), context, (graph) =>
        listSchedule(graph, priority),
      ),
  });
}

export const branchAndBound = defineScheduler<{
  seconds: number;
  iterations?: number;
  bounds: Bound[];
}>({
  name: 'branch-and-bound',
  summary: 'Searches for the shortest schedule of one mapping, until it is proved or time is up.',
  options: {
    type: 'object',
    properties: {
      ...LIMIT_OPTIONS,
      bounds: {
        type: 'array',
        items: { type: 'string', enum: BOUNDS },
        default: BOUNDS,
        description: 'The lower bounds that cut the search, in the order in which they are tried.',
      },
    },
  },
  schedule(problem, context) {
    const { seconds, iterations: replayed, bounds } = context.options;
    const secondsLeft = countDown(seconds);
    const mapped = mapProcesses(problem);
    let [iterations, proved, isStopped] = [0, 0, false];
    const mayGoOn = () => {
      isStopped ||= replayed === undefined ? secondsLeft() <= 0 : iterations >= replayed;
      if (!isStopped) iterations++;
      return !isStopped;
    };
    const implementation = schedulePaths(problem, mapped, context, (graph) => {
      if (isStopped) return listSchedule(graph, byPartialCriticalPath);
      const search = new BranchAndBound(graph, bounds);
      proved = Math.max(proved, search.search(mayGoOn));
      for (const bound of bounds)
        context.count(`cutBy${bound[0].toUpperCase()}${bound.slice(1)}`, search.cuts[bound]);
      return search.best;
    });
    context.count('iterations', iterations);
    context.metric('searchFinished', +!isStopped);
    // Another mapping could be shorter, unless there is none.
    return mapped.isForced
      ? { ...implementation, lowerBounds: { makespan: proved } }
      : implementation;
  },
});

export function schedulePaths(
  problem: SchedulingProblem,
  mapped: MappedProcesses,
  context: Pick<Context, 'metric'>,
  schedule: (graph: ProcessGraph) => Float64Array,
): Implementation {
  const { processes, arcs } = mapped;
  if (problem.conditions.outcomes.size === 0) {
    const starts = schedule(new ProcessGraph(processes, arcs));
    return writeSchedule(
      problem,
      processes,
      processes.map((_, process) => ({ process, start: starts[process] })),
    );
  }
  const paths = new AlternativePaths(problem);
  const plans = paths.outcomes.map((_, path) => schedule(paths.graphOf(path, mapped)));
  context.metric('paths', plans.length);
  context.metric('longestPathAlone', Math.max(...plans.map((starts) => starts.at(-1)!)));
  const dispatchers = new Dispatchers(problem, mapped, paths, plans);
  return writeTable(
    problem,
    dispatchers.processes,
    plans.flatMap((_, path) => dispatchers.play(path)),
  );
}

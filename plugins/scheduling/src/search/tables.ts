/** The search gives a task one start for all paths. A schedule table can do better with several. */
import { CheckError, InputError, judgeSchedules, type Implementation } from '@cosyra/ir';
import type { ScheduleBuilder, SchedulingProblem } from '@cosyra/timetable';
import { mapProcesses } from '../process-graph/graph';
import { byPartialCriticalPath, listSchedule } from '../process-graph/list';
import { schedulePaths } from '../process-graph/passes';
import type { System } from './instance';
import { isBetter, type Score } from './score';

/** A table's cost grows with paths times tasks, and it is built after the time is up. */
const MOST_TASKS_OVER_PATHS = 4000;

/** The best of a schedule and of the tables on each of some mappings. */
export function preferTables(
  system: System,
  problem: SchedulingProblem,
  schedule: Implementation,
  mappings: (() => ScheduleBuilder)[],
): Implementation {
  const forks = [...problem.conditions.outcomes.values()];
  const size = forks.reduce((product, { length }) => product * length, problem.tasks.length);
  if (forks.length === 0 || size > MOST_TASKS_OVER_PATHS) return schedule;

  function score(implementation: Implementation): Score {
    const [verdict] = judgeSchedules({ ...system, implementations: [implementation] }).evaluations;
    if (!verdict) return { lateness: Infinity, makespan: Infinity };
    // A clash with the next repetition is a miss even if it ends before the hyperperiod does.
    const lateness = verdict.misses.reduce(
      (sum, { run, deadline }) => sum + (Math.abs(run.end - deadline) || deadline),
      0,
    );
    return { lateness, makespan: verdict.makespan };
  }

  return mappings
    .flatMap((mapping) => tryTable(problem, mapping))
    .reduce((best, table) => (isBetter(score(table), score(best)) ? table : best), schedule);
}

/** There is none if the mapping strands a task, or if no link can broadcast an outcome. */
function tryTable(problem: SchedulingProblem, mapping: () => ScheduleBuilder): Implementation[] {
  try {
    const mapped = mapProcesses(problem, mapping());
    const unheard = { metric: () => undefined };
    return [
      schedulePaths(problem, mapped, unheard, (graph) =>
        listSchedule(graph, byPartialCriticalPath),
      ),
    ];
  } catch (error) {
    if (error instanceof InputError || error instanceof CheckError) return [];
    throw error;
  }
}

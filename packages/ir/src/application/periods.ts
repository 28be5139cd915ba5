/** What periods mean: how often each graph runs before everything repeats. */
import type { Problem } from '../diagnostics';
import type { Problems } from '../records/names';
import type { Application, TaskGraph } from './model';

/** The most runs of tasks that unrolling periods may give. */
export const MOST_TASK_INSTANCES = 200_000;

/** A stated hyperperiod allows for periods that are rounded to six digits. */
const ROUNDED = 1e-5;
const EXACT = 1e-13;

export interface Repetitions {
  /** Absent if no graph is periodic. */
  hyperperiod?: number;
  /** The instances of each graph, in the application's order. */
  counts: Map<TaskGraph, number>;
}

/** Gives a problem if the hyperperiod holds too many instances. */
export function findRepetitions(application: Application): Repetitions | Problem {
  const { graphs } = application;
  const periods = graphs.flatMap(({ period }) => period ?? []);
  if (periods.length === 0) return { counts: new Map(graphs.map((graph) => [graph, 1])) };

  const hyperperiod = application.hyperperiod ?? leastCommonMultiple(periods);
  const countOf = ({ period }: TaskGraph) => (period ? Math.round(hyperperiod / period) : 1);
  const total = graphs.reduce((sum, graph) => sum + countOf(graph) * graph.tasks.length, 0);
  if (total <= MOST_TASK_INSTANCES || graphs.every((graph) => countOf(graph) === 1)) {
    return { hyperperiod, counts: new Map(graphs.map((graph) => [graph, countOf(graph)])) };
  }
  return {
    message:
      `the periods ${[...new Set(periods)].slice(0, 8).join(', ')} repeat only after more than ` +
      `${MOST_TASK_INSTANCES} runs of tasks; choose periods that divide one another or, if they ` +
      "are rounded, state the 'hyperperiod'",
    location: graphs.find(({ period }) => period)!.location,
  };
}

/** Whether a period, which may be rounded, goes a whole number of times into a hyperperiod. */
export function dividesHyperperiod(period: number, hyperperiod: number): boolean {
  return divides(period, hyperperiod, ROUNDED);
}

export function checkHyperperiod({ graphs, hyperperiod }: Application, problems: Problems): void {
  for (const { name, period, location } of graphs) {
    if (!period || !hyperperiod || dividesHyperperiod(period, hyperperiod)) continue;
    problems.add(
      () =>
        `the period of graph '${name}', ${period}, does not divide the hyperperiod, ` +
        `${hyperperiod}; change one, or leave out the hyperperiod`,
      location,
    );
  }
}

/** The deadline that a graph states, or else the one that its period implies. */
export function graphDeadline({
  deadline,
  period,
  pipelined,
  tasks,
}: TaskGraph): number | undefined {
  if (deadline !== undefined || period === undefined || pipelined) return deadline;
  return tasks.some((task) => (task.deadline ?? task.softDeadline) !== undefined)
    ? undefined
    : period;
}

function divides(period: number, whole: number, tolerance: number): boolean {
  const ratio = whole / period;
  return Math.abs(ratio - Math.round(ratio)) <= Math.min(tolerance * ratio, 0.01);
}

/** Periods are doubles, so this tries multiples of the longest. Infinite if none is in reach. */
function leastCommonMultiple(periods: number[]): number {
  const longest = periods.reduce((most, period) => Math.max(most, period));
  for (let count = 1; count <= MOST_TASK_INSTANCES; count++) {
    if (periods.every((period) => divides(period, count * longest, EXACT))) return count * longest;
  }
  return Infinity;
}

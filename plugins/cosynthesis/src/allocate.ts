/** The allocation search, for deadlines and for pipelines, with a pass of the user's choice as its scheduler. */
import {
  AllocationSearch,
  compareKeys,
  defineAllocator,
  surveyProblem,
} from '@cosyra/architecture';
import type { AllocationGoal, Candidate, Workshop } from '@cosyra/architecture';
import type { Context } from '@cosyra/core';
import { isLater } from '@cosyra/ir';
import type { SearchLimits } from '@cosyra/solvers';
import { countDown, LIMIT_OPTIONS, periodBound } from '@cosyra/timetable';

interface AllocateOptions extends SearchLimits {
  scheduler?: string;
}

/** While parts are being chosen, a period need not be known better than to this share. */
const ROUGH = 0.02;

const optionsWith = (scheduler: string) => ({
  type: 'object',
  properties: {
    scheduler: {
      type: 'string',
      description: `The pass that schedules each candidate; ${scheduler} if absent.`,
    },
    ...LIMIT_OPTIONS,
  },
});

export const allocateProcessors = defineAllocator<AllocateOptions>({
  name: 'allocate-processors',
  summary: 'Buys the cheapest processors and links that it finds to keep the deadlines.',
  options: optionsWith('earliest-deadline-first, or pipeline-tasks for edges with a distance,'),
  allocate(workshop, context) {
    const isCarried = workshop.application.graphs.some(({ edges }) =>
      edges.some(({ distance }) => distance),
    );
    return search(workshop, context, isCarried ? 'pipeline-tasks' : 'earliest-deadline-first', {
      keyOf: ({ lateness, excess, evaluation, energy }) => [
        lateness,
        excess,
        evaluation.cost,
        energy,
      ],
      isFastEnough: ({ lateness }) => lateness === 0,
      spending: 'cost',
    });
  },
});

export const allocatePipeline = defineAllocator<AllocateOptions>({
  name: 'allocate-pipeline',
  summary:
    'Buys the least area that it finds to keep the period or, without one, to reach the shortest.',
  options: optionsWith('pipeline-tasks'),
  allocate(workshop, context) {
    const problem = surveyProblem(workshop);
    const bound = periodBound(problem, true).period;
    const target = Math.max(problem.hyperperiod ?? 0, bound);
    const hasAreas = workshop.platform.processorTypes.some(({ area }) => area);
    return search(workshop, context, 'pipeline-tasks', {
      keyOf({ lateness, excess, evaluation: { period = 0, area, cost }, energy }) {
        return [lateness, excess, Math.max(period, target), area, cost, energy];
      },
      isFastEnough: ({ evaluation: { misses, period = 0 } }) =>
        misses.length === 0 && !isLater(period, target),
      spending: hasAreas ? 'area' : 'cost',
    });
  },
});

async function search(
  workshop: Workshop,
  context: Context<AllocateOptions>,
  usual: string,
  goal: Omit<AllocationGoal, 'mayGoOn'>,
): Promise<Candidate[]> {
  const { scheduler = usual, seconds, iterations } = context.options;
  const secondsLeft = countDown(seconds);
  const mayGoOn = (trials: number) =>
    iterations === undefined ? secondsLeft() > 0 : trials < iterations;
  const isModulo = scheduler === 'pipeline-tasks';
  const allocation = new AllocationSearch(
    workshop,
    context.pass(scheduler, isModulo ? { precision: ROUGH } : {}),
    { ...goal, mayGoOn },
  );
  const best = await allocation.run();
  context.count('iterations', allocation.trials);
  if (!best) return [];
  const finer =
    isModulo &&
    !goal.isFastEnough(best) &&
    (await workshop.schedule(best.architecture, context.pass(scheduler)));
  return [finer && compareKeys(goal.keyOf(finer), goal.keyOf(best)) < 0 ? finer : best];
}

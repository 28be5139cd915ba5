/**
 * Cosyra's own scheduler. It starts from the best list schedule, and improves it with a portfolio of
 * local searches until time is up or the judge's lower bound is met. docs/search.md has the method.
 */
import { definePass, RANDOM, type Context } from '@cosyra/core';
import { leastMakespan, type Implementation } from '@cosyra/ir';
import type { SearchLimits } from '@cosyra/solvers';
import {
  countDown,
  ENGINE_FEATURES,
  LIMIT_OPTIONS,
  scheduleInOrder,
  SchedulingProblem,
} from '@cosyra/timetable';
import { scheduleByHeft } from '../heft';
import { buildInstance, needsEngine, type System } from './instance';
import type { Solution } from './plan';
import { construct, implement, timingOf } from './schedules';
import { areDeadlinesIdle, meetsBound } from './score';
import { improve } from './search';
import { preferTables } from './tables';

type SearchOptions = SearchLimits & { width?: number };

export const anytimeSearch = definePass<SearchOptions>({
  name: 'anytime-search',
  summary: 'Improves the best list schedule on all cores, until time is up or it is optimal.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: ENGINE_FEATURES,
  options: {
    type: 'object',
    properties: {
      ...LIMIT_OPTIONS,
      threads: {
        type: 'integer',
        minimum: 1,
        description: 'How many threads; COSYRA_THREADS, or else one for each core, if absent.',
      },
      width: {
        type: 'integer',
        minimum: 1,
        maximum: 1024,
        description: 'How many iterations may run at once; from 32 down to 2, by size, if absent.',
      },
    },
  },
  async run(design, context) {
    const secondsLeft = countDown(context.options.seconds);
    const system = { application: design.application!, platform: design.platform! };
    const problem = new SchedulingProblem(system.application, system.platform);
    context.count('iterations', 0);
    const { schedule, best } = await search(system, problem, secondsLeft, context);
    const mappings = [
      () => scheduleByHeft(problem),
      () => scheduleInOrder(problem, best.order, best.processors),
    ];
    design.implementations = [preferTables(system, problem, schedule, mappings)];
  },
});

async function search(
  system: System,
  problem: SchedulingProblem,
  secondsLeft: () => number,
  context: Context<SearchOptions>,
): Promise<{ schedule: Implementation; best: Solution }> {
  const { options } = context;
  const instance = buildInstance(problem);
  const { solution: first, finish } = construct(problem, instance);
  if ((options.iterations ?? secondsLeft()) <= 0) return { schedule: finish(), best: first };
  const lowerBound = leastMakespan(system.application, system.platform);
  if (meetsBound(first, lowerBound)) return { schedule: finish(), best: first };

  const input = {
    instance,
    lowerBound,
    seed: context.service(RANDOM).integer(0, 2 ** 32 - 1),
    horizon: first.makespan < Infinity ? first.makespan : lowerBound,
    system: needsEngine(problem, instance) ? system : undefined,
  };
  const { best, isFinal, iterations } = await improve(input, first, {
    ...options,
    seconds: secondsLeft(),
  });
  context.count('iterations', iterations);

  let schedule: Implementation;
  if (best.lateness === Infinity || best === first) schedule = finish();
  else if (input.system) schedule = scheduleInOrder(problem, best.order, best.processors).finish();
  else schedule = implement(problem, timingOf(instance, best));
  if (isFinal && areDeadlinesIdle(instance.deadlines, best))
    schedule.lowerBounds = { makespan: best.makespan };
  return { schedule, best };
}

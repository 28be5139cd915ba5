/**
 * Cosyra's own scheduler. It starts from the best list schedule, and improves it with a portfolio of
 * local searches until time is up or the judge's lower bound is met. docs/search.md has the method.
 */
import { definePass, RANDOM, type Context } from '@cosyra/core';
import { leastMakespan, type Application, type Implementation, type Platform } from '@cosyra/ir';
import type { SearchLimits } from '@cosyra/solvers';
import { ENGINE_FEATURES, SchedulingProblem } from '../problem';
import { scheduleInOrder } from '../schedule-builder';
import { buildInstance, needsEngine } from './instance';
import { countDown, LIMIT_OPTIONS } from './limits';
import { construct, implement, timingOf } from './schedules';
import { areDeadlinesIdle, isBetter, meetsBound } from './score';
import { improve } from './search';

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
    context.count('iterations', 0);
    design.implementations = [await search(design.application!, design.platform!, context)];
  },
});

async function search(
  application: Application,
  platform: Platform,
  context: Context<SearchOptions>,
): Promise<Implementation> {
  const { options } = context;
  const secondsLeft = countDown(options.seconds);
  const problem = new SchedulingProblem(application, platform);
  const instance = buildInstance(problem);
  const first = construct(problem, instance);
  if ((options.iterations ?? secondsLeft()) <= 0) return first.finish();
  const lowerBound = leastMakespan(application, platform);
  if (meetsBound(first.solution, lowerBound)) return first.finish();

  const input = {
    instance,
    lowerBound,
    seed: context.service(RANDOM).integer(0, 2 ** 32 - 1),
    horizon: first.solution.makespan < Infinity ? first.solution.makespan : lowerBound,
    system: needsEngine(problem, instance) ? { application, platform } : undefined,
  };
  const { best, isFinal, iterations } = await improve(input, first.solution, {
    ...options,
    seconds: secondsLeft(),
  });
  context.count('iterations', iterations);
  const isProven = isFinal && areDeadlinesIdle(instance.deadlines, best);
  const proved = isProven && { lowerBounds: { makespan: best.makespan } };
  if (best.lateness === Infinity || !isBetter(best, first.solution))
    return { ...first.finish(), ...proved };
  if (input.system) return scheduleInOrder(problem, best.order, best.processors).finish();
  return { ...implement(problem, timingOf(instance, best)), ...proved };
}

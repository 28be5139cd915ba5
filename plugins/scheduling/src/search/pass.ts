/**
 * Cosyra's own scheduler. It starts from the best list schedule, and improves it with a portfolio of
 * local searches until time is up or the judge's lower bound is met. docs/search.md has the method.
 */
import { definePass, RANDOM } from '@cosyra/core';
import { leastMakespan } from '@cosyra/ir';
import type { SearchLimits } from '@cosyra/solvers';
import { PLAIN_FEATURES, SchedulingProblem } from '../problem';
import { meetsBound } from './anneal';
import { buildInstance } from './instance';
import { countDown, LIMIT_OPTIONS } from './limits';
import { isBetter } from './plan';
import { construct, implement, timingOf } from './schedules';
import { improve } from './search';

export const anytimeSearch = definePass<SearchLimits & { width?: number }>({
  name: 'anytime-search',
  summary: 'Improves the best list schedule on all cores, until time is up or it is optimal.',
  needs: ['application', 'platform'],
  provides: ['implementations'],
  honours: PLAIN_FEATURES,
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
    const { options } = context;
    const secondsLeft = countDown(options.seconds);
    const problem = new SchedulingProblem(design.application!, design.platform!);
    const instance = buildInstance(problem);
    const first = construct(problem, instance);
    let [best, iterations] = [first.solution, 0];
    if ((options.iterations ?? secondsLeft()) > 0) {
      const lowerBound = leastMakespan(design.application!, design.platform!);
      if (!meetsBound(best, lowerBound)) {
        const seed = context.service(RANDOM).integer(0, 2 ** 32 - 1);
        const horizon = best.makespan < Infinity ? best.makespan : lowerBound;
        const limits = { ...options, seconds: secondsLeft() };
        ({ best, iterations } = await improve(
          { instance, seed, lowerBound, horizon },
          best,
          limits,
        ));
      }
    }
    context.count('iterations', iterations);
    const isImproved = best.lateness < Infinity && isBetter(best, first.solution);
    design.implementations = [
      isImproved ? implement(problem, timingOf(instance, best)) : first.finish(),
    ];
  },
});

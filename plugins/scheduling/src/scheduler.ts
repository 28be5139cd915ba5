import { definePass, type Context, type Pass, type PassDeclaration } from '@cosyra/core';
import type { Implementation } from '@cosyra/ir';
import { ENGINE_FEATURES, SchedulingProblem } from './problem';

interface Scheduler<Options> extends Pick<PassDeclaration, 'name' | 'summary' | 'options'> {
  schedule(problem: SchedulingProblem, context: Context<Options>): Implementation;
}

/** A pass for the step `schedule` that honours every feature. */
export function defineScheduler<Options>({
  schedule,
  ...declaration
}: Scheduler<Options>): Pass<Options> {
  return definePass<Options>({
    ...declaration,
    needs: ['application', 'platform'],
    provides: ['implementations'],
    honours: ENGINE_FEATURES,
    run(design, context) {
      const problem = new SchedulingProblem(design.application!, design.platform!);
      design.implementations = [schedule(problem, context)];
    },
  });
}

/** Explains a valid schedule: why does this run end no sooner? */
import { isSameTime } from './time';
import type { Run } from './timeline';

export interface ChainStep {
  run: Run;
  /**
   * Why it starts no sooner: it needs the result of the step before, or it waits for that step to
   * free the resource. Nothing holds up the first step but its release or the scheduler's choice.
   */
  waitsFor?: 'data' | 'resource';
}

/** The runs that lead up to `last`, each starting just as the one before it ends. */
export function findBindingChain(last: Run): ChainStep[] {
  const chain = new Map<Run, ChainStep>();
  // Runs too short to tell their ends apart could otherwise wait for one another in a circle.
  const binds = (run: Run, earlier?: Run) =>
    earlier !== undefined && !chain.has(earlier) && isSameTime(earlier.end, run.start);
  for (let run: Run | undefined = last; run;) {
    const step: ChainStep = { run };
    chain.set(run, step);
    if (binds(run, run.input)) step.waitsFor = 'data';
    else if (binds(run, run.holder)) step.waitsFor = 'resource';
    run = step.waitsFor && (step.waitsFor === 'data' ? run.input : run.holder);
  }
  return [...chain.values()].reverse();
}

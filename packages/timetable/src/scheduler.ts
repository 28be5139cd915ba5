import { definePass, ROUTING, type Context, type Pass, type PassDeclaration } from '@cosyra/core';
import type { Design, Implementation } from '@cosyra/ir';
import { ENGINE_FEATURES, SchedulingProblem } from './problem';

interface Scheduler<Options> extends Pick<
  PassDeclaration,
  'name' | 'summary' | 'options' | 'honours'
> {
  schedule(problem: SchedulingProblem, context: Context<Options>, design: Design): Implementation;
}

/** For a scheduler that leaves all timing to a `ScheduleBuilder`, which alone knows of channels. */
export const WITH_NETWORKS = [...ENGINE_FEATURES, 'network-on-chip'];

/** What a pass honours if it keeps the mapping, the links and the runs that the judge marks as fixed. */
export const KEPT_BY_MAPPING = [
  'capacities',
  'exclusions',
  'reconfiguration',
  'fault-tolerance',
  'packet-links',
  'functional-units',
];

/** A pass for the step `schedule`. Unless it says otherwise, it honours every feature but networks. */
export function defineScheduler<Options>({
  schedule,
  ...declaration
}: Scheduler<Options>): Pass<Options> {
  return definePass<Options>({
    honours: ENGINE_FEATURES,
    ...declaration,
    needs: ['application', 'platform'],
    provides: ['implementations'],
    run(design, context) {
      design.implementations = [schedule(problemOf(design, context), context, design)];
    },
  });
}

export function problemOf(
  { application, platform }: Design,
  context: Pick<Context, 'service'>,
): SchedulingProblem {
  const hasNetwork = platform!.links.some(({ network }) => network);
  return new SchedulingProblem(
    application!,
    platform!,
    hasNetwork ? context.service(ROUTING) : undefined,
  );
}

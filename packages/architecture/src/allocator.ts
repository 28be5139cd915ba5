/** What a pass for the step `allocate` or `pipeline` declares and does, apart from its search. */
import {
  CheckError,
  definePass,
  type Context,
  type Pass,
  type PassDeclaration,
} from '@cosyra/core';
import type { Design, Platform } from '@cosyra/ir';
import { SchedulingProblem, WITH_NETWORKS } from '@cosyra/timetable';
import { buildArchitecture, isLibrary } from './allocation';
import { adoptCandidates, Workshop, type Candidate } from './workshop';

export const EVERY_FEATURE = [...WITH_NETWORKS, 'iteration-distances'];

interface Allocator<Options> extends Pick<
  PassDeclaration,
  'name' | 'summary' | 'options' | 'honours'
> {
  /** The design to report first, and then any others. With none feasible, the nearest miss. */
  allocate(
    workshop: Workshop,
    context: Context<Options>,
    design: Design,
  ): Promise<Candidate[]> | Candidate[];
}

export function defineAllocator<Options>({
  allocate,
  ...declaration
}: Allocator<Options>): Pass<Options> {
  return definePass<Options>({
    honours: EVERY_FEATURE,
    ...declaration,
    needs: ['application', 'platform'],
    provides: ['platform', 'implementations'],
    async run(design, context) {
      const candidates = await allocate(new Workshop(design, context), context, design);
      if (candidates.length === 0) {
        throw new CheckError(
          'no architecture that was tried can run the tasks and carry their data; ' +
            "raise the library's limits or ports, add a link type, or lengthen the periods",
          design.application!.graphs[0].location,
        );
      }
      adoptCandidates(design, candidates);
    },
  });
}

/** The problem on a given platform, or on one processor of each type that a library has in stock. */
export function surveyProblem({
  application,
  platform,
}: Pick<Design, 'application' | 'platform'>): SchedulingProblem {
  return new SchedulingProblem(
    application!,
    isLibrary(platform!) ? oneOfEach(platform!) : platform!,
  );
}

export function oneOfEach(library: Platform): Platform {
  const counts = library.processorTypes.map(({ limit = 1 }) => Math.min(limit, 1));
  return { ...library, ...buildArchitecture(library, { counts, linkType: -1, lanes: 1 }) };
}

import {
  adoptCandidates,
  compareKeys,
  EVERY_FEATURE,
  Workshop,
  type Candidate,
} from '@cosyra/architecture';
import { definePass, InputError } from '@cosyra/core';
import { platformOf } from '@cosyra/ir';
import { KEPT_BY_MAPPING } from '@cosyra/timetable';

/** The default scheduler's trials, and the tasks that they may place in all. */
const MOST_TRIALS = 300;
const MOST_PLACEMENTS = 50_000;

const keyOf = ({ lateness, excess, energy }: Candidate) => [lateness, excess, energy];

export const refineSchedule = definePass<{ scheduler?: string; prefer?: string }>({
  name: 'refine-schedule',
  summary:
    'Schedules each architecture again, and keeps the result if it is less late or takes less energy.',
  needs: ['application', 'platform', 'implementations'],
  provides: ['implementations'],
  honours: [...EVERY_FEATURE, ...KEPT_BY_MAPPING],
  options: {
    type: 'object',
    properties: {
      prefer: {
        type: 'string',
        description: "If 'latency', the first design stays as fast as it is.",
      },
      scheduler: {
        type: 'string',
        description: 'The pass to try; if absent, energy-search where it honours the design.',
      },
    },
  },
  async run(design, context) {
    const { scheduler, prefer } = context.options;
    const implementations = design.implementations!;
    const placements = implementations.length * implementations[0].tasks.length;
    const iterations = Math.min(MOST_TRIALS, Math.ceil(MOST_PLACEMENTS / placements));
    const pass = scheduler
      ? context.pass(scheduler)
      : context.pass('energy-search', { iterations });
    const workshop = new Workshop(design, context);
    const refined: Candidate[] = [];
    for (const each of implementations) {
      const { architecture: _, ...implementation } = each;
      const present = workshop.assess(platformOf(design.platform!, each), implementation)!;
      // A schedule with a period of its own would lose it.
      const isKept =
        (!scheduler && implementation.period !== undefined) ||
        (prefer === 'latency' && refined.length === 0);
      const other = isKept
        ? undefined
        : await workshop.schedule(present.architecture, pass).catch((error: unknown) => {
            if (scheduler || !(error instanceof InputError)) throw error;
          });
      const isBetter = other && compareKeys(keyOf(other), keyOf(present)) < 0;
      if (isBetter) context.count('improved');
      refined.push(isBetter ? other : present);
    }
    adoptCandidates(design, refined);
  },
});

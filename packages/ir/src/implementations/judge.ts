/**
 * The one judge of schedules: it says whether an implementation is valid and what it achieves.
 * Every reported figure comes from here, and no scheduler shares any of its code.
 */
import { inspectApplication } from '../application/check';
import type { Design } from '../design';
import type { Problem } from '../diagnostics';
import { checkFit, checkPlatform } from '../platform/check';
import { PlatformTiming } from '../platform/timing';
import { Problems } from '../records/names';
import { checkShape } from '../records/shape';
import { boundMakespan } from './bound';
import { findMisses, type DeadlineMiss } from './deadlines';
import { IMPLEMENTATIONS_SHAPE } from './text';
import { tidyTime } from './time';
import type { Timeline } from './timeline';
import { ValidityCheck } from './validity';

export interface ScheduleEvaluation extends Timeline {
  /** When the last task ends. */
  makespan: number;
  /** No schedule is shorter: the greatest of `bounds`. */
  lowerBound: number;
  /** `reported` is the optimiser's own. */
  bounds: { criticalPath: number; work: number; reported?: number };
  provenOptimal: boolean;
  /** The mean share of the makespan in which a processor is busy. */
  utilisation: number;
  misses: DeadlineMiss[];
}

export interface ScheduleVerdict {
  problems: Problem[];
  /** One for each implementation, or none at all if there is a problem. */
  evaluations: ScheduleEvaluation[];
}

type SystemViews = Pick<Design, 'application' | 'platform' | 'implementations'>;

/** Bounds sum all the tasks' times in an order of their own, so their rounding errors add up. */
const BOUND_TOLERANCE = 1e-11;

/** Takes any data, and never throws. */
export function judgeSchedules(design: SystemViews): ScheduleVerdict {
  if (!design.application || !design.platform) {
    const message = 'an implementation needs both an application and a platform';
    return { problems: [{ message }], evaluations: [] };
  }
  const { problems: faults, numbered: application } = inspectApplication(design.application);
  const malformed = application ? checkInputs(design as Required<SystemViews>) : faults;
  if (!application || malformed.length > 0) return { problems: malformed, evaluations: [] };

  const platform = new PlatformTiming(design.platform);
  const evaluations: ScheduleEvaluation[] = [];
  for (const [index, implementation] of design.implementations!.entries()) {
    const problems = new Problems();
    const timeline = new ValidityCheck(application, platform, problems).run(implementation);
    if (problems.found.length === 0) {
      const { earliestEnds, ...bounds } = boundMakespan(application, platform);
      const reported = implementation.lowerBounds?.makespan;
      evaluations.push({
        ...timeline,
        ...evaluate(timeline, { ...bounds, reported }, platform.typeOf.size, problems),
        misses: findMisses(timeline.tasks, earliestEnds),
      });
    }
    if (problems.found.length === 0) continue;
    const prefix = design.implementations!.length > 1 ? `implementation ${index}: ` : '';
    return {
      problems: problems.found.map((found) => ({ ...found, message: prefix + found.message })),
      evaluations: [],
    };
  }
  return { problems: [], evaluations };
}

function checkInputs({ application, platform, implementations }: Required<SystemViews>): Problem[] {
  const problems = [
    ...checkPlatform(platform),
    ...checkShape(implementations, IMPLEMENTATIONS_SHAPE, 'implementations'),
  ];
  if (problems.length > 0) return problems;
  if (implementations.length === 0) return [{ message: 'the list of implementations is empty' }];
  return checkFit(application, platform);
}

function evaluate(
  { tasks }: Timeline,
  bounds: ScheduleEvaluation['bounds'],
  processors: number,
  problems: Problems,
): Omit<ScheduleEvaluation, keyof Timeline | 'misses'> {
  const makespan = tidyTime(tasks.reduce((latest, { end }) => Math.max(latest, end), 0));
  const bound = tidyTime(Math.max(bounds.criticalPath, bounds.work, bounds.reported ?? 0));
  // Whole numbers are exact, and need no allowance.
  const exact = Number.isSafeInteger(makespan) && Number.isSafeInteger(bound);
  const slack = exact ? 0 : makespan * BOUND_TOLERANCE;
  if (bound > makespan + slack) {
    problems.add(
      () => `the lower bound ${bound} is above the makespan ${makespan}, so it is wrong`,
    );
  }
  const provenOptimal = bound >= makespan - slack;
  const busy = tasks.reduce((sum, { start, end }) => sum + (end - start), 0);
  return {
    makespan,
    lowerBound: provenOptimal ? makespan : bound,
    bounds,
    provenOptimal,
    utilisation: makespan === 0 ? 0 : busy / (makespan * processors),
  };
}

/**
 * The one judge of schedules: it says whether an implementation is valid and what it achieves.
 * Every reported figure comes from here, and no scheduler shares any of its code.
 */
import { inspectApplication } from '../application/check';
import { Guards } from '../application/guards';
import type { Application } from '../application/model';
import { unroll } from '../application/numbering';
import { findRepetitions } from '../application/periods';
import type { Design } from '../design';
import type { Problem } from '../diagnostics';
import { checkFit, checkPlatform } from '../platform/check';
import type { Platform } from '../platform/model';
import { PlatformTiming } from '../platform/timing';
import { Problems } from '../records/names';
import { checkShape } from '../records/shape';
import {
  findBreaches,
  measureDesign,
  platformOf,
  type Breach,
  type DesignFigures,
} from './architecture';
import { boundOverPaths } from './bound-paths';
import { findMisses, type DeadlineMiss } from './deadlines';
import { findUndependable } from './dependability';
import type { Evidence } from './entries';
import type { Implementation, Reboot, Shutdown } from './model';
import { checkModes } from './modes';
import { checkOccupancy } from './occupancy';
import { findOverrun } from './overlaps';
import { checkShutdowns, checkSynchronisation } from './rests';
import { listScenarios, type Scenario } from './scenarios';
import { IMPLEMENTATIONS_SHAPE } from './text';
import { tidyTime } from './time';
import { busyTime, groupByResource, piecesOf, type RunDependence, type Timeline } from './timeline';
import { ValidityCheck } from './validity';

export interface ScheduleEvaluation extends Timeline, DesignFigures {
  /** With the implementation's own architecture. */
  platform: Platform;
  /** When the last task ends, on the path where that is latest. */
  makespan: number;
  /** No schedule is shorter: the greatest of `bounds`. */
  lowerBound: number;
  /** `reported` is the optimiser's own. */
  bounds: { criticalPath: number; work: number; reported?: number };
  provenOptimal: boolean;
  /** The mean share of the makespan in which a processor is busy. */
  utilisation: number;
  /** If any graph is periodic, the time after which the schedule begins again. */
  hyperperiod?: number;
  /** A schedule that runs into its own repetition misses the end of the hyperperiod. */
  misses: DeadlineMiss[];
  softMisses: DeadlineMiss[];
  breaches: Breach[];
  reboots: Reboot[];
  shutdowns: Shutdown[];
  /** The minutes a year for which the least available graph is out of service, if anything can fail. */
  downtime?: number;
  /** Only if they are asked for. */
  dependences?: RunDependence[];
  /** Only if they are asked for, and are few enough. */
  scenarios?: Scenario[];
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
export function judgeSchedules(
  design: SystemViews,
  { listsDependences = false, listsScenarios = false } = {},
): ScheduleVerdict {
  if (!design.application || !design.platform) {
    const message = 'an implementation needs both an application and a platform';
    return { problems: [{ message }], evaluations: [] };
  }
  const { problems: faults, numbered } = inspectApplication(design.application);
  const malformed = numbered ? checkInputs(design as Required<SystemViews>) : faults;
  if (!numbered || malformed.length > 0) return { problems: malformed, evaluations: [] };
  const repetitions = findRepetitions(design.application);
  if ('message' in repetitions) return { problems: [repetitions], evaluations: [] };

  const application = unroll(numbered, repetitions);
  const shared = { application, repetitions, guards: new Guards(application) };
  const evaluations: ScheduleEvaluation[] = [];
  for (const [index, implementation] of design.implementations!.entries()) {
    const problems = new Problems();
    const platform = platformOf(design.platform, implementation);
    if (implementation.architecture) {
      for (const { message, location } of checkArchitecture(design.application, platform, index))
        problems.add(() => message, location);
    }
    if (implementation.period && application.instances?.some(Boolean))
      problems.add(
        () => "a schedule of graphs with different periods cannot have a 'period' of its own",
      );
    if (problems.found.length === 0) {
      const period = implementation.period ?? repetitions.hyperperiod;
      const evidence = {
        ...shared,
        period,
        platform: new PlatformTiming(platform),
        problems,
        dependences: listsDependences ? [] : undefined,
      };
      const evaluation = judgeOne(design.application, platform, implementation, evidence);
      if (evaluation && listsScenarios) evaluation.scenarios = listScenarios(evaluation, evidence);
      if (evaluation) evaluations.push(evaluation);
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

function judgeOne(
  source: Application,
  platform: Platform,
  implementation: Implementation,
  evidence: Evidence,
): ScheduleEvaluation | undefined {
  const { application, guards, period, problems } = evidence;
  const timeline = new ValidityCheck(evidence, implementation).run();
  if (problems.found.length > 0) return undefined;
  const { reboots = [], shutdowns = [] } = implementation;
  checkOccupancy(source, platform, timeline.tasks, problems);
  checkModes(platform, reboots, timeline.tasks, evidence);
  checkShutdowns(shutdowns, timeline.tasks, evidence);
  checkSynchronisation(timeline.transfers, evidence);
  if (problems.found.length > 0) return undefined;
  const { breaches, ...dependability } = findUndependable(platform, timeline.tasks);
  const { earliestEnds, ...bounds } = boundOverPaths(application, guards, platform);
  // The bounds from shared processors take tasks to be whole.
  if (timeline.tasks.some(({ pauses }) => pauses?.length)) {
    bounds.work = bounds.criticalPath;
    earliestEnds.fill(0);
  }
  const reported = implementation.lowerBounds?.makespan;
  const { misses, softMisses } = findMisses(timeline.tasks, application, earliestEnds);
  const overrun = period && findOverrun(timeline, period, evidence.platform);
  // A period that the schedule chose itself is a claim, and not a deadline.
  if (overrun && implementation.period) problems.add(() => overrun.message, overrun.location);
  const figures = measureDesign(platform, timeline.tasks, period);
  return {
    ...timeline,
    ...figures,
    ...evaluate(timeline, { ...bounds, reported }, platform.processors.length, problems),
    ...(period && { hyperperiod: period }),
    platform,
    misses: overrun ? [...misses, overrun] : misses,
    softMisses,
    dependences: evidence.dependences,
    reboots,
    shutdowns,
    ...dependability,
    breaches: findBreaches(source, figures, evidence.repetitions.hyperperiod).concat(breaches),
  };
}

function checkArchitecture(application: Application, platform: Platform, index: number): Problem[] {
  if (index === 0)
    return [
      {
        message:
          "the first implementation runs on the platform itself, so it has no 'architecture'",
      },
    ];
  const problems = checkPlatform(platform);
  return problems.length > 0 ? problems : checkFit(application, platform);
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
): Pick<
  ScheduleEvaluation,
  'makespan' | 'lowerBound' | 'bounds' | 'provenOptimal' | 'utilisation'
> {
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
  const busy = [...groupByResource(tasks.flatMap(piecesOf)).values()].reduce(
    (sum, runs) => sum + busyTime(runs),
    0,
  );
  return {
    makespan,
    lowerBound: provenOptimal ? makespan : bound,
    bounds,
    provenOptimal,
    utilisation: makespan === 0 ? 0 : busy / (makespan * processors),
  };
}

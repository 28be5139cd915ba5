/** Extends the lower bounds to conditions and hardware processors, by relaxing them away. */
import { Guards } from '../application/guards';
import type { Application, Task } from '../application/model';
import {
  numberApplication,
  restrict,
  unroll,
  type NumberedApplication,
} from '../application/numbering';
import type { Path } from '../application/path-sets';
import { findRepetitions } from '../application/periods';
import { InputError } from '../diagnostics';
import type { Platform } from '../platform/model';
import { executionTime, PlatformTiming } from '../platform/timing';
import { boundMakespan, type MakespanBounds } from './bound';

/** Any path gives a true bound, so only as many are tried as these limits allow. */
const MOST_PATHS = 64;
const MOST_TASKS_OVER_PATHS = 20_000;

/** The judge's bound, at which an optimiser may stop. Both views must have passed their checks. */
export function leastMakespan(application: Application, platform: Platform): number {
  const repetitions = findRepetitions(application);
  if ('message' in repetitions) throw new InputError(repetitions.message, repetitions.location);
  const unrolled = unroll(numberApplication(application), repetitions);
  return boundOverPaths(unrolled, new Guards(unrolled), platform).work;
}

/** The worst case is at least as long as any one path. */
export function boundOverPaths(
  application: NumberedApplication,
  guards: Guards,
  platform: Platform,
): MakespanBounds {
  if (guards.outcomes.size === 0) return boundOnePath(application, platform);
  const { length } = application.tasks;
  const worst = { criticalPath: 0, work: 0, earliestEnds: new Float64Array(length) };
  const count = Math.min(MOST_PATHS, Math.ceil(MOST_TASKS_OVER_PATHS / length));
  for (const path of samplePaths(guards, count)) {
    const kept = [...application.tasks.keys()].filter((task) =>
      guards.sets.has(guards.ofTask[task], path),
    );
    const part = restrict(application, kept, (edge) => guards.sets.has(guards.ofEdge[edge], path));
    const { criticalPath, work, earliestEnds } = boundOnePath(part, platform);
    worst.criticalPath = Math.max(worst.criticalPath, criticalPath);
    worst.work = Math.max(worst.work, work);
    kept.forEach((task, at) => {
      worst.earliestEnds[task] = Math.max(worst.earliestEnds[task], earliestEnds[at]);
    });
  }
  return worst;
}

/** The digits of a number choose the outcomes of the forks that run, so few paths are all found. */
function samplePaths({ outcomes, sets, ofTask }: Guards, count: number): Path[] {
  const paths = new Map<string, Path>();
  for (let number = 0; number < 4 * count && paths.size < count; number++) {
    const path: Path = new Map();
    let digits = number;
    for (const [fork, { length }] of outcomes) {
      if (!sets.has(ofTask[fork], path)) continue;
      path.set(fork, digits % length);
      digits = Math.floor(digits / length);
    }
    paths.set([...path.values()].join(), path);
  }
  return [...paths.values()];
}

/** What hardware could run counts towards the critical path, but loads no processor. */
function boundOnePath(application: NumberedApplication, platform: Platform): MakespanBounds {
  const timing = new PlatformTiming(platform);
  const bounds = boundMakespan(application, timing);
  if (platform.processors.every(({ name }) => timing.isSerial(name))) return bounds;

  const suitsHardware = (task: Task) =>
    timing
      .candidateTypes(task)
      .some((type) => type.kind === 'hardware' && executionTime(task, type) < Infinity);
  const software = [...application.tasks.keys()].filter(
    (task) => !suitsHardware(application.tasks[task]),
  );
  const { criticalPath } = bounds;
  const earliestEnds = new Float64Array(application.tasks.length);
  if (software.length === 0) return { criticalPath, work: criticalPath, earliestEnds };
  const loaded = boundMakespan(
    restrict(application, software, () => true),
    new PlatformTiming(withoutHardware(platform, timing)),
  );
  software.forEach((task, at) => (earliestEnds[task] = loaded.earliestEnds[at]));
  return { criticalPath, work: Math.max(criticalPath, loaded.work), earliestEnds };
}

function withoutHardware(platform: Platform, timing: PlatformTiming): Platform {
  const isSerial = (name: string) => timing.isSerial(name);
  return {
    ...platform,
    processors: platform.processors.filter(({ name }) => isSerial(name)),
    links: platform.links.map((link) => ({ ...link, connects: link.connects?.filter(isSerial) })),
  };
}

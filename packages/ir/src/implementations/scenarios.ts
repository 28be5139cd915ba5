/** A schedule path by path: what happens on each, how likely that is, and what it takes in power and time. */
import type { Application } from '../application/model';
import type { Path } from '../application/path-sets';
import { EnergyPrices } from '../platform/prices';
import { executionTime, PlatformTiming } from '../platform/timing';
import type { Evidence } from './entries';
import type { ScheduleEvaluation } from './judge';
import { queuesOf } from './overlaps';
import { isLater } from './time';
import { piecesOf, type Run, type TaskRun, type Timeline } from './timeline';

export const MOST_SCENARIOS = 1024;

/** The runs that happen on one path. */
export interface Scenario extends Timeline {
  /** Absent unless every fork on the path has `probabilities`. */
  probability?: number;
}

/** Nothing if there are more than `MOST_SCENARIOS`. */
export function listScenarios(
  timeline: Timeline,
  { guards, application }: Evidence,
): Scenario[] | undefined {
  let paths: { path: Path; probability?: number }[] = [{ path: new Map(), probability: 1 }];
  for (const [fork, outcomes] of guards.outcomes) {
    const { probabilities } = application.tasks[fork];
    const whole = Object.values(probabilities ?? {}).reduce((sum, each) => sum + each, 0);
    paths = paths.flatMap(({ path, probability }) =>
      guards.sets.has(guards.ofTask[fork], path)
        ? outcomes.map((name, outcome) => ({
            path: new Map(path).set(fork, outcome),
            probability:
              probabilities && probability && (probability * probabilities[name]) / whole,
          }))
        : { path, probability },
    );
    if (paths.length > MOST_SCENARIOS) return undefined;
  }
  return paths.map(({ path, probability }) => {
    const happens = ({ paths }: Run) => guards.sets.has(paths, path);
    const { tasks, transfers, broadcasts } = timeline;
    return {
      probability,
      tasks: tasks.filter(happens),
      transfers: transfers.filter(happens),
      broadcasts: broadcasts.filter(happens),
    };
  });
}

/** The most that tasks, links and idle processors draw at once. Stopping and restarting draw nothing here. */
export function peakPower(
  application: Application,
  { platform, shutdowns }: ScheduleEvaluation,
  { tasks, transfers }: Scenario,
): number {
  const [prices, timing] = [
    new EnergyPrices({ application, platform }),
    new PlatformTiming(platform),
  ];
  const idleOf = (processor: string) =>
    (timing.isSerial(processor) && timing.typeOf.get(processor)!.idlePower) || 0;
  const powerOf = (energy: number, time: number) => energy / time / prices.perPowerAndTime;
  const draws = [
    ...tasks.flatMap((run) => {
      const [type, pieces] = [timing.typeOf.get(run.resource)!, piecesOf(run)];
      const energy = prices.atLevel(run.task, type, run.level, executionTime(run.task, type));
      const power =
        powerOf(
          energy,
          pieces.reduce((sum, { start, end }) => sum + end - start, 0),
        ) - idleOf(run.resource);
      return pieces.map(({ start, end }) => ({ start, end, power }));
    }),
    ...transfers.map(({ start, end, resource, edge }) => ({
      start,
      end,
      power: powerOf(
        prices.onLink(timing.links.get(resource)!.type, end - start, edge),
        end - start,
      ),
    })),
    ...shutdowns.map(({ start, end, processor }) => ({
      start,
      end,
      power: -(timing.typeOf.get(processor)!.idlePower ?? 0),
    })),
  ].filter(({ start, end }) => end > start);
  const steps = draws
    .flatMap(({ start, end, power }) => [
      { time: start, power },
      { time: end, power: -power },
    ])
    .sort((a, b) => a.time - b.time);
  let level = [...timing.typeOf.values()].reduce((sum, { idlePower = 0 }) => sum + idlePower, 0);
  let peak = steps[0]?.time === 0 ? 0 : level;
  steps.forEach(({ time, power }, at) => {
    level += power;
    if (steps[at + 1] && isLater(steps[at + 1].time, time)) peak = Math.max(peak, level);
  });
  return peak;
}

/**
 * When the path would end if, in the schedule's order, every run began as soon as it could. A run of
 * an untaken branch takes no time and no join waits for it, but what follows it on its resource waits
 * until it is known to be off. The evaluation must list its dependences.
 */
export function selfTimedLatency(
  evaluation: ScheduleEvaluation,
  { tasks, transfers }: Scenario,
): number {
  const live = new Set<Run>([...tasks, ...transfers]);
  const arcs = evaluation.dependences!.filter(
    ({ before, after, laps }) => laps === 0 && (live.has(before) || !live.has(after)),
  );
  for (const queue of queuesOf(evaluation, evaluation.platform)) {
    queue.forEach((after, at) => {
      for (let earlier = at - 1; earlier >= 0 && live.has(after); earlier--) {
        arcs.push({ before: queue[earlier], after, laps: 0 });
        if (live.has(queue[earlier])) break;
      }
    });
  }
  const releaseOf = ({ task, graph, instance }: TaskRun) =>
    instance * (graph.period ?? 0) + Math.max(task.release ?? 0, graph.release ?? 0);
  const starts = new Map<Run, number>(tasks.map((run) => [run, releaseOf(run)]));
  const endOf = (run: Run) => (starts.get(run) ?? 0) + (live.has(run) ? run.end - run.start : 0);
  arcs.sort((a, b) => a.after.start - b.after.start);
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const { before, after } of arcs) {
      if (!isLater(endOf(before), starts.get(after) ?? 0)) continue;
      starts.set(after, endOf(before));
      isChanged = true;
    }
  }
  return tasks.reduce((latest, run) => Math.max(latest, endOf(run)), 0);
}

/** Holds processors, buses and channels to one thing at a time, on every path and in every repetition. */
import { positionText } from '../noc/topology';
import type { Platform } from '../platform/model';
import { PlatformTiming } from '../platform/timing';
import type { DeadlineMiss } from './deadlines';
import type { Evidence } from './entries';
import { during, isLater, tidyTime } from './time';
import {
  describeRun,
  groupByResource,
  locateRun,
  piecesOf,
  type Run,
  type Timeline,
} from './timeline';

/** The runs that take turns on each processor, bus and channel, in the order of their starts. */
export function queuesOf(timeline: Timeline, platform: Platform): Run[][] {
  return [...serialRuns(timeline, new PlatformTiming(platform)).values()];
}

function serialRuns(
  { tasks, transfers, broadcasts }: Timeline,
  platform: PlatformTiming,
): Map<string, Run[]> {
  return groupByResource<Run>([...tasks.flatMap(piecesOf), ...transfers, ...broadcasts], (run) =>
    heldBy(run, platform),
  );
}

/** What a run keeps from all others, in the words of a message. */
function heldBy(run: Run, platform: PlatformTiming): string[] {
  if (run.end <= run.start) return [];
  if (!('tiles' in run && run.tiles))
    return platform.isSerial(run.resource) ? [`'${run.resource}'`] : [];
  const topology = platform.links.get(run.resource)!.topology!;
  const stops = run.tiles.map((tile) => positionText(topology.positionOf(tile)));
  return stops
    .slice(1)
    .map((stop, at) => `the channel of '${run.resource}' from ${stops[at]} to ${stop}`);
}

/** Also notes the holder of each run. */
export function checkOverlaps(timeline: Timeline, { platform, guards, problems }: Evidence): void {
  for (const [resource, runs] of serialRuns(timeline, platform)) {
    let open: Run[] = [];
    for (const run of runs) {
      open = open.filter(({ end }) => !isLater(run.start, end));
      const rivals = open.filter(({ paths }) => guards.meet(paths, run.paths));
      const other = rivals.find(({ end }) => isLater(end, run.start));
      if (other) {
        problems.add(
          () =>
            `${describeRun(run)}, ${during(run)}, overlaps ${describeRun(other)}, ${during(other)}, ` +
            `on ${resource}${guards.when(run.paths, other.paths)}`,
          locateRun(run),
        );
        continue;
      }
      run.holder ??= rivals[0];
      open.push(run);
    }
  }
}

/**
 * A run may reach past the hyperperiod if its resource is free then in the later repetitions.
 * Those decide their conditions anew, so no two runs of different repetitions exclude each other.
 */
export function findOverrun(
  timeline: Timeline,
  hyperperiod: number,
  platform: PlatformTiming,
): DeadlineMiss | undefined {
  const groups = serialRuns(timeline, platform);
  const lastEnd = (runs: Run[]) => runs.reduce((latest, { end }) => Math.max(latest, end), 0);
  const span = [...groups.values()].reduce(
    (most, runs) => Math.max(most, lastEnd(runs) - runs[0].start),
    0,
  );
  for (const [resource, runs] of groups) {
    const clash = findClash(runs, hyperperiod);
    if (!clash) continue;
    const [run, other] = clash;
    const message =
      `the schedule cannot repeat every ${tidyTime(hyperperiod)}: ${describeRun(run)}, ${during(run)}, still holds ` +
      `${resource} when ${describeRun(other)} is due again; it could repeat every ${tidyTime(span)}, so ` +
      'lengthen the periods, add processors or try another scheduler';
    const location = run.graph.location;
    return { message, ...(location && { location }), run, deadline: hyperperiod, isOverrun: true };
  }
  return undefined;
}

/** Folds all runs into one hyperperiod. Gives the run of the earlier repetition first. */
function findClash(runs: Run[], hyperperiod: number): [Run, Run] | undefined {
  const tooLong = runs.find(({ start, end }) => isLater(end, start + hyperperiod));
  if (tooLong) return [tooLong, tooLong];
  const folded = runs.flatMap((run) => {
    const lap = Math.floor(run.start / hyperperiod);
    return [lap, lap + 1].map((each) => ({
      run,
      lap: each,
      start: run.start - each * hyperperiod,
    }));
  });
  let open: typeof folded = [];
  for (const piece of folded.sort((a, b) => a.start - b.start)) {
    // Both times move to the later lap, so that the tolerance suits their rounding errors.
    open = open.filter(({ run, lap }) => {
      const latest = Math.max(lap, piece.lap);
      return isLater(
        run.end + (latest - lap) * hyperperiod,
        piece.run.start + (latest - piece.lap) * hyperperiod,
      );
    });
    const other = open.find(({ lap }) => lap !== piece.lap);
    if (other) return other.lap > piece.lap ? [other.run, piece.run] : [piece.run, other.run];
    open.push(piece);
  }
  return undefined;
}

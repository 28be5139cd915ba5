/** An implementation with its names resolved and its implied transfers filled in. */
import type { Task, TaskEdge, TaskGraph } from '../application/model';
import type { PathSet } from '../application/path-sets';
import type { Location } from '../diagnostics';
import type { Interval, ScheduledActivity } from './model';

export interface Occupation {
  graph: TaskGraph;
  /** Of the graph; 0 unless it is periodic. */
  instance: number;
  /** The name of a processor or a link. */
  resource: string;
  start: number;
  end: number;
  /** The paths on which it happens. Only the judge can tell what the number stands for. */
  paths: PathSet;
  /** What the implementation says of it. An implied transfer has no entry. */
  entry?: ScheduledActivity;
  /** Its column in a schedule table, in words. */
  column?: string;
  /** Of all that it must wait for on those paths, what ends last. */
  input?: Run;
  /** What frees its resource just as it starts. */
  holder?: Run;
}

export interface TaskRun extends Occupation {
  task: Task;
  /** Counted from 0, the fastest. */
  level: number;
  pauses?: Interval[];
  /** A reboot, a shutdown or a detection time depends on it, so retiming must keep it within its interval. */
  isFixed?: boolean;
}

export interface TransferRun extends Occupation {
  edge: TaskEdge;
  /** In a schedule table, one of the runs of each of the two tasks. */
  sender: TaskRun;
  receiver: TaskRun;
  /** The receiver belongs to a repetition of the schedule this much later; 0 if absent. */
  laps?: number;
  /** On a network, the numbers of the tiles on its way. */
  tiles?: number[];
}

export interface BroadcastRun extends Occupation {
  fork: Task;
}

export type Run = TaskRun | TransferRun | BroadcastRun;

/** `after` must wait for the end of `before`, which happens this many repetitions earlier. */
export interface RunDependence {
  before: Run;
  after: Run;
  laps: number;
}

export interface Timeline {
  /** In the application's order, instance after instance. */
  tasks: TaskRun[];
  transfers: TransferRun[];
  broadcasts: BroadcastRun[];
}

/** Such as `task 'a'`, for messages. */
export function describeRun(run: Run): string {
  const instance = run.instance > 0 ? ` of instance ${run.instance}` : '';
  if ('task' in run) return `task '${run.task.name}'${instance}`;
  if ('fork' in run) return `the broadcast of '${run.fork.name}'${instance}`;
  return `transfer '${run.edge.from}' -> '${run.edge.to}'${instance}`;
}

export function locateRun(run: Run): Location | undefined {
  return ('task' in run ? run.task : 'fork' in run ? run.fork : run.edge).location;
}

/** The stretches in which a task holds its processor. One without pauses is its own only piece. */
export function piecesOf(run: TaskRun): TaskRun[] {
  const { pauses } = run;
  if (!pauses?.length) return [run];
  const starts = [run.start, ...pauses.map(({ end }) => end)];
  return starts.map((start, at) => ({ ...run, start, end: pauses[at]?.start ?? run.end }));
}

/** How long at least one of the runs goes on. They must be in the order of their starts. */
export function busyTime(runs: Occupation[]): number {
  let [busy, latest] = [0, 0];
  for (const { start, end } of runs) {
    busy += Math.max(0, end - Math.max(start, latest));
    latest = Math.max(latest, end);
  }
  return busy;
}

/** Each group is in the order of its starts. */
export function groupByResource<Each extends Occupation>(
  runs: Each[],
  resourcesOf = (run: Each): string[] => [run.resource],
): Map<string, Each[]> {
  const groups = new Map<string, Each[]>();
  for (const run of runs) {
    for (const resource of resourcesOf(run)) {
      if (!groups.get(resource)?.push(run)) groups.set(resource, [run]);
    }
  }
  for (const group of groups.values()) group.sort((a, b) => a.start - b.start || a.end - b.end);
  return groups;
}

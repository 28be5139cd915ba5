/** Lower bounds on the makespan of every valid schedule, in near-linear time. */
import type { Task } from '../application/model';
import { orderEdges, releaseOf, type NumberedApplication } from '../application/numbering';
import type { ProcessorType } from '../platform/model';
import { executionTime, transferTime, type PlatformTiming } from '../platform/timing';

export interface MakespanBounds {
  /** The longest chain, with each task at its fastest and only the transfers that must happen. */
  criticalPath: number;
  /** The work spread evenly over the processors, with the time in which it cannot run. */
  work: number;
  /** For each task, a time before which no schedule ends it. */
  earliestEnds: Float64Array;
}

/** For each task: its shortest time, and the least time that must pass before and after it. */
interface Margins {
  times: Float64Array;
  heads: Float64Array;
  tails: Float64Array;
}

export function boundMakespan(
  application: NumberedApplication,
  platform: PlatformTiming,
): MakespanBounds {
  const margins = findMargins(application, platform);
  const earliestEnds = margins.heads.map((head, task) => head + margins.times[task]);
  return {
    criticalPath: earliestEnds.reduce((longest, end) => Math.max(longest, end), 0),
    work: boundByWork(application.tasks, platform, margins),
    earliestEnds,
  };
}

function findMargins(application: NumberedApplication, platform: PlatformTiming): Margins {
  const { tasks, edges } = application;
  const times = leastWork(tasks, platform, () => 1);
  const delays = edges.map(({ edge: { volume }, from, to }) => {
    const [sender, receiver] = [tasks[from].processor, tasks[to].processor];
    if (!volume || !sender || !receiver || sender === receiver) return 0;
    const links = platform.linksBetween(sender, receiver);
    return Math.min(...links.map(({ type }) => transferTime(volume, type)));
  });
  const heads = times.map((_, task) => releaseOf(application, task));
  const tails = new Float64Array(tasks.length);
  const order = orderEdges(application);
  for (const edge of order) {
    const { from, to } = edges[edge];
    heads[to] = Math.max(heads[to], heads[from] + times[from] + delays[edge]);
  }
  for (const edge of order.reverse()) {
    const { from, to } = edges[edge];
    tails[from] = Math.max(tails[from], tails[to] + times[to] + delays[edge]);
  }
  return { times, heads, tails };
}

/** For each task, the least that its time can be once it is multiplied by its processor's weight. */
function leastWork(
  tasks: Task[],
  platform: PlatformTiming,
  weigh: (type: ProcessorType) => number,
): Float64Array {
  return Float64Array.from(tasks, (task) =>
    platform
      .candidateTypes(task)
      .reduce((least, type) => Math.min(least, weigh(type) * executionTime(task, type)), Infinity),
  );
}

/**
 * However processors are weighted, one of them is busy for at least the weighted work over the sum
 * of the weights. We try equal weights, the speeds, and each processor alone with its given tasks.
 */
function boundByWork(tasks: Task[], platform: PlatformTiming, margins: Margins): number {
  const types = [...platform.typeOf.values()];
  const whole = tasks.every((task) =>
    platform.candidateTypes(task).every((type) => {
      const time = executionTime(task, type);
      return Number.isInteger(time) || time === Infinity;
    }),
  );
  const all = [...tasks.keys()];
  let bound = spread(all, margins.times, types.length, margins, whole);

  const speedOf = ({ speed = 1 }: ProcessorType) => speed;
  if (types.some((type) => speedOf(type) !== speedOf(types[0]))) {
    const capacity = types.reduce((sum, type) => sum + speedOf(type), 0);
    const work = leastWork(tasks, platform, speedOf);
    bound = Math.max(bound, spread(all, work, capacity, margins, whole));
  }

  const given = new Map([...platform.typeOf.keys()].map((name) => [name, [] as number[]]));
  tasks.forEach(({ processor }, task) => processor && given.get(processor)!.push(task));
  for (const group of given.values()) {
    bound = Math.max(bound, spread(group, margins.times, 1, margins, whole));
  }
  return bound;
}

/**
 * The tasks whose heads are at least h all run after h, and are followed by the least of their
 * tails. The same holds with heads and tails exchanged. If times are `whole`, so is every load.
 */
function spread(
  tasks: number[],
  work: Float64Array,
  capacity: number,
  { heads, tails }: Margins,
  whole: boolean,
): number {
  let bound = 0;
  for (const [near, far] of [
    [heads, tails],
    [tails, heads],
  ]) {
    let total = 0;
    let leastFar = Infinity;
    const working = tasks.filter((task) => work[task] > 0);
    for (const task of working.sort((first, second) => near[second] - near[first])) {
      total += work[task];
      leastFar = Math.min(leastFar, far[task]);
      const load = total / capacity;
      // A load that rounding has lifted just past a whole number must not gain a whole unit.
      const busy = whole ? Math.max(load, Math.ceil(load * (1 - 1e-9))) : load;
      bound = Math.max(bound, near[task] + busy + leastFar);
    }
  }
  return bound;
}

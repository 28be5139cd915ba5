/** Lower bounds on the makespan of every valid schedule, in near-linear time. */
import type { Task } from '../application/model';
import { orderEdges, releaseOf, type NumberedApplication } from '../application/numbering';
import type { ProcessorType } from '../platform/model';
import {
  executionTime,
  type PlatformTiming,
  transferTime,
  type TypedLink,
} from '../platform/timing';
import { balanceWeights, boundByIntervals, boundByPacking, type Margins } from './bound-load';
import { raiseHeads, reversed, type Relaxation } from './bound-margins';

export interface MakespanBounds {
  /** The longest chain, with each task at its fastest and only the transfers that must happen. */
  criticalPath: number;
  /** What follows from the sharing of processors and buses; never below the critical path. */
  work: number;
  /** For each task, a time before which no schedule ends it. */
  earliestEnds: Float64Array;
}

/** Assumes that every task runs, and that each processor runs one at a time. */
export function boundMakespan(
  application: NumberedApplication,
  platform: PlatformTiming,
): MakespanBounds {
  const relaxation = relax(application, platform);
  const { times, processors, sources, targets, forced } = relaxation;
  const chains = times.map((_, task) => releaseOf(application, task));
  targets.forEach((to, edge) => {
    const from = sources[edge];
    chains[to] = Math.max(chains[to], chains[from] + times[from] + forced[edge]);
  });
  const roundUp = rounder(application, platform);
  const heads = raiseHeads(relaxation, chains).map(roundUp);
  const tails = raiseHeads(reversed(relaxation), new Float64Array(times.length)).map(roundUp);
  const margins = { times, heads, tails };
  const known = Math.max(
    greatest(times.map((time, task) => heads[task] + time + tails[task])),
    boundByWork(application.tasks, platform, margins),
    boundByBuses(application, platform, margins),
    boundByPacking(margins, processors),
  );
  return {
    criticalPath: greatest(chains.map((head, task) => head + times[task])),
    work: roundUp(boundByIntervals(margins, processors, roundUp(known))),
    earliestEnds: heads.map((head, task) => head + times[task]),
  };
}

function greatest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

function relax(application: NumberedApplication, platform: PlatformTiming): Relaxation {
  const links = unlikeLinks(platform);
  const order = Int32Array.from(orderEdges(application));
  const [forced, apart] = [new Float64Array(order.length), new Float64Array(order.length)];
  order.forEach((number, at) => {
    const { volume } = application.edges[number].edge;
    const only = forcedLinks(application, platform, number);
    apart[at] = volume ? quickest(volume, only ?? links) : 0;
    forced[at] = only ? apart[at] : 0;
  });
  return {
    processors: platform.typeOf.size,
    times: leastWork(application.tasks, platform, () => 1),
    sources: order.map((number) => application.edges[number].from),
    targets: order.map((number) => application.edges[number].to),
    forced,
    apart,
  };
}

/** One of each speed, since an architecture may have hundreds that are alike. */
function unlikeLinks({ links }: PlatformTiming): TypedLink[] {
  const keyOf = ({ type, ports }: TypedLink) => `${type.accessTimes ? ports : 0} ${type.name}`;
  return [...new Map([...links.values()].map((link) => [keyOf(link), link])).values()];
}

function quickest(volume: number, links: TypedLink[]): number {
  return links.reduce(
    (least, { type, ports }) => Math.min(least, transferTime(volume, type, ports)),
    Infinity,
  );
}

/** The links of which an edge's data must take one, if a given mapping parts its tasks. */
function forcedLinks(
  { tasks, edges }: NumberedApplication,
  platform: PlatformTiming,
  number: number,
): TypedLink[] | undefined {
  const { edge, from, to } = edges[number];
  const [sender, receiver] = [tasks[from].processor, tasks[to].processor];
  if (!edge.volume || !sender || !receiver || sender === receiver) return undefined;
  return platform.linksBetween(sender, receiver);
}

/** If all durations and release times are multiples of a whole number, so is every earliest time. */
function rounder(application: NumberedApplication, platform: PlatformTiming) {
  let grain = 0;
  function divides(time: number): boolean {
    if (time === Infinity) return true;
    if (!Number.isSafeInteger(time)) return false;
    grain = commonDivisor(time, grain);
    return true;
  }
  const links = unlikeLinks(platform);
  const isWhole =
    application.tasks.every(
      (task, at) =>
        divides(releaseOf(application, at)) &&
        platform.candidateTypes(task).every((type) => divides(executionTime(task, type))),
    ) &&
    application.edges.every(
      ({ edge: { volume } }) =>
        !volume || links.every(({ type, ports }) => divides(transferTime(volume, type, ports))),
    );
  return (time: number) => (isWhole && grain > 0 ? ceiling(time, grain) : time);
}

function commonDivisor(first: number, second: number): number {
  return second === 0 ? first : commonDivisor(second, first % second);
}

/** A time that rounding has lifted just past a multiple must not gain a whole grain. */
function ceiling(time: number, grain: number): number {
  const raised = Math.ceil((time / grain) * (1 - 1e-9)) * grain;
  const nearest = Math.round(time / grain) * grain;
  return Math.abs(time - nearest) <= time * 1e-11
    ? Math.max(raised, nearest)
    : Math.max(raised, time);
}

/** Each bus carries, one at a time, the transfers that have no other way to go. */
function boundByBuses(
  application: NumberedApplication,
  platform: PlatformTiming,
  { times, heads, tails }: Margins,
): number {
  const loads = new Map<TypedLink, number[]>();
  for (const number of application.edges.keys()) {
    const links = forcedLinks(application, platform, number);
    if (links?.length !== 1 || links[0].type.kind !== 'bus') continue;
    if (!loads.get(links[0])?.push(number)) loads.set(links[0], [number]);
  }
  let bound = 0;
  for (const [bus, numbers] of loads) {
    const edges = numbers.map((number) => application.edges[number]);
    const transfers = {
      times: Float64Array.from(edges, ({ edge }) =>
        transferTime(edge.volume!, bus.type, bus.ports),
      ),
      heads: Float64Array.from(edges, ({ from }) => heads[from] + times[from]),
      tails: Float64Array.from(edges, ({ to }) => times[to] + tails[to]),
    };
    bound = Math.max(bound, spread([...edges.keys()], transfers.times, 1, transfers, false));
  }
  return bound;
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
 * of the weights. We try equal weights, the speeds, balanced weights, and each processor alone
 * with its given tasks.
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

  const kinds = [...new Set(types)];
  if (kinds.length > 1) {
    const counts = kinds.map((kind) => types.filter((type) => type === kind).length);
    const table = tasks.map((task) => {
      const candidates = platform.candidateTypes(task);
      return kinds.map((kind) =>
        candidates.includes(kind) ? executionTime(task, kind) : Infinity,
      );
    });
    for (const weights of [kinds.map(({ speed = 1 }) => speed), balanceWeights(table, counts)]) {
      const capacity = counts.reduce((sum, count, kind) => sum + count * weights[kind], 0);
      const work = leastWork(tasks, platform, (type) => weights[kinds.indexOf(type)]);
      bound = Math.max(bound, spread(all, work, capacity, margins, whole));
    }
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
      const busy = whole ? ceiling(load, 1) : load;
      bound = Math.max(bound, near[task] + busy + leastFar);
    }
  }
  return bound;
}

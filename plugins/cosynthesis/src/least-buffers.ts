/**
 * The least room in dataflow channels that allows a period, if processors are unlimited and transfers
 * free. A full channel makes its producer wait for its consumer, which is one more edge of the graph.
 */
import { isLater } from '@cosyra/ir';
import { Digraph, maximumCycleRatio, sum } from '@cosyra/solvers';
import { leastTimes, type CarriedEdge, type SchedulingProblem } from '@cosyra/timetable';

/** The tokens from one firing to another. `first` counts in the order of production. */
interface Batch extends CarriedEdge {
  first: number;
  tokens: number;
}

export interface LeastBuffers {
  /** By channel. None can lose a token while the others keep theirs. */
  sizes: Map<string, number>;
  /** No sizes have a smaller total. */
  bound: number;
}

/** Channels times edges: beyond this the search would take longer than the rest of the run. */
const MOST_WORK = 100_000;
const MOST_TOKENS = 2 ** 30;

/** Nothing unless the problem is one dataflow graph, as the SDF3 reader unfolds it. */
export function findLeastBuffers(
  problem: SchedulingProblem,
  period: number,
): LeastBuffers | undefined {
  const channels = channelsOf(problem);
  if (!channels || channels.size * problem.edges.length > MOST_WORK) return undefined;
  const batches = [...channels.values()];
  const times = leastTimes(problem);
  const allows = (sizes: number[]) =>
    keepsPeriod(
      batches.flatMap((own, at) => [...own, ...waitsOf(own, sizes[at])]),
      times,
      period,
    );
  const shrink = (sizes: number[], at: number, least: number) =>
    firstThatHolds(least, (size) => size >= sizes[at] || allows(sizes.with(at, size)));
  const unlimited = batches.map(() => Infinity);
  const floors = batches.map((own, at) =>
    shrink(unlimited, at, sum(own.map(({ tokens, laps }) => tokens * laps))),
  );
  const scale = firstThatHolds(1, (factor) => allows(floors.map((size) => size * factor)));
  if (Math.max(scale, ...floors) >= MOST_TOKENS) return undefined;
  const sizes = floors.map((size) => size * scale);
  for (const at of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]))
    sizes[at] = shrink(sizes, at, floors[at]);
  return {
    sizes: new Map([...channels.keys()].map((name, at) => [name, sizes[at]])),
    bound: sum(floors),
  };
}

function channelsOf(problem: SchedulingProblem): Map<string, Batch[]> | undefined {
  const [graph] = problem.graphOf;
  if (graph !== problem.graphOf.at(-1) || graph.edges.length === 0) return undefined;
  const numbers = new Map(problem.edges.map((edge, at) => [edge, at]));
  const channels = new Map<string, Batch[]>();
  for (const edge of graph.edges) {
    const { name, attributes: { tokens = 0 } = {} } = edge;
    if (name === undefined || !Number.isInteger(tokens) || tokens < 1) return undefined;
    if (!channels.has(name)) channels.set(name, []);
    const last = channels.get(name)!.at(-1);
    const first = last ? last.first + last.tokens : 0;
    channels.get(name)!.push({ ...problem.endsOf(numbers.get(edge)!), first, tokens });
  }
  return channels;
}

/** A token's room is that of the token `size` before it, whose consumer must have ended. */
function waitsOf(batches: Batch[], size: number): CarriedEdge[] {
  if (size === Infinity) return [];
  const total = sum(batches.map(({ tokens }) => tokens));
  const waits: CarriedEdge[] = [];
  let at = 0;
  for (const { from, first, tokens } of batches) {
    for (let token = first - size; token < first + tokens - size;) {
      const lap = Math.floor(token / total);
      const place = token - lap * total;
      while (place < batches[at].first || place >= batches[at].first + batches[at].tokens)
        at = (at + 1) % batches.length;
      waits.push({ from: batches[at].to, to: from, laps: 0 - lap - batches[at].laps });
      token += batches[at].first + batches[at].tokens - place;
    }
  }
  return waits;
}

function keepsPeriod(edges: CarriedEdge[], times: number[], period: number): boolean {
  const graphOf = (some: CarriedEdge[]) =>
    new Digraph(
      times.length,
      Int32Array.from(some, ({ from }) => from),
      Int32Array.from(some, ({ to }) => to),
    );
  let order: Int32Array;
  try {
    order = graphOf(edges.filter(({ laps }) => laps === 0)).topologicalOrder();
  } catch {
    // A cycle within an iteration is a deadlock.
    return false;
  }
  const weights = edges.map(({ from }) => times[from]);
  return !isLater(
    maximumCycleRatio(
      graphOf(edges),
      weights,
      edges.map(({ laps }) => laps),
      order,
    ).ratio,
    period,
  );
}

/** By doubling and bisection, for a test that goes on holding once it does. */
function firstThatHolds(least: number, holds: (value: number) => boolean): number {
  let [low, high] = [least - 1, least];
  for (let step = 1; high < MOST_TOKENS && !holds(high); step *= 2)
    [low, high] = [high, high + step];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** Synchronous dataflow, after Lee and Messerschmitt: how often each actor fires, and whether it can. */
import { CheckError, InputError, type Location } from '@cosyra/core';
import { MOST_TASK_INSTANCES, type Task } from '@cosyra/ir';

export interface Channel {
  name: string;
  /** Actors, by number. */
  from: number;
  to: number;
  produced: number;
  consumed: number;
  initialTokens: number;
  tokenSize: number;
  location: Location;
}

export interface SdfGraph {
  /** Each as the task that one firing is. */
  actors: Task[];
  channels: Channel[];
}

const divisorOf = (first: number, second: number): number =>
  second === 0 ? first : divisorOf(second, first % second);

/** The fewest firings of each actor that leave every channel as it was. */
export function repetitionVector({ actors, channels }: SdfGraph): number[] {
  const counts = actors.map(() => 0);
  const channelsAt = actors.map((): Channel[] => []);
  for (const channel of channels)
    for (const end of [channel.from, channel.to]) channelsAt[end].push(channel);
  for (const root of actors.keys()) {
    if (counts[root] > 0) continue;
    counts[root] = 1;
    const reached = [root];
    for (const actor of reached) {
      for (const { from, to, produced, consumed, location } of channelsAt[actor]) {
        const [other, own, theirs] =
          from === actor ? [to, produced, consumed] : [from, consumed, produced];
        if (counts[other] > 0) continue;
        const factor = theirs / divisorOf(counts[actor] * own, theirs);
        if (factor > 1) for (const each of reached) counts[each] *= factor;
        counts[other] = (counts[actor] * own) / theirs;
        reached.push(other);
        if (Math.max(counts[root], counts[actor], counts[other]) > MOST_TASK_INSTANCES)
          throw tooMany(location);
      }
    }
  }
  if (counts.reduce((total, count) => total + count, 0) > MOST_TASK_INSTANCES)
    throw tooMany(actors[0].location);
  for (const { name, from, to, produced, consumed, location } of channels) {
    if (counts[from] * produced === counts[to] * consumed) continue;
    throw new InputError(
      `the rates are inconsistent: by the other channels, '${name}' gains ${counts[from] * produced} tokens in an iteration ` +
        `and loses ${counts[to] * consumed}; change a rate`,
      location,
    );
  }
  return counts;
}

function tooMany(location?: Location): InputError {
  return new InputError(
    `one iteration takes more than ${MOST_TASK_INSTANCES} firings; choose rates with more in common`,
    location,
  );
}

/** Fires whatever can until the iteration is over or nothing can, and gives what is left of both. */
function fire(
  { actors, channels }: SdfGraph,
  counts: number[],
): { left: number[]; tokens: number[] } {
  const [left, tokens] = [[...counts], channels.map(({ initialTokens }) => initialTokens)];
  const [inputs, outputs] = [actors.map((): number[] => []), actors.map((): number[] => [])];
  channels.forEach(({ from, to }, at) => {
    outputs[from].push(at);
    inputs[to].push(at);
  });
  const waiting = new Set(actors.keys());
  for (const actor of waiting) {
    waiting.delete(actor);
    const times = Math.min(
      left[actor],
      ...inputs[actor].map((at) => Math.floor(tokens[at] / channels[at].consumed)),
    );
    if (times === 0) continue;
    left[actor] -= times;
    for (const at of inputs[actor]) tokens[at] -= times * channels[at].consumed;
    for (const at of outputs[actor]) {
      tokens[at] += times * channels[at].produced;
      waiting.add(channels[at].to);
    }
  }
  return { left, tokens };
}

/** Throws if the graph deadlocks, naming a cycle of starved actors and tokens that would free it. */
export function demandLive(graph: SdfGraph, counts: number[]): void {
  const { actors, channels } = graph;
  const { left, tokens } = fire(graph, counts);
  const walk: Channel[] = [];
  let actor = left.findIndex((count) => count > 0);
  if (actor < 0) return;
  // The rates balance, so the source of a channel that starves an actor is itself unfinished.
  while (walk.every(({ to }) => to !== actor)) {
    walk.unshift(channels.find(({ to, consumed }, at) => to === actor && tokens[at] < consumed)!);
    actor = walk[0].from;
  }
  const cycle = walk.slice(0, walk.findIndex(({ to }) => to === actor) + 1);
  const names = [actor, ...cycle.map(({ to }) => to)].map((each) => actors[each].name);
  const channel = cycle.at(-1)!;
  const enough = tokensToFree(graph, counts, channel);
  const advice = enough
    ? `with ${enough} initialTokens on '${channel.name}' it would not`
    : 'add initialTokens to it, and to other cycles';
  throw new CheckError(
    `the graph deadlocks on the cycle ${names.join(' -> ')}; ${advice}`,
    channel.location,
  );
}

/** The fewest initial tokens on this one channel that end the deadlock, if any do. */
function tokensToFree(
  { actors, channels }: SdfGraph,
  counts: number[],
  channel: Channel,
): number | undefined {
  const isLive = (initialTokens: number) =>
    fire(
      {
        actors,
        channels: channels.map((each) => (each === channel ? { ...each, initialTokens } : each)),
      },
      counts,
    ).left.every((count) => count === 0);
  let [few, enough] = [channel.initialTokens, counts[channel.to] * channel.consumed];
  if (!isLive(enough)) return undefined;
  while (enough - few > 1) {
    const middle = Math.floor((few + enough) / 2);
    if (isLive(middle)) enough = middle;
    else few = middle;
  }
  return enough;
}

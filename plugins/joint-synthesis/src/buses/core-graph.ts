/** Who exchanges how much with whom, and when. */
import type { Interval, TaskEdge } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';

export interface Exchange extends Interval {
  /** The numbers of the cores. */
  from: number;
  to: number;
  volume: number;
  edge?: TaskEdge;
}

/** An edge of a core graph. */
export interface CoreLink {
  /** The lower number first. */
  cores: [number, number];
  load: number;
  exchanges: Exchange[];
}

export interface Layering {
  directed: boolean;
  /** The loads at which a further bandwidth class begins. */
  classes: number[];
  /** The most load on one of several parallel channels. */
  channelLoad?: number;
}

export function coreGraph(exchanges: Exchange[]): CoreLink[] {
  return groupBy(exchanges, ({ from, to }) => `${Math.min(from, to)} ${Math.max(from, to)}`).map(
    (own) => ({
      cores: [Math.min(own[0].from, own[0].to), Math.max(own[0].from, own[0].to)],
      load: sum(own.map(({ volume }) => volume)),
      exchanges: own,
    }),
  );
}

/** A core graph for each direction, bandwidth class and parallel channel. Each gets buses of its own. */
export function layerCoreGraphs(
  exchanges: Exchange[],
  { directed, classes, channelLoad = Infinity }: Layering,
): CoreLink[][] {
  const layers = new Map<Exchange, string>();
  for (const [direction, own] of groupBy(
    exchanges,
    ({ from, to }) => `${directed && from > to}`,
  ).entries()) {
    for (const link of coreGraph(own)) {
      const loads = new Array<number>(
        Math.min(link.exchanges.length, Math.ceil(link.load / channelLoad) || 1),
      ).fill(0);
      for (const exchange of link.exchanges.toSorted((a, b) => b.volume - a.volume)) {
        const channel = loads.indexOf(Math.min(...loads));
        loads[channel] += exchange.volume;
        layers.set(
          exchange,
          `${direction} ${classes.filter((least) => link.load >= least).length} ${channel}`,
        );
      }
    }
  }
  return groupBy(exchanges, (exchange) => layers.get(exchange)!).map(coreGraph);
}

/** For how long the transfers of two links overlap, and which of them do. */
export function findConflict(
  first: CoreLink,
  second: CoreLink,
): { time: number; caught: Exchange[] } {
  const conflict = { time: 0, caught: [] as Exchange[] };
  for (const one of first.exchanges) {
    for (const other of second.exchanges) {
      const time = Math.min(one.end, other.end) - Math.max(one.start, other.start);
      if (time <= 0) continue;
      conflict.time += time;
      conflict.caught.push(one, other);
    }
  }
  return conflict;
}

/** The share of the pairs among its cores that do communicate. */
export function utilisationOf(links: number, cores: number): number {
  return (2 * links) / (cores * (cores - 1));
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items)
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** Small helpers that the papers' constructive mappers share. */
import type { NumberedFlow } from '@cosyra/ir';

/** For each core, the amount that it exchanges with each other one, in both directions together. */
export type Partners = Map<number, number>[];

export function partnersOf(
  count: number,
  flows: readonly Pick<NumberedFlow, 'from' | 'to' | 'volume'>[],
): Partners {
  const partners: Partners = Array.from({ length: count }, () => new Map());
  for (const { from, to, volume } of flows) {
    if (from === to) continue;
    partners[from].set(to, (partners[from].get(to) ?? 0) + volume);
    partners[to].set(from, (partners[to].get(from) ?? 0) + volume);
  }
  return partners;
}

/** The first item whose keys are least, compared in order; nothing if there are no items. */
export function leastBy<Item>(
  items: Iterable<Item>,
  keysOf: (item: Item) => number[],
): Item | undefined {
  let best: { item: Item; keys: number[] } | undefined;
  for (const item of items) {
    const keys = keysOf(item);
    if (!best || isBelow(keys, best.keys)) best = { item, keys };
  }
  return best?.item;
}

/** Differences that only rounding makes count as ties. */
export function isBelow(keys: number[], others: number[]): boolean {
  const at = keys.findIndex(
    (key, index) =>
      key !== others[index] && !(Math.abs(key - others[index]) < 1e-10 * Math.abs(key)),
  );
  return at >= 0 && keys[at] < others[at];
}

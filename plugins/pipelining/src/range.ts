export function range(count: number): number[] {
  return Array.from({ length: count }, (_, at) => at);
}

/** The first of those with the least weight. */
export function leastBy<Item>(items: Item[], weigh: (item: Item) => number): Item | undefined {
  const weights = items.map(weigh);
  return items[weights.reduce((best, weight, at) => (weight < weights[best] ? at : best), 0)];
}

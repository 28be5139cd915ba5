/** Numbers and names as a reader wants them, whatever the machine's locale. */

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-5)) {
    return Number(value.toPrecision(6)).toExponential();
  }
  const rounded = size >= 1e5 ? Math.round(value * 10) / 10 : Number(value.toPrecision(6));
  return String(rounded).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.0005 ? '<0.1%' : `${(100 * share).toFixed(1)}%`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

export function shorten(text: string, most: number): string {
  if (text.length <= most) return text;
  return `${text.slice(0, most - 1).replace(/\p{Cs}$/u, '')}…`;
}

export { sumOf } from '@cosyra/ir';

/** The `most` heaviest items, in their own order. */
export function heaviest<Item>(items: Item[], most: number, weigh: (item: Item) => number): Item[] {
  if (items.length <= most) return items;
  const kept = new Set(items.toSorted((one, other) => weigh(other) - weigh(one)).slice(0, most));
  return items.filter((item) => kept.has(item));
}

/** Whether an order of operations can keep its bounds. No linearizer's word is taken for it. */
import type { OperationSequence } from './model';

/**
 * The least idle cycles before each operation of the order with which every least time holds at the
 * best delays, and every most at the worst. Nothing if there are none.
 */
export function pausesFor(
  { operations, bounds }: OperationSequence,
  order: number[],
): number[] | undefined {
  // Place 0 is the start, and place n + 1 that of the nth operation.
  const places = new Map<number | undefined, number>(order.map((each, at) => [each, at + 1]));
  places.set(undefined, 0);
  const [best, worst] = (['best', 'worst'] as const).map((delay) => {
    const starts = [0, 0];
    for (const each of order) starts.push(starts.at(-1)! + operations[each][delay]);
    return starts;
  });
  const gaps = bounds.map(({ bound, from, to, cycles }) => {
    const [start, end] = [places.get(from)!, places.get(to)!];
    const spans = [best, worst].map((starts) => starts[end] - starts[start]);
    return bound === 'least'
      ? { from: start, to: end, gap: cycles - Math.min(...spans) }
      : { from: end, to: start, gap: Math.max(...spans) - cycles };
  });
  const idle = new Array<number>(order.length + 1).fill(0);
  for (let round = 0; round <= gaps.length; round++) {
    const broken = gaps.filter(({ from, to, gap }) => idle[from] + gap > idle[to]);
    if (broken.length === 0) return order.map((_, at) => idle[at + 1] - idle[at]);
    for (const { from, to, gap } of broken) idle[to] = Math.max(idle[to], idle[from] + gap);
    for (let at = 1; at < idle.length; at++) idle[at] = Math.max(idle[at], idle[at - 1]);
    if (idle[0] > 0) return undefined;
  }
  return undefined;
}

/** What is wrong with an order, if anything. */
export function faultOfOrder(sequence: OperationSequence, order: number[]): string | undefined {
  const { operations } = sequence;
  const placed = new Set<number>();
  for (const each of order) {
    if (placed.has(each) || !operations[each]) return 'is no order of its operations';
    const missing = operations[each].after.find((other) => !placed.has(other));
    if (missing !== undefined)
      return `has '${operations[each].name}' before '${operations[missing].name}', which it must follow`;
    placed.add(each);
  }
  if (placed.size < operations.length) return 'leaves an operation out';
  return pausesFor(sequence, order) ? undefined : 'breaks a timing constraint';
}

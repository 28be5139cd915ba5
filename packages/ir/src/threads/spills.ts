/**
 * The registers and the memory operations that an order takes, after Gupta and De Micheli,
 * "Constrained Software Synthesis for Embedded Applications".
 */
import { sumOf } from '../sum';
import type { OperationSequence, ThreadSettings } from './model';

export interface StorageFigures {
  /** The most registers that are live at once. */
  live: number;
  /** The operations whose results go through memory. */
  spilled: number[];
  reads: number;
  writes: number;
  /** The paper's guess at the moves between registers on a register-memory machine. */
  moves: number;
}

/** It is live from the end of the operation at `start` to the start of that at `end`. */
interface Range {
  producer: number;
  start: number;
  end: number;
  weight: number;
  uses: number;
}

/** With `live: 'edges'`, as in the paper, a value takes a register for each of its uses. */
export function storageOf(
  { operations }: OperationSequence,
  order: number[],
  registers: number,
  live: ThreadSettings['live'] = 'values',
): StorageFigures {
  const places = new Map(order.map((each, at) => [each, at]));
  const edges = order.flatMap((consumer, end) =>
    operations[consumer].uses.map((producer): Range => {
      const { weight } = operations[producer];
      return { producer, start: places.get(producer)!, end, weight, uses: 1 };
    }),
  );
  const ranges = live === 'edges' ? edges : joinUses(edges);
  const peak = peakOf(ranges, order.length);
  const spills = peak > registers ? chooseSpills(ranges, registers) : [];
  const spilled = [...new Set(spills.map(({ producer }) => producer))];
  const weightOf = (numbers: number[]): number => sumOf(numbers, (at) => operations[at].weight);
  const consumed = new Set(edges.map(({ producer }) => producer));
  const [vertices, arcs] = [weightOf(order), sumOf(edges, ({ weight }) => weight)];
  const [reads, writes] =
    registers === 0
      ? [arcs, vertices]
      : [
          weightOf(order.filter((at) => operations[at].uses.length === 0)) +
            sumOf(spills, ({ weight, uses }) => weight * uses),
          weightOf(order.filter((at) => !consumed.has(at))) + weightOf(spilled),
        ];
  return { live: peak, spilled, reads, writes, moves: vertices + arcs - reads - writes };
}

/** The edges come in the order of their ends. */
function joinUses(edges: Range[]): Range[] {
  const values = new Map<number, Range>();
  for (const edge of edges)
    values.set(edge.producer, { ...edge, uses: 1 + (values.get(edge.producer)?.uses ?? 0) });
  return [...values.values()];
}

function peakOf(ranges: Range[], length: number): number {
  const changes = new Array<number>(length).fill(0);
  for (const { start, end, weight } of ranges) {
    changes[start] += weight;
    changes[end] -= weight;
  }
  let [live, peak] = [0, 0];
  for (const change of changes) peak = Math.max(peak, (live += change));
  return peak;
}

/** Takes away the ranges that are sure of a register. When there is none, it spills the latest definition. */
function chooseSpills(ranges: Range[], registers: number): Range[] {
  const meet = (one: Range, other: Range): boolean =>
    one.start < other.end && other.start < one.end;
  // A range meets itself, so its demand counts its own registers.
  const demands = new Map(
    ranges
      .toSorted((one, other) => other.start - one.start || other.end - one.end)
      .map((range) => [range, sumOf(ranges, (other) => (meet(range, other) ? other.weight : 0))]),
  );
  const spills: Range[] = [];
  while (demands.size > 0) {
    const left = [...demands.keys()];
    const safe = left.find((range) => demands.get(range)! <= registers);
    const gone = safe ?? left[0];
    if (!safe) spills.push(gone);
    for (const range of left)
      if (meet(range, gone)) demands.set(range, demands.get(range)! - gone.weight);
    demands.delete(gone);
  }
  return spills;
}

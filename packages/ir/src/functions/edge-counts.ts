/**
 * How often each edge of a control-flow graph was taken, from how often its blocks ran. What goes
 * into a block and what leaves it both add up to its count, which settles most edges.
 */
import { successorsOf } from './control-flow';
import type { Func } from './model';

export interface EdgeCount {
  from: string;
  to: string;
  /** An upper bound, unless it is exact. */
  count: number;
  isExact: boolean;
}

/** The edges into one block, or out of it, that are not settled, and what they add up to. */
interface Sum {
  open: Set<EdgeCount>;
  rest: number;
}

/** Gives the edges into each block, by its label. */
export function countEdges(
  { blocks }: Func,
  runsOf: (label: string) => number,
): Map<string, EdgeCount[]> {
  const newSums = () =>
    new Map<string, Sum>(
      blocks.map(({ label }) => [label, { open: new Set(), rest: runsOf(label) }]),
    );
  const [leaving, entering] = [newSums(), newSums()];
  const sumsOf = ({ from, to }: EdgeCount) => [leaving.get(from)!, entering.get(to)!];
  for (const block of blocks) {
    for (const to of new Set(successorsOf(block))) {
      const edge = { from: block.label, to, count: 0, isExact: false };
      for (const sum of sumsOf(edge)) sum.open.add(edge);
    }
  }
  const edgesInto = new Map([...entering].map(([label, { open }]) => [label, [...open]]));

  const pending = [...leaving.values(), ...entering.values()];
  for (const { open, rest } of pending) {
    if (open.size > 1 && rest > 0) continue;
    for (const edge of open) {
      Object.assign(edge, { count: Math.max(0, rest), isExact: true });
      for (const sum of sumsOf(edge)) {
        sum.open.delete(edge);
        sum.rest -= edge.count;
        pending.push(sum);
      }
    }
  }
  for (const { open } of entering.values()) {
    for (const edge of open) edge.count = Math.min(...sumsOf(edge).map(({ rest }) => rest));
  }
  return edgesInto;
}

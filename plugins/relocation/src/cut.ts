/**
 * The critical path of a stage in which each operation is either in place or one iteration early,
 * kept up to date as single operations move.
 *
 * What is in place feeds only what is in place, and what is early reads only what is early. A path
 * therefore runs through operations in place, over at most one former register, and through early
 * ones. An operation's distance to or from a register never changes: only which operations count.
 */
import type { Circuit, Leads } from './circuit';

/** The longest distance among the operations that count, in a tournament tree. */
class Farthest {
  private readonly tree: Float64Array;

  constructor(private readonly distances: number[]) {
    this.tree = new Float64Array(2 * Math.max(1, distances.length)).fill(-Infinity);
  }

  get distance(): number {
    return this.tree[1];
  }

  include(entry: number, counts: boolean): void {
    const { tree, distances } = this;
    let at = distances.length + entry;
    tree[at] = counts ? distances[entry] : -Infinity;
    while ((at >>= 1) > 0) tree[at] = Math.max(tree[2 * at], tree[2 * at + 1]);
  }
}

/** An operation's entry in one tree, which counts while the operation has this lead. */
interface Seat {
  side: Farthest;
  entry: number;
  lead: number;
}

export class Cut {
  readonly leads: Leads;
  private readonly seats: Seat[][];
  /** Each kind of path is as long as the sum of its sides. */
  private readonly kinds: Farthest[][];

  constructor(private readonly circuit: Circuit) {
    this.leads = circuit.unmoved();
    this.seats = circuit.delays.map(() => []);
    const all = [...this.leads.keys()];
    const crossings = all.flatMap((carrier) => {
      const readers = circuit.outputs[carrier]
        .filter(({ registers }) => registers === 1)
        .map(({ to }) => to);
      return readers.length === 0 ? [] : [[this.side([carrier], 0), this.side(readers, 1)]];
    });
    this.kinds = [[this.side(all, 0)], [this.side(all, 1)], ...crossings];
  }

  criticalPath(): number {
    let longest = 0;
    for (const [first, second] of this.kinds)
      longest = Math.max(longest, first.distance + (second?.distance ?? 0));
    return longest;
  }

  /** The move must leave no wire with fewer than no registers. */
  move(node: number, lead: 0 | 1): void {
    this.leads[node] = lead;
    for (const seat of this.seats[node]) seat.side.include(seat.entry, seat.lead === lead);
  }

  /** The paths in place that end at one of `ends`, or the early ones that start there. */
  private side(ends: number[], lead: 0 | 1): Farthest {
    const { delays, inputs, outputs } = this.circuit;
    const onward = (node: number): number[] =>
      (lead === 0 ? inputs : outputs)[node].flatMap(({ from, to, registers }) =>
        registers > 0 ? [] : lead === 0 ? from : to,
      );
    const cone = new Set(ends);
    for (const node of cone) for (const next of onward(node)) cone.add(next);
    const nodes = [...cone].sort((left, right) => (lead === 0 ? right - left : left - right));
    const reached = new Map<number, number>();
    const distances = nodes.map((node) => {
      const distance = (reached.get(node) ?? 0) + delays[node];
      for (const next of onward(node))
        reached.set(next, Math.max(reached.get(next) ?? 0, distance));
      return distance;
    });
    const side = new Farthest(distances);
    nodes.forEach((node, entry) => {
      this.seats[node].push({ side, entry, lead });
      if (lead === 0) side.include(entry, true);
    });
    return side;
  }
}

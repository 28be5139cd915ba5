/** The earliest times of a fixed order under a choice of levels, kept up as single levels change. */
import { Digraph, sum } from '@cosyra/solvers';
import type { FixedOrder } from './order';

/** Sums may gain this share by rounding; the judge allows five times as much. */
const ROUNDING = 2e-13;
/** A trial whose times take more passes than this to settle is given up. */
export const MOST_PASSES = 24;

/** Beyond this, a delay spreads so far that taking the nodes as they come would move each many times. */
const MANY_NODES = 1000;

/** A set of nodes that may change while it is gone through, always from its least. */
class LeastFirst {
  private readonly flags: Uint8Array;
  private least = Infinity;

  constructor(count: number, nodes: number[]) {
    this.flags = new Uint8Array(count);
    for (const node of nodes) this.add(node);
  }

  add(node: number): void {
    this.flags[node] = 1;
    this.least = Math.min(this.least, node);
  }

  delete(node: number): void {
    this.flags[node] = 0;
  }

  *[Symbol.iterator](): Iterator<number> {
    while ((this.least = this.flags.indexOf(1, this.least)) >= 0) yield this.least;
  }
}

export class Timing {
  /** For each group. */
  readonly levels: Int32Array;
  /** For each node. */
  readonly starts: Float64Array;
  readonly lengths: Float64Array;
  /** The arcs that were looked at: a measure of effort that is the same on every machine. */
  work = 0;
  /** For each node, its arcs. */
  readonly outgoing: number[][];
  readonly incoming: number[][];
  /** For each node that a change has moved: the changed node that it goes back to, and by how many arcs. */
  private readonly origins: Int32Array;
  private readonly depths: Int32Array;

  constructor(readonly order: FixedOrder) {
    const { nodes, arcs, groups } = order;
    const graph = new Digraph(
      nodes.length,
      Int32Array.from(arcs, ({ from }) => from),
      Int32Array.from(arcs, ({ to }) => to),
    );
    this.outgoing = nodes.map((_, node) => [...graph.edgesFrom(node)]);
    this.incoming = nodes.map((_, node) => [...graph.edgesInto(node)]);
    this.levels = Int32Array.from(groups, ({ level }) => level);
    this.starts = new Float64Array(nodes.length);
    this.lengths = new Float64Array(nodes.length);
    this.origins = new Int32Array(nodes.length);
    this.depths = new Int32Array(nodes.length);
  }

  energy(levels = this.levels): number {
    const { groups, handovers } = this.order;
    return (
      sum(groups.map(({ energies }, group) => energies[levels[group]])) +
      sum(handovers.map(({ from, to, energy }) => (levels[from] === levels[to] ? 0 : energy)))
    );
  }

  /** Works out all times anew. False if the levels miss a deadline or overfill a cycle. */
  settle(mostPasses = this.starts.length + 1): boolean {
    const { starts, lengths, outgoing } = this;
    const { nodes, arcs } = this.order;
    for (let node = 0; node < nodes.length; node++) {
      starts[node] = nodes[node].release;
      lengths[node] = nodes[node].times[this.levels[nodes[node].group]];
    }
    for (let pass = 0; pass < mostPasses; pass++) {
      let isSettled = true;
      for (let node = 0; node < nodes.length; node++) {
        if (this.isLate(node)) return false;
        for (const arc of outgoing[node])
          if (this.push(arc) && arcs[arc].to <= node) isSettled = false;
      }
      this.work += arcs.length + nodes.length;
      if (isSettled) return true;
    }
    return false;
  }

  /** For each node, a start that it cannot pass. Only arcs that lead forwards are followed. */
  latestStarts(): Float64Array {
    const { nodes, arcs } = this.order;
    const latest = new Float64Array(nodes.length);
    for (let node = nodes.length - 1; node >= 0; node--) {
      let end = nodes[node].due;
      for (const arc of this.outgoing[node]) {
        if (arcs[arc].to > node) end = Math.min(end, latest[arcs[arc].to] + arcs[arc].lead);
      }
      latest[node] = end * (1 + ROUNDING) - this.lengths[node];
    }
    this.work += arcs.length;
    return latest;
  }

  /** Changes a level and delays whatever must follow, or changes nothing if that cannot be done. */
  tryLevel(group: number, level: number): boolean {
    const before = this.levels[group];
    const trail: number[] = [];
    this.assign(group, level);
    if (this.spread(group, trail)) return true;
    this.assign(group, before);
    for (let at = trail.length - 2; at >= 0; at -= 2) this.starts[trail[at]] = trail[at + 1];
    return false;
  }

  private assign(group: number, level: number): void {
    this.levels[group] = level;
    for (const node of this.order.groups[group].nodes)
      this.lengths[node] = this.order.nodes[node].times[level];
  }

  /** Notes each moved node and its former start in `trail`. */
  private spread(group: number, trail: number[]): boolean {
    const { origins, depths, starts } = this;
    const { nodes, arcs, groups } = this.order;
    const queue = [...groups[group].nodes];
    for (const node of groups[group].nodes) {
      for (const arc of this.incoming[node])
        if (arcs[arc].switchTime > 0) queue.unshift(arcs[arc].from);
    }
    for (const node of queue) [origins[node], depths[node]] = [-1, 0];
    const waiting =
      nodes.length > MANY_NODES ? new LeastFirst(nodes.length, queue) : new Set(queue);
    for (const node of waiting) {
      waiting.delete(node);
      if (this.isLate(node) || depths[node] > nodes.length) return false;
      const origin = nodes[node].group === group ? node : origins[node];
      this.work += 1 + this.outgoing[node].length;
      for (const arc of this.outgoing[node]) {
        const { to } = arcs[arc];
        const former = starts[to];
        if (!this.push(arc)) continue;
        trail.push(to, former);
        // A delay that comes back to where it began would go round for ever.
        if (to === origin) return false;
        origins[to] = origin;
        depths[to] = depths[node] + 1;
        waiting.add(to);
      }
    }
    return true;
  }

  /** Delays the arc's target if it must, and says whether it did. */
  private push(arc: number): boolean {
    const { nodes, arcs } = this.order;
    const { from, to, lead, switchTime } = arcs[arc];
    let end = this.starts[from] + this.lengths[from];
    if (switchTime > 0 && this.levels[nodes[from].group] !== this.levels[nodes[to].group])
      end += switchTime;
    if (end - lead - this.starts[to] <= ROUNDING * Math.max(end, end - lead)) return false;
    this.starts[to] = end - lead;
    return true;
  }

  private isLate(node: number): boolean {
    return this.starts[node] + this.lengths[node] > this.order.nodes[node].due * (1 + ROUNDING);
  }
}

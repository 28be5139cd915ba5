/**
 * Adds limited resources to the difference constraints, after Zhang and Liu, "SDC-Based Modulo
 * Scheduling for Pipeline Synthesis": operations take the first free port in order of urgency, and
 * each delay spreads through the system. One that it pushes off its port is placed again.
 */
import { hasEffect, isConstant, isWiring, type BlockSchedule, type Slot } from '@cosyra/ir';
import type { DifferenceConstraints } from '@cosyra/solvers';
import { START, type Node, type OperationGraph } from './graph';

/** How often each operation may be placed, on average, before an attempt is given up. */
const PLACEMENTS = 6;

export class Placement {
  /** The operations that were pushed off, or that delayed the decision to go on. */
  readonly troubled = new Set<number>();
  private readonly system: DifferenceConstraints;
  private readonly holders = new Map<string, number>();
  private readonly held = new Map<number, { resource: string; key: string }>();

  /** Without an interval, the block runs once. With one, it must be at least the lower bound. */
  constructor(
    private readonly graph: OperationGraph,
    private readonly interval?: number,
  ) {
    this.system = graph.constraints(interval ?? 0);
    this.system.solve();
  }

  /** Places the nodes that need a resource in the given order, and says whether it succeeded. */
  place(order: number[]): boolean {
    let cursor = 0;
    for (let budget = PLACEMENTS * order.length; ; budget--) {
      while (cursor < order.length && this.held.has(order[cursor])) cursor++;
      if (cursor === order.length) return true;
      if (budget === 0 || !this.placeOne(order[cursor])) return false;
      if (this.interval !== undefined) cursor = 0;
    }
  }

  finish(): { schedule: BlockSchedule; carries: Record<string, number> } {
    const { nodes } = this.graph;
    const starts = this.system.values;
    const length = nodes.reduce(
      (most, { timing }, at) => Math.max(most, starts[at] + timing.latency + 1),
      (this.interval ?? 1) * (1 + (this.graph.lateTest?.lead ?? 0)),
    );
    for (let at = nodes.length - 1; at > START; at--) {
      if (this.isBetterLate(nodes[at]))
        starts[at] = Math.min(this.system.ceilingOf(at), length - 1);
    }
    const operations: Record<string, Slot> = {};
    const carries: Record<string, number> = {};
    nodes.forEach(({ operation, phi, timing }, at) => {
      if (phi) carries[phi.id] = starts[at];
      if (!operation) return;
      const resource = this.held.get(at)?.resource;
      const start = operation.opcode === 'call' ? length - 1 : starts[at];
      operations[operation.id] = { start, ...timing, ...(resource !== undefined && { resource }) };
    });
    return { schedule: { length, operations }, carries };
  }

  private placeOne(node: number): boolean {
    const earliest = this.system.values[node];
    for (let cycle = earliest; cycle < earliest + (this.interval ?? Infinity); cycle++) {
      const keyOf = (resource: string): string =>
        `${cycle % (this.interval ?? Infinity)} ${resource}`;
      const resource = this.graph.nodes[node].timing.resources!.find(
        (one) => !this.holders.has(keyOf(one)),
      );
      if (resource === undefined) continue;
      const delayed = this.system.raise(node, cycle);
      if (delayed.has(START)) break;
      for (const other of delayed) this.release(other);
      this.holders.set(keyOf(resource), node);
      this.held.set(node, { resource, key: keyOf(resource) });
      return true;
    }
    this.troubled.add(node);
    return false;
  }

  private release(node: number): void {
    const hold = this.held.get(node);
    if (!hold) return;
    this.holders.delete(hold.key);
    this.held.delete(node);
    this.troubled.add(node);
  }

  /** Waiting saves a register when the result is no smaller than the one value that it is made from. */
  private isBetterLate({ operation, timing, inputs }: Node): boolean {
    if (!operation || timing.resources || hasEffect(operation)) return false;
    const variables = inputs.filter((input) => !isConstant(input));
    return (
      isWiring(operation) ||
      (variables.length <= 1 &&
        variables.every((input) => this.graph.values.widthOf(input) <= operation.width))
    );
  }
}

/** The nodes that need a resource, those with the longest way to go first. That puts each after those it waits for. */
export function byUrgency({ nodes, edges }: OperationGraph): number[] {
  const heights = nodes.map(({ timing }) => timing.latency);
  const forward = edges
    .filter(({ distance }) => distance === 0)
    .sort((left, right) => right.from - left.from);
  for (const { from, to, latency } of forward)
    heights[from] = Math.max(heights[from], latency + heights[to]);
  return [...nodes.keys()]
    .filter((at) => nodes[at].timing.resources)
    .sort((left, right) => heights[right] - heights[left] || left - right);
}

/**
 * One block's operations and the constraints between their start cycles, after Cong and Zhang,
 * "An Efficient and Versatile Scheduling Algorithm Based On SDC Formulation".
 */
import { CheckError } from '@cosyra/core';
import { effectDependences, inputsOf, isConstant, printOperation } from '@cosyra/ir';
import type {
  Block,
  LateTest,
  Operand,
  Operation,
  Phi,
  Timing,
  ValueId,
  ValueTable,
} from '@cosyra/ir';
import { DifferenceConstraints, type Difference } from '@cosyra/solvers';
import type { Technology } from '../timing/technology';

/** An operation; a phi taking its next value; or neither, for the start and the decision at the end. */
export interface Node {
  timing: Timing;
  inputs: Operand[];
  operation?: Operation;
  phi?: Phi;
}

/** `to`, `distance` iterations on, starts at least `latency` cycles after `from`. */
export interface Edge {
  from: number;
  to: number;
  latency: number;
  distance: number;
}

/** The delay from the start of a node to some later result. */
interface Link {
  from: number;
  time: number;
}

export const START = 0;

const FREE: Timing = { latency: 0, delay: 0 };

export class OperationGraph {
  /** The start, the operations in their order, the phis, and the decision. */
  readonly nodes: Node[];
  readonly edges: Edge[] = [];
  private readonly numbers = new Map<ValueId, number>();

  /** With `isLoop`, the graph also has the edges from one iteration to later ones. */
  constructor(
    readonly block: Block,
    readonly values: ValueTable,
    readonly technology: Technology,
    isLoop: boolean,
    readonly lateTest?: LateTest,
  ) {
    const { label, operations, phis, terminator } = block;
    this.nodes = [
      { timing: FREE, inputs: [] },
      ...operations.map((operation) => ({
        operation,
        timing: technology.timingOf(operation, values),
        inputs: inputsOf(operation),
      })),
      ...(isLoop ? phis : []).map((phi) => ({ phi, timing: FREE, inputs: [phi.incoming[label]] })),
      {
        timing: { latency: 0, delay: technology.decisionDelay(terminator, values) },
        inputs: terminator.operand === undefined ? [] : [lateTest?.operand ?? terminator.operand],
      },
    ];
    this.nodes.forEach(({ operation, phi }, number) => {
      const value = operation ?? phi;
      if (value) this.numbers.set(value.id, number);
    });
    this.addDataEdges();
    this.addChainingEdges();
    for (const { from, to, latency, distance } of effectDependences(
      block,
      values,
      technology.memories,
      isLoop,
    )) {
      this.edges.push({
        from: this.numbers.get(from.id)!,
        to: this.numbers.get(to.id)!,
        latency,
        distance,
      });
    }
    if (isLoop) this.addControlEdges();
  }

  /** The constraints for one initiation interval. */
  constraints(interval: number): DifferenceConstraints<Edge & Difference> {
    const differences = this.edges.map(({ from, to, latency, distance }) => ({
      from,
      to,
      latency,
      distance,
      gap: latency - distance * interval,
    }));
    return new DifferenceConstraints(this.nodes.length, differences);
  }

  /** Refuses an operation that no cycle can hold. */
  checkDelays(): void {
    const { technology } = this;
    const slow = this.nodes.find(({ timing }) => !technology.fits(timing.delay));
    if (!slow?.operation) return;
    const needed = Math.ceil(10 * (slow.timing.delay + technology.model.registerOverhead)) / 10;
    const message = `${printOperation(slow.operation)} needs a clock of ${needed} ns; run split-slow-operations first, or slow the clock`;
    throw new CheckError(message, slow.operation.location);
  }

  private producersOf({ inputs }: Node): number[] {
    return inputs
      .map((input) => (isConstant(input) ? undefined : this.numbers.get(input)))
      .filter((number) => number !== undefined);
  }

  private addDataEdges(): void {
    this.nodes.forEach((node, to) => {
      for (const from of this.producersOf(node)) {
        const { phi, timing } = this.nodes[from];
        this.edges.push(
          phi
            ? { from, to, latency: 1, distance: 1 }
            : { from, to, latency: timing.latency, distance: 0 },
        );
      }
    });
  }

  /** Puts a cycle between the ends of each shortest path that is too slow for one. */
  private addChainingEdges(): void {
    // For each node, the delay to its result from each node that could be in the same cycle.
    const chains: Link[][] = [];
    // The link of the node at hand that leads back to each other node.
    const links = new Array<Link | undefined>(this.nodes.length);
    this.nodes.forEach((node, to) => {
      const { latency, delay, outputDelay = 0 } = node.timing;
      const reached: Link[] = [];
      for (const producer of this.producersOf(node)) {
        if (this.nodes[producer].phi) continue;
        for (const { from, time } of chains[producer] ?? []) {
          const link = links[from];
          if (link) link.time = Math.max(link.time, time + delay);
          else reached.push((links[from] = { from, time: time + delay }));
        }
      }
      const chain: Link[] = (chains[to] = []);
      for (const link of reached) {
        const { from, time } = link;
        links[from] = undefined;
        if (!this.technology.fits(time))
          this.edges.push({ from, to, latency: this.nodes[from].timing.latency + 1, distance: 0 });
        else if (latency === 0) chain.push(link);
      }
      const own = latency > 0 ? outputDelay : delay;
      if (own > 0) chain.push({ from: to, time: own });
    });
  }

  /** An iteration starts only when the one before has decided to go on. */
  private addControlEdges(): void {
    this.edges.push({
      from: this.nodes.length - 1,
      to: START,
      latency: 1,
      distance: 1 + (this.lateTest?.lead ?? 0),
    });
    for (let to = START + 1; to < this.nodes.length; to++)
      this.edges.push({ from: START, to, latency: 0, distance: 0 });
  }
}

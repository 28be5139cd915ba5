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
    return inputs.flatMap((input) => (isConstant(input) ? [] : (this.numbers.get(input) ?? [])));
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
    const chains = this.nodes.map(() => new Map<number, number>());
    this.nodes.forEach((node, to) => {
      const { latency, delay, outputDelay = 0 } = node.timing;
      const chain = chains[to];
      for (const producer of this.producersOf(node)) {
        if (this.nodes[producer].phi) continue;
        for (const [from, time] of chains[producer])
          chain.set(from, Math.max(chain.get(from) ?? 0, time + delay));
      }
      for (const [from, time] of chain) {
        if (this.technology.fits(time)) continue;
        this.edges.push({ from, to, latency: this.nodes[from].timing.latency + 1, distance: 0 });
        chain.delete(from);
      }
      if (latency > 0) chain.clear();
      const own = latency > 0 ? outputDelay : delay;
      if (own > 0) chain.set(to, own);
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

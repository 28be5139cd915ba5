/** Operation scheduling, in the one form that all its methods take. Cycles count from 0. */
import type { Difference } from '../difference-constraints';
import { Digraph } from '../digraph';

/** Interchangeable units. */
export interface Pool {
  /** At least 1; infinite if there is none. */
  limit: number;
  /** The cycles for which an operation keeps its unit. */
  occupancy: number;
  /** Of one unit; a whole number. */
  cost: number;
}

export interface OperationProblem {
  /** Each takes a unit from every one of its pools, and lasts at least as long as it keeps them. */
  operations: { duration: number; pools: number[] }[];
  /** Between starts. They form no cycle, and no gap is negative. */
  constraints: Difference[];
  pools: Pool[];
  /** With this limit the goal is the least cost of units, and without it the least latency. */
  latency?: number;
}

export interface OperationSolution {
  /** Absent if nothing was found within both the latency and the pools' limits. */
  starts?: number[];
  /** No schedule does better in the goal. Infinite if there is none. */
  bound: number;
  /** The integer solver's, if it ran. */
  iterations?: number;
}

/** The first and the last cycle in which each operation can start. */
export interface Frames {
  earliest: number[];
  latest: number[];
}

/** A problem, with what every method needs to know of its graph. */
export class Precedence {
  readonly order: number[];
  readonly incoming: Difference[][];
  readonly outgoing: Difference[][];
  /** The operations of each pool. */
  readonly members: number[][];
  /** The least time before each operation's start, and from there to the end. */
  readonly heads: number[];
  readonly tails: number[];
  readonly criticalPath: number;

  constructor(readonly problem: OperationProblem) {
    const { operations, constraints, pools } = problem;
    const ends = (end: 'from' | 'to') => Int32Array.from(constraints, (each) => each[end]);
    this.order = [...new Digraph(operations.length, ends('from'), ends('to')).topologicalOrder()];
    this.incoming = operations.map(() => []);
    this.outgoing = operations.map(() => []);
    for (const constraint of constraints) {
      this.incoming[constraint.to].push(constraint);
      this.outgoing[constraint.from].push(constraint);
    }
    this.members = pools.map(() => []);
    operations.forEach((each, at) => each.pools.forEach((pool) => this.members[pool].push(at)));
    const { earliest, latest } = this.frames(0);
    this.heads = earliest;
    this.tails = latest.map((start) => 0 - start);
    this.criticalPath = this.latencyOf(earliest);
  }

  get limits(): number[] {
    return this.problem.pools.map(({ limit }) => limit);
  }

  /** The latency limit, cut to what running one operation at a time would take. */
  get horizon(): number {
    const serial = this.problem.operations.reduce(
      (sum, { duration }, at) =>
        sum + this.outgoing[at].reduce((most, { gap }) => Math.max(most, gap), duration),
      0,
    );
    return Math.min(serial, this.problem.latency ?? Infinity);
  }

  /** The frames within a latency, and within any `least` and `most` starts. */
  frames(latency: number, least: number[] = [], most: number[] = []): Frames {
    const { operations } = this.problem;
    const earliest = operations.map((_, at) => least[at] ?? 0);
    const latest = operations.map(({ duration }, at) => most[at] ?? latency - duration);
    for (const from of this.order) {
      for (const { to, gap } of this.outgoing[from])
        earliest[to] = Math.max(earliest[to], earliest[from] + gap);
    }
    for (let rank = this.order.length - 1; rank >= 0; rank--) {
      for (const { from, to, gap } of this.outgoing[this.order[rank]])
        latest[from] = Math.min(latest[from], latest[to] - gap);
    }
    return { earliest, latest };
  }

  latencyOf(starts: number[]): number {
    return this.problem.operations.reduce(
      (most, { duration }, at) => Math.max(most, starts[at] + duration),
      0,
    );
  }

  /** The most units of each pool that are busy at once. */
  unitsOf(starts: number[]): number[] {
    return this.problem.pools.map(({ occupancy }, pool) => {
      const sorted = this.members[pool].map((at) => starts[at]).sort((a, b) => a - b);
      let units = 0;
      sorted.forEach((start, at) => {
        if (units === 0 || sorted[at - units] + occupancy > start) units++;
      });
      return units;
    });
  }

  costOf(units: number[]): number {
    return this.problem.pools.reduce((sum, { cost }, pool) => sum + cost * units[pool], 0);
  }

  /** A schedule's figure in the problem's goal. */
  valueOf(starts: number[]): number {
    return this.problem.latency === undefined
      ? this.latencyOf(starts)
      : this.costOf(this.unitsOf(starts));
  }

  /** The same problem with time running backwards, so that ends become starts. */
  reversed(): Precedence {
    const { operations, constraints } = this.problem;
    return new Precedence({
      ...this.problem,
      constraints: constraints.map(({ from, to, gap }) => ({
        from: to,
        to: from,
        gap: gap + operations[to].duration - operations[from].duration,
      })),
    });
  }
}

import type { Instance } from './instance';
import type { Margins } from './margins';
import { Plan, type Solution } from './plan';
import type { Score } from './score';

/** A missed deadline weighs this much more than a missed target. */
export const DEADLINE_WEIGHT = 4;

/**
 * Turns a plan into a schedule, and prices it. The makespan alone would be a landscape of plateaus,
 * so the price adds how far each task ends too late for a `target` makespan and for the deadlines.
 */
export abstract class Decoder implements Score {
  readonly plan: Plan;
  readonly processors: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  target = Infinity;
  /** A task that is held to no processor takes one of the first so many, if it can. */
  openProcessors: number;
  /** These two hold after a whole decoding. */
  makespan = Infinity;
  lateness = Infinity;
  /** The effort so far, in steps of some 30 ns. It limits a job, since a clock would not repeat. */
  work = 0;

  constructor(
    readonly instance: Instance,
    readonly margins: Margins,
  ) {
    this.openProcessors = instance.processorCount;
    this.plan = new Plan(instance);
    this.processors = new Int32Array(instance.taskCount);
    this.starts = new Float64Array(instance.taskCount);
    this.ends = new Float64Array(instance.taskCount);
  }

  /**
   * Places the tasks again from a position on, and gives the price. If that is above `limit`, it
   * may be any price above it, and the schedule stays as it was.
   */
  abstract decode(from: number, limit: number): number;

  decodeAll(): number {
    return this.decode(0, Infinity);
  }

  /** The present schedule, with every task held to its processor. */
  solution(): Solution {
    const { lateness, makespan } = this;
    return {
      lateness,
      makespan,
      order: this.plan.order.slice(),
      processors: this.processors.slice(),
    };
  }

  load({ order, processors }: Pick<Solution, 'order' | 'processors'>): void {
    this.plan.setOrder(order);
    this.plan.pins.set(processors);
    this.decodeAll();
  }

  /** What a task that ends then adds to the price. */
  protected excess(task: number, end: number): number {
    const pastTarget = end + this.margins.tails[task] - this.target;
    const pastDue = end - this.margins.dues[task];
    return (pastTarget > 0 ? pastTarget : 0) + (pastDue > 0 ? DEADLINE_WEIGHT * pastDue : 0);
  }
}

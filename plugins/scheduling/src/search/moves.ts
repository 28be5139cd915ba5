/** The random edits by which a plan is annealed. */
import type { FastRandom } from '@cosyra/solvers';
import { ANY, timeOn, type Neighbours } from './instance';
import type { Plan } from './plan';

/** Which tasks are held to a processor. The others go where they end first. */
export type Pinning = 'none' | 'some' | 'all';

export class Moves {
  /** Only the positions from `first` up to `end` are edited. `placed` has the tasks' processors. */
  constructor(
    private readonly plan: Plan,
    private readonly placed: Int32Array,
    private readonly pinning: Pinning,
    private readonly random: FastRandom,
    private readonly first: number,
    private readonly end: number,
  ) {}

  /** May leave the plan as it is. */
  propose(): void {
    const { plan, pinning, random } = this;
    const task = this.anyTask();
    const kind = random.fraction();
    if (kind < 0.25) {
      this.swap(task, this.anyTask());
    } else if (pinning !== 'all') {
      if (pinning === 'none' || kind < 0.85) this.shift(task);
      if (pinning === 'none' || kind < 0.7) return;
      this.pin(task, plan.pins[task] === ANY ? this.likelyProcessor(task) : ANY);
    } else if (kind < 0.35) {
      const processor = random.below(plan.instance.processorCount);
      if (processor !== plan.pins[task]) this.drag(task, processor, this.eitherSide());
    } else if (kind < 0.38) {
      this.swapFutures(task, random.below(plan.instance.processorCount));
    } else {
      if (kind < 0.88) this.shift(task);
      if (kind > 0.56) this.pin(task, this.likelyProcessor(task));
    }
  }

  private shift(task: number): void {
    const { plan } = this;
    const earliest = Math.max(this.first, plan.earliestPosition(task));
    const latest = Math.min(this.end - 1, plan.latestPosition(task));
    plan.shift(plan.positions[task], earliest + this.random.below(latest - earliest + 1));
  }

  /** Two tasks trade their processors and, if precedence allows, their positions. */
  private swap(one: number, other: number): void {
    const { plan, placed } = this;
    if (this.pinning === 'all') {
      if (placed[one] === placed[other]) return;
      this.pin(one, placed[other]);
      this.pin(other, placed[one]);
    }
    const early = Math.min(plan.positions[one], plan.positions[other]);
    const late = Math.max(plan.positions[one], plan.positions[other]);
    if (plan.latestPosition(plan.order[early]) < late) return;
    if (plan.earliestPosition(plan.order[late]) <= early) plan.exchange(early, late);
  }

  /** Moves a task with its ancestors or descendants on its processor, so that no data is cut. */
  private drag(task: number, processor: number, side: Neighbours): void {
    const { pins, positions } = this.plan;
    const home = pins[task];
    const pending = [task];
    for (let next; (next = pending.pop()) !== undefined;) {
      if (pins[next] !== home || positions[next] < this.first || positions[next] >= this.end)
        continue;
      if (!this.pin(next, processor)) continue;
      for (let edge = side.offsets[next]; edge < side.offsets[next + 1]; edge++) {
        pending.push(side.tasks[edge]);
      }
    }
  }

  /** From this task on, its processor and another trade all their tasks. */
  private swapFutures(task: number, other: number): void {
    const { order, positions, pins } = this.plan;
    const home = pins[task];
    for (let at = positions[task]; at < this.end; at++) {
      if (pins[order[at]] === home) this.pin(order[at], other);
      else if (pins[order[at]] === other) this.pin(order[at], home);
    }
  }

  private pin(task: number, processor: number): boolean {
    const fits = processor === ANY || timeOn(this.plan.instance, task, processor) < Infinity;
    if (fits) this.plan.pin(task, processor);
    return fits;
  }

  /** Half the time, that of a task that it exchanges data with. */
  private likelyProcessor(task: number): number {
    const { offsets, tasks } = this.eitherSide();
    const count = offsets[task + 1] - offsets[task];
    return count > 0 && this.random.below(2) === 0
      ? this.placed[tasks[offsets[task] + this.random.below(count)]]
      : this.random.below(this.plan.instance.processorCount);
  }

  private eitherSide(): Neighbours {
    return this.random.below(2) === 0 ? this.plan.instance.inputs : this.plan.instance.outputs;
  }

  private anyTask(): number {
    return this.plan.order[this.first + this.random.below(this.end - this.first)];
  }
}

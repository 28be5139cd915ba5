/**
 * The fast decoder. Each task in turn goes to the end of its processor's queue. That can express
 * any schedule of the processors, and after an edit only the tasks from its position on move.
 */
import type { Transfer } from '@cosyra/timetable';
import { Decoder } from './decoder';
import { ANY, hasUniformNetwork, timeOn, type Instance } from './instance';
import { LinkedNetwork } from './linked-network';
import { findMargins } from './margins';
import { UniformNetwork, type Network } from './network';
import { latenessOf } from './score';

export class ListDecoder extends Decoder {
  private readonly network: Network;
  private readonly hasDeadlines: boolean;
  /** The work of placing a task, and of choosing its processor. */
  private readonly placingWork: number;
  private readonly choosingWork: number;
  /** For each processor, when its last task ends. Hardware is always free. */
  private readonly free: Float64Array;
  /** By position, what a trial has overwritten. */
  private readonly oldProcessors: Int32Array;
  private readonly oldStarts: Float64Array;
  private readonly oldEnds: Float64Array;

  constructor(instance: Instance, margins = findMargins(instance)) {
    super(instance, margins);
    const { taskCount, processorCount, inputs } = instance;
    const isUniform = hasUniformNetwork(instance);
    this.network = isUniform
      ? new UniformNetwork(instance, this.processors, this.ends)
      : new LinkedNetwork(instance, this.processors, this.ends, margins.horizon);
    this.hasDeadlines = instance.deadlines.some(Number.isFinite);
    const degree = inputs.tasks.length / taskCount;
    this.placingWork = 1 + degree * (isUniform ? 0.1 : 2);
    this.choosingWork = processorCount * (isUniform ? 0.15 : this.placingWork);
    this.free = new Float64Array(processorCount);
    this.oldProcessors = new Int32Array(taskCount);
    this.oldStarts = new Float64Array(taskCount);
    this.oldEnds = new Float64Array(taskCount);
  }

  decode(from: number, limit: number): number {
    const { processors, starts, ends, free } = this;
    const { order } = this.plan;
    const { isHardware } = this.instance;
    const { tails, horizon } = this.margins;
    this.network.rewind(from);
    free.fill(0);
    let peak = 0;
    let excess = 0;
    let at = 0;
    // Neither term can fall as tasks are added, so a bad trial ends early.
    for (; at < order.length && peak + excess <= limit; at++) {
      const task = order[at];
      if (at >= from) this.place(task, at);
      const processor = processors[task];
      if (ends[task] > starts[task] && !isHardware[processor]) free[processor] = ends[task];
      if (ends[task] + tails[task] > peak) peak = ends[task] + tails[task];
      excess += this.excess(task, ends[task]);
    }
    this.work += from / 6 + Math.max(0, at - from) * this.placingWork;
    if (peak + excess > limit) {
      this.restore(from, at);
    } else {
      this.network.keep();
      this.makespan = peak;
      // Only data that no link can carry takes until the horizon.
      if (peak >= horizon) this.lateness = Infinity;
      else this.lateness = this.hasDeadlines ? latenessOf(ends, this.instance.deadlines) : 0;
    }
    return peak + excess;
  }

  /** Those on buses. */
  transfers(): Transfer[] {
    return this.network instanceof LinkedNetwork ? this.network.transfers() : [];
  }

  private place(task: number, position: number): void {
    const { processors, starts, ends, instance } = this;
    this.oldProcessors[position] = processors[task];
    this.oldStarts[position] = starts[task];
    this.oldEnds[position] = ends[task];
    const pin = this.plan.pins[task];
    const processor = pin === ANY ? this.chooseProcessor(task) : pin;
    const time = timeOn(instance, task, processor);
    const arrival = this.network.book(task, processor, position);
    processors[task] = processor;
    starts[task] = this.startAfter(arrival, task, processor, time);
    ends[task] = starts[task] + time;
  }

  /** The one that ends the task first and, among those, is left idle for the shortest time. */
  private chooseProcessor(task: number): number {
    const { instance, network, free } = this;
    if (instance.given[task] !== ANY) return instance.given[task];
    network.prepare(task);
    let chosen = 0;
    let earliest = Infinity;
    for (let processor = 0; processor < free.length; processor++) {
      if (processor >= this.openProcessors && earliest < Infinity) break;
      const time = timeOn(instance, task, processor);
      if (time > 0 && free[processor] + time > earliest) continue;
      const end = this.startAfter(network.probe(task, processor), task, processor, time) + time;
      if (end < earliest || (end === earliest && free[processor] > free[chosen])) {
        chosen = processor;
        earliest = end;
      }
    }
    this.work += this.choosingWork;
    return chosen;
  }

  /** A task that takes no time need not wait for its processor. */
  private startAfter(arrival: number, task: number, processor: number, time: number): number {
    const release = this.instance.releases[task];
    const ready = release > arrival ? release : arrival;
    return time > 0 && this.free[processor] > ready ? this.free[processor] : ready;
  }

  private restore(from: number, end: number): void {
    for (let at = from; at < end; at++) {
      const task = this.plan.order[at];
      this.processors[task] = this.oldProcessors[at];
      this.starts[task] = this.oldStarts[at];
      this.ends[task] = this.oldEnds[at];
    }
  }
}

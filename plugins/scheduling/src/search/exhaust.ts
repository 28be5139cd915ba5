/**
 * Tries every schedule of a small graph that could beat a given one, so that the search can stop
 * where the lower bound is out of reach. Tasks are placed in the order of their starts, which meets
 * each schedule without needless waits exactly once. It needs a uniform network and no hardware.
 */
import type { Effort } from './anneal';
import { hasInterchangeableProcessors, timeOn, type Instance } from './instance';
import type { Margins } from './margins';
import { UniformNetwork } from './network';
import type { Solution } from './plan';
import { isLater } from './score';

/** `isFinal` says that no schedule that keeps the deadlines is shorter. */
export type Finding = Solution & { isFinal?: boolean };

export function exhaust(
  instance: Instance,
  margins: Margins,
  known: Solution,
  effort: Pick<Effort, 'work' | 'isStopped'>,
): Finding {
  const tree = new Tree(instance, margins, known, effort.work, effort.isStopped);
  const isComplete = tree.explore(0, 0, -1, 0);
  return { ...tree.best, isFinal: isComplete && tree.best.lateness === 0 };
}

class Tree {
  private readonly order: Int32Array;
  private readonly processors: Int32Array;
  /** Minus infinity until a task is placed, so that the network overlooks its data. */
  private readonly ends: Float64Array;
  private readonly free: Float64Array;
  /** For each task, its inputs from tasks that are not placed. */
  private readonly missing: Int32Array;
  private readonly network: UniformNetwork;
  private readonly isSymmetric: boolean;
  private visits = 0;

  constructor(
    private readonly instance: Instance,
    private readonly margins: Margins,
    public best: Solution,
    private workLeft: number,
    private readonly isStopped: () => boolean,
  ) {
    const { taskCount, processorCount, inputs } = instance;
    this.order = new Int32Array(taskCount);
    this.processors = new Int32Array(taskCount);
    this.ends = new Float64Array(taskCount).fill(-Infinity);
    this.free = new Float64Array(processorCount);
    this.missing = this.order.map((_, task) => inputs.offsets[task + 1] - inputs.offsets[task]);
    this.network = new UniformNetwork(instance, this.processors, this.ends);
    this.isSymmetric = hasInterchangeableProcessors(instance);
  }

  /**
   * The last of `depth` placed tasks starts at `now` and has this topological `rank`; `used` counts
   * the processors up to the last that has a task. Gives false if the work ran out.
   */
  explore(depth: number, now: number, rank: number, used: number): boolean {
    const { instance, ends, free, network } = this;
    if (depth === ends.length) return this.record();
    if (this.workLeft < 0 || (++this.visits % 4096 === 0 && this.isStopped())) return false;
    const open = this.isSymmetric ? Math.min(used + 1, free.length) : free.length;
    if (!this.isPromising(now, open)) return true;
    for (let next = 0; next < ends.length; next++) {
      const task = instance.topological[next];
      if (ends[task] >= 0 || this.missing[task] > 0) continue;
      for (let processor = 0; processor < open; processor++) {
        const time = timeOn(instance, task, processor);
        const wasFree = free[processor];
        const ready = Math.max(instance.releases[task], network.book(task, processor));
        const start = time > 0 ? Math.max(ready, wasFree) : ready;
        this.workLeft--;
        if (start < now || (start === now && next < rank) || !this.isInTime(task, start + time))
          continue;
        this.order[depth] = task;
        this.processors[task] = processor;
        this.setEnd(task, start + time, -1);
        if (time > 0) free[processor] = start + time;
        if (!this.explore(depth + 1, start, next, Math.max(used, processor + 1))) return false;
        free[processor] = wasFree;
        this.setEnd(task, -Infinity, 1);
      }
    }
    return true;
  }

  /** Each task that is left must still fit on some processor, and all their work on all of them. */
  private isPromising(now: number, open: number): boolean {
    const { instance, ends, free, network } = this;
    let load = 0;
    for (let task = 0; task < ends.length; task++) {
      if (ends[task] >= 0) continue;
      load += this.margins.times[task];
      network.prepare(task);
      let earliest = Infinity;
      for (let processor = 0; processor < open; processor++) {
        const time = timeOn(instance, task, processor);
        const start = Math.max(now, network.probe(task, processor), time > 0 ? free[processor] : 0);
        earliest = Math.min(earliest, start + time);
      }
      this.workLeft -= 1 + open / 4;
      if (!this.isInTime(task, earliest)) return false;
    }
    for (const time of free) load += Math.max(now, time);
    return this.wouldWin(load / free.length);
  }

  private isInTime(task: number, end: number): boolean {
    return (
      this.wouldWin(end + this.margins.tails[task]) && !isLater(end, this.instance.deadlines[task])
    );
  }

  private wouldWin(makespan: number): boolean {
    return isLater(this.best.lateness > 0 ? Infinity : this.best.makespan, makespan);
  }

  private setEnd(task: number, end: number, change: number): void {
    const { offsets, tasks } = this.instance.outputs;
    this.ends[task] = end;
    for (let edge = offsets[task]; edge < offsets[task + 1]; edge++)
      this.missing[tasks[edge]] += change;
  }

  private record(): true {
    const makespan = Math.max(...this.ends);
    if (this.wouldWin(makespan)) {
      this.best = {
        lateness: 0,
        makespan,
        order: this.order.slice(),
        processors: this.processors.slice(),
      };
    }
    return true;
  }
}

/** What the search varies: the order in which tasks are placed, and the processors they are held to. */
import { ANY, type Instance } from './instance';
import type { Score } from './score';

/** Decisions from which a decoder makes one schedule. */
export interface Solution extends Score {
  order: Int32Array;
  processors: Int32Array;
}

/** Edits since the last `keep` can be undone: any pins, and one shift or exchange. */
export class Plan {
  /** Every task after its predecessors. */
  readonly order: Int32Array;
  readonly positions: Int32Array;
  /** For each task, a processor or `ANY`. */
  readonly pins: Int32Array;
  /** The first position that an edit bears on; the count of tasks if there is none. */
  firstEdited: number;

  private readonly repinned: Int32Array;
  private readonly oldPins: Int32Array;
  private repinnedCount = 0;
  private movedFrom = 0;
  private movedTo = 0;
  private wasExchange = false;

  constructor(readonly instance: Instance) {
    this.order = new Int32Array(instance.taskCount);
    this.positions = new Int32Array(instance.taskCount);
    this.pins = new Int32Array(instance.taskCount).fill(ANY);
    this.repinned = new Int32Array(instance.taskCount);
    this.oldPins = new Int32Array(instance.taskCount);
    this.firstEdited = instance.taskCount;
    this.setOrder(instance.topological);
  }

  setOrder(order: Int32Array): void {
    this.order.set(order);
    for (let at = 0; at < order.length; at++) this.positions[order[at]] = at;
  }

  /**
   * Sorts a stretch of the order by rising key. A key below a predecessor's is raised to it, and
   * ties keep their order, so every task stays after its predecessors.
   */
  sortBy(keys: Float64Array, first = 0, end = this.order.length): void {
    const { order, positions } = this;
    const { offsets, tasks } = this.instance.inputs;
    for (let at = first; at < end; at++) {
      const task = order[at];
      for (let edge = offsets[task]; edge < offsets[task + 1]; edge++) {
        if (keys[tasks[edge]] > keys[task]) keys[task] = keys[tasks[edge]];
      }
    }
    order.subarray(first, end).sort((a, b) => keys[a] - keys[b] || positions[a] - positions[b]);
    for (let at = first; at < end; at++) positions[order[at]] = at;
  }

  /** The first position that the task could be shifted to. */
  earliestPosition(task: number): number {
    const { offsets, tasks } = this.instance.inputs;
    let last = -1;
    for (let edge = offsets[task]; edge < offsets[task + 1]; edge++) {
      last = Math.max(last, this.positions[tasks[edge]]);
    }
    return last + 1;
  }

  latestPosition(task: number): number {
    const { offsets, tasks } = this.instance.outputs;
    let first = this.order.length;
    for (let edge = offsets[task]; edge < offsets[task + 1]; edge++) {
      first = Math.min(first, this.positions[tasks[edge]]);
    }
    return first - 1;
  }

  /** At most once for a task in one edit. */
  pin(task: number, processor: number): void {
    if (this.pins[task] === processor) return;
    this.repinned[this.repinnedCount] = task;
    this.oldPins[this.repinnedCount++] = this.pins[task];
    this.pins[task] = processor;
    this.firstEdited = Math.min(this.firstEdited, this.positions[task]);
  }

  shift(from: number, to: number): void {
    const { order, positions } = this;
    const task = order[from];
    for (let at = from; at < to; at++) positions[(order[at] = order[at + 1])] = at;
    for (let at = from; at > to; at--) positions[(order[at] = order[at - 1])] = at;
    positions[(order[to] = task)] = to;
    this.noteMove(from, to, false);
  }

  exchange(from: number, to: number): void {
    const { order, positions } = this;
    const task = order[from];
    positions[(order[from] = order[to])] = from;
    positions[(order[to] = task)] = to;
    this.noteMove(from, to, true);
  }

  keep(): void {
    this.repinnedCount = this.movedFrom = this.movedTo = 0;
    this.firstEdited = this.order.length;
  }

  undo(): void {
    for (let at = 0; at < this.repinnedCount; at++) this.pins[this.repinned[at]] = this.oldPins[at];
    if (this.wasExchange) this.exchange(this.movedTo, this.movedFrom);
    else this.shift(this.movedTo, this.movedFrom);
    this.keep();
  }

  private noteMove(from: number, to: number, wasExchange: boolean): void {
    this.movedFrom = from;
    this.movedTo = to;
    this.wasExchange = wasExchange;
    if (from !== to) this.firstEdited = Math.min(this.firstEdited, from, to);
  }
}

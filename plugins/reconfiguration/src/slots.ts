/** The times of every copy of every task and edge, and the reservations that they hold. */
import { costOn, type Interval } from '@cosyra/ir';
import type { ResourceTable } from '@cosyra/timetable';
import { EVERY_MODE, type Part, type Plan } from './plan';

/** The most interruptions of one run. */
const MOST_PAUSES = 32;
/** Shifting a time by hyperperiods rounds it; the judge allows more than this. */
const ROUNDING = 1e-13;

/** A task's run may be in several pieces. Before it is allocated, this is an estimate that holds nothing. */
export interface Slot extends Interval {
  pieces?: Interval[];
  table?: ResourceTable;
  owners?: Map<number, number>;
  /** It holds nothing for now, and waits to be placed again. */
  isLifted?: boolean;
}

export class Slots {
  readonly runs: Slot[];
  readonly transfers: Slot[];
  /** Whether runs keep clear of their later repetitions. Without that, the judge reports the overrun. */
  isRepeatable = true;

  constructor(private readonly plan: Plan) {
    const unplaced = { start: 0, end: 0, isLifted: true };
    this.runs = plan.workload.taskOfRun.map(() => unplaced);
    this.transfers = new Array<Slot>(plan.workload.transferCount).fill(unplaced);
  }

  lift(slots: Slot[], number: number): void {
    const slot = slots[number];
    if (slot.isLifted) return;
    this.plan.journal.set(slots, number, { start: slot.start, end: slot.end, isLifted: true });
    if (!slot.table) return;
    release(slot);
    this.plan.journal.onUndo(() => reserve(slot, number));
  }

  /** The number must be lifted. */
  put(slots: Slot[], number: number, slot: Slot): void {
    this.plan.journal.set(slots, number, slot);
    if (!slot.table) return;
    reserve(slot, number);
    this.plan.journal.onUndo(() => release(slot));
  }

  /** The first gap that holds it whole. Its start is infinite if there is none. */
  whole(ready: number, time: number, { table, owners }: Pick<Slot, 'table' | 'owners'> = {}): Slot {
    const start = table ? this.earliestStart(table, ready, time) : ready;
    return { start, end: start + time, table, owners };
  }

  /** Fills the gaps from `ready` on, and pays the overhead for each pause. Nothing if the task may not be preempted. */
  inPieces(task: number, ready: number, { type, table, owners }: Part): Slot | undefined {
    const { problem, types, hyperperiod = Infinity } = this.plan.workload;
    const overhead =
      costOn(problem.tasks[task], types[type].name)?.preemptionTime ?? types[type].preemptionTime;
    if (overhead === undefined) return undefined;
    const pieces: Interval[] = [];
    let left = problem.time(task, type);
    for (let from = ready; pieces.length <= MOST_PAUSES; from = pieces.at(-1)!.end) {
      // A piece that hardly outlasts its overhead would gain nothing.
      const start = this.earliestStart(
        table!,
        from,
        Math.min(left, Math.max(2 * overhead, left / MOST_PAUSES)),
      );
      const room = this.roomFrom(table!, start);
      if (start === Infinity || room <= start) return undefined;
      const end = Math.min(start + left, room);
      if (this.earliestStart(table!, start, (end - start) * (1 - ROUNDING)) !== start)
        return undefined;
      pieces.push({ start, end });
      if (end - pieces[0].start > hyperperiod) return undefined;
      if (start + left <= room) return { start: pieces[0].start, end, pieces, table, owners };
      left += overhead - (end - start);
    }
    return undefined;
  }

  /** On a device with several modes: the first time with room for a reboot on either side. */
  inMode(task: number, ready: number, time: number, { tenants, reboots }: Part): Slot {
    const { workload, modeOf } = this.plan;
    const { hyperperiod } = workload;
    const [own, loading] = [modeOf[task], reboots.get(modeOf[task])];
    const barred: Interval[] = [];
    for (const { cluster, mode } of loading === undefined ? [] : tenants) {
      if (mode === own || mode === EVERY_MODE) continue;
      for (const { start, end } of this.runsOf(cluster.tasks))
        barred.push({ start: start - reboots.get(mode)! - time, end: end + loading! });
    }
    const noise = ROUNDING * (ready + (hyperperiod ?? 0));
    // Without repetitions, every mode but the first must be loaded before it can run.
    let start =
      hyperperiod || own === reboots.keys().next().value ? ready : Math.max(ready, loading ?? 0);
    for (let before = -1; before !== start;) {
      before = start;
      for (const bar of barred) {
        const shift = hyperperiod
          ? Math.floor((start - bar.start - noise) / hyperperiod) * hyperperiod
          : 0;
        if (bar.start + shift + noise < start && start < bar.end + shift - noise)
          start = bar.end + shift;
      }
      if (start > ready + (hyperperiod ?? Infinity)) return { start: Infinity, end: Infinity };
    }
    return { start, end: start + time };
  }

  /** Those that are placed. */
  runsOf(tasks: number[]): Slot[] {
    const { workload } = this.plan;
    const placed: Slot[] = [];
    for (const task of tasks) {
      for (let copy = 0; copy < workload.copies(task); copy++) {
        const slot = this.runs[workload.firstRun[task] + copy];
        if (!slot.isLifted) placed.push(slot);
      }
    }
    return placed;
  }

  /** When the next reservation begins, be it of this repetition or of the next. */
  private roomFrom(table: ResourceTable, start: number): number {
    const { hyperperiod } = this.plan.workload;
    const next = (shift: number) => (table.firstAfter(start - shift)?.start ?? Infinity) + shift;
    return Math.min(next(0), hyperperiod ? next(hyperperiod) : Infinity);
  }

  private earliestStart(table: ResourceTable, ready: number, time: number): number {
    const { hyperperiod } = this.plan.workload;
    return hyperperiod && this.isRepeatable
      ? table.earliestRepeatableStart(ready, time, hyperperiod)
      : table.earliestStart(ready, time);
  }
}

function reserve(slot: Slot, number: number): void {
  for (const { start, end } of slot.pieces ?? [slot]) {
    slot.table!.reserve(start, end);
    if (end > start) slot.owners?.set(start, number);
  }
}

function release(slot: Slot): void {
  for (const { start, end } of slot.pieces ?? [slot]) {
    slot.table!.cancel(start, end);
    if (end > start) slot.owners?.delete(start);
  }
}

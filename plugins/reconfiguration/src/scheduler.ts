/**
 * CRUSADE's inner loop: a static schedule that follows each change of the plan. Only what has moved
 * is placed again, and then what that delays. Tasks that are not yet allocated take the times that
 * a processor and links of their own would give them, which is the finish-time estimation.
 */
import {
  isLater,
  type Implementation,
  type Reboot,
  type ScheduledTask,
  type ScheduledTransfer,
} from '@cosyra/ir';
import { Heap } from '@cosyra/solvers';
import { taskEntry, transferEntry } from '@cosyra/timetable';
import { modeName, type Names } from './names';
import { EVERY_MODE, type Part, type Plan } from './plan';
import { Slots, type Slot } from './slots';

/** Judges the changes to a plan. It records its own changes in the plan's journal. */
export interface InnerScheduler {
  /** How much later than before the plan's changes make it miss a deadline. It may stop once that is above `most`. */
  follow(most: number): number | Promise<number>;
  /** Called after each commit, with the graphs that have changed. */
  settle(graphs: Iterable<number>): void;
  finish(names: Names): Implementation | Promise<Implementation>;
}

export class PriorityScheduler implements InnerScheduler {
  readonly slots: Slots;
  /** For each task, within its period: the end after which some deadline is missed. */
  private readonly latestEnds: Float64Array;
  private readonly levels: Float64Array;
  private waiting = new Heap<number>((a, b) => a - b);
  /** A run is preempted at most once for each change, so that two cannot displace each other for ever. */
  private readonly victims = new Set<number>();

  /** `guesses` has the delay of each edge until it is allocated. */
  constructor(
    private readonly plan: Plan,
    private readonly guesses: number[],
    private readonly preempts: boolean,
  ) {
    const { problem, orders } = plan.workload;
    this.slots = new Slots(plan);
    this.levels = new Float64Array(problem.tasks.length);
    this.latestEnds = new Float64Array(problem.tasks.length);
    for (const task of problem.tasks.keys()) plan.movedTasks.add(task);
    this.follow(Infinity);
    plan.commit();
    this.settle(orders.keys());
  }

  settle(graphs: Iterable<number>): void {
    const { workload } = this.plan;
    for (const graph of graphs) {
      workload.findLevels(
        graph,
        this.levels,
        (task) => this.timeOf(task),
        (edge) => this.delayOf(edge),
      );
      for (const task of workload.orders[graph])
        this.latestEnds[task] = this.timeOf(task) - this.levels[task];
    }
  }

  follow(most: number): number {
    const { workload, movedTasks, movedEdges } = this.plan;
    const { slots } = this;
    this.waiting = new Heap<number>((a, b) => a - b);
    this.victims.clear();
    for (const edge of movedEdges) {
      const task = workload.precedence.targets[edge];
      for (let copy = 0; copy < workload.copies(task); copy++)
        slots.lift(slots.transfers, workload.firstTransfer[edge] + copy);
      this.wake(task);
    }
    for (const task of movedTasks) {
      for (let copy = 0; copy < workload.copies(task); copy++)
        slots.lift(slots.runs, workload.firstRun[task] + copy);
      this.wake(task);
    }
    let lateness = 0;
    const watched: number[] = [];
    while (this.waiting.size > 0 && lateness <= most && lateness < Infinity) {
      const run = this.waiting.pop();
      if (this.waiting.peek() === run) continue;
      lateness = Math.max(lateness, this.visit(run));
      if (workload.watches[workload.taskOfRun[run]].length > 0) watched.push(run);
    }
    return lateness > most
      ? lateness
      : watched.reduce((worst, run) => Math.max(worst, this.detectionDelay(run)), lateness);
  }

  finish(names: Names): Implementation {
    const { workload, partOf, wireOf, parts } = this.plan;
    const { problem } = workload;
    const tasks = workload.taskOfRun.map((task, run): ScheduledTask => {
      const { start, end, pieces = [] } = this.slots.runs[run];
      const instance = run - workload.firstRun[task];
      const pauses = pieces
        .slice(1)
        .map((piece, at) => ({ start: pieces[at].end, end: piece.start }));
      return {
        ...taskEntry(problem, task, 0, start, end),
        processor: names.get(partOf[task]!)!,
        ...(instance > 0 && { instance }),
        ...(pauses.length > 0 && { pauses }),
      };
    });
    const transfers: ScheduledTransfer[] = [];
    wireOf.forEach((wire, edge) => {
      for (
        let instance = 0;
        wire && instance < workload.copies(workload.precedence.sources[edge]);
        instance++
      ) {
        const { start, end } = this.slots.transfers[workload.firstTransfer[edge] + instance];
        transfers.push({
          ...transferEntry(problem, { edge, link: 0, start, end }, wire.name ?? names.get(wire)),
          ...(instance > 0 && { instance }),
        });
      }
    });
    const reboots = parts.flatMap((part) => this.rebootsOf(part, names.get(part)!));
    return {
      tasks,
      ...(transfers.length > 0 && { transfers }),
      ...(reboots.length > 0 && { reboots }),
    };
  }

  private timeOf(task: number): number {
    return (
      this.plan.timeOf(task) ??
      this.plan.workload.problem.time(task, this.plan.clustering.clusterOf[task]!.types[0])
    );
  }

  private delayOf(edge: number): number {
    return this.plan.delayOf(edge) ?? this.guesses[edge];
  }

  private wake(task: number): void {
    const { workload } = this.plan;
    for (let copy = 0; copy < workload.copies(task); copy++)
      this.waiting.push(workload.firstRun[task] + copy);
  }

  /** The latest end that makes no deadline later than it is already. */
  private dueOf(run: number): number {
    const { workload } = this.plan;
    const task = workload.taskOfRun[run];
    return Math.max(
      workload.offset(task, run - workload.firstRun[task]) + this.latestEnds[task],
      this.slots.runs[run].end,
    );
  }

  /** Places a run again unless its slot still does, and tells how late that makes it. */
  private visit(run: number): number {
    const { slots } = this;
    const { precedence, firstRun, taskOfRun } = this.plan.workload;
    const task = taskOfRun[run];
    const ready = this.gatherInputs(task, run - firstRun[task]);
    const old = slots.runs[run];
    if (ready === Infinity) return Infinity;
    if (!old.isLifted && old.start >= ready) return 0;
    slots.lift(slots.runs, run);
    const due = this.dueOf(run);
    const slot = this.findSlot(run, ready, due);
    if (slot.end === Infinity) return Infinity;
    slots.put(slots.runs, run, slot);
    if (slot.end > old.end)
      for (const edge of precedence.edgesFrom(task))
        this.waiting.push(firstRun[precedence.targets[edge]] + run - firstRun[task]);
    return isLater(slot.end, due) ? slot.end - due : 0;
  }

  /** Also moves the transfers that no longer follow their senders. */
  private gatherInputs(task: number, copy: number): number {
    const { slots } = this;
    const { workload, wireOf } = this.plan;
    const { precedence, firstRun, firstTransfer } = workload;
    let ready = workload.offset(task, copy) + workload.problem.release(task);
    for (const edge of precedence.edgesInto(task)) {
      const sent = slots.runs[firstRun[precedence.sources[edge]] + copy].end;
      const transfer = firstTransfer[edge] + copy;
      if (
        wireOf[edge] &&
        (slots.transfers[transfer].isLifted || slots.transfers[transfer].start < sent)
      ) {
        slots.lift(slots.transfers, transfer);
        const slot = slots.whole(sent, this.delayOf(edge), wireOf[edge]);
        if (slot.end === Infinity) return Infinity;
        slots.put(slots.transfers, transfer, slot);
      }
      ready = Math.max(
        ready,
        wireOf[edge] ? slots.transfers[transfer].end : sent + this.delayOf(edge),
      );
    }
    return ready;
  }

  /** Preemption is the last resort: only for a run that would otherwise be late. */
  private findSlot(run: number, ready: number, due: number): Slot {
    const { slots } = this;
    const task = this.plan.workload.taskOfRun[run];
    const [part, time] = [this.plan.partOf[task], this.timeOf(task)];
    if (part?.reboots.size) return slots.inMode(task, ready, time, part);
    const whole = slots.whole(ready, time, part);
    if (
      !part?.table ||
      !this.preempts ||
      (whole.end < Infinity && !isLater(whole.end, due)) ||
      isLater(ready + time, due)
    )
      return whole;
    const pieces = slots.inPieces(task, ready, part);
    if (pieces && !isLater(pieces.end, due)) return pieces;
    return this.displace(part, ready, time, due) ? slots.whole(ready, time, part) : whole;
  }

  /** Lifts the run that is in the way, if it has the time to spare. It then goes around the urgent one. */
  private displace({ table, owners }: Part, ready: number, time: number, due: number): boolean {
    const held = table!.firstAfter(ready);
    const victim = held && owners.get(held.start)!;
    if (victim === undefined || this.victims.has(victim)) return false;
    const spare = this.dueOf(victim) - this.slots.runs[victim].end;
    if (!(spare >= time && spare > due - ready - time)) return false;
    this.victims.add(victim);
    this.slots.lift(this.slots.runs, victim);
    this.waiting.push(victim);
    return true;
  }

  private detectionDelay(run: number): number {
    const { firstRun, taskOfRun, watches, problem } = this.plan.workload;
    const endOf = (task: number) =>
      this.slots.runs[firstRun[task] + run - firstRun[taskOfRun[run]]].end;
    return watches[taskOfRun[run]].reduce((worst, { task, check }) => {
      const due = endOf(task) + problem.tasks[task].detectionTime!;
      return isLater(endOf(check), due) ? Math.max(worst, endOf(check) - due) : worst;
    }, 0);
  }

  /** A reboot task stands just ahead of each run that follows another mode's, also around the hyperperiod. */
  private rebootsOf(part: Part, processor: string): Reboot[] {
    const { hyperperiod } = this.plan.workload;
    const turns = (part.reboots.size > 0 ? part.tenants : [])
      .filter(({ mode }) => mode !== EVERY_MODE)
      .flatMap(({ cluster, mode }) =>
        this.slots
          .runsOf(cluster.tasks)
          .map(({ start }) => ({ mode, start: start % (hyperperiod ?? Infinity) })),
      )
      .sort((a, b) => a.start - b.start);
    // Without repetitions, the device begins in the mode that is listed first.
    const initial = hyperperiod ? turns.at(-1)?.mode : part.reboots.keys().next().value;
    return turns.flatMap(({ mode, start }, at) => {
      if (mode === (turns[at - 1]?.mode ?? initial)) return [];
      const time = part.reboots.get(mode)!;
      const end = hyperperiod && start < time ? start + hyperperiod : Math.max(start, time);
      return { processor, mode: modeName(part, mode), start: end - time, end };
    });
  }
}

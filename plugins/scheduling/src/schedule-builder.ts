/**
 * Builds a schedule one task at a time, as list schedulers do. Tasks and transfers go into the
 * earliest gap that holds them. A task's inputs take their links in the order in which they are
 * ready, each on the link that delivers it first.
 */
import { CheckError, type Implementation, type ScheduledTransfer } from '@cosyra/ir';
import { Timetable } from '@cosyra/solvers';
import type { SchedulingProblem } from './problem';

interface Transfer {
  edge: number;
  link: number;
  start: number;
  end: number;
}

/** Where and when a task could run, given what is placed so far. */
export interface Placement {
  task: number;
  processor: number;
  start: number;
  end: number;
  /** Those on buses alone; an ideal link needs no reservation. */
  transfers: Transfer[];
}

export class ScheduleBuilder {
  private readonly processorOf: Int32Array;
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private readonly transfers = new Map<number, Transfer>();
  private readonly processorTables: Timetable[];
  private readonly busTables: (Timetable | undefined)[];

  constructor(private readonly problem: SchedulingProblem) {
    this.processorOf = new Int32Array(problem.tasks.length).fill(-1);
    this.starts = new Float64Array(problem.tasks.length);
    this.ends = new Float64Array(problem.tasks.length);
    this.processorTables = problem.processors.map(() => new Timetable());
    this.busTables = problem.links.map(({ isBus }) => (isBus ? new Timetable() : undefined));
  }

  /** The placement that ends first, on the first such processor. Predecessors must be placed. */
  earliestFinish(task: number): Placement {
    const { precedence, processors, tasks } = this.problem;
    const readyAt = (edge: number) => this.ends[precedence.sources[edge]];
    const inputs = [...precedence.edgesInto(task)].sort((a, b) => readyAt(a) - readyAt(b));
    let best: Placement | undefined;
    for (let processor = 0; processor < processors.length; processor++) {
      best = this.tryProcessor(task, processor, inputs, best?.end ?? Infinity) ?? best;
    }
    if (best) return best;
    throw new CheckError(
      `no processor that can run task '${tasks[task].name}' has links to all those that its ` +
        "predecessors were placed on; add a link, or give the predecessors a 'processor'",
      tasks[task].location,
    );
  }

  place({ task, processor, start, end, transfers }: Placement): void {
    this.processorOf[task] = processor;
    this.starts[task] = start;
    this.ends[task] = end;
    this.processorTables[processor].reserve(start, end);
    for (const transfer of transfers) {
      this.busTables[transfer.link]!.reserve(transfer.start, transfer.end);
      this.transfers.set(transfer.edge, transfer);
    }
  }

  /** Every task must be placed. */
  finish(): Implementation {
    const tasks = this.problem.tasks.map(({ name }, task) => ({
      ...this.graphField(task),
      task: name,
      processor: this.problem.processors[this.processorOf[task]],
      start: this.starts[task],
      end: this.ends[task],
    }));
    return this.transfers.size === 0 ? { tasks } : { tasks, transfers: this.listTransfers() };
  }

  /** Gives nothing unless the task would end before `limit`. Leaves the timetables as they were. */
  private tryProcessor(
    task: number,
    processor: number,
    inputs: number[],
    limit: number,
  ): Placement | undefined {
    const time = this.problem.time(task, processor);
    const transfers: Transfer[] = [];
    let ready = this.problem.release(task);
    for (const edge of inputs) {
      if (ready + time >= limit) break;
      ready = Math.max(ready, this.deliver(edge, processor, transfers));
    }
    for (const { link, start, end } of transfers) this.busTables[link]!.cancel(start, end);
    if (ready + time >= limit) return undefined;
    const start = this.processorTables[processor].earliestStart(ready, time);
    const end = start + time;
    return end < limit ? { task, processor, start, end, transfers } : undefined;
  }

  /** When an edge's data can be at a processor. If that takes a bus, reserves it in `transfers`. */
  private deliver(edge: number, processor: number, transfers: Transfer[]): number {
    const { precedence, volumes, links, linksAt } = this.problem;
    const sender = this.processorOf[precedence.sources[edge]];
    const ready = this.ends[precedence.sources[edge]];
    if (sender === processor || volumes[edge] === 0) return ready;

    let arrival = Infinity;
    let onBus: Transfer | undefined;
    for (const link of linksAt[processor]) {
      const { members, latency, bandwidth, isBus } = links[link];
      if (!members[sender]) continue;
      const time = latency + volumes[edge] / bandwidth;
      const start = this.busTables[link]?.earliestStart(ready, time) ?? ready;
      const end = start + time;
      // On a tie an ideal link wins, since it holds up nothing else.
      if (isBus ? end >= arrival : end > arrival) continue;
      arrival = end;
      onBus = isBus ? { edge, link, start, end } : undefined;
    }
    if (onBus) {
      this.busTables[onBus.link]!.reserve(onBus.start, onBus.end);
      transfers.push(onBus);
    }
    return arrival;
  }

  private listTransfers(): ScheduledTransfer[] {
    const { precedence, tasks, links } = this.problem;
    const listed: ScheduledTransfer[] = [];
    tasks.forEach(({ name }, task) => {
      const edgesTo = new Map<number, number>();
      for (const edge of precedence.edgesFrom(task)) {
        const target = precedence.targets[edge];
        const ordinal = edgesTo.get(target) ?? 0;
        edgesTo.set(target, ordinal + 1);
        const transfer = this.transfers.get(edge);
        if (!transfer) continue;
        listed.push({
          ...this.graphField(task),
          from: name,
          to: tasks[target].name,
          ...(ordinal > 0 && { ordinal }),
          route: [links[transfer.link].name],
          start: transfer.start,
          end: transfer.end,
        });
      }
    });
    return listed;
  }

  private graphField(task: number): { graph?: string } {
    const { graphOf } = this.problem;
    return graphOf[0] === graphOf.at(-1) ? {} : { graph: graphOf[task].name };
  }
}

/**
 * The timetable engine: builds a schedule one task at a time, valid for every feature of the model.
 * Tasks and transfers go into the earliest gap that holds them. A task's inputs take their links in
 * the order in which they are ready, each on the link that delivers it first.
 *
 * Work that no path has together shares slots. A periodic schedule keeps clear of its own
 * repetitions for as long as that is possible.
 */
import { CheckError, type Implementation } from '@cosyra/ir';
import type { Guard, Guarding } from './conditions';
import { taskEntry, transferEntry } from './entries';
import type { SchedulingProblem } from './problem';
import { MOST_LAPS, ResourceTable } from './resource-table';
import type { NetworkRoute } from './routes';

export interface Transfer {
  edge: number;
  link: number;
  start: number;
  end: number;
  /** On a network. */
  route?: NetworkRoute;
}

/** Where and when a task could run, given what is placed so far. */
export interface Placement {
  task: number;
  processor: number;
  start: number;
  end: number;
  /** Those on buses and networks; an ideal link needs no reservation. */
  transfers: Transfer[];
}

export interface BuildPolicy {
  /** Puts work after all that its resource has so far, and not into gaps. */
  appends?: boolean;
  /** What excludes what; the problem's own guards if absent. */
  guarding?: Guarding;
}

/**
 * Decodes a priority order, with every task after its predecessors, into a valid schedule. A task
 * goes to its processor in `mapping`. Where that is -1, or cannot take it, it goes where it ends first.
 */
export function scheduleInOrder(
  problem: SchedulingProblem,
  order: Iterable<number>,
  mapping?: ArrayLike<number>,
): ScheduleBuilder {
  const builder = new ScheduleBuilder(problem);
  for (const task of order) {
    const processor = mapping?.[task] ?? -1;
    const held = processor < 0 ? undefined : builder.placementOn(task, processor);
    builder.place(held ?? builder.earliestFinish(task));
  }
  return builder;
}

export class ScheduleBuilder {
  /** For each task; -1 until it is placed. */
  readonly processorOf: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Those on buses and networks, by edge. */
  readonly transfers = new Map<number, Transfer>();
  /** A resource that does any number of things at once has no table. */
  private readonly processorTables: (ResourceTable | undefined)[];
  /** For each link: one table for a bus, and for a network one for each channel, made when needed. */
  private readonly linkTables: ResourceTable[][];
  private readonly guarding: Guarding;
  /** Dropped once a task fits into no repeatable gap; the judge then reports the overrun. */
  private hyperperiod?: number;

  constructor(
    private readonly problem: SchedulingProblem,
    private readonly policy: BuildPolicy = {},
  ) {
    this.processorOf = new Int32Array(problem.tasks.length).fill(-1);
    this.starts = new Float64Array(problem.tasks.length);
    this.ends = new Float64Array(problem.tasks.length);
    this.processorTables = problem.isHardware.map((parallel) =>
      parallel ? undefined : new ResourceTable(),
    );
    this.linkTables = problem.links.map(({ isBus }) => (isBus ? [new ResourceTable()] : []));
    this.guarding = policy.guarding ?? problem.conditions.guards();
    this.hyperperiod = policy.appends ? undefined : problem.hyperperiod;
  }

  /** False once a periodic schedule may clash with its own repetitions. */
  get isRepeatable(): boolean {
    return this.hyperperiod === this.problem.hyperperiod;
  }

  /** The placement that ends first, on the first such processor. Predecessors must be placed. */
  earliestFinish(task: number): Placement {
    const { processors, tasks } = this.problem;
    const inputs = this.inputsOf(task);
    let best: Placement | undefined;
    for (let processor = 0; processor < processors.length; processor++) {
      best = this.tryProcessor(task, processor, inputs, best?.end ?? Infinity) ?? best;
    }
    if (best) return best;
    if (this.hyperperiod !== undefined) {
      this.hyperperiod = undefined;
      return this.earliestFinish(task);
    }
    throw new CheckError(
      `no processor that can run task '${tasks[task].name}' has links to all those that its ` +
        "predecessors were placed on; add a link, or give the predecessors a 'processor'",
      tasks[task].location,
    );
  }

  /** Nothing if the processor cannot run the task, or its inputs cannot get there. `time` replaces its own. */
  placementOn(task: number, processor: number, time?: number): Placement | undefined {
    return this.tryProcessor(task, processor, this.inputsOf(task), Infinity, time);
  }

  place({ task, processor, start, end, transfers }: Placement): void {
    this.processorOf[task] = processor;
    this.starts[task] = start;
    this.ends[task] = end;
    this.processorTables[processor]?.reserve(start, end, this.guarding.ofTask[task]);
    for (const transfer of transfers) {
      this.reserve(transfer);
      this.transfers.set(transfer.edge, transfer);
    }
  }

  /** Every task must be placed. */
  finish(): Implementation {
    const { problem, processorOf, starts, ends } = this;
    const tasks = problem.tasks.map((_, task) =>
      taskEntry(problem, task, processorOf[task], starts[task], ends[task]),
    );
    const transfers = [...this.transfers.values()]
      .sort((a, b) => a.edge - b.edge)
      .map((transfer) => transferEntry(problem, transfer));
    return transfers.length === 0 ? { tasks } : { tasks, transfers };
  }

  private inputsOf(task: number): number[] {
    const { precedence } = this.problem;
    const readyAt = (edge: number) => this.ends[precedence.sources[edge]];
    return [...precedence.edgesInto(task)].sort((a, b) => readyAt(a) - readyAt(b));
  }

  /** Gives nothing unless the task would end before `limit`. Leaves the timetables as they were. */
  private tryProcessor(
    task: number,
    processor: number,
    inputs: number[],
    limit: number,
    time = this.problem.time(task, processor),
  ): Placement | undefined {
    const transfers: Transfer[] = [];
    let ready = this.problem.release(task);
    for (const edge of inputs) {
      if (ready + time >= limit) break;
      ready = Math.max(ready, this.deliver(edge, processor, transfers));
    }
    for (const { edge, link, route, start, end } of transfers) {
      for (const table of this.tablesOf(link, route))
        table.cancel(start, end, this.guarding.ofEdge[edge]);
    }
    if (ready + time >= limit) return undefined;
    const start = this.fit(
      this.processorTables[processor],
      ready,
      time,
      this.guarding.ofTask[task],
    );
    const end = start + time;
    return end < limit ? { task, processor, start, end, transfers } : undefined;
  }

  /** When an edge's data can be at a processor. If that holds a link, reserves it in `transfers`. */
  private deliver(edge: number, processor: number, transfers: Transfer[]): number {
    const { precedence, volumes, links, linksAt, givenLinks } = this.problem;
    const sender = this.processorOf[precedence.sources[edge]];
    const ready = this.ends[precedence.sources[edge]];
    if (sender === processor || volumes[edge] === 0) return ready;

    let arrival = Infinity;
    let held: Transfer | undefined;
    for (const link of linksAt[processor]) {
      const { members, isBus, routes } = links[link];
      if (!members[sender] || (givenLinks[edge] >= 0 && givenLinks[edge] !== link)) continue;
      const time = this.problem.transferTime(edge, link);
      const route = routes?.between(sender, processor);
      const start = this.fitAll(
        this.tablesOf(link, route),
        ready,
        time,
        this.guarding.ofEdge[edge],
      );
      const end = start + time;
      // On a tie an ideal link wins, since it holds up nothing else.
      const holds = isBus || route !== undefined;
      if (holds ? end >= arrival : end > arrival) continue;
      arrival = end;
      held = holds ? { edge, link, start, end, route } : undefined;
    }
    if (held) {
      this.reserve(held);
      transfers.push(held);
    }
    return arrival;
  }

  private fit(
    table: ResourceTable | undefined,
    ready: number,
    time: number,
    guard?: Guard,
  ): number {
    if (!table) return ready;
    if (this.policy.appends) return Math.max(ready, table.available(guard));
    return this.hyperperiod === undefined
      ? table.earliestStart(ready, time, guard)
      : table.earliestRepeatableStart(ready, time, this.hyperperiod, guard);
  }

  /** The earliest gap that all the tables have in common. */
  private fitAll(tables: ResourceTable[], ready: number, time: number, guard?: Guard): number {
    // Periodic tables could put one another off for ever.
    const limit = ready + MOST_LAPS * (this.hyperperiod ?? Infinity);
    let start = ready;
    for (let at = 0, agreed = 0; agreed < tables.length; at = (at + 1) % tables.length) {
      const next = this.fit(tables[at], start, time, guard);
      if (next >= limit) return Infinity;
      agreed = next === start ? agreed + 1 : 1;
      start = next;
    }
    return start;
  }

  private tablesOf(link: number, route?: NetworkRoute): ResourceTable[] {
    const tables = this.linkTables[link];
    return route?.channels.map((channel) => (tables[channel] ??= new ResourceTable())) ?? tables;
  }

  private reserve({ edge, link, route, start, end }: Transfer): void {
    for (const table of this.tablesOf(link, route))
      table.reserve(start, end, this.guarding.ofEdge[edge]);
  }
}

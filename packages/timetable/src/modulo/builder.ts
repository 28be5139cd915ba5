/**
 * Builds a modulo schedule one task at a time. Every reservation holds in all periods, and an edge
 * with a distance is routed when the second of its tasks is placed. Conditions are taken at their
 * worst: every task gets a slot of its own.
 */
import type { Implementation } from '@cosyra/ir';
import type { Digraph } from '@cosyra/solvers';
import { taskEntry, transferEntry } from '../entries';
import type { SchedulingProblem } from '../problem';
import type { Placement, Transfer } from '../schedule-builder';
import { dependenceGraph } from './bounds';
import { ModuloTable } from './table';

export interface ModuloPlacement extends Placement {
  /** Tasks that are already placed and would get its data too late, and by how much. */
  overdue: { task: number; by: number }[];
}

const ROUNDING = 1e-13;

export class ModuloBuilder {
  /** For each task; nothing until it is placed. */
  readonly placed: (ModuloPlacement | undefined)[];
  private readonly processorTables: ModuloTable[];
  private readonly linkTables: ModuloTable[][];

  /** `packs` is as for a `ModuloTable`. */
  constructor(
    readonly problem: SchedulingProblem,
    readonly period: number,
    private readonly packs = false,
    private readonly graph: Digraph = dependenceGraph(problem),
  ) {
    this.placed = problem.tasks.map(() => undefined);
    this.processorTables = problem.processors.map(() => new ModuloTable(period));
    this.linkTables = problem.links.map(({ isBus }) => (isBus ? [new ModuloTable(period)] : []));
  }

  loadOf(processor: number): number {
    return this.processorTables[processor].load;
  }

  /**
   * Nothing if the task or one of its transfers finds no room. Its predecessors within the
   * iteration must be placed. `time` replaces the task's own, as a lower voltage would.
   */
  placementOn(
    task: number,
    processor: number,
    floor = 0,
    time = this.problem.time(task, processor),
  ): ModuloPlacement | undefined {
    const { problem, graph, placed, period } = this;
    const table = problem.isHardware[processor] ? undefined : this.processorTables[processor];
    if (time === Infinity || (table && table.load + time > period * (1 + ROUNDING)))
      return undefined;
    const transfers: Transfer[] = [];
    let ready = Math.max(floor, problem.release(task));
    for (const edge of graph.edgesInto(task)) {
      const sender = placed[graph.sources[edge]];
      if (!sender) continue;
      const arrival = this.deliver(edge, sender.processor, processor, sender.end, transfers);
      ready = Math.max(ready, arrival - problem.endsOf(edge).laps * period);
    }
    const start = table && ready < Infinity ? table.earliestStart(ready, time, this.packs) : ready;
    const placement: ModuloPlacement = {
      task,
      processor,
      start,
      end: start + time,
      transfers,
      overdue: [],
    };
    const fits = start < Infinity && this.feedBack(placement);
    for (const transfer of transfers) this.hold(transfer, 'cancel');
    return fits ? placement : undefined;
  }

  place(placement: ModuloPlacement): void {
    this.placed[placement.task] = placement;
    this.occupy(placement, 'reserve');
  }

  /** Tasks that share an edge must be removed in the opposite order to that of their placing. */
  remove(task: number): void {
    this.occupy(this.placed[task]!, 'cancel');
    this.placed[task] = undefined;
  }

  /** Every task must be placed, with nothing overdue. */
  finish(): Implementation {
    const { problem, period } = this;
    const placed = this.placed as ModuloPlacement[];
    const transfers = placed.flatMap((each) => each.transfers).sort((a, b) => a.edge - b.edge);
    return {
      ...(problem.graphOf.every(({ instance }) => instance === 0) && { period }),
      tasks: placed.map(({ task, processor, start, end }) =>
        taskEntry(problem, task, processor, start, end),
      ),
      ...(transfers.length > 0 && {
        transfers: transfers.map((each) => transferEntry(problem, each)),
      }),
    };
  }

  /** Sends the task's data to later iterations of those already placed. False if it finds no way. */
  private feedBack(placement: ModuloPlacement): boolean {
    const { task, processor, end, transfers, overdue } = placement;
    for (const edge of this.graph.edgesFrom(task)) {
      const target = this.graph.targets[edge];
      const receiver = target === task ? placement : this.placed[target];
      if (!receiver) continue;
      const arrival = this.deliver(edge, processor, receiver.processor, end, transfers);
      const due = receiver.start + this.problem.endsOf(edge).laps * this.period;
      if (arrival === Infinity) return false;
      if (arrival > due * (1 + ROUNDING)) overdue.push({ task: target, by: arrival - due });
    }
    return true;
  }

  /** When an edge's data can arrive. If that holds a link, reserves it in `transfers`. */
  private deliver(
    edge: number,
    sender: number,
    receiver: number,
    ready: number,
    transfers: Transfer[],
  ): number {
    const { volumes, links, linksAt, givenLinks } = this.problem;
    if (sender === receiver || volumes[edge] === 0) return ready;
    let best: Transfer | undefined;
    for (const link of linksAt[receiver]) {
      if (!links[link].members[sender] || (givenLinks[edge] >= 0 && givenLinks[edge] !== link))
        continue;
      const time = this.problem.transferTime(edge, link);
      const route = links[link].routes?.between(sender, receiver);
      const start = this.commonGap(this.tablesOf({ link, route }), ready, time);
      if (start + time < (best?.end ?? Infinity))
        best = { edge, link, start, end: start + time, route };
    }
    if (best && (best.route || links[best.link].isBus)) {
      this.hold(best, 'reserve');
      transfers.push(best);
    }
    return best?.end ?? Infinity;
  }

  private commonGap(tables: ModuloTable[], ready: number, time: number): number {
    if (tables.length === 1) return tables[0].earliestStart(ready, time, this.packs);
    for (let start = ready; start <= ready + this.period;) {
      const latest = Math.max(start, ...tables.map((table) => table.earliestStart(start, time)));
      if (latest === start) return start;
      start = latest;
    }
    return Infinity;
  }

  private tablesOf({ link, route }: Pick<Transfer, 'link' | 'route'>): ModuloTable[] {
    const tables = this.linkTables[link];
    return route
      ? route.channels.map((channel) => (tables[channel] ??= new ModuloTable(this.period)))
      : tables;
  }

  private occupy(
    { processor, start, end, transfers }: Placement,
    deed: 'reserve' | 'cancel',
  ): void {
    if (!this.problem.isHardware[processor]) this.processorTables[processor][deed](start, end);
    for (const transfer of transfers) this.hold(transfer, deed);
  }

  private hold(transfer: Transfer, deed: 'reserve' | 'cancel'): void {
    for (const table of this.tablesOf(transfer)) table[deed](transfer.start, transfer.end);
  }
}

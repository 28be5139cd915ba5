/**
 * A valid schedule as a fixed order: a node for each stretch of work, and an arc for all that it
 * waits for, be that data or a processor, a bus or a channel. Any times that keep the arcs are valid.
 */
import {
  EnergyPrices,
  executionTime,
  graphDeadline,
  horizonOf,
  isLater,
  levelCount,
  piecesOf,
  queuesOf,
  timeAtLevel,
} from '@cosyra/ir';
import type { Application, ProcessorType, Run, ScheduleEvaluation, TaskRun } from '@cosyra/ir';

export interface Node {
  /** A task, a piece of a preempted one, a transfer or a broadcast. */
  run: Run;
  release: number;
  due: number;
  group: number;
  /** For each level that its group may take. */
  times: number[];
}

/** `to` starts no sooner than `from` ends, less `lead`, plus `switchTime` if their levels differ. */
export interface Arc {
  from: number;
  to: number;
  lead: number;
  switchTime: number;
}

/** Nodes that share a level: one task, or alternatives that share a slot. */
export interface Group {
  nodes: number[];
  /** The level that it has in the given schedule. */
  level: number;
  /** For each level; infinite where it is barred. */
  energies: number[];
}

/** Groups that follow one another on a processor. */
export interface Handover {
  from: number;
  to: number;
  energy: number;
}

export class FixedOrder {
  /** By their given starts. */
  readonly nodes: Node[];
  readonly arcs: Arc[] = [];
  readonly groups: Group[] = [];
  readonly handovers: Handover[] = [];
  /** The nodes of each entry, or of an implied transfer. */
  private readonly nodesOf = new Map<object, number[]>();
  private readonly typeOf: Map<string, ProcessorType>;
  private readonly horizon: number;

  /** The evaluation must list its dependences. With `idle`, running longer saves idle energy. */
  constructor(
    private readonly application: Application,
    private readonly evaluation: ScheduleEvaluation,
    private readonly idle: boolean,
  ) {
    const { tasks, transfers, broadcasts, platform, period, makespan } = evaluation;
    this.typeOf = new Map(
      platform.processors.map(({ name, type }) => [
        name,
        platform.processorTypes.find((each) => each.name === type)!,
      ]),
    );
    this.horizon = period ? Infinity : horizonOf(application, makespan);
    const runs: Run[] = [...tasks.flatMap(piecesOf), ...transfers, ...broadcasts];
    const isMultiRate = tasks.some(({ instance }) => instance > 0);
    this.nodes = runs
      .sort((a, b) => a.start - b.start || a.end - b.end)
      .map((run, group) => ({ run, ...this.windowOf(run, isMultiRate), group, times: [] }));
    this.nodes.forEach(({ run }, node) => {
      const pieces = this.piecesOf(run);
      if (pieces) this.arcs.push({ from: pieces.at(-1)!, to: node, lead: 0, switchTime: 0 });
      this.nodesOf.set(run.entry ?? run, [...(pieces ?? []), node]);
    });
    for (const { before, after, laps } of evaluation.dependences!)
      this.arcs.push({
        from: this.piecesOf(before).at(-1)!,
        to: this.piecesOf(after)[0],
        lead: laps * (period ?? 0),
        switchTime: 0,
      });
    const queues = queuesOf(evaluation, platform).map((queue) => this.addQueue(queue));
    this.formGroups();
    for (const queue of queues) this.addHandovers(queue);
  }

  piecesOf(run: Run): number[] {
    return this.nodesOf.get(run.entry ?? run)!;
  }

  typeAt(node: number): ProcessorType | undefined {
    return this.typeOf.get(this.nodes[node].run.resource);
  }

  /** No deadline that is kept may be lost, and none that is missed may be missed by more. */
  private windowOf(run: Run, isMultiRate: boolean): Pick<Node, 'release' | 'due'> {
    if (!('task' in run)) return { release: 0, due: Infinity };
    if (run.isFixed) return { release: run.start, due: run.end };
    const { task, graph, instance, end } = run;
    const offset = instance * (graph.period ?? 0);
    const stage = (isMultiRate ? graph.period : undefined) ?? this.evaluation.period ?? Infinity;
    const limits = [
      task.deadline,
      task.softDeadline,
      graphDeadline(graph),
      (this.application.limits?.stages ?? Infinity) * stage,
    ];
    const due = Math.min(this.horizon, ...limits.map((limit = Infinity) => offset + limit));
    return {
      release: offset + Math.max(task.release ?? 0, graph.release ?? 0),
      due: Math.max(due, end),
    };
  }

  /** Orders the turns on one resource, around the period if there is one, and gives their nodes. */
  private addQueue(runs: Run[]): number[] {
    const { period = 0 } = this.evaluation;
    const turns = runs
      .map((run) => ({
        run,
        node: this.piecesOf(run).find(
          (node) =>
            this.nodes[node].run.start === run.start && this.nodes[node].run.end === run.end,
        )!,
        lap: period && Math.floor(run.start / period),
      }))
      .sort((a, b) => a.run.start - a.lap * period - (b.run.start - b.lap * period));
    const { switchTime = 0 } = this.typeAt(turns[0].node) ?? {};
    turns.forEach(({ run, node: from, lap }, at) => {
      // Whatever starts after one successor has ended is ordered through that one.
      let covered = Infinity;
      for (let next = at + 1; next < (period ? at + 1 : 0) + turns.length; next++) {
        const other = turns[next % turns.length];
        const lead = (lap - other.lap + Math.floor(next / turns.length)) * period;
        if (!isLater(covered, other.run.start + lead) && covered < Infinity) break;
        if (lead === 0 && isLater(run.end, other.run.start)) {
          this.nodes[this.leaderOf(other.node)].group = this.leaderOf(from);
          continue;
        }
        this.arcs.push({ from, to: other.node, lead, switchTime });
        covered = Math.min(covered, other.run.end + lead);
      }
    });
    return turns.map(({ node }) => node);
  }

  /** Until the groups are formed, each node's `group` is another of its group, or itself. */
  private leaderOf(node: number): number {
    while (this.nodes[node].group !== node) node = this.nodes[node].group;
    return node;
  }

  private formGroups(): void {
    const prices = new EnergyPrices({
      application: this.application,
      platform: this.evaluation.platform,
    });
    const leaders = this.nodes.map((_, node) => this.leaderOf(node));
    const numbers = new Map<number, number>();
    this.nodes.forEach((node, number) => {
      const type = this.typeAt(number);
      const level = type ? (node.run as TaskRun).level : 0;
      const count = type ? levelCount(type) : 1;
      if (!numbers.has(leaders[number]))
        numbers.set(
          leaders[number],
          this.groups.push({ nodes: [], level, energies: new Array<number>(count).fill(0) }) - 1,
        );
      node.group = numbers.get(leaders[number])!;
      const group = this.groups[node.group];
      group.nodes.push(number);
      const { start, end } = node.run;
      // A preempted task's pieces have no lengths of their own to scale.
      const isFixed = !type || end <= start || this.piecesOf(node.run).length > 1;
      for (let each = 0; each < count; each++) {
        const [time, energy] = isFixed
          ? [end - start, each === level ? 0 : Infinity]
          : this.priceOf(node.run as TaskRun, type, each, prices);
        node.times.push(time);
        group.energies[each] += energy;
      }
    });
  }

  private priceOf(
    { task }: TaskRun,
    type: ProcessorType,
    level: number,
    prices: EnergyPrices,
  ): number[] {
    const nominal = executionTime(task, type);
    const time = timeAtLevel(task, type, level, nominal);
    const displaced = this.idle && type.kind !== 'hardware' ? prices.whileIdle(type, time) : 0;
    return [time, prices.atLevel(task, type, level, nominal) - displaced];
  }

  private addHandovers(queue: number[]): void {
    const type = this.typeAt(queue[0]);
    if (!type) return;
    const groups = queue.map((node) => this.nodes[node].group);
    if (this.evaluation.period) groups.push(groups[0]);
    groups.slice(1).forEach((to, at) => {
      if (to !== groups[at])
        this.handovers.push({ from: groups[at], to, energy: type.switchEnergy ?? 0 });
    });
  }
}

/**
 * The application as CRUSADE sees it. A task or an edge has one record, however often it runs in the
 * hyperperiod; the association array numbers its copies, which have nothing but times of their own.
 */
import { oneOfEach } from '@cosyra/architecture';
import { InputError } from '@cosyra/core';
import { findRepetitions, graphDeadline, taskFinder, transferTime } from '@cosyra/ir';
import type { Application, Platform, ProcessorType, TaskGraph } from '@cosyra/ir';
import type { Digraph } from '@cosyra/solvers';
import { SchedulingProblem } from '@cosyra/timetable';

export class Workload {
  /** One copy of each graph, on one processor of each type. */
  readonly problem: SchedulingProblem;
  readonly precedence: Digraph;
  readonly hyperperiod?: number;
  /** Those in stock, numbered as the problem's processors. */
  readonly types: ProcessorType[];
  /** For each graph, its tasks with every one after its predecessors. */
  readonly orders: number[][];
  /** These are for each task. */
  readonly graphOf: number[];
  readonly excluded: number[][];
  /** The pairs of a task with a detection time and its check, under either of them. */
  readonly watches: { task: number; check: number }[][];
  /** The association array. Runs are numbered so that each follows its predecessors. */
  readonly firstRun: Int32Array;
  readonly firstTransfer: Int32Array;
  readonly taskOfRun: number[] = [];
  readonly transferCount: number;
  private readonly counts: number[];

  constructor(
    readonly application: Application,
    readonly library: Platform,
  ) {
    const repetitions = findRepetitions(application);
    if ('message' in repetitions) throw new InputError(repetitions.message, repetitions.location);
    const { graphs } = application;
    const once = graphs.map((graph) => ({
      ...graph,
      period: undefined,
      deadline: graphDeadline(graph),
    }));
    this.problem = new SchedulingProblem({ graphs: once }, oneOfEach(library));
    this.precedence = this.problem.precedence;
    this.hyperperiod = repetitions.hyperperiod;
    this.counts = [...repetitions.counts.values()];
    this.types = this.problem.typeOf.map((type) =>
      library.processorTypes.find(({ name }) => name === type)!,
    );
    this.graphOf = graphs.flatMap(({ tasks }, graph) => tasks.map(() => graph));

    this.orders = graphs.map(() => []);
    this.firstRun = new Int32Array(this.graphOf.length);
    for (const task of this.precedence.topologicalOrder()) {
      this.orders[this.graphOf[task]].push(task);
      this.firstRun[task] = this.taskOfRun.length;
      for (let copy = 0; copy < this.copies(task); copy++) this.taskOfRun.push(task);
    }
    let transfers = 0;
    this.firstTransfer = this.precedence.sources.map(
      (task) => (transfers += this.copies(task)) - this.copies(task),
    );
    this.transferCount = transfers;

    this.excluded = this.graphOf.map(() => []);
    this.watches = this.graphOf.map(() => []);
    this.resolveNames();
  }

  graph(task: number): TaskGraph {
    return this.application.graphs[this.graphOf[task]];
  }

  copies(task: number): number {
    return this.counts[this.graphOf[task]];
  }

  /** When a copy's period begins. */
  offset(task: number, copy: number): number {
    return copy * (this.graph(task).period ?? 0);
  }

  /** The types that can run a task: only the preferred ones, if there are any among them. */
  typesFor(task: number): number[] {
    const able = [...this.types.keys()].filter((type) => this.problem.time(task, type) < Infinity);
    const preferred = able.filter((type) =>
      this.problem.tasks[task].prefers?.includes(this.types[type].name),
    );
    return preferred.length > 0 ? preferred : able;
  }

  /** On each type of link, before it is known how many ports that has. */
  transferTimes(edge: number, ports: number): number[] {
    const volume = this.problem.volumes[edge];
    const stocked = this.library.linkTypes.filter(
      ({ kind, limit }) => kind !== 'network' && limit !== 0,
    );
    return volume === 0 || stocked.length === 0
      ? [0]
      : stocked.map((type) => transferTime(volume, type, ports));
  }

  /**
   * Sets the priority level of each task of a graph: the longest path from its start to the end of
   * a task with a deadline, less that deadline. `otherwise` stands in for a deadline that is absent.
   */
  findLevels(
    graph: number,
    levels: Float64Array,
    time: (task: number) => number,
    delay: (edge: number) => number,
    otherwise = Infinity,
  ): void {
    const { precedence, problem } = this;
    const order = this.orders[graph];
    for (let at = order.length - 1; at >= 0; at--) {
      const task = order[at];
      let level = -Math.min(problem.deadline(task), otherwise);
      for (const edge of precedence.edgesFrom(task))
        level = Math.max(level, delay(edge) + levels[precedence.targets[edge]]);
      levels[task] = level + time(task);
    }
  }

  private resolveNames(): void {
    const { tasks } = this.problem;
    const find = taskFinder(this.application);
    const numbers = new Map(tasks.map((task, number) => [task, number]));
    tasks.forEach(({ excludes = [], checks = [] }, number) => {
      const numberOf = (name: string) => numbers.get(find(this.graph(number), name)!)!;
      for (const other of excludes.map(numberOf)) {
        this.excluded[number].push(other);
        this.excluded[other].push(number);
      }
      for (const task of checks.map(numberOf)) {
        if (tasks[task].detectionTime === undefined) continue;
        for (const each of [task, number]) this.watches[each].push({ task, check: number });
      }
    });
  }
}

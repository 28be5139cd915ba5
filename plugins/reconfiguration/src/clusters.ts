/** Priority levels, and clusters along the longest paths, whose tasks then share a processor. */
import { CheckError } from '@cosyra/core';
import { isLater, needsOn, tidyTime, usableCapacity } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import type { Workload } from './workload';

export interface Cluster {
  /** Along a path. */
  tasks: number[];
  graph: number;
  /** The types that can run and hold all of it, the fastest first. */
  types: number[];
  /** For each type, what it takes of each of the type's capacities. */
  needs: number[][];
}

export interface ClusterPolicy {
  /** The most tasks in one. */
  size: number;
  /** How many ports a link is taken to have until it is built. */
  meanPorts: number;
}

export class Clustering {
  readonly clusters: Cluster[] = [];
  readonly clusterOf: (Cluster | undefined)[] = [];
  readonly levels: Float64Array;
  /** For each type, its usable capacities. */
  readonly capacities: number[][];
  private readonly longestTimes: number[];
  private readonly longestDelays: number[];
  /** Later than any deadline, so that tasks without one still have an order. */
  private readonly horizon: number;

  constructor(
    private readonly workload: Workload,
    private readonly policy: ClusterPolicy,
  ) {
    const { problem, types } = workload;
    this.capacities = types.map((type) => usableCapacity(type).map(([, amount]) => amount));
    this.longestTimes = problem.tasks.map((_, task) =>
      Math.max(...workload.typesFor(task).map((type) => problem.time(task, type))),
    );
    this.longestDelays = problem.edges.map((_, edge) =>
      Math.max(...workload.transferTimes(edge, policy.meanPorts)),
    );
    const deadlines = problem.tasks
      .map((_, task) => problem.deadline(task))
      .filter(Number.isFinite);
    this.horizon = deadlines.reduce((a, b) => Math.max(a, b), 0) + sum(this.longestTimes);
    this.levels = new Float64Array(problem.tasks.length);
    for (const graph of workload.orders.keys()) this.clusterGraph(graph);
  }

  /** With the real times of what is allocated, and the longest of the rest. */
  refresh(
    graph: number,
    time?: (task: number) => number | undefined,
    delay?: (edge: number) => number | undefined,
  ): void {
    this.workload.findLevels(
      graph,
      this.levels,
      (task) => time?.(task) ?? this.longestTimes[task],
      (edge) => delay?.(edge) ?? this.longestDelay(edge),
      this.horizon,
    );
  }

  /** The highest level among its tasks and the edges into it. */
  priorityOf({ tasks }: Cluster): number {
    let priority = -Infinity;
    for (const task of tasks) {
      priority = Math.max(priority, this.levels[task]);
      for (const edge of this.workload.precedence.edgesInto(task))
        priority = Math.max(priority, this.levels[task] + this.longestDelay(edge));
    }
    return priority;
  }

  isInner(edge: number): boolean {
    const { sources, targets } = this.workload.precedence;
    const cluster = this.clusterOf[sources[edge]];
    return cluster !== undefined && cluster === this.clusterOf[targets[edge]];
  }

  private longestDelay(edge: number): number {
    return this.isInner(edge) ? 0 : this.longestDelays[edge];
  }

  private clusterGraph(graph: number): void {
    let open = this.workload.orders[graph];
    this.refresh(graph);
    while (open.length > 0) {
      const first = open.reduce((best, task) =>
        this.levels[task] > this.levels[best] ? task : best,
      );
      let cluster = this.begin(first);
      for (let longer = this.extend(cluster); longer; longer = this.extend(cluster))
        cluster = longer;
      this.clusters.push(cluster);
      for (const task of cluster.tasks) this.clusterOf[task] = cluster;
      open = open.filter((task) => !this.clusterOf[task]);
      if (cluster.tasks.length > 1) this.refresh(graph);
    }
  }

  private begin(task: number): Cluster {
    const { workload, capacities } = this;
    const needs = capacities.map((amounts) => amounts.map(() => 0));
    const cluster = this.add(
      { tasks: [], graph: workload.graphOf[task], types: [...capacities.keys()], needs },
      task,
    );
    if (cluster.types.length > 0) return cluster;
    const source = workload.problem.tasks[task];
    const shortfalls = workload.typesFor(task).flatMap((type) =>
      usableCapacity(workload.types[type]).flatMap(([resource, usable], at) => {
        const needed = cluster.needs[type][at];
        return isLater(needed, usable)
          ? `${needed} of the ${resource} of '${workload.types[type].name}', of which ${tidyTime(usable)} may be used`
          : [];
      }),
    );
    throw new CheckError(
      `task '${source.name}' fits on no processor: it needs ${shortfalls.join(', or ')}; raise a capacity or split the task`,
      source.location,
    );
  }

  /** Follows the longest path to a task that may join, if there is one. */
  private extend(cluster: Cluster): Cluster | undefined {
    const { precedence, excluded } = this.workload;
    if (cluster.tasks.length >= this.policy.size) return undefined;
    const levelOf = (edge: number) =>
      this.longestDelays[edge] + this.levels[precedence.targets[edge]];
    const edges = [...precedence.edgesFrom(cluster.tasks.at(-1)!)].sort(
      (a, b) => levelOf(b) - levelOf(a),
    );
    for (const task of edges.map((edge) => precedence.targets[edge])) {
      if (this.clusterOf[task] || excluded[task].some((other) => cluster.tasks.includes(other)))
        continue;
      const longer = this.add(cluster, task);
      // A cluster that gave up either side's fastest type could miss deadlines that its tasks can keep.
      const fastest = [cluster.types[0], this.begin(task).types[0]];
      if (fastest.every((type) => longer.types.includes(type)) && this.keepsPace(longer))
        return longer;
    }
    return undefined;
  }

  private keepsPace({ tasks, types: [type] }: Cluster): boolean {
    const { workload } = this;
    return (
      workload.types[type].kind === 'hardware' ||
      this.timeOn(tasks, type) <= (workload.graph(tasks[0]).period ?? Infinity)
    );
  }

  private add(cluster: Cluster, task: number): Cluster {
    const { workload, capacities } = this;
    const tasks = [...cluster.tasks, task];
    const needs = workload.types.map((type, number) => {
      const own = needsOn(workload.problem.tasks[task], type);
      return Object.keys(type.capacity ?? {}).map(
        (resource, at) => cluster.needs[number][at] + (own[resource] ?? 0),
      );
    });
    const types = workload
      .typesFor(task)
      .filter(
        (type) =>
          cluster.types.includes(type) &&
          needs[type].every((amount, at) => !isLater(amount, capacities[type][at])),
      )
      .sort((a, b) => this.timeOn(tasks, a) - this.timeOn(tasks, b));
    return { tasks, graph: cluster.graph, types, needs };
  }

  private timeOn(tasks: number[], type: number): number {
    return sum(tasks.map((task) => this.workload.problem.time(task, type)));
  }
}

/**
 * Adds the tasks that detect faults: assertions where they reach the coverage, and else a duplicate
 * with a comparer. A task needs none of its own if a transparent successor's check sees its errors in time.
 */
import { executionTime, qualifiedName } from '@cosyra/ir';
import type { Application, Assertion, Task, TaskEdge, TaskGraph } from '@cosyra/ir';
import type { Workload } from './workload';

export interface CheckPolicy {
  coverage: number;
  /** A comparer's time and needs, as a share of its task's. */
  compareShare: number;
  /** Tasks, as `graph/task`, whose errors a shared check was found to detect too late. */
  unshared: Set<string>;
}

/** The checks at the end of a chain of transparent tasks. */
interface Guard {
  checks: Task[];
  /** The most that they take after the end of the task, on the slowest processors. */
  delay: number;
}

export function addFaultChecks(workload: Workload, policy: CheckPolicy): Application {
  const { application } = workload;
  return {
    ...application,
    graphs: application.graphs.map((_, graph) => new GraphChecks(workload, graph, policy).add()),
  };
}

/** The fewest that reach the coverage, if their misses are independent. Nothing if all together do not. */
export function chooseAssertions(
  assertions: Assertion[],
  coverage: number,
  timeOf: (assertion: Assertion) => number,
): Assertion[] | undefined {
  const [single] = assertions
    .filter((each) => each.coverage >= coverage)
    .sort((a, b) => timeOf(a) - timeOf(b));
  if (single) return [single];
  const sorted = assertions.toSorted((a, b) => b.coverage - a.coverage);
  let missed = 1;
  const last = sorted.findIndex((each) => (missed *= 1 - each.coverage) <= 1 - coverage + 1e-12);
  return last < 0 ? undefined : sorted.slice(0, last + 1);
}

class GraphChecks {
  private readonly graph: TaskGraph;
  private readonly names: Set<string>;
  private readonly tasks: Task[] = [];
  private readonly edges: TaskEdge[] = [];
  private readonly guards = new Map<number, Guard>();
  /** A successor in a conditional graph may not run at all. */
  private readonly mayShare: boolean;

  constructor(
    private readonly workload: Workload,
    private readonly number: number,
    private readonly policy: CheckPolicy,
  ) {
    this.graph = workload.application.graphs[number];
    this.names = new Set(this.graph.tasks.map(({ name }) => name));
    this.mayShare = this.graph.edges.every(({ when }) => when === undefined);
  }

  add(): TaskGraph {
    const { graph, workload } = this;
    // A design that is run again has its checks already.
    if (graph.tasks.some(({ checks }) => checks)) return graph;
    for (const task of workload.orders[this.number].toReversed()) {
      const guard = this.sharedGuard(task) ?? this.ownGuard(task);
      for (const check of guard.checks) check.checks!.push(workload.problem.tasks[task].name);
      this.guards.set(task, guard);
    }
    return {
      ...graph,
      tasks: [...graph.tasks, ...this.tasks],
      edges: [...graph.edges, ...this.edges],
    };
  }

  private sharedGuard(task: number): Guard | undefined {
    const { precedence, problem } = this.workload;
    const source = problem.tasks[task];
    if (!this.mayShare || this.policy.unshared.has(qualifiedName(this.graph, source)))
      return undefined;
    const [nearest] = [...precedence.edgesFrom(task)]
      .filter((edge) => problem.tasks[precedence.targets[edge]].transparent)
      .map((edge) => {
        const { checks, delay } = this.guards.get(precedence.targets[edge])!;
        return { checks, delay: delay + this.longestTime(problem.tasks[precedence.targets[edge]]) };
      })
      .sort((a, b) => a.delay - b.delay);
    return nearest && nearest.delay <= (source.detectionTime ?? Infinity) ? nearest : undefined;
  }

  private ownGuard(task: number): Guard {
    const source = this.workload.problem.tasks[task];
    const runnable = (source.assertions ?? []).filter((each) => this.longestTime(each) >= 0);
    const group = chooseAssertions(runnable, this.policy.coverage, (each) =>
      this.longestTime(each),
    );
    const checks = group?.map((assertion) => this.addAssertion(source, assertion)) ?? [
      this.addComparer(task),
    ];
    return { checks, delay: Math.max(...checks.map((check) => this.longestTime(check))) };
  }

  /** It runs elsewhere, since a faulty processor cannot be trusted to accuse itself. */
  private addAssertion(source: Task, { name, time, costs, needs, volume }: Assertion): Task {
    const check = this.addTask(source, name, {
      time,
      costs,
      needs,
      excludes: [source.name],
      checks: [],
    });
    this.edges.push({ from: source.name, to: check.name, ...(volume && { volume }) });
    return check;
  }

  private addComparer(task: number): Task {
    const { precedence, problem } = this.workload;
    const source = problem.tasks[task];
    const { time, costs, needs, prefers, release, join } = source;
    const duplicate = this.addTask(source, 'duplicate', {
      time,
      costs,
      needs,
      prefers,
      release,
      join,
      excludes: [source.name],
    });
    for (const edge of precedence.edgesInto(task))
      this.edges.push({ ...problem.edges[edge], to: duplicate.name });
    const comparer = this.addTask(source, 'compare', {
      ...scaled(source, this.policy.compareShare),
      checks: [],
    });
    const volume = precedence
      .edgesFrom(task)
      .reduce((most, edge) => Math.max(most, problem.edges[edge].volume ?? 0), 0);
    for (const { name } of [source, duplicate])
      this.edges.push({ from: name, to: comparer.name, ...(volume > 0 && { volume }) });
    return comparer;
  }

  /** It has its task's deadline, since an output is of no use until it is checked. */
  private addTask(
    { name: owner, deadline, location }: Task,
    role: string,
    fields: Partial<Task>,
  ): Task {
    let name = `${owner}.${role}`;
    while (this.names.has(name)) name += "'";
    this.names.add(name);
    const stated = Object.entries({ ...fields, deadline, location }).filter(
      ([, value]) => value !== undefined,
    );
    this.tasks.push({ name, ...Object.fromEntries(stated) });
    return this.tasks.at(-1)!;
  }

  /** Negative if no type can run it. */
  private longestTime(task: Task): number {
    return Math.max(
      -1,
      ...this.workload.types.map((type) => executionTime(task, type)).filter(Number.isFinite),
    );
  }
}

function scaled({ time, costs, needs }: Task, share: number): Partial<Task> {
  const mapValues = <From, To>(table: Record<string, From>, change: (value: From) => To) =>
    Object.fromEntries(Object.entries(table).map(([key, value]) => [key, change(value)]));
  const scale = (amount: number) => Number((amount * share).toPrecision(12));
  return {
    time: time && scale(time),
    needs: needs && mapValues(needs, scale),
    costs:
      costs &&
      mapValues(costs, (cost) => ({
        time: scale(cost.time),
        ...(cost.power !== undefined && { power: cost.power }),
        ...(cost.needs && { needs: mapValues(cost.needs, scale) }),
      })),
  };
}

/** What it means for a cluster to run in hardware: each of its operations becomes a task. */
import type { Platform, Processor } from '../platform/model';
import type { Application, ClusterOperation, LevelCost, Task, TaskEdge, TaskGraph } from './model';

/** Where data enters and leaves the functional units: the first hardware processor, or else the first unit. */
export function portOfUnits({ processors, processorTypes }: Platform): Processor | undefined {
  const typeOf = ({ type }: Processor) => processorTypes.find(({ name }) => name === type)!;
  return (
    processors.find((each) => typeOf(each).kind === 'hardware') ??
    processors.find((each) => typeOf(each).operations)
  );
}

/** By the name of each type of unit that can do it, with all its repeats. */
export function operationCosts(
  { kind, repeat = 1 }: ClusterOperation,
  { processorTypes }: Platform,
): Record<string, LevelCost> {
  return Object.fromEntries(
    processorTypes.flatMap(({ name, operations }) => {
      if (!operations || !Object.hasOwn(operations, kind)) return [];
      const { time, power, energy } = operations[kind];
      return [
        [
          name,
          {
            time: time * repeat,
            ...(power !== undefined && { power }),
            ...(energy !== undefined && { energy: energy * repeat }),
          },
        ],
      ];
    }),
  );
}

export function operationName(cluster: Task, operation: string): string {
  return `${cluster.name}.${operation}`;
}

export function entryName(cluster: Task): string {
  return `${cluster.name}:in`;
}

/**
 * Each of the clusters becomes a polar graph. Its two poles take no time, and run at the port: the
 * entry takes the inputs, and the exit keeps the cluster's name, its deadline and its outputs.
 */
export function expandClusters(
  application: Application,
  platform: Platform,
  clusters: Set<Task>,
): Application {
  return {
    ...application,
    graphs: application.graphs.map((graph) => expandGraph(graph, platform, clusters)),
  };
}

function expandGraph(graph: TaskGraph, platform: Platform, clusters: Set<Task>): TaskGraph {
  const entries = new Map(
    graph.tasks.filter((task) => clusters.has(task)).map((task) => [task.name, entryName(task)]),
  );
  const edges: TaskEdge[] = graph.edges.map((edge) => ({
    ...edge,
    to: entries.get(edge.to) ?? edge.to,
  }));
  const tasks = graph.tasks.flatMap((cluster): Task[] => {
    if (!clusters.has(cluster)) return [cluster];
    const { operations, time: _, costs: __, join, release, location, ...exit } = cluster;
    const origin = location && { location };
    const pole = {
      processor: portOfUnits(platform)!.name,
      costs: { [portOfUnits(platform)!.type]: { time: 0 } },
      ...origin,
    };
    const awaited = new Set(operations!.flatMap(({ after = [] }) => after));
    const inner = operations!.map((operation) => {
      const name = operationName(cluster, operation.name);
      const senders = operation.after?.length
        ? operation.after.map((each) => operationName(cluster, each))
        : [entryName(cluster)];
      edges.push(...senders.map((from) => ({ from, to: name })));
      if (!awaited.has(operation.name)) edges.push({ from: name, to: cluster.name });
      return { name, costs: operationCosts(operation, platform), type: operation.kind, ...origin };
    });
    return [
      { name: entryName(cluster), ...pole, ...(join && { join }), ...(release && { release }) },
      ...inner,
      { ...exit, ...structuredClone(pole) },
    ];
  });
  return { ...graph, tasks, edges };
}

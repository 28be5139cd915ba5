/** Numbers the tasks and edges of all graphs, for the checkers. No scheduler may use this. */
import type { Application, Task, TaskEdge, TaskGraph } from './model';
import type { Repetitions } from './periods';

export interface NumberedApplication {
  tasks: Task[];
  /** For each task. */
  graphOf: TaskGraph[];
  /** For each task, which instance of its graph it belongs to; absent until periods are unrolled. */
  instances?: number[];
  /** By graph name, then by task name, in instance 0. */
  numbers: Map<string, Map<string, number>>;
  /** Those within one iteration. */
  edges: NumberedEdge[];
  /** Those with a distance. */
  carried: NumberedEdge[];
}

/** An end that names no task is -1. */
export interface NumberedEdge {
  edge: TaskEdge;
  graph: TaskGraph;
  from: number;
  to: number;
  /** How many repetitions of the whole schedule lie between the two. */
  laps?: number;
}

export function numberApplication({ graphs }: Application): NumberedApplication {
  const numbered: NumberedApplication = {
    tasks: [],
    graphOf: [],
    numbers: new Map(),
    edges: [],
    carried: [],
  };
  for (const graph of graphs) {
    const numbers = new Map<string, number>();
    numbered.numbers.set(graph.name, numbers);
    for (const task of graph.tasks) {
      numbers.set(task.name, numbered.tasks.length);
      numbered.tasks.push(task);
      numbered.graphOf.push(graph);
    }
    for (const edge of graph.edges) {
      const from = numbers.get(edge.from) ?? -1;
      const to = numbers.get(edge.to) ?? -1;
      if (edge.distance) numbered.carried.push({ edge, graph, from, to, laps: edge.distance });
      else numbered.edges.push({ edge, graph, from, to });
    }
  }
  return numbered;
}

/** Repeats each graph's tasks and edges, instance after instance. */
export function unroll(once: NumberedApplication, { counts }: Repetitions): NumberedApplication {
  if ([...counts.keys()].every(({ period }) => period === undefined)) return once;
  const all: Required<NumberedApplication> = {
    tasks: [],
    graphOf: [],
    instances: [],
    numbers: new Map(),
    edges: [],
    carried: [],
  };
  let [firstTask, firstEdge] = [0, 0];
  for (const [graph, count] of counts) {
    all.numbers.set(
      graph.name,
      new Map(graph.tasks.map(({ name }, at) => [name, all.tasks.length + at])),
    );
    const carried = once.carried.filter((each) => each.graph === graph);
    const edges = once.edges.slice(firstEdge, (firstEdge += graph.edges.length - carried.length));
    for (let instance = 0; instance < count; instance++) {
      const shift = all.tasks.length - firstTask;
      for (const { edge, from, to } of edges)
        all.edges.push({ edge, graph, from: from + shift, to: to + shift });
      for (const { edge, from, to } of carried) {
        const due = instance + edge.distance!;
        const ahead = ((due % count) - instance) * graph.tasks.length;
        all.carried.push({
          edge,
          graph,
          from: from + shift,
          to: to + shift + ahead,
          laps: Math.floor(due / count),
        });
      }
      for (const task of graph.tasks) {
        all.tasks.push(task);
        all.graphOf.push(graph);
        all.instances.push(instance);
      }
    }
    firstTask += graph.tasks.length;
  }
  return all;
}

/** Some of the tasks and edges, numbered anew. The tasks can no longer be found by name. */
export function restrict(
  { tasks, graphOf, instances, edges }: NumberedApplication,
  kept: number[],
  keepsEdge: (edge: number) => boolean,
): NumberedApplication {
  const renumbered = new Int32Array(tasks.length).fill(-1);
  kept.forEach((task, number) => (renumbered[task] = number));
  return {
    tasks: kept.map((task) => tasks[task]),
    graphOf: kept.map((task) => graphOf[task]),
    instances: instances && kept.map((task) => instances[task]),
    numbers: new Map(),
    carried: [],
    edges: edges
      .map((entry) => ({ ...entry, from: renumbered[entry.from], to: renumbered[entry.to] }))
      .filter(({ from, to }, edge) => from >= 0 && to >= 0 && keepsEdge(edge)),
  };
}

export function releaseOf(
  { tasks, graphOf, instances }: NumberedApplication,
  task: number,
): number {
  const { period = 0, release = 0 } = graphOf[task];
  return (instances?.[task] ?? 0) * period + Math.max(tasks[task].release ?? 0, release);
}

/**
 * The edges' numbers, each after all the edges into its source. Edges on a cycle, or behind one,
 * are left out.
 */
export function orderEdges({ tasks, edges }: NumberedApplication): number[] {
  const waiting = new Int32Array(tasks.length);
  const firstOut = new Int32Array(tasks.length).fill(-1);
  const nextOut = new Int32Array(edges.length);
  edges.forEach(({ from, to }, edge) => {
    waiting[to]++;
    nextOut[edge] = firstOut[from];
    firstOut[from] = edge;
  });
  const ready = [...tasks.keys()].filter((task) => waiting[task] === 0);
  const order: number[] = [];
  for (const task of ready) {
    for (let edge = firstOut[task]; edge >= 0; edge = nextOut[edge]) {
      order.push(edge);
      if (--waiting[edges[edge].to] === 0) ready.push(edges[edge].to);
    }
  }
  return order;
}

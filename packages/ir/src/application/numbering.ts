/** Numbers the tasks and edges of all graphs, for the checkers. No scheduler may use this. */
import type { Application, Task, TaskEdge, TaskGraph } from './model';

export interface NumberedApplication {
  tasks: Task[];
  /** For each task. */
  graphOf: TaskGraph[];
  /** By graph name, then by task name. */
  numbers: Map<string, Map<string, number>>;
  /** An end that names no task is -1. */
  edges: { edge: TaskEdge; graph: TaskGraph; from: number; to: number }[];
}

export function numberApplication({ graphs }: Application): NumberedApplication {
  const numbered: NumberedApplication = { tasks: [], graphOf: [], numbers: new Map(), edges: [] };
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
      numbered.edges.push({ edge, graph, from, to: numbers.get(edge.to) ?? -1 });
    }
  }
  return numbered;
}

export function releaseOf({ tasks, graphOf }: NumberedApplication, task: number): number {
  return Math.max(tasks[task].release ?? 0, graphOf[task].release ?? 0);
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

/** A scheduling problem as typed arrays, which a thread can be sent and an inner loop can read. */
import type { Application, Platform } from '@cosyra/ir';
import type { Digraph } from '@cosyra/solvers';
import type { ProblemLink, SchedulingProblem } from '@cosyra/timetable';

/** In place of a processor: whichever one ends the task first. */
export const ANY = -1;

export interface System {
  application: Application;
  platform: Platform;
}

/** The edges at each task: those of task t have the places `offsets[t]` up to `offsets[t + 1]`. */
export interface Neighbours {
  offsets: Int32Array;
  tasks: Int32Array;
  volumes: Float64Array;
  /** The problem's number for each edge. */
  edges: Int32Array;
}

export interface Instance {
  taskCount: number;
  processorCount: number;
  /** Task t takes `times[t * typeCount + typeOf[p]]` on processor p, if it may run there. */
  times: Float64Array;
  typeCount: number;
  typeOf: Int32Array;
  /** For each task, the only processor that it may run on, or `ANY`. */
  given: Int32Array;
  releases: Float64Array;
  /** Infinite where there is none. */
  deadlines: Float64Array;
  inputs: Neighbours;
  outputs: Neighbours;
  /** Every task after its predecessors. */
  topological: Int32Array;
  links: ProblemLink[];
  /** For each of the problem's edges, the only link that it may take, or `ANY`. */
  givenLinks: Int32Array;
  /** For each processor, 1 if it runs any number of tasks at once. */
  isHardware: Uint8Array;
}

export function timeOn(instance: Instance, task: number, processor: number): number {
  const given = instance.given[task];
  if (given !== ANY && given !== processor) return Infinity;
  return instance.times[task * instance.typeCount + instance.typeOf[processor]];
}

/** Whether data takes the same time between any two processors, whatever else is sent. */
export function hasUniformNetwork({ links, inputs }: Pick<Instance, 'links' | 'inputs'>): boolean {
  if (inputs.volumes.every((volume) => volume === 0)) return true;
  return links.length === 1 && !links[0].isBus && links[0].members.every(Boolean);
}

export function hasBuses(instance: Instance): boolean {
  return !hasUniformNetwork(instance) && instance.links.some(({ isBus }) => isBus);
}

export function hasInterchangeableProcessors(instance: Instance): boolean {
  const { typeCount, given, isHardware } = instance;
  const areAlike = typeCount === 1 && !isHardware.includes(1);
  return areAlike && given.every((each) => each === ANY) && hasUniformNetwork(instance);
}

export function buildInstance(problem: SchedulingProblem): Instance {
  const { precedence, volumes, links } = problem;
  const taskCount = precedence.nodeCount;
  const topological = precedence.topologicalOrder();
  const edges = essentialEdges(precedence, volumes, topological);
  const instance = {
    taskCount,
    processorCount: problem.processors.length,
    ...tabulateTimes(problem),
    releases: new Float64Array(taskCount).map((_, task) => problem.release(task)),
    deadlines: new Float64Array(taskCount).map((_, task) => problem.deadline(task)),
    ...connect(taskCount, edges, precedence.sources, precedence.targets, volumes),
    topological,
    links,
    givenLinks: problem.givenLinks,
    isHardware: Uint8Array.from(problem.isHardware, Number),
  };
  if (hasInterchangeableProcessors(instance)) {
    instance.processorCount = Math.min(instance.processorCount, Math.max(taskCount, 1));
  }
  return instance;
}

/**
 * Whether the instance alone says too little of the problem: there are branches, or a task may end
 * after the hyperperiod without missing a deadline.
 */
export function needsEngine(
  { conditions, hyperperiod }: SchedulingProblem,
  instance: Instance,
): boolean {
  if (conditions.outcomes.size > 0) return true;
  if (hyperperiod === undefined) return false;
  const { deadlines, outputs } = instance;
  const isLast = (task: number) => outputs.offsets[task] === outputs.offsets[task + 1];
  return deadlines.some((deadline, task) => isLast(task) && deadline > hyperperiod * (1 + 1e-14));
}

/** The instance with time running back from `horizon`, so that deadlines become release times. */
export function mirror(instance: Instance, horizon: number): Instance {
  return {
    ...instance,
    releases: instance.deadlines.map((deadline) => Math.max(0, horizon - deadline)),
    deadlines: instance.deadlines.map(() => Infinity),
    inputs: instance.outputs,
    outputs: instance.inputs,
    topological: instance.topological.toReversed(),
  };
}

/** The listed edges, grouped by each of their ends. */
export function connect(
  taskCount: number,
  edges: Int32Array,
  sources: ArrayLike<number>,
  targets: ArrayLike<number>,
  volumes: ArrayLike<number>,
): Pick<Instance, 'inputs' | 'outputs'> {
  function group(near: ArrayLike<number>, far: ArrayLike<number>): Neighbours {
    const offsets = new Int32Array(taskCount + 1);
    for (const edge of edges) offsets[near[edge] + 1]++;
    for (let task = 0; task < taskCount; task++) offsets[task + 1] += offsets[task];
    const next = offsets.slice();
    const sorted = new Int32Array(edges.length);
    for (const edge of edges) sorted[next[near[edge]]++] = edge;
    return {
      offsets,
      tasks: sorted.map((edge) => far[edge]),
      volumes: new Float64Array(sorted).map((edge) => volumes[edge]),
      edges: sorted,
    };
  }
  return { inputs: group(targets, sources), outputs: group(sources, targets) };
}

/** Processors on which every task that is not tied to one takes the same time count as one type. */
function tabulateTimes(problem: SchedulingProblem) {
  const taskCount = problem.precedence.nodeCount;
  const given = new Int32Array(taskCount).map((_, task) =>
    problem.processors.indexOf(problem.tasks[task].processor!),
  );
  const columns: Float64Array[] = [];
  const typeOf = Int32Array.from(problem.processors, (_, processor) => {
    const time = (task: number) =>
      problem.time(task, given[task] === ANY ? processor : given[task]);
    const known = columns.findIndex((column) => column.every((each, task) => each === time(task)));
    return known >= 0
      ? known
      : columns.push(new Float64Array(taskCount).map((_, at) => time(at))) - 1;
  });
  const typeCount = columns.length;
  const times = new Float64Array(taskCount * typeCount);
  columns.forEach((column, type) => {
    column.forEach((time, task) => (times[task * typeCount + type] = time));
  });
  return { times, typeCount, typeOf, given };
}

/** Beyond this, the table of what reaches what would cost more than it saves. */
const MOST_TASKS_TO_REDUCE = 2048;

/** Leaves out the edges that carry no data and whose order other edges imply. */
function essentialEdges(graph: Digraph, volumes: Float64Array, order: Int32Array): Int32Array {
  const all = graph.targets.map((_, edge) => edge);
  if (graph.nodeCount > MOST_TASKS_TO_REDUCE) return all;
  const words = Math.ceil(graph.nodeCount / 32);
  const descendants = new Int32Array(graph.nodeCount * words);
  const isImplied = new Uint8Array(all.length);
  for (const task of order.toReversed()) {
    const row = task * words;
    const edges = graph.edgesFrom(task);
    for (const edge of edges) {
      const below = graph.targets[edge] * words;
      for (let word = 0; word < words; word++) descendants[row + word] |= descendants[below + word];
    }
    for (const edge of edges) {
      const target = graph.targets[edge];
      isImplied[edge] = (descendants[row + (target >> 5)] >>> target) & 1;
      descendants[row + (target >> 5)] |= 1 << target;
    }
  }
  return all.filter((edge) => volumes[edge] > 0 || !isImplied[edge]);
}

/** An application and a platform as the schedulers see them: numbered, with times worked out. */
import type { Routing } from '@cosyra/core';
import { findRepetitions, graphDeadline, InputError } from '@cosyra/ir';
import type { Application, LinkType, Platform, Task, TaskEdge, TaskGraph } from '@cosyra/ir';
import { Digraph } from '@cosyra/solvers';
import { Conditions } from './conditions';
import { NetworkRoutes } from './routes';

/** What a scheduler honours if it places its tasks with a `ScheduleBuilder`. */
export const ENGINE_FEATURES = [
  'several-graphs',
  'costs-per-type',
  'communication',
  'release-times',
  'deadlines',
  'periods',
  'conditions',
  'given-mappings',
  'given-links',
  'unlike-processors',
  'hardware-processors',
  'contention',
  'topology',
  'instant-links',
];

export interface ProblemLink {
  name: string;
  isBus: boolean;
  latency: number;
  bandwidth: number;
  broadcastTime: number;
  /** 1 for each processor that it joins. */
  members: Uint8Array;
  /** Of a network. */
  routes?: NetworkRoutes;
}

/** One run of a graph. Its window counts from time 0, and includes a deadline that a period implies. */
export interface UnrolledGraph extends TaskGraph {
  instance: number;
}

/** An edge with a distance. Its receiver may belong to a later repetition of the schedule. */
export interface CarriedEdge {
  from: number;
  to: number;
  laps: number;
}

/**
 * Assumes that both views have passed their checks. Periods are unrolled: each instance of a task is
 * a task here, with its window counted from time 0.
 */
export class SchedulingProblem {
  readonly tasks: Task[];
  /** For each task. */
  readonly graphOf: UnrolledGraph[];
  /** The edges within an iteration. */
  readonly precedence: Digraph;
  /** Those of `precedence`, and then those of `carried`. */
  readonly edges: TaskEdge[];
  readonly carried: CarriedEdge[];
  /** For each edge. */
  readonly volumes: Float64Array;
  /** For each edge, the link that it is given to, or -1. */
  readonly givenLinks: Int32Array;
  readonly conditions: Conditions;
  /** Absent if no graph is periodic. */
  readonly hyperperiod?: number;
  readonly processors: string[];
  /** For each processor, the name of its type. */
  readonly typeOf: string[];
  /** For each processor, whether it runs any number of tasks at once. */
  readonly isHardware: boolean[];
  readonly links: ProblemLink[];
  /** For each processor, the numbers of its links. */
  readonly linksAt: number[][];
  /** For each task, its given processor or -1. */
  private readonly given: Int32Array;
  /** For each processor, the time of each task. Processors of one type share an array. */
  private readonly times: Float64Array[];

  constructor(application: Application, platform: Platform, routing?: Routing) {
    if (platform.processors.length === 0) {
      throw new InputError("the platform has no processors; list some under 'processors'");
    }
    const repetitions = findRepetitions(application);
    if ('message' in repetitions) throw new InputError(repetitions.message, repetitions.location);
    this.hyperperiod = repetitions.hyperperiod;
    const graphs = [...repetitions.counts].flatMap(([graph, count]) => unroll(graph, count));
    const within = graphs.flatMap((graph) => graph.edges.filter(({ distance }) => !distance));
    const edges = within.concat(
      graphs.flatMap((graph) => graph.edges.filter(({ distance }) => distance)),
    );
    this.edges = edges;
    this.carried = edges.length > within.length ? carryEdges(repetitions.counts) : [];
    this.tasks = graphs.flatMap(({ tasks }) => tasks);
    this.graphOf = graphs.flatMap((graph) => graph.tasks.map(() => graph));
    this.precedence = buildPrecedence(graphs);
    this.volumes = new Float64Array(edges.length).map((_, edge) => edges[edge].volume ?? 0);
    const linkNumbers = new Map<string | undefined, number>(
      platform.links.map(({ name }, link) => [name, link]),
    );
    this.givenLinks = new Int32Array(edges.length).map(
      (_, edge) => linkNumbers.get(edges[edge].link) ?? -1,
    );
    this.conditions = new Conditions(this.tasks, within, this.precedence);

    this.processors = platform.processors.map(({ name }) => name);
    this.typeOf = platform.processors.map(({ type }) => type);
    const numbers = new Map(this.processors.map((name, processor) => [name, processor]));
    this.given = Int32Array.from(this.tasks, ({ processor }) =>
      processor === undefined ? -1 : numbers.get(processor)!,
    );
    const timesByType = new Map(
      platform.processorTypes.map(({ name, kind, operations, speed = 1 }) => [
        name,
        Float64Array.from(this.tasks, ({ costs, time = Infinity, processor }) => {
          if (costs && Object.hasOwn(costs, name)) return costs[name].time;
          return operations || (kind === 'hardware' && processor === undefined)
            ? Infinity
            : time / speed;
        }),
      ]),
    );
    this.times = platform.processors.map(({ type }) => timesByType.get(type)!);
    const kinds = new Map(platform.processorTypes.map(({ name, kind }) => [name, kind]));
    this.isHardware = platform.processors.map(({ type }) => kinds.get(type) === 'hardware');

    this.linksAt = this.processors.map(() => []);
    const linkTypes = new Map<string, LinkType>(
      platform.linkTypes.map((type) => [type.name, type]),
    );
    this.links = platform.links.map(({ name, type, connects = this.processors, network }, link) => {
      const {
        kind,
        instant,
        latency = 0,
        bandwidth = instant ? Infinity : 1,
        broadcastTime = latency,
      } = linkTypes.get(type)!;
      const members = new Uint8Array(this.processors.length);
      for (const processor of connects.map((end) => numbers.get(end)!)) {
        members[processor] = 1;
        this.linksAt[processor].push(link);
      }
      const routes = network && new NetworkRoutes(network, platform.processors, routing);
      return { name, isBus: kind === 'bus', latency, bandwidth, broadcastTime, members, routes };
    });
  }

  /** Infinite if the processor cannot run the task, or if the task is given to another. */
  time(task: number, processor: number): number {
    const given = this.given[task];
    return given < 0 || given === processor ? this.times[processor][task] : Infinity;
  }

  release(task: number): number {
    return Math.max(this.tasks[task].release ?? 0, this.graphOf[task].release ?? 0);
  }

  /** Infinite if there is none. */
  deadline(task: number): number {
    return Math.min(this.tasks[task].deadline ?? Infinity, this.graphOf[task].deadline ?? Infinity);
  }

  /** The ends of any edge, with or without a distance. */
  endsOf(edge: number): CarriedEdge {
    const { sources, targets } = this.precedence;
    return edge < sources.length
      ? { from: sources[edge], to: targets[edge], laps: 0 }
      : this.carried[edge - sources.length];
  }

  transferTime(edge: number, link: number): number {
    return this.links[link].latency + this.volumes[edge] / this.links[link].bandwidth;
  }
}

function unroll(graph: TaskGraph, count: number): UnrolledGraph[] {
  const deadline = graphDeadline(graph);
  return Array.from({ length: count }, (_, instance) => {
    const offset = instance * (graph.period ?? 0);
    const later = (time?: number) => (time === undefined ? undefined : offset + time);
    const move = (task: Task) => ({
      ...task,
      release: later(task.release),
      deadline: later(task.deadline),
      softDeadline: later(task.softDeadline),
    });
    const tasks = offset > 0 ? graph.tasks.map(move) : graph.tasks;
    return {
      ...graph,
      instance,
      tasks,
      release: later(graph.release ?? 0),
      deadline: later(deadline),
    };
  });
}

function carryEdges(counts: Map<TaskGraph, number>): CarriedEdge[] {
  const carried: CarriedEdge[] = [];
  let first = 0;
  for (const [{ tasks, edges }, count] of counts) {
    const places = new Map(tasks.map(({ name }, at) => [name, first + at]));
    const numberOf = (name: string, instance: number) =>
      places.get(name)! + (instance % count) * tasks.length;
    for (let instance = 0; instance < count; instance++) {
      for (const { from, to, distance } of edges) {
        if (!distance) continue;
        const due = instance + distance;
        carried.push({
          from: numberOf(from, instance),
          to: numberOf(to, due),
          laps: Math.floor(due / count),
        });
      }
    }
    first += count * tasks.length;
  }
  return carried;
}

function buildPrecedence(graphs: TaskGraph[]): Digraph {
  const sources: number[] = [];
  const targets: number[] = [];
  let count = 0;
  for (const { tasks, edges } of graphs) {
    const numbers = new Map(tasks.map(({ name }) => [name, count++]));
    for (const { from, to, distance } of edges) {
      if (distance) continue;
      sources.push(numbers.get(from)!);
      targets.push(numbers.get(to)!);
    }
  }
  return new Digraph(count, Int32Array.from(sources), Int32Array.from(targets));
}

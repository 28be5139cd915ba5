/** An application and a platform as the schedulers see them: numbered, with times worked out. */
import type { Application, LinkType, Platform, Task, TaskGraph } from '@cosyra/ir';
import { Digraph } from '@cosyra/solvers';

export interface ProblemLink {
  name: string;
  isBus: boolean;
  latency: number;
  bandwidth: number;
  /** 1 for each processor that it joins. */
  members: Uint8Array;
}

/** Assumes that both views have passed their checks. */
export class SchedulingProblem {
  readonly tasks: Task[];
  /** For each task. */
  readonly graphOf: TaskGraph[];
  readonly precedence: Digraph;
  /** For each edge. */
  readonly volumes: Float64Array;
  readonly processors: string[];
  readonly links: ProblemLink[];
  /** For each processor, the numbers of its links. */
  readonly linksAt: number[][];
  /** For each task, its given processor or -1. */
  private readonly given: Int32Array;
  /** For each processor, the time of each task. Processors of one type share an array. */
  private readonly times: Float64Array[];

  constructor({ graphs }: Application, platform: Platform) {
    this.tasks = graphs.flatMap(({ tasks }) => tasks);
    this.graphOf = graphs.flatMap((graph) => graph.tasks.map(() => graph));
    this.precedence = buildPrecedence(graphs);
    this.volumes = Float64Array.from(
      graphs.flatMap(({ edges }) => edges),
      ({ volume = 0 }) => volume,
    );

    this.processors = platform.processors.map(({ name }) => name);
    const numbers = new Map(this.processors.map((name, processor) => [name, processor]));
    this.given = Int32Array.from(this.tasks, ({ processor }) =>
      processor === undefined ? -1 : numbers.get(processor)!,
    );
    const timesByType = new Map(
      platform.processorTypes.map(({ name, speed = 1 }) => [
        name,
        Float64Array.from(this.tasks, ({ costs, time = Infinity }) =>
          costs && Object.hasOwn(costs, name) ? costs[name].time : time / speed,
        ),
      ]),
    );
    this.times = platform.processors.map(({ type }) => timesByType.get(type)!);

    this.linksAt = this.processors.map(() => []);
    const linkTypes = new Map<string, LinkType>(
      platform.linkTypes.map((type) => [type.name, type]),
    );
    this.links = platform.links.map(({ name, type, connects = this.processors }, link) => {
      const { kind, latency = 0, bandwidth = 1 } = linkTypes.get(type)!;
      const members = new Uint8Array(this.processors.length);
      for (const processor of connects.map((end) => numbers.get(end)!)) {
        members[processor] = 1;
        this.linksAt[processor].push(link);
      }
      return { name, isBus: kind === 'bus', latency, bandwidth, members };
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
}

function buildPrecedence(graphs: TaskGraph[]): Digraph {
  const sources: number[] = [];
  const targets: number[] = [];
  let count = 0;
  for (const { tasks, edges } of graphs) {
    const numbers = new Map(tasks.map(({ name }) => [name, count++]));
    for (const { from, to } of edges) {
      sources.push(numbers.get(from)!);
      targets.push(numbers.get(to)!);
    }
  }
  return new Digraph(count, Int32Array.from(sources), Int32Array.from(targets));
}

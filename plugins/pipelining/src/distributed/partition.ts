/**
 * Chatha and Vemuri's partitioner, as Ahmed's thesis outlines it: branch and bound decides which tasks
 * leave the one processor for a core of their own, and retiming tries each partition on a shared bus.
 */
import { sum } from '@cosyra/solvers';
import { range } from '../range';
import { Retiming, type Assignment, type Pipeline } from './retiming';
import type { Element } from './selection';
import type { Workload } from './staging';

export interface Partition extends Assignment, Pipeline {
  area: number;
}

/** What the decisions so far are sure to take. */
interface Use {
  area: number;
  /** Of the processor, with what it receives. */
  load: number;
  bus: number;
}

const OPEN = -1;

export class PartitionSearch {
  steps = 0;
  private best?: Partition;
  /** For each task, the type that runs it. */
  private readonly types: number[];
  /** For each task, the core types that run it within the period, smallest first. */
  private readonly cores: number[][];
  /** The tasks that have a core, by the time that it frees for its area. */
  private readonly movable: number[];
  /** For each depth, the processor's time for the movable tasks from there on. */
  private readonly remaining: number[];
  private readonly stock: number[];

  constructor(
    private readonly workload: Workload,
    private readonly period: number,
    private readonly processor: number,
    private readonly areaLimit: number,
    private readonly mostSteps: number,
  ) {
    const { parts } = workload;
    const { times } = parts[processor];
    const bySize = range(parts.length)
      .filter((type) => parts[type].isCore && parts[type].stock > 0)
      .sort((a, b) => parts[a].area - parts[b].area);
    this.types = times.map(() => OPEN);
    this.cores = times.map((_, task) => bySize.filter((type) => parts[type].times[task] <= period));
    const priceOf = (task: number) => (times[task] ? this.leastArea(task) / times[task] : Infinity);
    this.movable = range(times.length)
      .filter((task) => this.cores[task].length > 0)
      .sort((a, b) => priceOf(a) - priceOf(b) || a - b);
    this.remaining = [...this.movable.map((task) => times[task]), 0];
    for (let at = this.movable.length - 1; at >= 0; at--)
      this.remaining[at] += this.remaining[at + 1];
    this.stock = parts.map(({ stock }) => stock);
  }

  /** The least area among the partitions that retiming fits into the period. */
  run(): Partition | undefined {
    let use = { area: this.workload.parts[this.processor].area, load: 0, bus: 0 };
    this.cores.forEach(({ length }, task) => {
      if (length === 0) use = this.decide(task, this.processor, use);
    });
    this.branch(0, use);
    return this.best;
  }

  private branch(depth: number, use: Use): void {
    if (Math.max(use.load, use.bus) > this.period || ++this.steps > this.mostSteps) return;
    const excess = use.load + this.remaining[depth] - this.period;
    const bound = use.area + this.areaToFree(excess, depth);
    if (bound > this.areaLimit || bound >= (this.best?.area ?? Infinity)) return;
    if (depth === this.movable.length) return this.evaluate(use.area);
    const task = this.movable[depth];
    const cores = this.cores[task].filter((type) => this.stock[type] > 0);
    // The first leaf is then the greedy partition.
    for (const type of excess > 0 ? [...cores, this.processor] : [this.processor, ...cores]) {
      this.stock[type]--;
      this.branch(depth + 1, this.decide(task, type, use));
      this.stock[type]++;
    }
    this.types[task] = OPEN;
  }

  private decide(task: number, type: number, { area, load, bus }: Use): Use {
    const { types, processor } = this;
    const { precedence, parts, delays, inputs } = this.workload;
    types[task] = type;
    for (const edge of [...inputs[task], ...precedence.edgesFrom(task)]) {
      const [from, to] = [types[precedence.sources[edge]], types[precedence.targets[edge]]];
      if (from === OPEN || to === OPEN || (from === processor && to === processor)) continue;
      bus += delays[edge];
      if (to === processor) load += delays[edge];
    }
    return type === processor
      ? { area, load: load + parts[type].times[task], bus }
      : { area: area + parts[type].area, load, bus };
  }

  /** The least area that frees this much of the processor, if part of a core could be bought. */
  private areaToFree(time: number, depth: number): number {
    const { times } = this.workload.parts[this.processor];
    let area = 0;
    for (let at = depth; at < this.movable.length && time > 0; at++) {
      const task = this.movable[at];
      area += this.leastArea(task) * (times[task] > time ? time / times[task] : 1);
      time -= times[task];
    }
    return area;
  }

  private leastArea(task: number): number {
    return this.workload.parts[this.cores[task][0]].area;
  }

  private evaluate(area: number): void {
    const { workload, period, processor } = this;
    const { sources, targets } = workload.precedence;
    const elements: Element[] = [{ type: processor }];
    const hosts = this.types.map((type, task) =>
      type === processor ? 0 : elements.push({ type, tasks: [task] }) - 1,
    );
    const delays = workload.delays.map((delay, edge) =>
      hosts[sources[edge]] === hosts[targets[edge]] ? 0 : delay,
    );
    const assignment = { elements, hosts, delays, sharesBus: true };
    const retiming = new Retiming(workload, assignment);
    if (retiming.leastPeriod > period) return;
    this.steps += hosts.length + sum(delays.map(Math.sign));
    const pipeline = retiming.run(period);
    if (pipeline.period <= period) this.best = { ...assignment, ...pipeline, area };
  }
}

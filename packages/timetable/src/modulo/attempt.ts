/**
 * One try at a modulo schedule. Strongly connected components go one at a time, in their own order,
 * so a recurrence that does not close can be taken back and started later without touching the rest.
 */
import { sum, type Digraph } from '@cosyra/solvers';
import type { SchedulingProblem } from '../problem';
import { ModuloBuilder, type ModuloPlacement } from './builder';

export interface Outline {
  problem: SchedulingProblem;
  graph: Digraph;
  /** Each with its tasks in a priority order. */
  components: number[][];
  /** For each processor, the first that differs from it in name alone. */
  twinOf: number[];
}

export interface Policy {
  /** Where a task goes: where it ends first, takes least time with its transfers, or adds to the least load. */
  prefers: 'earliest' | 'cheapest' | 'lightest';
  packs?: boolean;
  /** Tries each component on one processor first. */
  gathers?: boolean;
  /** For each task, its processor or -1. */
  mapping?: ArrayLike<number>;
}

const MOST_HOSTS = 3;
const MOST_RESTARTS = 12;

export class Attempt {
  private readonly builder: ModuloBuilder;

  constructor(
    private readonly outline: Outline,
    period: number,
    private readonly policy: Policy,
  ) {
    this.builder = new ModuloBuilder(outline.problem, period, policy.packs, outline.graph);
  }

  run(): ModuloBuilder | undefined {
    const fits = (tasks: number[]) =>
      this.hostsFor(tasks).some((host) => this.placeAll(tasks, host)) || this.placeAll(tasks);
    return this.outline.components.every(fits) ? this.builder : undefined;
  }

  private hostsFor(tasks: number[]): number[] {
    const { builder, policy, outline } = this;
    if (!policy.gathers || tasks.length === 1) return [];
    const towards = policy.prefers === 'cheapest' ? -1 : 1;
    return this.distinctProcessors(tasks[0])
      .map((host) => ({
        host,
        load: builder.loadOf(host),
        time: sum(tasks.map((task) => outline.problem.time(task, host))),
      }))
      .filter(({ load, time }) => load + time <= builder.period)
      .sort((a, b) => a.time - b.time || towards * (a.load - b.load))
      .slice(0, MOST_HOSTS)
      .map(({ host }) => host);
  }

  /** Places all of a component, or nothing. */
  private placeAll(tasks: number[], host?: number): boolean {
    const { builder } = this;
    const floors = new Map<number, number>();
    for (let restart = 0; restart <= MOST_RESTARTS; restart++) {
      const done: ModuloPlacement[] = [];
      for (const task of tasks) {
        const placement = this.choose(task, floors.get(task), host);
        if (!placement) break;
        builder.place(placement);
        done.push(placement);
      }
      const overdue = done.flatMap((each) => each.overdue);
      if (done.length === tasks.length && overdue.length === 0) return true;
      for (const { task, by } of overdue)
        floors.set(task, Math.max(floors.get(task) ?? 0, builder.placed[task]!.start + by));
      for (const { task } of done.toReversed()) builder.remove(task);
      if (done.length < tasks.length) break;
    }
    return false;
  }

  private choose(
    task: number,
    floor?: number,
    host = this.policy.mapping?.[task] ?? -1,
  ): ModuloPlacement | undefined {
    let [best, least]: [ModuloPlacement | undefined, number[]] = [undefined, [Infinity]];
    for (const processor of host < 0 ? this.distinctProcessors(task) : [host]) {
      const placement = this.builder.placementOn(task, processor, floor);
      if (!placement) continue;
      const key = [
        sum(placement.overdue.map(({ by }) => by)),
        this.weigh(placement),
        placement.end,
      ];
      const at = key.findIndex((value, index) => value !== least[index]);
      if (key[at] < least[at]) [best, least] = [placement, key];
    }
    return best;
  }

  private weigh({ task, processor, end, transfers }: ModuloPlacement): number {
    if (this.policy.prefers === 'earliest') return end;
    const { problem } = this.outline;
    const time = problem.time(task, processor);
    if (this.policy.prefers === 'lightest') return time + this.builder.loadOf(processor);
    return time + sum(transfers.map(({ edge, link }) => problem.transferTime(edge, link)));
  }

  /** Those that can run the task. Of idle twins, one stands for all. */
  private distinctProcessors(task: number): number[] {
    const { problem, twinOf } = this.outline;
    const [found, idle] = [[] as number[], new Set<number>()];
    twinOf.forEach((twin, processor) => {
      if (problem.time(task, processor) === Infinity) return;
      const isIdle = this.builder.loadOf(processor) === 0;
      if (!isIdle || !idle.has(twin)) found.push(processor);
      if (isIdle) idle.add(twin);
    });
    return found;
  }
}

/** Turns a plan into a schedule on the timetable engine. */
import { CheckError } from '@cosyra/core';
import type { Implementation } from '@cosyra/ir';
import { ModuloBuilder, ScheduleBuilder, type Transfer } from '@cosyra/timetable';
import type { Layout, Plan, Space } from './space';
import { connect } from './wiring';

export interface Decoded {
  /** With every choice made. */
  plan: Plan;
  layout: Layout;
  ends: ArrayLike<number>;
  /** Those on buses and networks. */
  transfers: Iterable<Transfer>;
  period?: number;
  finish(): Implementation;
}

/** The periods to try, against the least that the load allows. */
const STRETCHES = [1, 1.02, 1.1, 1.4, 2.5];
const MOST_RESTARTS = 3;

export class Decoder {
  private readonly isMultiRate: boolean;
  /** Longest first. */
  private readonly bySize: number[];

  /** With a `target`, schedules are modulo schedules of that period or, failing that, a longer one. */
  constructor(
    private readonly space: Space,
    private readonly target?: number,
  ) {
    this.isMultiRate = space.survey.graphOf.some(({ instance }) => instance > 0);
    const sizes = space.ways.map((ways) => Math.min(...ways.flat().map(({ time }) => time)));
    this.bySize = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  }

  /** Nothing if it finds no schedule, or none with a period of at most `longest`. */
  decode(given: Plan, longest = Infinity): Decoded | undefined {
    const plan = { ...given, levels: this.settleLevels(given) };
    if (plan.hosts.length === 0) return undefined;
    if (this.target !== undefined && !this.balance(plan)) return undefined;
    const wires = connect(this.space, plan);
    if (!wires) return undefined;
    plan.wires = plan.hosts.length > 1 ? wires : [];
    return this.target === undefined ? this.list(plan) : this.modulo(plan, this.target, longest);
  }

  /** The time for which each processor is held. */
  loadsOf(plan: Plan): number[] {
    const loads = plan.hosts.map(() => 0);
    plan.mapping.forEach((host, task) => {
      if (host >= 0 && this.space.types[plan.hosts[host]].kind !== 'hardware')
        loads[host] += this.timeOf(plan, task);
    });
    return loads;
  }

  private timeOf({ hosts, mapping, levels }: Plan, task: number): number {
    const ways = this.space.ways[task][hosts[mapping[task]]];
    return ways[Math.min(levels[task], ways.length - 1)].time;
  }

  private settleLevels({ hosts, mapping, levels }: Plan): number[] {
    const { space } = this;
    const shared: number[] = [];
    const hasFree = mapping.includes(-1);
    return mapping.map((host, task) => {
      if (host < 0) return 0;
      const level = Math.min(levels[task], space.ways[task][hosts[host]].length - 1);
      if (!space.keepsOneLevel(hosts[host])) return level;
      return hasFree ? 0 : (shared[host] ??= level);
    });
  }

  /** Gives each free task to the processor whose load then is least. */
  private balance(plan: Plan): boolean {
    if (!plan.mapping.includes(-1)) return true;
    const { space } = this;
    const loads = this.loadsOf(plan);
    plan.mapping = [...plan.mapping];
    for (const task of this.bySize.filter((each) => plan.mapping[each] < 0)) {
      const after = plan.hosts.map((type, host) =>
        space.canRun(plan, task, host) ? loads[host] + space.ways[task][type][0].time : Infinity,
      );
      const host = after.indexOf(Math.min(...after));
      if (after[host] === Infinity) return false;
      plan.mapping[task] = host;
      if (space.types[plan.hosts[host]].kind !== 'hardware') loads[host] = after[host];
    }
    return true;
  }

  private list(plan: Plan): Decoded | undefined {
    const layout = this.space.layoutOf(plan);
    const builder = new ScheduleBuilder(layout.problem);
    try {
      for (const task of plan.order) {
        const host = plan.mapping[task];
        const placement =
          host < 0
            ? builder.earliestFinish(task)
            : builder.placementOn(task, host, this.timeOf(plan, task));
        if (!placement || !builder.isRepeatable) return undefined;
        builder.place(placement);
      }
    } catch (error) {
      if (error instanceof CheckError) return undefined;
      throw error;
    }
    plan.mapping = [...builder.processorOf];
    return {
      plan,
      layout,
      ends: builder.ends,
      transfers: builder.transfers.values(),
      period: layout.problem.hyperperiod,
      finish: () => this.withLevels(plan, builder.finish()),
    };
  }

  private modulo(plan: Plan, target: number, longest: number): Decoded | undefined {
    const least = Math.max(target, ...this.loadsOf(plan));
    const round = Number.isInteger(least) ? Math.ceil : Number;
    for (const period of new Set(STRETCHES.map((stretch) => round(least * stretch)))) {
      if (period === 0 || period > (this.isMultiRate ? target : longest)) break;
      const layout = this.space.layoutOf(plan);
      const builder = this.wrap(plan, layout, period);
      if (!builder) continue;
      return {
        plan,
        layout,
        ends: builder.placed.map((placement) => placement!.end),
        transfers: builder.placed.flatMap((placement) => placement!.transfers),
        period,
        finish: () => this.withLevels(plan, builder.finish()),
      };
    }
    return undefined;
  }

  /** A task that would get the last iteration's data too late starts later in the next try. */
  private wrap(plan: Plan, { problem }: Layout, period: number): ModuloBuilder | undefined {
    const floors = new Map<number, number>();
    for (let restart = 0; restart <= MOST_RESTARTS; restart++) {
      const builder = new ModuloBuilder(problem, period, plan.packs, this.space.graph);
      let closes = true;
      for (const task of plan.order) {
        const time = this.timeOf(plan, task);
        const placement = builder.placementOn(task, plan.mapping[task], floors.get(task), time);
        if (!placement) return undefined;
        builder.place(placement);
        for (const { task: late, by } of placement.overdue) {
          floors.set(late, Math.max(floors.get(late) ?? 0, builder.placed[late]!.start + by));
          closes = false;
        }
      }
      if (closes) return builder;
    }
    return undefined;
  }

  private withLevels({ hosts, mapping, levels }: Plan, schedule: Implementation): Implementation {
    schedule.tasks.forEach((entry, task) => {
      if (levels[task] > 0)
        entry.level = this.space.types[hosts[mapping[task]]].levels![levels[task]].name;
    });
    return schedule;
  }
}

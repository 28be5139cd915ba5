/**
 * Scheduling as a mixed-integer program. Each activity has a start, an end and a binary for each of
 * its modes. Two activities that could hold one resource have a binary for each of their orders.
 */
import { Milp, type Term } from '@cosyra/solvers';
import { hasInterchangeableProcessors, type Instance } from '../search/instance';
import { mayTake, orderActivities, type Activity, type Decisions } from './activities';

/** Up to this horizon the solver's tolerance is far below 1, so whole times can stay whole. */
const LONGEST_WHOLE_HORIZON = 100_000;
/** Other times are scaled to this horizon. */
const SCALED_HORIZON = 1000;

export class Formulation {
  readonly milp = new Milp();
  /** The time that 1 stands for in the program. */
  readonly unit: number;
  /** Whether the program's makespan is a whole number. */
  readonly isWhole: boolean;
  /** The numbers of variables. */
  private readonly makespan: number;
  private readonly starts: number[];
  private readonly ends: number[];
  private readonly modes: number[][];
  private readonly orders: { first: number; second: number; variable: number }[] = [];
  /** For each activity, the least time before and after it, in units. */
  private readonly heads: number[];
  private readonly tails: number[];

  /** Looks for a makespan from `lowerBound` up to `horizon`. */
  constructor(
    private readonly instance: Instance,
    private readonly activities: Activity[],
    lowerBound: number,
    private readonly horizon: number,
  ) {
    const { milp } = this;
    const times = activities.flatMap(({ modes, release }) => [
      release,
      ...modes.map(({ time }) => time),
    ]);
    this.isWhole = horizon <= LONGEST_WHOLE_HORIZON && times.every(Number.isInteger);
    const unit = (this.unit = this.isWhole ? 1 : horizon / SCALED_HORIZON);
    [this.heads, this.tails] = this.findMargins();
    const range = { least: Math.min(lowerBound, horizon) / unit, most: horizon / unit };
    this.makespan = milp.variable('makespan', { ...range, cost: 1, isInteger: this.isWhole });
    const nameOf = (at: number) =>
      activities[at].data ? `edge${activities[at].data.edge}` : `task${at}`;
    this.starts = this.heads.map((least, at) => milp.variable(`start_${nameOf(at)}`, { least }));
    this.ends = activities.map(({ deadline }, at) =>
      milp.variable(`end_${nameOf(at)}`, { most: Math.min(deadline, horizon) / unit }),
    );
    this.modes = activities.map(({ modes }, at) =>
      modes.map(({ resource }) => milp.binary(`${nameOf(at)}_on_${resource}`)),
    );
    activities.forEach((_, at) => this.constrainActivity(at));
    this.separateRivals();
    this.boundLoads();
    if (hasInterchangeableProcessors(instance)) this.breakSymmetry();
  }

  /** The variables' values for a schedule. */
  encode({ modes, starts }: Decisions): Float64Array {
    const values = new Float64Array(this.milp.columns.names.length);
    const renamed = this.renameProcessors(modes.map((mode) => mode?.resource ?? -1));
    this.activities.forEach((activity, at) => {
      values[this.starts[at]] = starts[at] / this.unit;
      values[this.ends[at]] = (starts[at] + (modes[at]?.time ?? 0)) / this.unit;
      values[this.makespan] = Math.max(values[this.makespan], values[this.ends[at]]);
      activity.modes.forEach(({ resource }, mode) => {
        values[this.modes[at][mode]] = Number(resource === renamed[at]);
      });
    });
    for (const { first, second, variable } of this.orders) {
      const areRivals =
        modes[first]?.holds && modes[second]?.holds && renamed[first] === renamed[second];
      values[variable] = Number(Boolean(areRivals) && starts[first] < starts[second]);
    }
    return values;
  }

  decode(values: Float64Array): Decisions {
    return {
      modes: this.activities.map(({ modes }, at) =>
        modes.find((_, mode) => values[this.modes[at][mode]] === 1),
      ),
      starts: this.starts.map((variable) => values[variable] * this.unit),
    };
  }

  private findMargins(): [heads: number[], tails: number[]] {
    const { activities, unit } = this;
    const least = activities.map(({ modes, data }) =>
      data ? 0 : Math.min(...modes.map(({ time }) => time)) / unit,
    );
    const heads = activities.map(({ release }) => release / unit);
    const tails = activities.map(() => 0);
    const order = orderActivities(this.instance, activities);
    for (const at of order) {
      for (const earlier of activities[at].after)
        heads[at] = Math.max(heads[at], heads[earlier] + least[earlier]);
    }
    for (const at of order.reverse()) {
      for (const earlier of activities[at].after)
        tails[earlier] = Math.max(tails[earlier], tails[at] + least[at]);
    }
    return [heads, tails];
  }

  private constrainActivity(at: number): void {
    const { milp, starts, ends } = this;
    const { modes, after, data } = this.activities[at];
    const duration = modes.map(({ time }, mode): Term => [time / this.unit, this.modes[at][mode]]);
    milp.exactly([[1, starts[at]], ...duration, [-1, ends[at]]], 0);
    for (const earlier of after)
      milp.atLeast(
        [
          [1, starts[at]],
          [-1, ends[earlier]],
        ],
        0,
      );
    const chosen = this.modes[at].map((variable): Term => [1, variable]);
    if (data) return this.constrainTransfer(at, chosen, data);
    milp.exactly(chosen, 1);
    milp.atLeast(
      [
        [1, this.makespan],
        [-1, ends[at]],
      ],
      this.tails[at],
    );
  }

  /** Data takes a link if its tasks are apart, and only one that joins both. */
  private constrainTransfer(
    at: number,
    chosen: Term[],
    { edge, from, to }: NonNullable<Activity['data']>,
  ): void {
    const { milp } = this;
    const on = (task: number, factor: number, admits: (processor: number) => unknown) =>
      this.activities[task].modes.flatMap(({ resource }, mode): Term[] =>
        admits(resource) ? [[factor, this.modes[task][mode]]] : [],
      );
    milp.atMost(chosen, 1);
    for (const { resource } of this.activities[from].modes) {
      const isHere = (processor: number) => processor === resource;
      milp.atLeast([...chosen, ...on(from, -1, isHere), ...on(to, 1, isHere)], 0);
    }
    this.instance.links.forEach(({ members }, link) => {
      if (!mayTake(this.instance, edge, link)) milp.columns.most[this.modes[at][link]] = 0;
      if (members.every(Boolean)) return;
      for (const task of [from, to]) {
        milp.atLeast(
          [[-1, this.modes[at][link]], ...on(task, 1, (processor) => members[processor])],
          0,
        );
      }
    });
  }

  private separateRivals(): void {
    const { milp, activities } = this;
    const holders = activities.flatMap(({ modes }, at) =>
      modes.some(({ holds }) => holds) ? [at] : [],
    );
    const ancestors = activities.map(() => 0n);
    for (const at of orderActivities(this.instance, activities)) {
      for (const earlier of activities[at].after)
        ancestors[at] |= ancestors[earlier] | (1n << BigInt(earlier));
    }
    const follows = (one: number, other: number) => (ancestors[one] >> BigInt(other)) & 1n;
    const held = activities.map((_, at) => this.heldBy(at));
    for (const [index, one] of holders.entries()) {
      for (const other of holders.slice(0, index)) {
        const shared = [...held[one].keys()].filter((resource) => held[other].has(resource));
        if (shared.length === 0 || follows(one, other) || follows(other, one)) continue;
        const either = [this.orderOf(one, other), this.orderOf(other, one)];
        milp.atMost(either, 1);
        for (const resource of shared) {
          milp.atLeast(
            [...either, [-1, held[one].get(resource)!], [-1, held[other].get(resource)!]],
            -1,
          );
        }
      }
    }
  }

  /** By each resource that the activity could hold, the variable that says whether it does. */
  private heldBy(at: number): Map<number, number> {
    return new Map(
      this.activities[at].modes.flatMap(({ resource, holds }, mode) =>
        holds ? [[resource, this.modes[at][mode]]] : [],
      ),
    );
  }

  /** A new binary, which if set makes the first end before the second starts. */
  private orderOf(first: number, second: number): Term {
    const variable = this.milp.binary(`order_${first}_${second}`);
    const slack = Math.max(0, this.horizon / this.unit - this.tails[first] - this.heads[second]);
    this.milp.atLeast(
      [
        [1, this.starts[second]],
        [-1, this.ends[first]],
        [-slack, variable],
      ],
      -slack,
    );
    this.orders.push({ first, second, variable });
    return [1, variable];
  }

  /** Implied by the orders, but the relaxation learns little from those. */
  private boundLoads(): void {
    const loads = new Map<number, { terms: Term[]; head: number; tail: number }>();
    this.activities.forEach(({ modes }, at) => {
      modes.forEach(({ resource, time, holds }, mode) => {
        if (!holds) return;
        const load = loads.get(resource) ?? { terms: [], head: Infinity, tail: Infinity };
        load.terms.push([-time / this.unit, this.modes[at][mode]]);
        load.head = Math.min(load.head, this.heads[at]);
        load.tail = Math.min(load.tail, this.tails[at]);
        loads.set(resource, load);
      });
    });
    for (const { terms, head, tail } of loads.values()) {
      this.milp.atLeast([[1, this.makespan], ...terms], head + tail);
    }
  }

  /** Like processors can be numbered by first use, so task t needs only the first t + 1. */
  private breakSymmetry(): void {
    for (let task = 0; task < this.instance.taskCount; task++) {
      for (const variable of this.modes[task].slice(task + 1)) this.milp.columns.most[variable] = 0;
    }
  }

  private renameProcessors(resources: number[]): number[] {
    if (!hasInterchangeableProcessors(this.instance)) return resources;
    const used = [...new Set(resources.slice(0, this.instance.taskCount))];
    return resources.map((resource, at) =>
      this.activities[at].data ? resource : used.indexOf(resource),
    );
  }
}

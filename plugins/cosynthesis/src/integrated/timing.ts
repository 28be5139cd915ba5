/**
 * The half of the program that finds the times, which it counts in periods. The paper folds each
 * start by a stage number and orders each pair by a binary. Here one whole number for each pair does
 * both: the periods to add to the second, so that it falls between the first and its next iteration.
 */
import type { Term } from '@cosyra/solvers';
import { scaled, type BindingProgram, type Program } from './binding';
import type { Instance } from './instance';
import { delayOf, type Binding, type Solution } from './solution';

/** A task or, numbered after all tasks, a transfer on the system bus. */
interface Activity {
  start: Term;
  startIn(solution: Solution): number;
}

interface Pair {
  first: number;
  second: number;
  laps: Term;
}

/** Exact times may gain this share by rounding; the judge allows five times as much. */
const ROUNDING = 2e-13;

export class TimingProgram {
  private readonly activities: Activity[] = [];
  private readonly pairs: Pair[] = [];

  /** Without `orders`, work may overlap on its resource, and only the loads are limited: a relaxation. */
  constructor(
    private readonly instance: Instance,
    private readonly program: Program,
    private readonly binding: BindingProgram,
    private readonly stages: number,
    orders: boolean,
  ) {
    const { problem, period } = instance;
    problem.tasks.forEach(({ name }, task) => {
      const start = this.addActivity(
        task,
        name,
        problem.release(task) / period,
        ({ starts }) => starts[task],
      );
      program.atMost([start, ...binding.durationOf(task)], this.dueOf(task) / period);
    });
    for (const edge of problem.edges.keys()) this.addEdge(edge);
    if (!orders) return;
    for (const second of problem.tasks.keys())
      for (let first = 0; first < second; first++) this.partTasks(first, second);
    if (instance.system?.type.kind !== 'bus') return;
    instance.messages.forEach((second, at) =>
      instance.messages.slice(0, at).forEach((first) => this.partTransfers(first, second)),
    );
  }

  /**
   * The solver's times hold only to its tolerance, so this takes its order alone, and finds the
   * earliest times that keep it. Nothing if there are none.
   */
  read(binding: Binding, values: Float64Array): Solution | undefined {
    const { problem, period } = this.instance;
    const count = problem.tasks.length;
    const lengthOf = (at: number) =>
      at < count ? binding.modes[at].time : delayOf(this.instance, binding, at - count);
    const arcs = this.arcsOf(binding, values, lengthOf);
    const starts = Array.from({ length: count + problem.edges.length }, (_, at) =>
      at < count ? problem.release(at) : 0,
    );
    for (let pass = 0, isRising = true; isRising; pass++) {
      if (pass > starts.length) return undefined;
      isRising = false;
      for (const [before, after, laps] of arcs) {
        const end = starts[before] + lengthOf(before);
        if (end - laps * period - starts[after] <= ROUNDING * end) continue;
        [starts[after], isRising] = [end - laps * period, true];
      }
    }
    if (
      problem.tasks.some(
        (_, task) => starts[task] + lengthOf(task) > this.dueOf(task) * (1 + ROUNDING),
      )
    )
      return undefined;
    const departures = new Map(
      [...binding.onSystemBus].map((edge) => [edge, starts[count + edge]]),
    );
    return { ...binding, starts: starts.slice(0, count), departures };
  }

  private arcsOf(
    { modes, onSystemBus }: Binding,
    values: Float64Array,
    lengthOf: (activity: number) => number,
  ): number[][] {
    const { problem } = this.instance;
    const count = problem.tasks.length;
    const arcs = problem.edges.flatMap((_, edge) => {
      const { from, to, laps } = problem.endsOf(edge);
      return [
        [from, count + edge, 0],
        [count + edge, to, laps],
      ];
    });
    for (const {
      first,
      second,
      laps: [, variable],
    } of this.pairs) {
      const share =
        first < count
          ? modes[first].host === modes[second].host && !problem.isHardware[modes[first].host]
          : onSystemBus.has(first - count) && onSystemBus.has(second - count);
      if (share && lengthOf(first) > 0 && lengthOf(second) > 0)
        arcs.push([first, second, values[variable]], [second, first, 1 - values[variable]]);
    }
    return arcs;
  }

  private dueOf(task: number): number {
    return Math.min(this.instance.problem.deadline(task), this.stages * this.instance.period);
  }

  private addActivity(
    number: number,
    name: string,
    least: number,
    startIn: Activity['startIn'],
    most = this.stages,
  ): Term {
    const start = this.program.declare(
      `ST_${name}`,
      { least, most: Math.max(least, most) },
      (each) => startIn(each) / this.instance.period,
    );
    this.activities[number] = { start, startIn };
    return start;
  }

  private addEdge(edge: number): void {
    const { binding, program } = this;
    const { problem, system, local } = this.instance;
    const { from, to, laps } = problem.endsOf(edge);
    const leaves = ({ departures, starts, modes }: Solution) =>
      departures.get(edge) ?? starts[from] + modes[from].time;
    const start = this.addActivity(
      problem.tasks.length + edge,
      `edge_${edge}`,
      0,
      leaves,
      this.stages + laps,
    );
    const travel = [
      ...(system ? scaled(binding.timeOn(system, edge), binding.onSystem.get(edge) ?? []) : []),
      ...(local ? scaled(binding.timeOn(local, edge), binding.onLocal.get(edge) ?? []) : []),
    ];
    program.atMost(
      [this.activities[from].start, ...binding.durationOf(from), ...scaled(-1, [start])],
      0,
    );
    program.atMost([start, ...travel, ...scaled(-1, [this.activities[to].start])], laps);
  }

  /** Gives the time from the first to the next start of the second, which lies between 0 and 1. */
  private gapBetween(first: number, second: number): Term[] {
    const [one, other] = [this.activities[first], this.activities[second]];
    const reach = ({ start }: Activity) => Math.ceil(this.program.columns.most[start[1]]);
    const laps = this.program.declare(
      `k_${first}_${second}`,
      { least: -reach(other), most: reach(one) + 1, isInteger: true },
      (each) => -Math.floor((other.startIn(each) - one.startIn(each)) / this.instance.period),
    );
    this.pairs.push({ first, second, laps });
    return [other.start, laps, ...scaled(-1, [one.start])];
  }

  private partTasks(first: number, second: number): void {
    const { binding, program } = this;
    const { problem, modes, period } = this.instance;
    const holds = (task: number, host: number) =>
      modes[task].some((mode) => mode.host === host && mode.time > 0);
    const hosts = [...problem.processors.keys()].filter(
      (host) => !problem.isHardware[host] && holds(first, host) && holds(second, host),
    );
    if (hosts.length === 0) return;
    const gap = this.gapBetween(first, second);
    program.between(gap, 0, 1);
    for (const host of hosts) {
      const longest = (task: number) =>
        Math.max(...modes[task].map((mode) => (mode.host === host ? mode.time / period : 0)));
      program.atMost(
        [
          ...binding.durationOf(first, host),
          ...scaled(longest(first), binding.on(second, host)),
          ...scaled(-1, gap),
        ],
        longest(first),
      );
      program.atMost(
        [
          ...binding.durationOf(second, host),
          ...scaled(longest(second), binding.on(first, host)),
          ...gap,
        ],
        1 + longest(second),
      );
    }
  }

  private partTransfers(first: number, second: number): void {
    const { binding, program } = this;
    const { problem, system } = this.instance;
    const [one, other] = [first, second].map((edge) => binding.timeOn(system!, edge));
    if (one === 0 || other === 0) return;
    const gap = this.gapBetween(problem.tasks.length + first, problem.tasks.length + second);
    const both = [...binding.onSystem.get(first)!, ...binding.onSystem.get(second)!];
    program.atMost([...scaled(one, both), ...scaled(-1, gap)], one);
    program.atMost([...scaled(other, both), ...gap], 1 + other);
  }
}

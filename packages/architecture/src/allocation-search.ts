/**
 * A local search over how many parts of each type to buy. It adds ever more of the fastest types until the
 * design is fast enough, then descends from there and from a start with each type in turn.
 */
import type { InnerPass } from '@cosyra/core';
import { executionTime, findRepetitions, processorPrice, type Task } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { buildArchitecture, isLibrary, type Allocation } from './allocation';
import { compareKeys, type Candidate, type Workshop } from './workshop';

export interface AllocationGoal {
  /** Figures to compare from the left; less is better. */
  keyOf(candidate: Candidate): number[];
  /** Whether more hardware could gain nothing in time. */
  isFastEnough(candidate: Candidate): boolean;
  /** The figure that comes first once all limits are kept, if it is one of these. It prunes the search. */
  spending?: 'cost' | 'area';
  /** Asked before each trial after the first growth, with the number of trials so far. */
  mayGoOn(trials: number): boolean;
  /** The period to reach, for graphs that state none. It spares trials that are sure to be too slow. */
  period?: number;
  /** Is shown every design that is tried. */
  notice?(candidate: Candidate): void;
}

interface Point {
  allocation: Allocation;
  candidate: Candidate;
  key: number[];
}

const MOST_LANES = 4;

export class AllocationSearch {
  trials = 0;
  private best?: Point;
  /** The design on a platform that is given whole. */
  private given?: Candidate;
  private readonly known = new Map<string, Point | undefined>();
  /** For each task, its time on each type that is in stock. */
  private readonly times: number[][];
  /** For each type, the most that could be of use. */
  private readonly most: number[];
  private readonly linkTypes: number[];
  /** For each task, how often it is sure to run in a unit of time. */
  private readonly rates: number[];

  constructor(
    private readonly workshop: Workshop,
    private readonly scheduler: InnerPass,
    private readonly goal: AllocationGoal,
  ) {
    const { application, platform } = workshop;
    const repetitions = findRepetitions(application);
    const runs = application.graphs.flatMap((graph) =>
      graph.tasks.map(() => ('counts' in repetitions ? repetitions.counts.get(graph)! : 1)),
    );
    this.rates = application.graphs.flatMap(({ tasks, edges, period = goal.period }) => {
      const rate = period && edges.every(({ when }) => when === undefined) ? 1 / period : 0;
      return tasks.map(() => rate);
    });
    const timesOf = (task: Task) =>
      platform.processorTypes.map((type) =>
        type.limit === 0 ? Infinity : executionTime(task, type),
      );
    this.times = application.graphs.flatMap(({ tasks }) => tasks.map(timesOf));
    this.most = platform.processorTypes.map(({ kind, limit = Infinity }, type) =>
      Math.min(
        limit,
        kind === 'hardware' ? 1 : Infinity,
        sum(runs.filter((_, task) => this.times[task][type] < Infinity)),
      ),
    );
    const forSale = [...platform.linkTypes.keys()].filter((type) => {
      const { kind, name, limit = Infinity } = platform.linkTypes[type];
      return (
        kind !== 'network' && limit > platform.links.filter((link) => link.type === name).length
      );
    });
    this.linkTypes = platform.links.length > 0 || forSale.length === 0 ? [-1, ...forSale] : forSale;
  }

  /** The best design, feasible or not. Nothing if no architecture that it tried has a schedule. */
  async run(): Promise<Candidate | undefined> {
    await this.start();
    return this.improve();
  }

  /** The part of `run` that nothing limits: up to the first design that is fast enough. `hasty` schedules these. */
  async start(hasty = this.scheduler): Promise<void> {
    const { platform } = this.workshop;
    if (!isLibrary(platform)) {
      this.given = await this.workshop.schedule(platform, this.scheduler);
      if (this.given) this.goal.notice?.(this.given);
      return;
    }
    const fastest = new Set(
      this.times.flatMap((times) => {
        const least = Math.min(...times);
        // Hardware that is as quick is better, since it also overlaps a task with itself.
        const hardware = times.findIndex(
          (time, type) => time === least && platform.processorTypes[type].kind === 'hardware',
        );
        return hardware < 0 ? times.indexOf(least) : hardware;
      }),
    );
    for (const linkType of this.linkTypes) {
      if (!this.best || !this.goal.isFastEnough(this.best.candidate))
        await this.grow([...fastest], () => true, linkType, hasty);
    }
    if (hasty !== this.scheduler) this.known.clear();
  }

  /** The rest of `run`. */
  async improve(): Promise<Candidate | undefined> {
    const { platform } = this.workshop;
    if (!isLibrary(platform)) return this.given;
    const priceOf = (type: number) => processorPrice(platform.processorTypes[type]);
    const byPrice = [...this.most.keys()]
      .filter((type) => this.most[type] > 0)
      .sort((a, b) => priceOf(a) - priceOf(b));
    await this.descend(this.best);
    const mayGoOn = () => this.goal.mayGoOn(this.trials);
    for (const type of byPrice)
      await this.descend(await this.grow(this.cover([type, ...byPrice]), mayGoOn));
    return this.best?.candidate;
  }

  /** Those of the types that are the first to run some task. */
  private cover(types: number[]): number[] {
    return [...new Set(this.times.map((times) => types.find((type) => times[type] < Infinity)!))];
  }

  private async grow(
    types: number[],
    mayGoOn: () => boolean,
    linkType = this.linkTypes[0],
    scheduler = this.scheduler,
  ): Promise<Point | undefined> {
    let found: Point | undefined;
    const countsAt = (count: number) =>
      this.most.map((most, type) => (types.includes(type) ? Math.min(most, count) : 0));
    const isAll = (count: number) => types.every((type) => count >= this.most[type]);
    let count = 1;
    while (!isAll(count) && this.isOverloaded({ counts: countsAt(count), linkType, lanes: 1 }))
      count += Math.ceil(count / 32);
    for (let step = Math.ceil(count / 8); mayGoOn(); count += step, step *= 2) {
      const counts = countsAt(count);
      const point = await this.visit({ counts, linkType, lanes: 1 }, scheduler);
      if (point && (!found || compareKeys(point.key, found.key) < 0)) found = point;
      if (point && this.goal.isFastEnough(point.candidate)) break;
      const hasSpares =
        point &&
        types.every(
          (type) =>
            point.allocation.counts[type] < counts[type] || counts[type] === this.most[type],
        );
      if (hasSpares || isAll(count)) break;
    }
    return found;
  }

  private async descend(from?: Point): Promise<void> {
    for (let current = from; current;) {
      const here: Point = current;
      current = undefined;
      for (const allocation of this.neighbours(here.allocation)) {
        if (
          this.isDearer(allocation, here) ||
          (this.goal.isFastEnough(here.candidate) && this.isOverloaded(allocation))
        )
          continue;
        if (!this.goal.mayGoOn(this.trials)) return;
        const point = await this.visit(allocation);
        if (!point || compareKeys(point.key, here.key) >= 0) continue;
        current = point;
        break;
      }
    }
  }

  private *neighbours(allocation: Allocation): Iterable<Allocation> {
    const { counts, linkType, lanes } = allocation;
    const types = [...counts.keys()];
    const trades: [sold: number, fewer: number, bought: number, more: number][] = [];
    for (const type of types)
      for (let step = counts[type]; step > 0; step >>= 1) trades.push([type, step, type, 0]);
    for (const [fewer, more] of [
      [1, 1],
      [2, 1],
      [0, 1],
      [1, 2],
    ]) {
      for (const sold of fewer ? types.filter((type) => counts[type] >= fewer) : [0])
        for (const bought of types)
          if (bought !== sold || !fewer) trades.push([sold, fewer, bought, more]);
    }
    for (const other of this.linkTypes)
      if (other !== linkType) yield { counts, linkType: other, lanes: 1 };
    for (const [sold, fewer, bought, more] of trades) {
      const next = [...counts];
      next[sold] -= fewer;
      next[bought] += more;
      const runsAll = this.times.every((times) =>
        times.some((time, type) => time < Infinity && next[type] > 0),
      );
      if (runsAll && next[bought] <= this.most[bought]) yield { counts: next, linkType, lanes };
    }
    if (this.workshop.platform.linkTypes[linkType]?.kind !== 'bus') return;
    for (const other of [lanes - 1, lanes + 1])
      if (other > 0 && other <= MOST_LANES) yield { counts, linkType, lanes: other };
  }

  /** Whether the processors alone take more than all of a design that needs no more. */
  private isDearer({ counts }: Allocation, { candidate }: Point): boolean {
    const { spending } = this.goal;
    if (!spending || !this.goal.isFastEnough(candidate) || candidate.excess > 0) return false;
    const { processorTypes } = this.workshop.platform;
    const prices = processorTypes.map((type) =>
      spending === 'cost' ? processorPrice(type) : (type.area ?? 0),
    );
    return sum(prices.map((price, type) => price * counts[type])) > candidate.evaluation[spending];
  }

  /** Whether the periodic work, each task at its fastest, is more than the processors can do. */
  private isOverloaded({ counts }: Allocation): boolean {
    const { processorTypes } = this.workshop.platform;
    const bought = [...counts.keys()].filter((type) => counts[type] > 0);
    const hardware = bought.filter((type) => processorTypes[type].kind === 'hardware');
    const loads = this.times.map((times, task) =>
      hardware.some((type) => times[type] < Infinity)
        ? 0
        : this.rates[task] * Math.min(...bought.map((type) => times[type])),
    );
    return sum(loads) > (sum(counts) - sum(hardware.map((type) => counts[type]))) * (1 + 1e-5);
  }

  private async visit(
    allocation: Allocation,
    scheduler = this.scheduler,
  ): Promise<Point | undefined> {
    const name = JSON.stringify(allocation);
    if (this.known.has(name)) return this.known.get(name);
    this.trials++;
    const { platform } = this.workshop;
    const candidate = await this.workshop.schedule(
      buildArchitecture(platform, allocation),
      scheduler,
    );
    if (candidate) this.goal.notice?.(candidate);
    const countOf = ({ name }: { name: string }) =>
      candidate!.architecture.processors.filter(({ type }) => type === name).length;
    const point = candidate && {
      allocation: { ...allocation, counts: platform.processorTypes.map(countOf) },
      candidate,
      key: this.goal.keyOf(candidate),
    };
    // Only the best are met again as starts, and a schedule is large.
    const isBest = point && (!this.best || compareKeys(point.key, this.best.key) < 0);
    if (isBest) this.best = point;
    this.known.set(name, isBest ? point : undefined);
    return point;
  }
}

/**
 * The paper's branch and bound. Whenever a process ends, each free resource takes a ready process
 * or stays idle on purpose. Three lower bounds cut the tree: by load, by path, and by propagation.
 *
 * The paper leaves the order of the search to a report. Ours goes depth first, by partial critical
 * path, from the list schedule. A resource idles only for a process that is yet to become ready.
 */
import { findForkJoinTerms, type ForkJoinTerm } from './fork-join';
import type { ProcessGraph } from './graph';
import { byPartialCriticalPath, listSchedule } from './list';

export const BOUNDS = ['load', 'path', 'propagation'] as const;
export type Bound = (typeof BOUNDS)[number];

const UNSTARTED = -1;
const IDLE = -1;
/** A bound within rounding of the best length promises nothing better. */
const MARGIN = 1 - 1e-13;

interface State {
  now: number;
  /** What started at `now` without a choice. */
  forced: number[];
  /** The processes that start in each child, and in the one being explored. */
  children: Iterator<number[], undefined>;
  chosen: number[];
}

export class BranchAndBound {
  /** The starts of the shortest schedule so far. */
  best: Float64Array;
  readonly cuts: Record<Bound, number> = { load: 0, path: 0, propagation: 0 };
  private readonly starts: Float64Array;
  private readonly inputs: Int32Array[];
  private readonly byPriority: number[];
  private readonly terms: ForkJoinTerm[][];
  /** For each resource, when it can next start a process; for each process, its earliest end. */
  private readonly free: Float64Array;
  private readonly ends: Float64Array;
  private readonly loads: Float64Array;

  constructor(
    private readonly graph: ProcessGraph,
    private readonly bounds: readonly Bound[] = BOUNDS,
  ) {
    const { processes, resourceCount } = graph;
    this.best = listSchedule(graph, byPartialCriticalPath);
    this.starts = new Float64Array(processes.length).fill(UNSTARTED);
    this.inputs = processes.map((_, process) => graph.predecessors(process));
    this.byPriority = [...processes.keys()]
      .filter((process) => processes[process].isSerial)
      .sort(byPartialCriticalPath(graph));
    this.terms = bounds.includes('propagation') ? findForkJoinTerms(graph) : [];
    this.free = new Float64Array(resourceCount);
    this.loads = new Float64Array(resourceCount);
    this.ends = new Float64Array(processes.length);
  }

  /** Asks `mayGoOn` before each state. Gives what it proved: the best length, if it got to the end. */
  search(mayGoOn: () => boolean): number {
    const { starts, graph } = this;
    const atRoot = Math.max(0, ...this.bounds.map((bound) => this.estimate(bound, 0)));
    const stack = [this.enter(0)];
    while (stack.length > 0 && atRoot < this.best[graph.sink] * MARGIN) {
      const state = stack.at(-1)!;
      for (const process of state.chosen) starts[process] = UNSTARTED;
      const chosen = state.children.next().value;
      if (!chosen) {
        for (const process of stack.pop()!.forced) starts[process] = UNSTARTED;
        continue;
      }
      if (!mayGoOn()) return atRoot;
      state.chosen = chosen;
      for (const process of chosen) starts[process] = state.now;
      const next = this.nextEnd(state.now);
      if (next === Infinity) continue;
      const cut = this.bounds.find(
        (bound) => this.estimate(bound, next) >= this.best[graph.sink] * MARGIN,
      );
      if (cut) this.cuts[cut]++;
      else stack.push(this.enter(next));
    }
    return this.best[graph.sink];
  }

  private enter(now: number): State {
    const { starts } = this;
    const { processes, order, sink } = this.graph;
    const forced: number[] = [];
    for (const process of order) {
      if (
        starts[process] !== UNSTARTED ||
        processes[process].isSerial ||
        this.readyAt(process) > now
      )
        continue;
      starts[process] = now;
      forced.push(process);
    }
    const isLeaf = starts[sink] !== UNSTARTED;
    if (isLeaf && now < this.best[sink]) this.best = starts.slice();
    return {
      now,
      forced,
      chosen: [],
      children: isLeaf ? [].values() : combinations(this.choices(now)),
    };
  }

  /** What each free resource may do. A process that it has idled past must wait for another. */
  private choices(now: number): number[][] {
    const { starts, free } = this;
    const { processes } = this.graph;
    this.findFree(0);
    const choices = Array.from(free, (): number[] => []);
    const mayIdle = new Set<number>();
    for (const process of this.byPriority) {
      if (starts[process] !== UNSTARTED) continue;
      const { resource } = processes[process];
      const ready = this.readyAt(process);
      if (ready > now) mayIdle.add(resource);
      else if (Math.max(ready, free[resource]) === now) choices[resource].push(process);
    }
    return choices.flatMap((ready, resource) =>
      ready.length === 0 ? [] : [mayIdle.has(resource) ? [...ready, IDLE] : ready],
    );
  }

  /** A length that no completion beats, given that nothing more starts before `next`. */
  private estimate(bound: Bound, next: number): number {
    const { starts, free, ends, loads } = this;
    const { processes, order, levels, sink } = this.graph;
    this.findFree(next);
    loads.set(free);
    let longest = 0;
    for (const process of order) {
      const { isSerial, resource, time } = processes[process];
      if (starts[process] !== UNSTARTED) {
        ends[process] = starts[process] + time;
        continue;
      }
      let start = isSerial ? free[resource] : next;
      if (bound === 'load') {
        if (isSerial) longest = Math.max(longest, (loads[resource] += time));
      } else if (bound === 'path') {
        if (this.readyAt(process) < Infinity) longest = Math.max(longest, start + levels[process]);
      } else {
        for (const input of this.inputs[process]) start = Math.max(start, ends[input]);
        for (const term of this.terms[process])
          start = Math.max(start, ends[term.fork] + term.time);
        ends[process] = start + time;
      }
    }
    return bound === 'propagation' ? ends[sink] : longest;
  }

  private findFree(earliest: number): void {
    this.free.fill(earliest);
    for (const process of this.byPriority) {
      const { resource, time } = this.graph.processes[process];
      if (this.starts[process] === UNSTARTED) continue;
      this.free[resource] = Math.max(this.free[resource], this.starts[process] + time);
    }
  }

  /** Infinite until all its predecessors have started. */
  private readyAt(process: number): number {
    let ready = 0;
    for (const input of this.inputs[process]) {
      if (this.starts[input] === UNSTARTED) return Infinity;
      ready = Math.max(ready, this.starts[input] + this.graph.processes[input].time);
    }
    return ready;
  }

  private nextEnd(now: number): number {
    let next = Infinity;
    for (let process = 0; process < this.starts.length; process++) {
      const end = this.starts[process] + this.graph.processes[process].time;
      if (this.starts[process] !== UNSTARTED && end > now) next = Math.min(next, end);
    }
    return next;
  }
}

/** Every way to take one choice from each list, without the idle ones. */
export function* combinations(choices: number[][]): Generator<number[], undefined> {
  const digits = choices.map(() => 0);
  for (let carry = 0; carry >= 0;) {
    yield digits.map((digit, at) => choices[at][digit]).filter((process) => process !== IDLE);
    carry = digits.length - 1;
    while (carry >= 0 && ++digits[carry] === choices[carry].length) digits[carry--] = 0;
  }
}

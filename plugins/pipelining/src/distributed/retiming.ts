/**
 * Pipelines a given mapping after Chatha and Vemuri's RECOD, as Ahmed's thesis outlines it: while the
 * period is too long, a stage boundary is drawn through one more edge. Their annealing of the memory
 * between stages is a least cut here. An element is held while it receives.
 */
import { minimumCut, sum, type Arc } from '@cosyra/solvers';
import { leastBy, range } from '../range';
import type { Element } from './selection';
import type { Slot, Workload } from './staging';

export interface Assignment {
  elements: Element[];
  /** For each task, its element. */
  hosts: number[];
  /** For each edge; 0 within an element. */
  delays: number[];
  /** Whether only one element can receive at a time. */
  sharesBus: boolean;
}

export interface Pipeline {
  slots: Slot[];
  period: number;
}

export class Retiming {
  private readonly stages: number[];
  /** For each task: how long it receives, and that with its own time. */
  private readonly receiving: number[];
  private readonly lengths: number[];

  constructor(
    private readonly workload: Workload,
    private readonly assignment: Assignment,
  ) {
    const { elements, hosts, delays } = assignment;
    this.stages = hosts.map(() => 0);
    this.receiving = workload.inputs.map((edges) => sum(Array.from(edges, (edge) => delays[edge])));
    this.lengths = hosts.map(
      (host, task) => this.receiving[task] + workload.parts[elements[host].type].times[task],
    );
  }

  /** The load of the busiest element or of the bus, which no number of stages can beat. */
  get leastPeriod(): number {
    const { elements, hosts, sharesBus } = this.assignment;
    const loads = elements.map(() => 0);
    hosts.forEach((host, task) => (loads[host] += this.lengths[task]));
    return Math.max(...loads, sharesBus ? sum(this.receiving) : 0);
  }

  /** The shortest that it finds. It adds no stage once the period is `enough`. */
  run(enough: number, checkClock?: () => void): Pipeline {
    const goal = Math.max(enough, this.leastPeriod * (1 + 1e-12));
    let best = this.schedule();
    for (let edge; best.period > goal && (edge = this.chooseEdge()) !== undefined;) {
      checkClock?.();
      this.cutAt(edge);
      const next = this.schedule();
      if (next.period < best.period) best = next;
    }
    return best;
  }

  private isWithinStage(edge: number): boolean {
    const { sources, targets } = this.workload.precedence;
    return this.stages[sources[edge]] === this.stages[targets[edge]];
  }

  /** For each task, the longest path from its start to the end of its stage. */
  private tails(): Float64Array {
    return this.workload.precedence.longestPathsFrom(
      (task) => this.lengths[task],
      (edge) => (this.isWithinStage(edge) ? 0 : -Infinity),
    );
  }

  /** Of the edges between elements within a stage: on the longest path, and then with least data. */
  private chooseEdge(): number | undefined {
    const { precedence, inputs, volumes } = this.workload;
    const { sources, targets } = precedence;
    const { hosts } = this.assignment;
    const [heads, tails] = [[...this.lengths], this.tails()];
    for (const task of precedence.topologicalOrder()) {
      for (const edge of inputs[task]) {
        if (this.isWithinStage(edge))
          heads[task] = Math.max(heads[task], heads[sources[edge]] + this.lengths[task]);
      }
    }
    const open = range(sources.length).filter(
      (edge) => this.isWithinStage(edge) && hosts[sources[edge]] !== hosts[targets[edge]],
    );
    const pathOf = (edge: number) => heads[sources[edge]] + tails[targets[edge]];
    const longest = open.reduce((most, edge) => Math.max(most, pathOf(edge)), 0);
    return leastBy(
      open.filter((edge) => pathOf(edge) >= longest * (1 - 1e-12)),
      (edge) => volumes[edge],
    );
  }

  /** Moves the edge's target a stage on, with the tasks that add least memory. No earlier cut is undone. */
  private cutAt(chosen: number): void {
    const { stages } = this;
    const { precedence, volumes } = this.workload;
    const { sources, targets } = precedence;
    const [later, earlier] = [stages.length, stages.length + 1];
    const arcs: Arc[] = [
      { from: later, to: targets[chosen], capacity: Infinity },
      { from: sources[chosen], to: earlier, capacity: Infinity },
    ];
    const added = stages.map(() => 0);
    sources.forEach((from, edge) => {
      const to = targets[edge];
      if (stages[to] - stages[from] < 2) arcs.push({ from, to, capacity: Infinity });
      added[to] += volumes[edge];
      added[from] -= volumes[edge];
    });
    added.forEach((volume, task) => {
      if (volume > 0) arcs.push({ from: task, to: earlier, capacity: volume });
      if (volume < 0) arcs.push({ from: later, to: task, capacity: -volume });
    });
    for (const task of minimumCut(stages.length + 2, arcs, later, earlier))
      if (task !== later) stages[task]++;
  }

  /** All stages side by side. The task that can start first goes first, and of those the most critical. */
  private schedule(): Pipeline {
    const { precedence, inputs } = this.workload;
    const { elements, hosts, sharesBus } = this.assignment;
    const tails = this.tails();
    const waiting = inputs.map((edges) => edges.filter((edge) => this.isWithinStage(edge)).length);
    const ready = new Set(range(hosts.length).filter((task) => waiting[task] === 0));
    const [arrivals, busy] = [hosts.map(() => 0), elements.map(() => 0)];
    const slots = new Array<Slot>(hosts.length);
    let busFree = 0;
    while (ready.size > 0) {
      let [task, start] = [-1, Infinity];
      for (const other of ready) {
        const bus = this.receiving[other] > 0 ? busFree : 0;
        const time = Math.max(arrivals[other], busy[hosts[other]], bus);
        if (time < start || (time === start && tails[other] > tails[task]))
          [task, start] = [other, time];
      }
      ready.delete(task);
      const finish = (busy[hosts[task]] = start + this.lengths[task]);
      slots[task] = { element: hosts[task], stage: this.stages[task], finish };
      if (sharesBus && this.receiving[task] > 0) busFree = start + this.receiving[task];
      for (const edge of precedence.edgesFrom(task)) {
        if (!this.isWithinStage(edge)) continue;
        const next = precedence.targets[edge];
        arrivals[next] = Math.max(arrivals[next], finish);
        if (--waiting[next] === 0) ready.add(next);
      }
    }
    const first = this.stages.reduce((least, stage) => Math.min(least, stage));
    for (const slot of slots) slot.stage -= first;
    return { slots, period: Math.max(...busy) };
  }
}

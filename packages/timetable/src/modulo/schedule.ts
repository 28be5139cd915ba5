/** The modulo-scheduling heuristic: a few list-scheduling policies at each period, and a bisection over periods. */
import { isLater } from '@cosyra/ir';
import { Digraph, stronglyConnected, sum } from '@cosyra/solvers';
import { orderByDeadline, orderWhenReady } from '../orders';
import type { SchedulingProblem } from '../problem';
import { Attempt, type Outline, type Policy } from './attempt';
import { dependenceGraph, leastTimes, periodBound } from './bounds';
import type { ModuloBuilder } from './builder';

export interface ModuloResult {
  builder: ModuloBuilder;
  /** The total by which tasks end after their deadlines. */
  lateness: number;
}

export class ModuloScheduler {
  private readonly outline: Outline;

  /** `stages` is the most periods that an iteration may take. */
  constructor(
    private readonly problem: SchedulingProblem,
    private readonly stages = Infinity,
  ) {
    const graph = dependenceGraph(problem);
    const places = new Int32Array(problem.tasks.length);
    orderByDeadline(problem).forEach((task, place) => (places[task] = place));
    const components = stronglyConnected(graph).map((tasks) =>
      tasks.sort((a, b) => places[a] - places[b]),
    );
    const kinds = problem.linksAt.map((links, processor) =>
      links.some((link) => problem.links[link].routes)
        ? `${processor}`
        : `${problem.typeOf[processor]} ${links.join()}`,
    );
    this.outline = {
      problem,
      graph,
      components: orderComponents(components, graph, places),
      twinOf: kinds.map((kind) => kinds.indexOf(kind)),
    };
  }

  /** The first schedule that keeps the deadlines, else the least late. `mapping` is as for a policy. */
  at(period: number, mapping?: ArrayLike<number>): ModuloResult | undefined {
    let best: ModuloResult | undefined;
    for (const policy of this.policies(period, mapping)) {
      const builder = new Attempt(this.outline, period, policy).run();
      const lateness = builder ? this.latenessOf(builder) : Infinity;
      if (lateness < (best?.lateness ?? Infinity)) best = { builder: builder!, lateness };
      if (lateness === 0) break;
    }
    return best;
  }

  /** At the shortest period that it finds, from `least` on, to within the share `precision`. */
  shortest(precision: number, least = 0, mapping?: ArrayLike<number>): ModuloResult | undefined {
    const bound = Math.max(least, periodBound(this.problem).period);
    const ceiling = this.serialTime();
    const times = leastTimes(this.problem);
    const round = times.every(Number.isInteger)
      ? Math.ceil
      : (time: number) => Number(time.toPrecision(6));
    let low =
      bound || times.reduce((shortest, time) => Math.min(shortest, time || Infinity), ceiling || 1);
    let [high, best] = [low, this.at(low, mapping)];
    for (
      let step = Math.max(1 / 16, precision);
      best?.lateness !== 0 && high < ceiling;
      step *= 2
    ) {
      [low, high] = [high, round(high * (1 + step))];
      const next = this.at(high, mapping);
      if (next && next.lateness < (best?.lateness ?? Infinity)) best = next;
    }
    if (best?.lateness !== 0) return best;
    for (
      let middle;
      (middle = round((low + high) / 2)) < high && middle > low && high > low * (1 + precision);
    ) {
      const next = this.at(middle, mapping);
      if (next?.lateness === 0) [high, best] = [middle, next];
      else low = middle;
    }
    return best;
  }

  private *policies(period: number, mapping?: ArrayLike<number>): Iterable<Policy> {
    if (!mapping) {
      yield { prefers: 'earliest', gathers: true };
      yield { prefers: 'cheapest', gathers: true, packs: true };
      yield { prefers: 'cheapest', gathers: true };
      yield { prefers: 'lightest' };
    }
    const given = mapping ?? this.balance(period);
    yield { prefers: 'earliest', mapping: given };
    yield { prefers: 'earliest', mapping: given, packs: true };
  }

  /** Longest first, each component goes where the load stays least. One that fits nowhere stays free. */
  private balance(period: number): Int32Array {
    const { problem, components } = this.outline;
    const mapping = new Int32Array(problem.tasks.length).fill(-1);
    const loads = problem.processors.map(() => 0);
    const least = leastTimes(problem);
    const sized = components.map((tasks) => ({
      tasks,
      size: sum(tasks.map((task) => least[task])),
    }));
    for (const { tasks } of sized.sort((a, b) => b.size - a.size)) {
      const after = loads.map(
        (load, host) => load + sum(tasks.map((task) => problem.time(task, host))),
      );
      const host = after.reduce((best, load, at) => (load < after[best] ? at : best), 0);
      if (isLater(after[host], period) || after[host] === Infinity) continue;
      if (!problem.isHardware[host]) loads[host] = after[host];
      for (const task of tasks) mapping[task] = host;
    }
    return mapping;
  }

  /** Infinite if the schedule has too many stages. */
  private latenessOf({ placed, period }: ModuloBuilder): number {
    const { problem, stages } = this;
    const isMultiRate = problem.graphOf.some(({ instance }) => instance > 0);
    return sum(
      placed.map((placement, task) => {
        const { end } = placement!;
        const { instance, period: own = period } = problem.graphOf[task];
        if (isLater(end, (instance + stages) * (isMultiRate ? own : period))) return Infinity;
        return isLater(end, problem.deadline(task)) ? end - problem.deadline(task) : 0;
      }),
    );
  }

  /** A period in which everything can go in turn. */
  private serialTime(): number {
    const { problem } = this;
    const slowest = (times: number[]) =>
      times.reduce((most, time) => (time < Infinity ? Math.max(most, time) : most), 0);
    const hosts = [...new Set(this.outline.twinOf)];
    const least = leastTimes(problem);
    return (
      slowest(problem.tasks.map((_, task) => problem.release(task))) +
      sum(
        least.map((time, task) =>
          slowest([time, ...hosts.map((host) => problem.time(task, host))]),
        ),
      ) +
      sum(
        problem.edges.map((_, edge) =>
          slowest(problem.links.map((_, link) => problem.transferTime(edge, link))),
        ),
      )
    );
  }
}

/** Each after those that feed it, and otherwise by the priority of its first task. */
function orderComponents(components: number[][], graph: Digraph, places: Int32Array): number[][] {
  const componentOf = new Int32Array(graph.nodeCount);
  components.forEach((tasks, at) => tasks.forEach((task) => (componentOf[task] = at)));
  const [sources, targets] = [graph.sources, graph.targets].map((ends) =>
    ends
      .map((task) => componentOf[task])
      .filter((_, edge) => componentOf[graph.sources[edge]] !== componentOf[graph.targets[edge]]),
  );
  const priorities = Float64Array.from(components, ([first]) => -places[first]);
  return orderWhenReady(new Digraph(components.length, sources, targets), priorities).map(
    (at) => components[at],
  );
}

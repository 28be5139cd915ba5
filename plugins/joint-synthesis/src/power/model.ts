/** The performance models of energy and of peak power, and the greedy choice of shut-down points. */
import { InputError } from '@cosyra/core';
import { horizonOf, MOST_SCENARIOS, type Interval, type Shutdown } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import type { Hierarchy } from '../hierarchy';
import type { LatencyModel } from '../model';

interface Gap extends Interval {
  processor: number;
  /** The node that ends it; none for the last. */
  next?: number;
  saving: number;
}

/** The nodes that run on one path. */
interface Branching {
  nodes: number[];
  probability?: number;
}

export class PowerModel {
  /** The gaps in which a processor is shut down. */
  private stops: Gap[] = [];
  private readonly paths: Branching[];
  /** The energy of a unit of idle time, for each processor. */
  private readonly idle: number[];
  private readonly horizon: number;

  constructor(
    private readonly model: LatencyModel,
    private readonly maySleep: boolean,
  ) {
    const { types, prices, application } = model.hierarchy;
    this.paths = listPaths(model.hierarchy);
    this.idle = types.map((type) => prices.whileIdle(type, 1));
    this.horizon = horizonOf(application, 0);
  }

  /** Idle time is charged up to here. */
  get window(): number {
    return this.model.hierarchy.problem.hyperperiod ?? Math.max(this.horizon, this.model.latency);
  }

  get shutdowns(): Shutdown[] {
    return this.stops.map(({ processor, start, end }) => ({
      processor: this.model.hierarchy.problem.processors[processor],
      start,
      end,
    }));
  }

  /** Times the bound model. From the largest saving down, a gap too short to sleep in is stretched if no deadline suffers. */
  chooseShutdowns(): void {
    const { model } = this;
    model.time();
    if (!this.maySleep) return;
    const { lateness } = model;
    let isStretched = false;
    for (const { processor, next, start, end } of this.gaps().sort((a, b) => b.saving - a.saving)) {
      if (next === undefined) continue;
      model.rests[next] = this.sleepTime(processor);
      if (!isStretched && end - start >= model.rests[next]) continue;
      model.time();
      if (model.lateness <= lateness) {
        isStretched = true;
        continue;
      }
      model.rests[next] = 0;
      model.time();
    }
    this.stops = this.gaps().filter(
      ({ processor, start, end }) => start + this.sleepTime(processor) <= end,
    );
  }

  /** The mean over the paths if all have a probability, and else the worst. */
  energy(): number {
    const { chosen, times } = this.model;
    const totals = this.paths.map(({ nodes }) => {
      let total = 0;
      for (const node of nodes) total += chosen[node].energy - this.idleOf(node) * times[node];
      return total;
    });
    const isWeighted = this.paths.every(({ probability }) => probability !== undefined);
    const work = isWeighted
      ? sum(totals.map((total, path) => total * this.paths[path].probability!))
      : Math.max(...totals);
    return work + sum(this.idle) * this.window - sum(this.stops.map(({ saving }) => saving));
  }

  peakPower(): number {
    const { chosen, times, starts, ends, hierarchy } = this.model;
    const asleep = this.stops.flatMap(({ processor, start, end }) => [
      [start, -this.idle[processor]],
      [end, this.idle[processor]],
    ]);
    let peak = 0;
    for (const { nodes } of this.paths) {
      const steps = [[0, sum(this.idle)], ...asleep];
      for (const node of nodes.filter((each) => times[each] > 0)) {
        const power = chosen[node].energy / times[node] - this.idleOf(node);
        steps.push([starts[node], power], [ends[node], -power]);
      }
      let level = 0;
      steps
        .sort((a, b) => a[0] - b[0])
        .forEach(([time, change], at) => {
          level += change;
          if (steps[at + 1]?.[0] > time) peak = Math.max(peak, level);
        });
    }
    return peak / hierarchy.prices.perPowerAndTime;
  }

  /** Holds each node back until it keeps a limit on power, or would run alone. It takes no processor to be asleep. */
  gateFor(limit: number): LatencyModel['gate'] {
    const { chosen, times, starts, ends, hierarchy } = this.model;
    const room = limit * hierarchy.prices.perPowerAndTime - sum(this.idle);
    const powerOf = (node: number) =>
      Math.max(0, chosen[node].energy / times[node] - this.idleOf(node));
    const admitted: number[] = [];
    return {
      begin: () => void (admitted.length = 0),
      admit(node, ready) {
        const { guard } = hierarchy.nodes[node];
        const rivals = admitted.filter(
          (other) =>
            ends[other] > ready && !(guard && hierarchy.nodes[other].guard?.excludes(guard)),
        );
        const isFreeAt = (time: number) => {
          const drawn = sum(
            rivals.map((other) =>
              starts[other] <= time && time < ends[other] ? powerOf(other) : 0,
            ),
          );
          return drawn === 0 || drawn + powerOf(node) <= room;
        };
        const fits = (start: number) =>
          isFreeAt(start) &&
          rivals.every(
            (other) =>
              starts[other] <= start ||
              starts[other] >= start + times[node] ||
              isFreeAt(starts[other]),
          );
        admitted.push(node);
        return [ready, ...rivals.map((other) => ends[other]).sort((a, b) => a - b)].find(fits)!;
      },
    };
  }

  /** The idle power that a node's processor does not draw while it runs. */
  private idleOf(node: number): number {
    return (this.model.holds(node) && this.idle[this.model.chosen[node].resource]) || 0;
  }

  private sleepTime(processor: number): number {
    const { stopTime = 0, restartTime = 0 } = this.model.hierarchy.types[processor].sleep!;
    return stopTime + restartTime;
  }

  /** Those that are idle on every path, and in which a shutdown would save energy. */
  private gaps(): Gap[] {
    const { queues, starts, ends, hierarchy } = this.model;
    const { window } = this;
    const gaps: Gap[] = [];
    hierarchy.types.forEach((type, processor) => {
      if (!type.sleep || !hierarchy.isSerial[processor]) return;
      // Branches that share a slot may start in another order than they are listed in.
      const queue =
        this.paths.length > 1
          ? queues[processor].toSorted((a, b) => starts[a] - starts[b])
          : queues[processor];
      let start = 0;
      for (let place = 0; place <= queue.length; place++) {
        const next: number | undefined = queue[place];
        const end = next === undefined ? window : Math.min(starts[next], window);
        const saving = this.idle[processor] * (end - start) - hierarchy.prices.ofShutdown(type);
        if (saving > 0) gaps.push({ processor, next, start, end, saving });
        if (next !== undefined) start = Math.max(start, ends[next]);
      }
    });
    return gaps;
  }
}

function listPaths({ problem, nodes }: Hierarchy): Branching[] {
  const { conditions, tasks } = problem;
  const walk = (taken: Map<number, number>) =>
    conditions.propagate<boolean>({
      always: true,
      branch: (before, fork, outcome) => before && taken.get(fork) === outcome,
      all: (first, second) => first && second,
      any: (first, second) => first || second,
    });
  let paths: { taken: Map<number, number>; probability?: number }[] = [
    { taken: new Map(), probability: 1 },
  ];
  for (const [fork, outcomes] of conditions.outcomes) {
    const weights = tasks[fork].probabilities;
    const shareOf = (name: string) => weights![name] / sum(Object.values(weights!));
    paths = paths.flatMap((path) => {
      if (!walk(path.taken).ofTask[fork]) return path;
      return outcomes.map((name, outcome) => ({
        taken: new Map(path.taken).set(fork, outcome),
        probability: weights && path.probability && path.probability * shareOf(name),
      }));
    });
    if (paths.length > MOST_SCENARIOS)
      throw new InputError(
        `the conditions make more than ${MOST_SCENARIOS} paths; fold some branches into one task`,
        tasks[fork].location,
      );
  }
  return paths.map(({ taken, probability }) => {
    const { ofTask, ofEdge } = walk(taken);
    return {
      probability,
      nodes: [...nodes.keys()].filter(
        (node) => (nodes[node].role === 'transfer' ? ofEdge : ofTask)[nodes[node].owner],
      ),
    };
  });
}

/**
 * Distributes slack: the step that saves most energy for its time goes first, for as long as any
 * fits. Since that favours one long task over several side by side, it then takes the slack back
 * from a few neighbouring tasks at a time, and deals it out again in a slightly random order.
 * In between, it anneals for the changes that pay only over a whole stretch of tasks.
 */
import { FastRandom, Heap } from '@cosyra/solvers';
import { PathAnnealer } from './anneal';
import { MOST_PASSES, type Timing } from './timing';

interface Step {
  group: number;
  level: number;
  priority: number;
}

/** The rounds for each task that can be scaled, before the annealing and again after it. */
const ROUNDS = 150;
const MOST_RECALLED = 8;
/** At first, a round may lose this share of a task's mean saving and still be kept. */
const LENIENCE = 0.4;
/** The shares of the effort that go before and after the annealing. */
const [BEFORE, AFTER] = [0.1, 0.2];

export class SlackDistributor {
  private readonly scalable: number[];
  /** For each group, its neighbours on its processor, with what a switch between them costs. */
  private readonly neighbours: { group: number; energy: number }[][];
  private readonly successors: Int32Array;
  private readonly hasSwitchCosts: boolean;

  /** The timing must be settled. */
  constructor(
    private readonly timing: Timing,
    private readonly random: FastRandom,
  ) {
    const { groups, handovers, arcs } = timing.order;
    this.hasSwitchCosts =
      handovers.some(({ energy }) => energy > 0) || arcs.some(({ switchTime }) => switchTime > 0);
    this.scalable = [...groups.keys()].filter(
      (group) => groups[group].energies.filter(Number.isFinite).length > 1,
    );
    this.neighbours = groups.map(() => []);
    this.successors = new Int32Array(groups.length).fill(-1);
    for (const { from, to, energy } of handovers) {
      this.neighbours[from].push({ group: to, energy });
      this.neighbours[to].push({ group: from, energy });
      this.successors[from] = to;
    }
  }

  /** Leaves the timing settled at the best levels found within `effort`, which counts arcs. */
  run(effort: number): void {
    const given = this.timing.energy();
    this.fill(0);
    // One further distribution would already take more than is allowed.
    if (this.timing.work > effort) return;
    this.redistribute(effort * BEFORE, given);
    new PathAnnealer(this.timing, this.scalable, this.random).run(effort * (1 - BEFORE - AFTER));
    this.fill(0);
    this.redistribute(effort * AFTER, given);
  }

  /** `given` is the energy before any scaling. */
  private redistribute(effort: number, given: number): void {
    const { timing, scalable } = this;
    const { levels } = timing;
    const [best, current] = [levels.slice(), levels.slice()];
    let [least, energy] = [timing.energy(), timing.energy()];
    const [rounds, begun] = [ROUNDS * scalable.length, timing.work];
    const lenience = (LENIENCE * (given - least)) / scalable.length;
    for (let round = 0, done = 0; round < rounds && done < 1 && effort > 0; round++) {
      done = Math.max(round / rounds, (timing.work - begun) / effort);
      if (this.disturb()) {
        this.fill(0.7);
        const next = timing.energy();
        if (next <= energy + lenience * (1 - done) * this.random.fraction()) {
          energy = next;
          current.set(levels);
        }
        if (next < least) {
          least = next;
          best.set(levels);
        }
      }
      levels.set(current);
    }
    levels.set(best);
    timing.settle();
  }

  /** Changes a few levels, and says whether the schedule still holds. */
  private disturb(): boolean {
    const first = this.scalable[this.random.below(this.scalable.length)];
    return this.random.below(this.hasSwitchCosts ? 2 : 8) === 0
      ? this.levelStretch(first)
      : this.trade(first);
  }

  /** Puts tasks that follow one another on a processor at one level, so that they share their switches. */
  private levelStretch(first: number): boolean {
    const { timing, random } = this;
    const level = random.below(timing.order.groups[first].energies.length);
    const stretch = new Set(this.stretchFrom(first));
    for (const group of stretch) this.offer(group, level);
    for (let recalls = 0; !timing.settle(MOST_PASSES); recalls++) {
      if (recalls === MOST_RECALLED) return false;
      const other = this.near(first);
      const faster = Math.max(0, timing.levels[other] - 1);
      for (const group of this.stretchFrom(other)) {
        if (!stretch.has(group) && timing.levels[group] > faster) this.offer(group, faster);
      }
    }
    return true;
  }

  /** Speeds up a few tasks, and gives one the first claim on their slack. */
  private trade(first: number): boolean {
    const { timing, random } = this;
    const { energies } = timing.order.groups[first];
    for (let left = 1 + random.below(MOST_RECALLED); left > 0; left--) {
      const group = this.near(first);
      this.offer(group, random.below(timing.levels[group]));
    }
    if (!timing.settle(MOST_PASSES)) return false;
    const level = random.below(energies.length);
    if (energies[level] < Infinity) timing.tryLevel(first, level);
    return true;
  }

  private offer(group: number, level: number): void {
    if (this.timing.order.groups[group].energies[level] < Infinity)
      this.timing.levels[group] = level;
  }

  /** Half of them short, and the others of any length. */
  private stretchFrom(first: number): number[] {
    const length = 1 + this.random.below(this.random.below(2) ? 4 : this.scalable.length);
    const stretch = [first];
    for (
      let next = this.successors[first];
      next >= 0 && next !== first && stretch.length < length;
      next = this.successors[next]
    )
      stretch.push(next);
    return stretch;
  }

  /** The end of a short random walk along the arcs or, at times, any group. */
  private near(group: number): number {
    const { timing, random, scalable } = this;
    const { groups, nodes, arcs } = timing.order;
    if (random.below(3) === 0) return scalable[random.below(scalable.length)];
    let [node] = groups[group].nodes;
    for (let steps = random.below(MOST_RECALLED); steps > 0; steps--) {
      const isForwards = random.below(2) === 0;
      const ways = (isForwards ? timing.outgoing : timing.incoming)[node];
      const arc = arcs[ways[random.below(ways.length)]];
      if (arc) node = isForwards ? arc.to : arc.from;
    }
    return nodes[node].group;
  }

  /** `noise` is how far each task's priority may stray, as a logarithm. */
  private fill(noise: number): void {
    const { timing, random } = this;
    const latest = timing.latestStarts();
    const steps = new Heap<Step>((a, b) => b.priority - a.priority || a.group - b.group);
    const barred = new Map<number, number>();
    const propose = (group: number) => {
      const step = this.bestStep(group, latest, barred.get(group) ?? Infinity);
      if (step)
        steps.push({
          ...step,
          priority: step.priority * Math.exp(noise * (2 * random.fraction() - 1)),
        });
    };
    this.scalable.forEach(propose);
    timing.work += 4 * this.scalable.length;
    while (steps.size > 0) {
      const { group, level } = steps.pop();
      if (
        !this.fits(group, level, latest) ||
        this.gainOf(group, level) <= 0 ||
        !timing.tryLevel(group, level)
      )
        barred.set(group, this.timeAt(group, level));
      propose(group);
    }
  }

  /** Of the levels that take less than `barred`, the one that saves most for the time that it adds. */
  private bestStep(group: number, latest: Float64Array, barred: number): Step | undefined {
    let best: Step | undefined;
    const present = this.timeAt(group, this.timing.levels[group]);
    for (let level = 0; level < this.timing.order.groups[group].energies.length; level++) {
      const time = this.timeAt(group, level);
      if (time < present || time >= barred || !this.fits(group, level, latest)) continue;
      const priority = this.gainOf(group, level) / (time - present);
      if (priority > (best?.priority ?? 0)) best = { group, level, priority };
    }
    return best;
  }

  /** A quick test that rules out most steps. `latest` may be out of date, since slack only shrinks. */
  private fits(group: number, level: number, latest: Float64Array): boolean {
    const { starts, lengths, order } = this.timing;
    const [node] = order.groups[group].nodes;
    return starts[node] + this.timeAt(group, level) - lengths[node] <= latest[node];
  }

  private timeAt(group: number, level: number): number {
    const { nodes, groups } = this.timing.order;
    return nodes[groups[group].nodes[0]].times[level];
  }

  private gainOf(group: number, level: number): number {
    const { levels, order } = this.timing;
    const { energies } = order.groups[group];
    let gain = energies[levels[group]] - energies[level];
    for (const other of this.neighbours[group])
      gain +=
        other.energy *
        (Number(levels[other.group] === level) - Number(levels[other.group] === levels[group]));
    return gain;
  }
}

/**
 * Anneals whole stretches of levels. Few paths of a schedule ever bind, so a move is weighed against
 * those alone, which is far quicker than working out all times. A path may be overfilled at a price
 * that rises while it is. New paths are learned as they are found, and every result is checked in full.
 */
import { sum, type FastRandom } from '@cosyra/solvers';
import { findOverrun, type Path } from './overrun';
import { MOST_PASSES, type Timing } from './timing';

/** A path under the present levels. */
interface Constraint {
  /** Its time less its budget. */
  excess: number;
  /** The energy that a unit of excess counts as. */
  price: number;
  /** Rounding errors are smaller than this. */
  tolerance: number;
  /** The reviews since it was last overfilled. */
  idle: number;
}

/** How a group's level bears on the constraints. */
interface Terms {
  nodes: { constraint: Constraint; times: number[] }[];
  switches: { constraint: Constraint; other: number; time: number }[];
  neighbours: { other: number; energy: number }[];
}

const COOLINGS = 2;
/** The first and the last heat of a cooling, against a task's mean saving. */
const [WARM, COLD] = [0.45, 0.03];
/** Between two reviews of the prices and the paths. */
const MOVES = 200;
/** The reviews for each task that can be scaled, unless the effort ends sooner. */
const REVIEWS = 40;
/** How a path's price changes at a review, if it is overfilled and if not. */
const [RISE, FALL] = [1.05, 0.997];
/** In this last share of a cooling, prices only rise, and fast: among many paths some would always be overfilled. */
const [CLOSING, CLOSING_RISE] = [0.2, 1.3];
/** A path that is not overfilled in this many reviews is forgotten. */
const MEMORY = 60;
const LONGEST_STRETCH = 24;

export class PathAnnealer {
  private readonly levels: Int32Array;
  private readonly best: Int32Array;
  private readonly terms: Terms[];
  private readonly constraints = new Map<string, Constraint>();
  private readonly successors: Int32Array;
  private energy: number;
  private least: number;
  /** How many constraints are overfilled, and what they count as. */
  private overfilled = 0;
  private penalty = 0;
  private work = 0;
  /** The means over the tasks of what the slowest level saves, and of that for the time that it adds. */
  private readonly saving: number;
  private readonly usualPrice: number;

  /** The timing's levels must fit. */
  constructor(
    private readonly timing: Timing,
    private readonly scalable: number[],
    private readonly random: FastRandom,
  ) {
    const { groups, nodes, handovers } = timing.order;
    [this.levels, this.best] = [timing.levels.slice(), timing.levels.slice()];
    this.least = this.energy = timing.energy();
    this.terms = groups.map(() => ({ nodes: [], switches: [], neighbours: [] }));
    this.successors = new Int32Array(groups.length).fill(-1);
    for (const { from, to, energy } of handovers) {
      this.terms[from].neighbours.push({ other: to, energy });
      this.terms[to].neighbours.push({ other: from, energy });
      this.successors[from] = to;
    }
    const spread = (values: number[]) => Math.max(...values) - Math.min(...values);
    const savings = sum(scalable.map((at) => spread(groups[at].energies.filter(Number.isFinite))));
    const delays = sum(scalable.map((at) => spread(nodes[groups[at].nodes[0]].times)));
    this.saving = savings / scalable.length;
    this.usualPrice = savings / (delays || 1);
  }

  /** Leaves the timing settled at the best levels found within `effort`, which counts terms and arcs. */
  run(effort: number): void {
    const reviews = REVIEWS * this.scalable.length;
    for (
      let review = 0, done = 0, former = 0;
      done < 1 && effort > 0 && this.saving > 0;
      review++
    ) {
      const cooled = (done * COOLINGS) % 1;
      if (cooled < former) this.reopen();
      former = cooled;
      const heat = this.saving * WARM * (COLD / WARM) ** cooled;
      // On a large schedule, checking a few new bests can take all the effort.
      for (let move = 0; move < MOVES && this.work < 2 * effort; move++) this.move(heat);
      this.review(cooled > 1 - CLOSING);
      if (review % MEMORY === 0) this.forget();
      done = Math.max(review / reviews, this.work / effort);
    }
    this.timing.levels.set(this.best);
    this.timing.settle();
  }

  private move(heat: number): void {
    const { random, levels, scalable, successors } = this;
    const { groups } = this.timing.order;
    const first = scalable[random.below(scalable.length)];
    const count = groups[first].energies.length;
    const level = (levels[first] + 1 + random.below(count - 1)) % count;
    const allowed = this.energy + this.penalty + heat * random.exponential();
    const trail: number[] = [];
    let left = 1 + Math.floor(LONGEST_STRETCH * random.fraction() ** 6);
    for (let group = first; group >= 0 && left > 0; group = successors[group], left--) {
      if (groups[group].energies[level] === Infinity || levels[group] === level) break;
      trail.push(group, levels[group]);
      this.assign(group, level);
    }
    if (this.energy + this.penalty > allowed)
      for (let at = trail.length - 2; at >= 0; at -= 2) this.assign(trail[at], trail[at + 1]);
    else if (this.overfilled === 0 && this.energy < this.least - 1e-9 * this.saving) this.examine();
  }

  private assign(group: number, level: number): void {
    const { levels } = this;
    const { nodes, switches, neighbours } = this.terms[group];
    const { energies } = this.timing.order.groups[group];
    const former = levels[group];
    levels[group] = level;
    this.energy += energies[level] - energies[former];
    for (const { other, energy } of neighbours) {
      if (levels[other] === former) this.energy += energy;
      else if (levels[other] === level) this.energy -= energy;
    }
    for (const { constraint, times } of nodes) this.load(constraint, times[level] - times[former]);
    for (const { constraint, other, time } of switches) {
      if (levels[other] === former) this.load(constraint, time);
      else if (levels[other] === level) this.load(constraint, -time);
    }
    this.work += 2 + (nodes.length + switches.length) / 4;
  }

  private load(constraint: Constraint, time: number): void {
    const { excess, price, tolerance } = constraint;
    if (excess > tolerance) {
      this.overfilled--;
      this.penalty -= price * excess;
    }
    if ((constraint.excess += time) > tolerance) {
      this.overfilled++;
      this.penalty += price * constraint.excess;
    }
  }

  private review(isClosing: boolean): void {
    this.penalty = 0;
    for (const constraint of this.constraints.values()) {
      const isOver = constraint.excess > constraint.tolerance;
      const [rise, fall] = isClosing ? [CLOSING_RISE, 1] : [RISE, FALL];
      const price = constraint.price * (isOver ? rise : fall);
      constraint.price = Math.min(Math.max(price, this.usualPrice / 20), this.usualPrice * 1e6);
      constraint.idle = isOver ? 0 : constraint.idle + 1;
      if (isOver) this.penalty += constraint.price * constraint.excess;
    }
    this.work += this.constraints.size;
    this.learn();
  }

  /** The next cooling begins with no path, and so at the usual prices. */
  private reopen(): void {
    for (const constraint of this.constraints.values()) constraint.idle = Infinity;
    this.forget();
    this.overfilled = this.penalty = 0;
  }

  private forget(): void {
    const isKept = ({ constraint }: { constraint: Constraint }) => constraint.idle <= MEMORY;
    for (const [key, constraint] of this.constraints)
      if (!isKept({ constraint })) this.constraints.delete(key);
    for (const terms of this.terms) {
      terms.nodes = terms.nodes.filter(isKept);
      terms.switches = terms.switches.filter(isKept);
    }
  }

  /** The levels keep every known path, and would be the best so far. */
  private examine(): void {
    if (this.learn()) return;
    const { timing, levels } = this;
    const begun = timing.work;
    timing.levels.set(levels);
    this.energy = timing.energy();
    if (this.energy < this.least && timing.settle(MOST_PASSES)) {
      this.least = this.energy;
      this.best.set(levels);
    }
    this.work += timing.work - begun;
  }

  /** Says whether it found an overfilled path. */
  private learn(): boolean {
    const { path, work } = findOverrun(this.timing.order, this.timing.outgoing, this.levels);
    this.work += work;
    if (!path) return false;
    const key = `${path.nodes.toSorted()} ${path.arcs.toSorted()}`;
    if (!this.constraints.has(key)) this.constraints.set(key, this.constrain(path));
    return true;
  }

  private constrain(path: Path): Constraint {
    const { levels, terms } = this;
    const { nodes, arcs } = this.timing.order;
    const constraint = {
      excess: 0,
      idle: 0,
      price: this.usualPrice,
      tolerance: 1e-11 * path.budget,
    };
    let taken = 0;
    for (const node of path.nodes) {
      const { group, times } = nodes[node];
      terms[group].nodes.push({ constraint, times });
      taken += times[levels[group]];
    }
    for (const arc of path.arcs) {
      const { from, to, switchTime: time } = arcs[arc];
      const [one, other] = [nodes[from].group, nodes[to].group];
      if (time === 0 || one === other) continue;
      terms[one].switches.push({ constraint, other, time });
      terms[other].switches.push({ constraint, other: one, time });
      if (levels[one] !== levels[other]) taken += time;
    }
    this.load(constraint, taken - path.budget);
    return constraint;
  }
}

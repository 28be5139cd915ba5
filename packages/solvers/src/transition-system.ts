/**
 * Symbolic traversal, with the relation in parts and each variable quantified as early as it can be.
 * The next value of the state variable `v` is the variable `v + 1`.
 */
import { FALSE, TRUE, type Bdd, type BddManager, type Cube } from './bdd';

/** Neighbouring parts are conjoined up to this many nodes. */
const LARGEST_CLUSTER = 600;

export interface Traversal {
  reached: Bdd;
  /** The states that are first reached in each cycle. */
  rings: Bdd[];
}

export class TransitionSystem {
  private readonly clusters: Bdd[] = [];
  /** For each cluster, what can be quantified once it is conjoined. */
  private readonly forwards: Bdd[];
  private readonly backwards: Bdd[];

  /** The relation is the conjunction of `parts`. Their other variables are free in each cycle. */
  constructor(
    private readonly manager: BddManager,
    readonly state: readonly number[],
    parts: readonly Bdd[],
  ) {
    for (const part of [TRUE, ...parts]) {
      const last = this.clusters.at(-1);
      const mayJoin =
        last !== undefined && manager.size(last) + manager.size(part) <= LARGEST_CLUSTER;
      const joined = mayJoin ? manager.and(last, part) : undefined;
      if (joined !== undefined && manager.size(joined) <= LARGEST_CLUSTER)
        this.clusters[this.clusters.length - 1] = joined;
      else this.clusters.push(part);
    }
    const next = state.map((variable) => variable + 1);
    this.forwards = this.quantifiers(state, next);
    this.backwards = this.quantifiers(next, state);
  }

  image(states: Bdd): Bdd {
    return this.manager.rename(this.product(states, this.forwards), (variable) => variable - 1);
  }

  /** What can lead to `states`, among `within`. That may also ask for values of the free variables. */
  preimage(states: Bdd, within: Bdd): Bdd {
    return this.product(this.manager.and(within, this.primed(states)), this.backwards);
  }

  /** The same states, over the variables of the next cycle. */
  private primed(states: Bdd): Bdd {
    return this.manager.rename(states, (variable) => variable + 1);
  }

  /** Breadth first, until nothing is new or `isEnough` accepts a ring. */
  traverse(initial: Bdd, isEnough: (ring: Bdd) => boolean = () => false): Traversal {
    const rings: Bdd[] = [];
    let reached = FALSE;
    for (
      let ring = initial;
      ring !== FALSE;
      ring = this.manager.without(this.image(ring), reached)
    ) {
      rings.push(ring);
      reached = this.manager.or(reached, ring);
      if (isEnough(ring)) break;
    }
    return { reached, rings };
  }

  /** Those of the reachable states from which a run can go on for ever. */
  live(reached: Bdd): Bdd {
    for (let states = reached; ;) {
      const fewer = this.preimage(this.manager.restrict(states, reached), states);
      if (fewer === states) return states;
      states = fewer;
    }
  }

  /** The transitions from some states to others, over all variables. */
  private between(from: Bdd, to: Bdd): Bdd {
    return this.clusters.reduce(
      (moves, cluster) => this.manager.and(moves, cluster),
      this.manager.and(from, this.primed(to)),
    );
  }

  /** The values in each cycle of a shortest run to `last`, whose state is in the last ring. */
  runTo(last: Bdd, rings: readonly Bdd[]): Cube[] {
    const { manager, state } = this;
    const run = [manager.pick(last, state)];
    for (const ring of rings.slice(0, -1).reverse()) {
      const target = manager.cube(state.map((variable) => [variable, run[0].get(variable)!]));
      run.unshift(manager.pick(this.between(ring, target), state));
    }
    return run;
  }

  private product(states: Bdd, quantifiers: Bdd[]): Bdd {
    return this.clusters.reduce(
      (rest, cluster, at) => this.manager.andExists(rest, cluster, quantifiers[at]),
      states,
    );
  }

  private quantifiers(given: readonly number[], kept: readonly number[]): Bdd[] {
    const lastUse = new Map(given.map((variable) => [variable, 0]));
    this.clusters.forEach((cluster, at) =>
      this.manager.support(cluster).forEach((variable) => lastUse.set(variable, at)),
    );
    for (const variable of kept) lastUse.delete(variable);
    const sets = this.clusters.map((): number[] => []);
    for (const [variable, at] of lastUse) sets[at].push(variable);
    return sets.map((variables) => this.manager.set(variables));
  }
}

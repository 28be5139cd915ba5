/**
 * Systems of constraints `x[to] >= x[from] + gap` over variables that are at least 0. Such a system
 * has a least solution, made of longest paths, unless the gaps round some cycle add up to more than 0.
 */

export interface Difference {
  from: number;
  to: number;
  gap: number;
}

export class DifferenceConstraints<Constraint extends Difference = Difference> {
  /** The least solution, once `solve` has found no contradiction. */
  readonly values: number[];
  private readonly outgoing: Constraint[][];

  /** Solving is quickest when most constraints lead from lower to higher numbers. */
  constructor(count: number, constraints: readonly Constraint[]) {
    this.values = new Array<number>(count).fill(0);
    this.outgoing = Array.from({ length: count }, () => []);
    for (const constraint of constraints) this.outgoing[constraint.from].push(constraint);
  }

  /** Finds the least solution by Bellman and Ford's method, or returns a cycle that contradicts itself. */
  solve(): Constraint[] | undefined {
    const { values } = this;
    const reasons = new Array<Constraint | undefined>(values.length);
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (const constraints of this.outgoing) {
        for (const constraint of constraints) {
          const { from, to, gap } = constraint;
          if (values[from] + gap <= values[to]) continue;
          values[to] = values[from] + gap;
          reasons[to] = constraint;
          if (to <= from) isSettled = false;
        }
      }
      const cycle = isSettled ? undefined : findCycle(reasons);
      if (cycle) return cycle;
    }
    return undefined;
  }

  /** Adds `x[variable] >= least` to a solved system, and returns the variables that grew. */
  raise(variable: number, least: number): Set<number> {
    const { values } = this;
    const grown = new Set<number>();
    if (values[variable] >= least) return grown;
    values[variable] = least;
    // A set that is added to while it is walked serves as a queue without repeats.
    const pending = new Set([variable]);
    for (const from of pending) {
      pending.delete(from);
      grown.add(from);
      for (const { to, gap } of this.outgoing[from]) {
        if (values[from] + gap <= values[to]) continue;
        values[to] = values[from] + gap;
        pending.add(to);
      }
    }
    return grown;
  }

  /** The most that a variable could be while all the others stay as they are. */
  ceilingOf(variable: number): number {
    return this.outgoing[variable].reduce(
      (most, { to, gap }) => (to === variable ? most : Math.min(most, this.values[to] - gap)),
      Infinity,
    );
  }
}

/** A cycle among the constraints that last raised each variable has gaps that add up to more than 0. */
function findCycle<Constraint extends Difference>(
  reasons: (Constraint | undefined)[],
): Constraint[] | undefined {
  const walks = new Int32Array(reasons.length).fill(-1);
  for (let walk = 0; walk < reasons.length; walk++) {
    let variable = walk;
    while (walks[variable] < 0 && reasons[variable]) {
      walks[variable] = walk;
      variable = reasons[variable]!.from;
    }
    if (walks[variable] !== walk) continue;
    const cycle = [reasons[variable]!];
    while (cycle.at(-1)!.from !== variable) cycle.push(reasons[cycle.at(-1)!.from]!);
    return cycle.reverse();
  }
  return undefined;
}

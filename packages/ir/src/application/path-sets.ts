/**
 * Sets of paths through conditional graphs, as shared decision diagrams with a branch for each
 * outcome of a fork. One operation thereby covers every path, however many there are, and equal
 * sets are equal numbers.
 */

export type PathSet = number;

export const NO_PATH: PathSet = 0;
export const EVERY_PATH: PathSet = 1;

/** An outcome for each of some forks, all by number. */
export type Path = Map<number, number>;

interface Decision {
  fork: number;
  branches: PathSet[];
}

const LEAF: Decision = { fork: Infinity, branches: [] };
const MOST_RESULTS = 2_000_000;

export class PathSets {
  private readonly decisions = [LEAF, LEAF];
  private readonly unique = new Map<string, PathSet>();
  private readonly results = new Map<string, PathSet>();

  /** The paths on which a fork with `count` outcomes decides on this one. */
  outcome(fork: number, outcome: number, count: number): PathSet {
    return this.decide(
      fork,
      Array.from({ length: count }, (_, at) => (at === outcome ? EVERY_PATH : NO_PATH)),
    );
  }

  both(first: PathSet, second: PathSet): PathSet {
    if (first === second || first === NO_PATH || second === EVERY_PATH) return first;
    return first === EVERY_PATH || second === NO_PATH
      ? second
      : this.combine('both', first, second);
  }

  either(first: PathSet, second: PathSet): PathSet {
    if (first === second || first === EVERY_PATH || second === NO_PATH) return first;
    return first === NO_PATH || second === EVERY_PATH
      ? second
      : this.combine('either', first, second);
  }

  without(first: PathSet, second: PathSet): PathSet {
    if (first === second || first === NO_PATH || second === EVERY_PATH) return NO_PATH;
    return second === NO_PATH ? first : this.combine('without', first, second);
  }

  /** A fork that the path says nothing of takes its first outcome. */
  has(set: PathSet, path: Path): boolean {
    while (set > EVERY_PATH) {
      const { fork, branches } = this.decisions[set];
      set = branches[path.get(fork) ?? 0];
    }
    return set === EVERY_PATH;
  }

  /** Outcomes that suffice to be in a set, which must not be empty. */
  example(set: PathSet): Path {
    const path: Path = new Map();
    while (set > EVERY_PATH) {
      const { fork, branches } = this.decisions[set];
      path.set(
        fork,
        branches.findIndex((branch) => branch !== NO_PATH),
      );
      set = branches[path.get(fork)!];
    }
    return path;
  }

  private combine(
    operation: 'both' | 'either' | 'without',
    first: PathSet,
    second: PathSet,
  ): PathSet {
    const key = `${first}${operation}${second}`;
    let result = this.results.get(key);
    if (result !== undefined) return result;
    if (this.results.size > MOST_RESULTS) throw new RangeError('too many distinct sets of paths');
    const [left, right] = [this.decisions[first], this.decisions[second]];
    const { fork, branches } = left.fork < right.fork ? left : right;
    const combined = branches.map((_, at) =>
      this[operation](
        left.fork === fork ? left.branches[at] : first,
        right.fork === fork ? right.branches[at] : second,
      ),
    );
    result = this.decide(fork, combined);
    this.results.set(key, result);
    return result;
  }

  private decide(fork: number, branches: PathSet[]): PathSet {
    if (branches.every((branch) => branch === branches[0])) return branches[0];
    const key = `${fork}:${branches.join()}`;
    if (!this.unique.has(key)) this.unique.set(key, this.decisions.push({ fork, branches }) - 1);
    return this.unique.get(key)!;
  }
}

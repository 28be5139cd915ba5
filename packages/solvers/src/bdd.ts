/**
 * Reduced ordered binary decision diagrams. A variable is any whole number, and smaller ones are
 * nearer the root. Equal functions are equal numbers. Nodes are never freed, so a manager serves one job.
 */
export type Bdd = number;

export const FALSE: Bdd = 0;
export const TRUE: Bdd = 1;

/** A value for each of some variables. */
export type Cube = Map<number, boolean>;

/** The diagrams have outgrown the manager's limit. */
export class BddOverflow extends Error {}

const LEAF = 2 ** 31 - 1;
const FIRST_CAPACITY = 1 << 12;
/** Work that makes no node is bounded too, by this many steps for each node of the limit. */
const STEPS_PER_NODE = 12;

/** In the cache, these stand where an if-then-else has its third operand. */
const CONSTRAIN = -1;
const RESTRICT = -2;
const FIRST_QUANTIFIED = -3;

function hash(first: number, second: number, third: number): number {
  const mixed =
    Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b) ^ Math.imul(third, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

export class BddManager {
  private count = 2;
  private steps = 0;
  private mask = FIRST_CAPACITY - 1;
  /** Four numbers to a node: its variable, its two branches, and the next node of its bucket. */
  private nodes = new Int32Array(4 * FIRST_CAPACITY);
  private buckets = new Int32Array(FIRST_CAPACITY);
  /** Four numbers to an entry: three operands and a result. A later entry overwrites an earlier one. */
  private cache = new Int32Array(4 * FIRST_CAPACITY);

  constructor(private readonly mostNodes = 1 << 23) {
    this.nodes[4 * FALSE] = this.nodes[4 * TRUE] = LEAF;
  }

  /** The variable at the root; greater than any for a constant. */
  top(node: Bdd): number {
    return this.nodes[4 * node];
  }

  /** The function with `variable`, which must not be below its root, set to `value`. */
  branch(node: Bdd, variable: number, value: boolean): Bdd {
    return this.nodes[4 * node] === variable ? this.nodes[4 * node + (value ? 2 : 1)] : node;
  }

  variable(variable: number): Bdd {
    return this.make(variable, FALSE, TRUE);
  }

  cube(values: Iterable<[number, boolean]>): Bdd {
    return [...values]
      .sort(([left], [right]) => right - left)
      .reduce(
        (rest, [variable, value]) =>
          value ? this.make(variable, FALSE, rest) : this.make(variable, rest, FALSE),
        TRUE,
      );
  }

  /** Some variables, in the form that the quantifiers take. */
  set(variables: Iterable<number>): Bdd {
    return this.cube([...new Set(variables)].map((variable) => [variable, true]));
  }

  not(node: Bdd): Bdd {
    return this.ite(node, FALSE, TRUE);
  }

  and(left: Bdd, right: Bdd): Bdd {
    return left < right ? this.ite(left, right, FALSE) : this.ite(right, left, FALSE);
  }

  or(left: Bdd, right: Bdd): Bdd {
    return left < right ? this.ite(left, TRUE, right) : this.ite(right, TRUE, left);
  }

  xor(left: Bdd, right: Bdd): Bdd {
    return this.ite(left, this.not(right), right);
  }

  iff(left: Bdd, right: Bdd): Bdd {
    return this.ite(left, right, this.not(right));
  }

  /** `left` and not `right`. */
  without(left: Bdd, right: Bdd): Bdd {
    return this.ite(right, FALSE, left);
  }

  all(nodes: readonly Bdd[]): Bdd {
    return nodes.reduceRight((rest, node) => this.and(node, rest), TRUE);
  }

  any(nodes: readonly Bdd[]): Bdd {
    return nodes.reduceRight((rest, node) => this.or(node, rest), FALSE);
  }

  ite(test: Bdd, yes: Bdd, no: Bdd): Bdd {
    if (yes === test) yes = TRUE;
    if (no === test) no = FALSE;
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE) return test;
    const known = this.recall(test, yes, no);
    if (known >= 0) return known;
    const top = Math.min(this.top(test), this.top(yes), this.top(no));
    const low = this.ite(
      this.branch(test, top, false),
      this.branch(yes, top, false),
      this.branch(no, top, false),
    );
    const high = this.ite(
      this.branch(test, top, true),
      this.branch(yes, top, true),
      this.branch(no, top, true),
    );
    return this.remember(test, yes, no, this.make(top, low, high));
  }

  exists(node: Bdd, set: Bdd): Bdd {
    return this.andExists(node, TRUE, set);
  }

  /** Quantifies a conjunction without building it. */
  andExists(left: Bdd, right: Bdd, set: Bdd): Bdd {
    if (left === FALSE || right === FALSE) return FALSE;
    const top = Math.min(this.top(left), this.top(right));
    if (top === LEAF) return TRUE;
    while (this.top(set) < top) set = this.nodes[4 * set + 2];
    if (set === TRUE) return this.and(left, right);
    const known = this.recall(left, right, FIRST_QUANTIFIED - set);
    if (known >= 0) return known;
    const isBound = this.top(set) === top;
    const low = this.andExists(this.branch(left, top, false), this.branch(right, top, false), set);
    const high =
      isBound && low === TRUE
        ? TRUE
        : this.andExists(this.branch(left, top, true), this.branch(right, top, true), set);
    return this.remember(
      left,
      right,
      FIRST_QUANTIFIED - set,
      isBound ? this.or(low, high) : this.make(top, low, high),
    );
  }

  /** The generalised cofactor. Two functions give the same one just if they agree wherever `care` is 1. */
  constrain(node: Bdd, care: Bdd): Bdd {
    return this.cofactor(node, care, CONSTRAIN);
  }

  /** Agrees with `node` wherever `care` is 1, is usually smaller, and never gains a variable. */
  restrict(node: Bdd, care: Bdd): Bdd {
    return this.cofactor(node, care, RESTRICT);
  }

  /** Gives each variable a new number, which must keep their order. */
  rename(root: Bdd, numberOf: (variable: number) => number): Bdd {
    return this.fold(root, FALSE, TRUE, (variable, low, high) =>
      this.make(numberOf(variable), low, high),
    );
  }

  /** Combines the results for each node's branches, visiting it once. */
  fold<Result>(
    root: Bdd,
    no: Result,
    yes: Result,
    combine: (variable: number, low: Result, high: Result) => Result,
  ): Result {
    const results = new Map([
      [FALSE, no],
      [TRUE, yes],
    ]);
    const visit = (node: Bdd): Result => {
      if (!results.has(node)) {
        this.spend();
        results.set(
          node,
          combine(this.top(node), visit(this.nodes[4 * node + 1]), visit(this.nodes[4 * node + 2])),
        );
      }
      return results.get(node)!;
    };
    return visit(root);
  }

  /** Without the two leaves. */
  size(root: Bdd): number {
    let count = 0;
    this.fold(root, 0, 0, () => count++);
    return count;
  }

  support(root: Bdd): Set<number> {
    const variables = new Set<number>();
    this.fold(root, variables, variables, (variable) => variables.add(variable));
    return variables;
  }

  /** The satisfying assignments of so many variables, among which are all that it depends on. */
  countAssignments(root: Bdd, variables: number): bigint {
    return this.fold(root, 0n, 1n << BigInt(variables), (_, low, high) => (low + high) / 2n);
  }

  /** One way to satisfy a function that is not FALSE, with zeros where there is a choice. */
  pick(node: Bdd, variables: Iterable<number> = []): Cube {
    const cube: Cube = new Map([...variables].map((variable) => [variable, false]));
    while (node > TRUE) {
      const [top, value] = [this.top(node), this.nodes[4 * node + 1] === FALSE];
      cube.set(top, value);
      node = this.branch(node, top, value);
    }
    return cube;
  }

  private cofactor(node: Bdd, care: Bdd, kind: typeof CONSTRAIN | typeof RESTRICT): Bdd {
    if (care <= TRUE || node <= TRUE) return node;
    if (node === care) return TRUE;
    const known = this.recall(node, care, kind);
    if (known >= 0) return known;
    const top = Math.min(this.top(node), this.top(care));
    const [careLow, careHigh] = [this.branch(care, top, false), this.branch(care, top, true)];
    const [low, high] = [this.branch(node, top, false), this.branch(node, top, true)];
    let result: Bdd;
    if (careLow === FALSE) result = this.cofactor(high, careHigh, kind);
    else if (careHigh === FALSE) result = this.cofactor(low, careLow, kind);
    else if (kind === RESTRICT && low === high)
      result = this.cofactor(node, this.or(careLow, careHigh), kind);
    else
      result = this.make(
        top,
        this.cofactor(low, careLow, kind),
        this.cofactor(high, careHigh, kind),
      );
    return this.remember(node, care, kind, result);
  }

  private recall(first: number, second: number, third: number): Bdd {
    const { cache } = this;
    const at = 4 * (hash(first, second, third) & this.mask);
    return cache[at] === first && cache[at + 1] === second && cache[at + 2] === third
      ? cache[at + 3]
      : -1;
  }

  private remember(first: number, second: number, third: number, result: Bdd): Bdd {
    this.spend();
    const { cache } = this;
    const at = 4 * (hash(first, second, third) & this.mask);
    cache[at] = first;
    cache[at + 1] = second;
    cache[at + 2] = third;
    return (cache[at + 3] = result);
  }

  private spend(): void {
    if (++this.steps > STEPS_PER_NODE * this.mostNodes) throw new BddOverflow();
  }

  private make(variable: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    const { nodes } = this;
    const bucket = hash(variable, low, high) & this.mask;
    for (let node = this.buckets[bucket]; node !== 0; node = nodes[4 * node + 3]) {
      if (
        nodes[4 * node] === variable &&
        nodes[4 * node + 1] === low &&
        nodes[4 * node + 2] === high
      )
        return node;
    }
    if (this.count >= this.mostNodes) throw new BddOverflow();
    const node = this.count++;
    nodes[4 * node] = variable;
    nodes[4 * node + 1] = low;
    nodes[4 * node + 2] = high;
    this.link(node);
    if (node === this.mask) this.grow();
    return node;
  }

  private link(node: Bdd): void {
    const { nodes } = this;
    const bucket = hash(nodes[4 * node], nodes[4 * node + 1], nodes[4 * node + 2]) & this.mask;
    nodes[4 * node + 3] = this.buckets[bucket];
    this.buckets[bucket] = node;
  }

  private grow(): void {
    const [old, capacity] = [this.nodes, 2 * (this.mask + 1)];
    this.mask = capacity - 1;
    this.nodes = new Int32Array(4 * capacity);
    this.nodes.set(old);
    this.buckets = new Int32Array(capacity);
    this.cache = new Int32Array(4 * capacity);
    for (let node = 2; node < this.count; node++) this.link(node);
  }
}

/**
 * The busy intervals of a resource that does one thing at a time. Searching, reserving and
 * cancelling each take logarithmic time: the intervals form a treap in which every subtree knows
 * its widest gap, so that a search steps over crowded stretches whole.
 */

class Interval {
  left: Interval | undefined = undefined;
  right: Interval | undefined = undefined;
  /** These three describe the subtree. */
  firstStart: number;
  lastEnd: number;
  widestGap = 0;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly priority: number,
  ) {
    this.firstStart = start;
    this.lastEnd = end;
  }

  refresh(): this {
    const { left, right } = this;
    this.firstStart = left ? left.firstStart : this.start;
    this.lastEnd = right ? right.lastEnd : this.end;
    this.widestGap = Math.max(
      left ? Math.max(left.widestGap, this.start - left.lastEnd) : 0,
      right ? Math.max(right.widestGap, right.firstStart - this.end) : 0,
    );
    return this;
  }
}

/** Intervals are half open, and one without length takes no room. */
export class Timetable {
  private root: Interval | undefined = undefined;
  /** Priorities bear on speed alone, never on an answer, so they need no seed. */
  private priority = 1;

  /** When the last reservation ends; 0 if there is none. */
  get end(): number {
    return this.root?.lastEnd ?? 0;
  }

  /** The earliest time from `ready` on at which the resource stays free for `duration`. */
  earliestStart(ready: number, duration: number): number {
    return duration > 0 ? search(this.root, ready, duration) : ready;
  }

  /** The first reservation that ends after `time`. */
  firstAfter(time: number): { start: number; end: number } | undefined {
    let first: Interval | undefined;
    for (let node = this.root; node; node = node.end > time ? node.left : node.right) {
      if (node.end > time) first = node;
    }
    return first;
  }

  /** Throws if any part of the interval is taken. */
  reserve(start: number, end: number): void {
    if (end <= start) return;
    this.priority = (this.priority * 48271) % 0x7fffffff;
    this.root = insert(this.root, new Interval(start, end, this.priority));
  }

  /** Undoes `reserve` with the same arguments. */
  cancel(start: number, end: number): void {
    if (end > start) this.root = remove(this.root, start, end);
  }
}

/** The earliest start from `time` on that clashes with nothing in this subtree. */
function search(node: Interval | undefined, time: number, duration: number): number {
  if (!node || node.lastEnd <= time || time + duration <= node.firstStart) return time;
  // A gap is a rounded difference, so it rules a subtree out only by a clear margin.
  if (node.widestGap + node.lastEnd * Number.EPSILON < duration) return node.lastEnd;
  const start = search(node.left, time, duration);
  if (start + duration <= node.start) return start;
  return search(node.right, Math.max(start, node.end), duration);
}

function insert(node: Interval | undefined, added: Interval): Interval {
  if (!node) return added;
  if (added.end <= node.start) {
    const child = (node.left = insert(node.left, added));
    if (child.priority <= node.priority) return node.refresh();
    node.left = child.right;
    child.right = node.refresh();
    return child.refresh();
  }
  if (added.start >= node.end) {
    const child = (node.right = insert(node.right, added));
    if (child.priority <= node.priority) return node.refresh();
    node.right = child.left;
    child.left = node.refresh();
    return child.refresh();
  }
  throw new RangeError(`${added.start} to ${added.end} overlaps ${node.start} to ${node.end}`);
}

function remove(node: Interval | undefined, start: number, end: number): Interval | undefined {
  if (!node) throw new RangeError(`${start} to ${end} is not reserved`);
  if (start === node.start && end === node.end) return join(node.left, node.right);
  if (start < node.start) node.left = remove(node.left, start, end);
  else node.right = remove(node.right, start, end);
  return node.refresh();
}

function join(left: Interval | undefined, right: Interval | undefined): Interval | undefined {
  if (!left || !right) return left ?? right;
  if (left.priority > right.priority) {
    left.right = join(left.right, right);
    return left.refresh();
  }
  right.left = join(left, right.left);
  return right.refresh();
}

/**
 * After Paulin and Knight, "Force-Directed Scheduling for the Behavioral Synthesis of ASIC's".
 * An operation is equally likely to start anywhere in its frame, which gives each pool an expected
 * load per cycle. A choice's force is how much more load it puts operations in.
 */
import { solveWith } from './allocate';
import { boundOf } from './bounds';
import { Precedence, type Frames, type OperationProblem, type OperationSolution } from './problem';

/** Balances the load within a latency; the list form serves where units are limited. */
export function scheduleByForce(problem: OperationProblem): OperationSolution {
  const graph = new Precedence(problem);
  const { limits } = graph;
  const bound = boundOf(graph);
  if (problem.latency !== undefined && bound < Infinity) {
    const starts = balance(graph, graph.horizon);
    if (graph.unitsOf(starts).every((units, pool) => units <= limits[pool]))
      return { starts, bound };
  }
  return solveWith(graph, (units) => deferByForce(graph, units));
}

class Forces {
  /** For each pool, running sums of the load that an operation meets if it starts in each cycle. */
  private readonly sums: Float64Array[];

  constructor(
    private readonly graph: Precedence,
    private readonly frames: Frames,
    latency: number,
  ) {
    const { earliest, latest } = frames;
    this.sums = graph.problem.pools.map(({ occupancy, cost }, pool) => {
      const load = new Float64Array(latency + occupancy + 1);
      for (const at of graph.members[pool]) {
        const share = cost / (latest[at] - earliest[at] + 1);
        for (let offset = 0; offset < occupancy; offset++) {
          load[earliest[at] + offset] += share;
          load[latest[at] + offset + 1] -= share;
        }
      }
      for (let cycle = 1; cycle < load.length; cycle++) load[cycle] += load[cycle - 1];
      const sums = new Float64Array(latency + 1);
      for (let start = 0; start < latency; start++) {
        sums[start + 1] = sums[start];
        for (let offset = 0; offset < occupancy; offset++) sums[start + 1] += load[start + offset];
      }
      return sums;
    });
  }

  /** The force of narrowing a frame: the operation's own, its predecessors' and its successors'. */
  of(at: number, first: number, last: number): number {
    const { earliest, latest } = this.frames;
    let force = this.own(at, first, last);
    for (const { from, gap } of this.graph.incoming[at])
      if (last - gap < latest[from]) force += this.own(from, earliest[from], last - gap);
    for (const { to, gap } of this.graph.outgoing[at])
      if (first + gap > earliest[to]) force += this.own(to, first + gap, latest[to]);
    return force;
  }

  private own(at: number, first: number, last: number): number {
    const { earliest, latest } = this.frames;
    let force = 0;
    const { operations, pools } = this.graph.problem;
    for (const pool of operations[at].pools) {
      const { occupancy, cost } = pools[pool];
      force += this.mean(pool, first, last) - this.mean(pool, earliest[at], latest[at]);
      // The paper's look-ahead counts a third of the change in load as already made.
      force += (cost * squaredChange([earliest[at], latest[at]], [first, last], occupancy)) / 3;
    }
    return force;
  }

  private mean(pool: number, first: number, last: number): number {
    return (this.sums[pool][last + 1] - this.sums[pool][first]) / (last - first + 1);
  }
}

type Frame = [first: number, last: number];

/** The square of the change in an operation's chance to be busy, summed over all cycles. */
function squaredChange(before: Frame, after: Frame, occupancy: number): number {
  const product = (left: Frame, right: Frame): number => {
    let sum = 0;
    for (let shift = 1 - occupancy; shift < occupancy; shift++) {
      const shared = Math.min(left[1], right[1] + shift) - Math.max(left[0], right[0] + shift) + 1;
      sum += (occupancy - Math.abs(shift)) * Math.max(0, shared);
    }
    return sum / ((left[1] - left[0] + 1) * (right[1] - right[0] + 1));
  };
  return product(after, after) - 2 * product(after, before) + product(before, before);
}

/** Fixes one operation after another, always by the choice of least force. */
function balance(graph: Precedence, latency: number): number[] {
  for (let frames = graph.frames(latency); ;) {
    const { earliest, latest } = frames;
    const forces = new Forces(graph, frames, latency);
    let best = { force: Infinity, at: -1, start: 0 };
    for (const at of graph.order) {
      if (earliest[at] === latest[at]) continue;
      for (let start = earliest[at]; start <= latest[at]; start++) {
        const force = forces.of(at, start, start);
        if (force < best.force) best = { force, at, start };
      }
    }
    if (best.at < 0) return earliest;
    earliest[best.at] = latest[best.at] = best.start;
    frames = graph.frames(latency, earliest, latest);
  }
}

/**
 * The list form: while a cycle has more ready operations than units, the one whose deferral has the
 * least force waits. If none can wait, the schedule grows by a cycle.
 */
function deferByForce(graph: Precedence, limits: number[]): number[] {
  const { pools } = graph.problem;
  let latency = graph.criticalPath;
  let frames = graph.frames(latency);
  const fixed = new Array<number>(graph.order.length);
  for (let cycle = 0; cycle < latency;) {
    const { earliest, latest } = frames;
    const isBusy = (at: number, pool: number): boolean =>
      earliest[at] <= cycle && cycle < earliest[at] + pools[pool].occupancy;
    const crowded = graph.members.find(
      (members, pool) => members.filter((at) => isBusy(at, pool)).length > limits[pool],
    );
    if (crowded) {
      const forces = new Forces(graph, frames, latency);
      const [deferred] = crowded
        .filter((at) => earliest[at] === cycle && latest[at] > cycle)
        .map((at) => ({ at, force: forces.of(at, cycle + 1, latest[at]) }))
        .sort((left, right) => left.force - right.force);
      if (deferred) earliest[deferred.at]++;
      else latency++;
    } else {
      for (const at of graph.order) if (earliest[at] === cycle) fixed[at] = cycle;
      cycle++;
    }
    frames = graph.frames(latency, earliest, fixed);
  }
  return frames.earliest;
}

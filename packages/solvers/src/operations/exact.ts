/**
 * Exact scheduling by a time-indexed integer program, whose variables say "has started by this
 * cycle". It starts from the best of many list schedules, and is not solved if that meets the bound.
 */
import { Milp, type Term } from '../milp';
import { solveMilp } from '../solve-milp';
import { solveWith } from './allocate';
import { leastLatency, leastUnits } from './bounds';
import { listSchedule } from './list';
import { Precedence, type Frames, type OperationProblem, type OperationSolution } from './problem';

export interface ExactOptions {
  /** For the solver. */
  seconds: number;
  /** Replays a run from its solution's `iterations`. */
  iterations?: number;
  /** Gives numbers from 0 up to 1. */
  random(): number;
}

/** A larger program would take the solver's memory and gain nothing in its time. */
const MOST_VARIABLES = 200_000;
/** The search for a start places about this many operations for each choice of units. */
const PLACEMENTS = 30_000;
const MOST_ROUNDS = 100;

export async function scheduleExactly(
  problem: OperationProblem,
  { seconds, iterations, random }: ExactOptions,
): Promise<OperationSolution> {
  const graph = new Precedence(problem);
  const known = solveWith(graph, (limits) => searchLists(graph, limits, random));
  const value = known.starts ? graph.valueOf(known.starts) : Infinity;
  if (value <= known.bound || (iterations ?? seconds) <= 0) return known;

  const horizon = problem.latency === undefined ? value : graph.horizon;
  const frames = graph.frames(horizon);
  const size = frames.latest.reduce((sum, last, at) => sum + last - frames.earliest[at], 0);
  if (size > MOST_VARIABLES) return known;
  const program = new Program(graph, frames, horizon, known);
  const { status, values, bound, ...spent } = await solveMilp(program.milp, {
    seconds,
    iterations,
    // The goal is a whole number.
    absoluteGap: 0.99,
    start: known.starts && program.start,
  });
  if (status === 'infeasible' && !known.starts) return { bound: Infinity };
  const found = values && program.startsOf(values);
  return {
    starts: found && graph.valueOf(found) < value ? found : known.starts,
    bound: Math.max(known.bound, Number.isFinite(bound) ? Math.ceil(bound - 1e-6) : 0),
    iterations: spent.iterations,
  };
}

/** Schedules backwards and forwards in turn, each time by the other's order with some noise. */
function searchLists(graph: Precedence, limits: number[], random: () => number): number[] {
  const { operations, latency } = graph.problem;
  const least = leastLatency(graph, limits);
  let best = listSchedule(graph, limits, graph.tails);
  if (least > (latency ?? Infinity)) return best;
  const reversed = graph.reversed();
  const ends = (starts: number[], noise: number): number[] =>
    starts.map((start, at) => start + operations[at].duration + noise * random());
  const rounds = Math.min(MOST_ROUNDS, PLACEMENTS / operations.length);
  for (let round = 0; round < rounds && graph.latencyOf(best) > (latency ?? least); round++) {
    const backwards = listSchedule(reversed, limits, ends(best, 1 + (round % 6)));
    const found = listSchedule(graph, limits, ends(backwards, 1));
    if (graph.latencyOf(found) <= graph.latencyOf(best)) best = found;
  }
  return best;
}

class Program {
  readonly milp = new Milp();
  /** The known schedule's value for each variable. */
  readonly start: number[] = [];
  private readonly one: number;
  /** For each operation, a variable for each cycle of its frame but the last. */
  private readonly steps: number[][];

  constructor(
    private readonly graph: Precedence,
    private readonly frames: Frames,
    private readonly horizon: number,
    { starts = frames.earliest, bound }: OperationSolution,
  ) {
    const byLatency = graph.problem.latency === undefined;
    this.one = this.integer(1, 1, byLatency ? bound : 0, 1);
    this.steps = frames.earliest.map((first, at) =>
      Array.from({ length: frames.latest[at] - first }, (_, offset) =>
        this.integer(0, 1, 0, Number(starts[at] <= first + offset)),
      ),
    );
    this.addOrder();
    if (byLatency) this.addLatency(bound);
    const [least, used] = [leastUnits(graph, horizon), graph.unitsOf(starts)];
    graph.problem.pools.forEach(({ limit, cost }, pool) => {
      const most = Math.min(limit, graph.members[pool].length);
      this.addPool(
        pool,
        byLatency
          ? this.integer(most, most, 0, most)
          : this.integer(least[pool], most, cost, used[pool]),
      );
    });
  }

  startsOf(values: Float64Array): number[] {
    return this.steps.map((steps, at) =>
      steps.reduce((start, step) => start - values[step], this.frames.latest[at]),
    );
  }

  private integer(least: number, most: number, cost: number, start: number): number {
    this.start.push(start);
    return this.milp.variable('x', { least, most, cost, isInteger: true });
  }

  /** `factor` if the operation has started by the cycle, and otherwise 0. */
  private started(at: number, cycle: number, factor = 1): Term[] {
    const offset = cycle - this.frames.earliest[at];
    return offset < 0 ? [] : [[factor, this.steps[at][offset] ?? this.one]];
  }

  private addOrder(): void {
    const { earliest, latest } = this.frames;
    // What has started stays so, which is a constraint of an operation on itself.
    const lasting = earliest.map((_, at) => ({ from: at, to: at, gap: -1 }));
    for (const { from, to, gap } of [...lasting, ...this.graph.problem.constraints]) {
      for (let cycle = earliest[to]; cycle - gap < latest[from]; cycle++)
        this.milp.atMost([...this.started(to, cycle), ...this.started(from, cycle - gap, -1)], 0);
    }
  }

  /** Each cycle past the bound costs 1, unless every operation starts in time to do without it. */
  private addLatency(bound: number): void {
    const { order, tails } = this.graph;
    for (let latency = bound; latency < this.horizon; latency++) {
      const exceeded = this.integer(0, 1, 1, 1);
      for (const at of order)
        this.milp.atLeast([[1, exceeded], ...this.started(at, latency - tails[at])], 1);
    }
  }

  private addPool(pool: number, units: number): void {
    const { occupancy } = this.graph.problem.pools[pool];
    for (let cycle = 0; cycle < this.horizon; cycle++) {
      const busy = this.graph.members[pool].flatMap((at) => [
        ...this.started(at, cycle),
        ...this.started(at, cycle - occupancy, -1),
      ]);
      this.milp.atMost([...busy, [-1, units]], 0);
    }
  }
}

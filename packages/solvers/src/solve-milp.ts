import { HIGHS_KERNEL, type Findings } from './highs-kernel';
import { isInterrupted, whenInterrupted } from './interruption';
import { KernelThread, LONGEST_TIMER } from './kernel-thread';
import type { Milp } from './milp';

export interface MilpOptions {
  seconds: number;
  /** Replays a run from its result's `iterations`, however long that takes. */
  iterations?: number;
  /** A solution counts as optimal within this share of the bound, or this distance from it. */
  gap?: number;
  absoluteGap?: number;
  /** A value for each variable. HiGHS does far better with one; one that is not feasible is ignored. */
  start?: ArrayLike<number>;
}

export interface MilpResult {
  /** `no-optimum` is unbounded, unless infeasible. `feasible` and `unknown` ran out of time. */
  status: 'optimal' | 'feasible' | 'infeasible' | 'no-optimum' | 'unknown';
  /** The best solution, if there is one. It holds to about 1e-6, so keep coefficients moderate. */
  values?: Float64Array;
  /** Infinite without a solution. */
  cost: number;
  /** No solution costs less. */
  bound: number;
  iterations: number;
}

/** HiGHS looks at its clock only now and then. Past this, its thread is given up. */
const PATIENCE_MILLISECONDS = 5000;

/** Solves with HiGHS, in a thread of its own. */
export async function solveMilp(milp: Milp, options: MilpOptions): Promise<MilpResult> {
  if (milp.columns.names.length === 0) {
    return milp.admits([])
      ? { status: 'optimal', values: new Float64Array(), cost: 0, bound: 0, iterations: 0 }
      : { status: 'infeasible', cost: Infinity, bound: Infinity, iterations: 0 };
  }
  const start =
    options.start && milp.admits(options.start) ? Float64Array.from(options.start) : undefined;
  const seconds = options.iterations === undefined ? options.seconds : Infinity;
  let found = await runHighs(milp, { ...options, seconds, start });
  if (found.status === 'unknown' && start) found = { ...found, status: 'feasible', values: start };
  const values = found.values?.map((value, variable) =>
    milp.columns.isInteger[variable] ? Math.round(value) + 0 : value,
  );
  return { ...found, values, cost: values ? milp.costOf(values) : Infinity };
}

async function runHighs({ columns, rows }: Milp, options: MilpOptions): Promise<Findings> {
  const nothing: Findings = { status: 'unknown', bound: -Infinity, iterations: 0 };
  if (options.seconds <= 0 || options.iterations === 0 || isInterrupted()) return nothing;
  const thread = new KernelThread<MilpOptions, Findings>(HIGHS_KERNEL, { columns, rows });
  let timer: NodeJS.Timeout | undefined;
  let watch: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const patience = options.seconds * 1000 + PATIENCE_MILLISECONDS;
      if (patience < LONGEST_TIMER) timer = setTimeout(resolve, patience, nothing);
      watch = whenInterrupted(() => {
        thread.hurry();
        clearTimeout(timer);
        timer = setTimeout(resolve, PATIENCE_MILLISECONDS, nothing);
      });
      thread.run(options).then(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    clearInterval(watch);
    thread.close();
  }
}

/**
 * Calls HiGHS, which blocks its thread until it is done.
 *
 * HiGHS offers to stop at points that depend on the program alone, and each counts as an iteration.
 * What is reported is what was known at the last such point within the time, so that a run with that
 * count of iterations reports the same.
 */
import type { Highs, Model } from 'highs';
import type { Step } from './kernel';
import type { Milp } from './milp';
import type { MilpOptions, MilpResult } from './solve-milp';

export type Program = Pick<Milp, 'columns' | 'rows'>;
export type Findings = Omit<MilpResult, 'cost'>;

export const HIGHS_KERNEL = { file: __filename, name: 'openHighs' };

let loading: Promise<Highs> | undefined;

export async function openHighs(program: Program): Promise<Step<MilpOptions, Findings>> {
  const highs = await (loading ??= (require('highs') as () => Promise<Highs>)());
  const { columns, rows } = program;
  const size = { numCols: columns.costs.length, numRows: rows.least.length };
  const data = {
    ...size,
    colCost: columns.costs,
    colLower: columns.least,
    colUpper: columns.most,
    rowLower: rows.least,
    rowUpper: rows.most,
    matrix: {
      ...size,
      format: 'csr' as const,
      starts: rows.offsets,
      indices: rows.variables,
      values: rows.coefficients,
    },
    integrality: Int32Array.from(columns.isInteger, Number),
  };
  const isInteger = columns.isInteger.includes(true);
  return (options, isStopped) =>
    highs.withModel(data, (model) => solve(highs, model, isInteger, options, isStopped));
}

function solve(
  highs: Highs,
  model: Model,
  isInteger: boolean,
  options: MilpOptions,
  isStopped: () => boolean,
): Findings {
  const { seconds, iterations = Infinity, gap = 0, absoluteGap = 0, start } = options;
  const deadline = performance.now() + seconds * 1000;
  model.options.set({ output_flag: false, mip_rel_gap: gap, mip_abs_gap: absoluteGap });
  if (seconds < Infinity) model.options.set({ time_limit: seconds });
  if (start) model.setSolution({ colValue: Array.from(start) });

  const { callbackType, modelStatus } = highs.constants;
  let known: Findings = { status: 'unknown', bound: -Infinity, iterations: 0 };
  let values: Float64Array | undefined;
  const isOver = () =>
    known.iterations >= iterations || performance.now() >= deadline || isStopped();
  const { modelStatus: outcome } = model.run({
    [callbackType.mipImprovingSolution]({ data }) {
      values = data.mip_solution;
    },
    [callbackType.mipInterrupt](event) {
      if (isOver()) return void event.interrupt();
      const bound = event.data.mip_dual_bound ?? -Infinity;
      known = {
        status: values ? 'feasible' : 'unknown',
        values,
        bound,
        iterations: known.iterations + 1,
      };
    },
  });
  if (isOver()) return known;

  const ended = { bound: -Infinity, iterations: known.iterations + 1 };
  switch (outcome) {
    case modelStatus.optimal: {
      const bound = isInteger
        ? Number(model.info.get('mip_dual_bound'))
        : model.getObjectiveValue();
      return { ...ended, status: 'optimal', values: model.getSolution().colValue, bound };
    }
    case modelStatus.infeasible:
      return { ...ended, status: 'infeasible', bound: Infinity };
    case modelStatus.unbounded:
    case modelStatus.unboundedOrInfeasible:
      return { ...ended, status: 'no-optimum' };
    default:
      return known;
  }
}

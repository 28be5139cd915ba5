/** Sets the methods of a study beside one another, case by case. */
import { InputError, unknownName, type Location } from '@cosyra/core';
import { methodOf, metricNames, RUN_SECONDS, type Results, type Run } from './results';
import {
  geometricMean,
  holm,
  isClose,
  mean,
  median,
  signedRankTest,
  type Estimate,
} from './statistics';

/** Unless one is chosen, the first of these that the runs have is compared. */
const USUAL_METRICS = ['cycles', 'commCost', 'makespan', 'operationsAfter'];

/** One problem that every method was set. */
export interface Case {
  name: string;
  /** By method. */
  runs: Run[][];
  bestKnown?: number;
}

export interface Standing {
  method: string;
  /** The cases in which all its runs were ok and gave the metric. */
  solved: number;
  /** To the baseline, over the `pairs` cases that give one. */
  ratio?: Estimate;
  pairs: number;
  wins: number;
  ties: number;
  losses: number;
  /** After Holm's correction. */
  p?: number;
  toBestKnown?: Estimate;
  /** Of the cases with a best-known value, those in which it is at least as good. */
  reached: number;
  /** The median time of its good runs. A mean would charge one method for loading the code. */
  seconds?: number;
}

export interface Comparison {
  results: Results;
  metric: string;
  baseline: string;
  methods: string[];
  cases: Case[];
  /** By case, then by method. */
  values: (number | undefined)[][];
  standings: Standing[];
  /** 1 if less of a metric is better, -1 if more is. */
  signOf(metric: string): number;
}

/** The mean over the seeds. One failed seed spoils it, or failing would improve a method. */
export function valueOf(runs: Run[], metric: string): number | undefined {
  const values = runs.map((run) => {
    if (run.status !== 'ok') return undefined;
    if (Object.hasOwn(run.metrics, metric)) return run.metrics[metric];
    return metric === RUN_SECONDS ? run.seconds : undefined;
  });
  return values.length === 0 || values.includes(undefined) ? undefined : mean(values as number[]);
}

/** Equal values have the ratio 1, even zeros. Other values need to be positive. */
export function ratioOf(value: number, reference: number): number | undefined {
  if (isClose(value, reference)) return 1;
  return value > 0 && reference > 0 ? value / reference : undefined;
}

function findCases(results: Results, methods: string[]): Case[] {
  const { analysis, varied, runs } = results;
  const others = varied.filter((name) => !analysis.methods.includes(name));
  const cases = new Map<string, Case>();
  for (const run of runs) {
    const details = others
      .filter((name) => name in run.varied)
      .map((name) => `${name}=${run.varied[name]}`);
    if (analysis.seedsAs === 'instances') details.push(`seed=${run.seed}`);
    const key = JSON.stringify([run.input, details]);
    const bestKnown = run.bestKnown?.value;
    const own = cases.get(key) ?? {
      name: [run.input, ...details].join(' '),
      runs: methods.map(() => []),
      bestKnown,
    };
    own.runs[methods.indexOf(methodOf(run, results))].push(run);
    // Methods that differ in a parameter, such as the processors, may each have their own.
    if (own.bestKnown !== bestKnown) own.bestKnown = undefined;
    cases.set(key, own);
  }
  return [...cases.values()];
}

function chooseMetric({ runs, analysis }: Results, locations: Record<string, Location>): string {
  const names = [...metricNames(runs), RUN_SECONDS];
  if (runs.some(({ status }) => status === 'ok')) {
    for (const key of ['metric', 'pareto', 'maximise'] as const) {
      const stranger = [analysis[key] ?? []].flat().find((name) => !names.includes(name));
      if (stranger !== undefined)
        throw new InputError(unknownName('metric', stranger, names), locations[key]);
    }
  }
  return analysis.metric ?? USUAL_METRICS.find((name) => names.includes(name)) ?? names[0];
}

type Pair = [value: number, reference: number];

const pairsOf = (pairs: (number | undefined)[][]): Pair[] =>
  pairs.filter((pair): pair is Pair => !pair.includes(undefined));

const ratiosOf = (pairs: Pair[]): number[] => pairs.flatMap((pair) => ratioOf(...pair) ?? []);

/** On the logarithms of the ratios, so that large cases do not outweigh small ones, if all have one. */
function testPairs(pairs: Pair[]): number {
  const ratios = ratiosOf(pairs);
  const differences = pairs.map(([value, other]) => (isClose(value, other) ? 0 : value - other));
  return signedRankTest(ratios.length === pairs.length ? ratios.map(Math.log) : differences);
}

export function compareMethods(
  results: Results,
  locations: Record<string, Location> = {},
): Comparison {
  const methods = [...new Set(results.runs.map((run) => methodOf(run, results)))];
  const { baseline = methods[0], maximise } = results.analysis;
  const metric = chooseMetric(results, locations);
  const signOf = (name: string): number => (maximise.includes(name) ? -1 : 1);
  const cases = findCases(results, methods);
  const values = cases.map(({ runs }) => runs.map((own) => valueOf(own, metric)));
  const verdict = ([value, other]: Pair): number =>
    isClose(value, other) ? 0 : signOf(metric) * Math.sign(other - value);

  const standings = methods.map((method, at): Standing => {
    const pairs = pairsOf(values.map((row) => [row[at], row[methods.indexOf(baseline)]]));
    const known = pairsOf(
      cases.map(({ runs }, row) => [values[row][at], runs[at][0]?.bestKnown?.value]),
    );
    const count = (wanted: number): number =>
      pairs.filter((pair) => verdict(pair) === wanted).length;
    const times = cases
      .flatMap(({ runs }) => runs[at])
      .flatMap((run) => valueOf([run], RUN_SECONDS) ?? []);
    return {
      method,
      solved: values.filter((row) => row[at] !== undefined).length,
      ratio: geometricMean(ratiosOf(pairs)),
      pairs: ratiosOf(pairs).length,
      wins: count(1),
      ties: count(0),
      losses: count(-1),
      p: method !== baseline && pairs.length > 0 ? testPairs(pairs) : undefined,
      toBestKnown: geometricMean(ratiosOf(known)),
      reached: known.filter((pair) => verdict(pair) >= 0).length,
      seconds: times.length > 0 ? median(times) : undefined,
    };
  });
  const tested = standings.filter(({ p }) => p !== undefined);
  holm(tested.map(({ p }) => p as number)).forEach((p, at) => (tested[at].p = p));
  return { results, metric, baseline, methods, cases, values, standings, signOf };
}

/** The runs that beat a proven optimum, which shows a fault in the result or in its cost model. */
export function impossibleRuns({ results, metric, signOf }: Comparison): Run[] {
  return results.runs.filter((run) => {
    const value = valueOf([run], metric);
    if (value === undefined || !run.bestKnown?.isProven || metric === RUN_SECONDS) return false;
    return (
      !isClose(value, run.bestKnown.value) && signOf(metric) * (value - run.bestKnown.value) < 0
    );
  });
}

/** The best of a case's values, if any method has one. */
export function bestOf(row: (number | undefined)[], sign: number): number | undefined {
  const present = row.filter((value) => value !== undefined);
  return present.length > 0 ? sign * Math.min(...present.map((value) => sign * value)) : undefined;
}

/** For each method, by what factors it trails the best of each case, in rising order (Dolan and Moré). */
export function performanceRatios({ methods, values, metric, signOf }: Comparison): number[][] {
  const sign = signOf(metric);
  return methods.map((_, at) =>
    ratiosOf(pairsOf(values.map((row) => [row[at], bestOf(row, sign)])))
      .map((ratio) => ratio ** sign)
      .sort((one, other) => one - other),
  );
}

export interface TradeOff {
  /** The method's index. */
  at: number;
  x: number;
  y: number;
  isDominated: boolean;
}

/** Each method's means of `other` and of the metric, over the cases that all of them solved. */
export function tradeOffs(
  comparison: Comparison,
  other: string,
): { points: TradeOff[]; cases: number } {
  const { methods, cases, values, metric, signOf } = comparison;
  const others = cases.map(({ runs }) => runs.map((own) => valueOf(own, other)));
  const has = (row: number, at: number): boolean =>
    others[row][at] !== undefined && values[row][at] !== undefined;
  const present = [...methods.keys()].filter((at) => cases.some((_, row) => has(row, at)));
  const common = [...cases.keys()].filter((row) => present.every((at) => has(row, at)));
  const centres = (table: typeof values): number[] => {
    const columns = present.map((at) => common.map((row) => table[row][at] as number));
    const isPositive = columns.flat().every((value) => value > 0);
    return columns.map((column) =>
      isPositive ? (geometricMean(column)?.mean ?? 0) : mean(column),
    );
  };
  if (common.length === 0) return { points: [], cases: 0 };
  const [xs, ys] = [centres(others), centres(values)];
  const beats = (one: number, rival: number): boolean => {
    const gaps = [signOf(other) * (xs[rival] - xs[one]), signOf(metric) * (ys[rival] - ys[one])];
    return gaps.every((gap) => gap >= 0) && gaps.some((gap) => gap > 0);
  };
  const points = present.map((at, index) => ({
    at,
    x: xs[index],
    y: ys[index],
    isDominated: present.some((_, rival) => beats(rival, index)),
  }));
  return { points, cases: common.length };
}

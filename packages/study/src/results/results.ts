/** The results of a study, as `compare.json` stores them. Every later release must open them. */
import { InputError, unknownName, type Location } from '@cosyra/core';

export const FORMAT_VERSION = 1;

export const SEED_ROLES = ['repeats', 'instances'] as const;

/** The name under which a run's time can stand in for a metric. */
export const RUN_SECONDS = 'runSeconds';

export type Failure = 'check' | 'refused' | 'crash' | 'time' | 'memory' | 'worker';

export interface Limits {
  seconds: number;
  megabytes: number;
}

export interface BestKnown {
  value: number;
  isProven: boolean;
}

export interface Outcome {
  status: 'ok' | 'failed';
  failure?: Failure;
  message?: string;
  metrics: Record<string, number>;
  /** The time of the flow's steps. */
  seconds?: number;
}

export interface RunName {
  input: string;
  varied: Record<string, string>;
  seed: number;
  bestKnown?: BestKnown;
}

export type Run = RunName & Outcome;

/** How the runs are to be compared. */
export interface Analysis {
  /** The varied names that make a method. The others make further cases. */
  methods: string[];
  metric?: string;
  baseline?: string;
  /** The metrics of which more is better. */
  maximise: string[];
  /** The metrics to plot against the chosen one. */
  pareto?: string[];
  seedsAs: (typeof SEED_ROLES)[number];
}

export interface Results {
  formatVersion: number;
  /** The release that ran the study. */
  cosyra: string;
  name: string;
  description: string;
  flow: string;
  settings: Record<string, unknown>;
  limits: Limits;
  varied: string[];
  analysis: Analysis;
  runs: Run[];
}

export function isOutcome(value: unknown): value is Outcome {
  const { status, metrics } = (value ?? {}) as Partial<Outcome>;
  const hasMetrics = typeof metrics === 'object' && metrics !== null;
  return (
    (status === 'ok' || status === 'failed') &&
    hasMetrics &&
    Object.values(metrics).every(Number.isFinite)
  );
}

const areTexts = (values: unknown): boolean =>
  Array.isArray(values) && values.every((each) => typeof each === 'string');

function isRun(run: Run): boolean {
  if (!isOutcome(run) || !run.varied) return false;
  const { input, varied, failure = '', message = '', seed, seconds = 0, bestKnown } = run;
  const numbers = [seed, seconds, bestKnown === undefined ? 0 : bestKnown?.value];
  return (
    areTexts([input, failure, message, ...Object.values(varied)]) && numbers.every(Number.isFinite)
  );
}

/** Whether what a file holds has every field, each of its type. */
export function isWhole(results: Results): boolean {
  const { cosyra, name, description, flow, settings, limits, varied, analysis, runs } = results;
  if (!analysis || !limits || !settings || !Array.isArray(runs) || runs.length === 0) return false;
  const { methods, maximise, pareto = [], metric = '', baseline = '', seedsAs } = analysis;
  const texts = [cosyra, name, description, flow, metric, baseline, seedsAs];
  return (
    [texts, varied, methods, maximise, pareto].every(areTexts) &&
    [limits.seconds, limits.megabytes].every(Number.isFinite) &&
    runs.every(isRun)
  );
}

export function methodOf(
  { varied }: RunName,
  { flow, analysis }: Pick<Results, 'flow' | 'analysis'>,
): string {
  return analysis.methods.length > 0
    ? analysis.methods.map((name) => varied[name]).join('/')
    : flow;
}

export function metricNames(runs: Run[]): string[] {
  return [...new Set(runs.flatMap(({ metrics }) => Object.keys(metrics)))];
}

/** Refuses what can be seen to be wrong before any run. */
export function checkAnalysis(
  heading: Pick<Results, 'flow' | 'analysis' | 'varied'>,
  runs: RunName[],
  locations: Record<string, Location> = {},
): void {
  const { baseline, methods } = heading.analysis;
  const stranger = methods.find((name) => !heading.varied.includes(name));
  if (stranger !== undefined) {
    throw new InputError(unknownName('varied name', stranger, heading.varied), locations.methods);
  }
  const known = new Set(runs.map((run) => methodOf(run, heading)));
  if (baseline !== undefined && !known.has(baseline)) {
    throw new InputError(unknownName('baseline', baseline, known), locations.baseline);
  }
}

/** `cosyra compare` and `cosyra worker`. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { formatMessage, InputError, type Location } from '@cosyra/core';
import * as study from '@cosyra/study';
import type { Analysis, Comparison, Experiment, Results } from '@cosyra/study';
import { installation } from './installation';
import { openMeter } from './progress';
import { requestOf, type FlowFlags } from './run';
import { table, type Terminal } from './terminal';

const ANALYSIS = ['methods', 'metric', 'baseline', 'maximise', 'pareto', 'seedsAs'] as const;
const CONDUCT = ['seed', 'seeds', 'timeLimit', 'memoryLimit', 'jobs', 'queue', 'output'] as const;
const MOST_FAILURES_SHOWN = 5;

export interface CompareFlags
  extends FlowFlags, Partial<Analysis>, Pick<Experiment, (typeof CONDUCT)[number]> {
  vary?: [string, string][];
  bestKnown?: string[];
  retry?: boolean;
  quiet?: boolean;
}

type Warn = (message: string, location?: Location) => void;

/** Those of `keys` that the flags give. */
function pick<Key extends keyof CompareFlags>(
  flags: CompareFlags,
  keys: readonly Key[],
): Pick<CompareFlags, Key> {
  const given = keys.filter((key) => flags[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, flags[key]])) as Pick<CompareFlags, Key>;
}

/** Splits at the commas that stand outside brackets, so that a value may be a JSON list. */
function splitValues(name: string, text: string): string[] {
  const values = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
    if (character === ',' && depth <= 0) values.push('');
    else values[values.length - 1] += character;
  }
  if (values.every((value) => value.trim() !== '')) return values.map((value) => value.trim());
  throw new InputError(`--vary ${name} has an empty value; write ${name}=A,B`);
}

/** The flags, over the experiment if `flow` names one. */
function experimentOf(flow: string, inputs: string[], flags: CompareFlags): Experiment {
  const base = study.findExperiment(flow) ?? {
    flow,
    inputs: [],
    vary: [],
    plugins: [],
    bestKnown: [],
  };
  const { set, use, skip } = requestOf(flow, inputs, flags);
  const changes = study.combine(base, {
    set: set.filter(({ value }) => value !== undefined),
    use,
    skip,
  });
  const vary = (flags.vary ?? []).map(([name, text]) => ({
    name,
    choices: splitValues(name, text).map((value) => ({ label: value, value })),
  }));
  const kept = base.vary.filter(({ name }) => !vary.some((each) => each.name === name));
  const locations = Object.entries(base.locations ?? {}).filter(([key]) => !(key in flags));
  return {
    ...base,
    ...changes,
    ...pick(flags, [...ANALYSIS, ...CONDUCT]),
    flow: base.flow,
    inputs: inputs.length > 0 ? inputs.map((path) => ({ paths: [path] })) : base.inputs,
    vary: [...kept, ...vary],
    plugins: [...base.plugins, ...(flags.plugin ?? [])],
    bestKnown: flags.bestKnown ?? base.bestKnown,
    locations: Object.fromEntries(locations),
  };
}

/** Stored results, to be compared in another way. */
function reopen(file: string, inputs: string[], flags: CompareFlags): Results {
  const allowed: string[] = [...ANALYSIS, 'output', 'quiet'];
  if (inputs.length > 0 || Object.keys(flags).some((key) => !allowed.includes(key))) {
    const message =
      'stored results take no inputs, and only the options that choose how to compare';
    throw new InputError(message, { file });
  }
  const stored = study.readResults(file);
  // Other methods have other names.
  if (flags.methods) delete stored.analysis.baseline;
  const results = { ...stored, analysis: { ...stored.analysis, ...pick(flags, ANALYSIS) } };
  study.checkAnalysis(results, results.runs);
  return results;
}

async function perform(
  experiment: Experiment,
  output: string,
  flags: CompareFlags,
  terminal: Terminal,
  warn: Warn,
): Promise<Results> {
  const planned = await study.planStudy(experiment, output, warn);
  study.openFolder(
    output,
    planned.runs.flatMap(({ job }) => job.inputs),
  );
  const meter = flags.quiet ? undefined : openMeter(terminal);
  let cached = 0;
  const runs = await study
    .runStudy(planned, {
      output,
      jobs: experiment.jobs,
      queue: experiment.queue,
      retry: flags.retry,
      note: (message) =>
        flags.quiet || terminal.error(`${formatMessage({ severity: 'note', message })}\n`),
      onProgress(progress) {
        cached = progress.cached;
        meter?.show(progress);
      },
    })
    .finally(() => meter?.stop());
  const { name } = planned.heading;
  if (!flags.quiet)
    terminal.out(
      `${name}: ${runs.length} ${runs.length === 1 ? 'run' : 'runs'}, ${cached} from the cache\n`,
    );
  return {
    formatVersion: study.FORMAT_VERSION,
    cosyra: installation().version,
    ...planned.heading,
    runs,
  };
}

function warnOfRuns(comparison: Comparison, warn: Warn): void {
  const { runs } = comparison.results;
  const failed = runs.filter(({ status }) => status !== 'ok');
  for (const run of failed.slice(0, MOST_FAILURES_SHOWN)) {
    warn(
      study.oneLine(
        `${study.describeRun(run)} failed: ${run.message?.replace(/^cosyra: error: /, '')}`,
      ),
    );
  }
  if (failed.length > MOST_FAILURES_SHOWN)
    warn(`${failed.length} of ${runs.length} runs failed; compare.json has each reason`);
  const [impossible, ...others] = study.impossibleRuns(comparison);
  if (!impossible) return;
  const more = others.length > 0 ? `, as do ${others.length} more` : '';
  warn(
    `${study.describeRun(impossible)} beats a proven optimum${more}; is the table's value the ${comparison.metric} of this problem?`,
  );
}

export async function compare(
  flow: string,
  inputs: string[],
  flags: CompareFlags,
  terminal: Terminal,
): Promise<number> {
  const said = new Set<string>();
  const warn: Warn = (message, location) => {
    const line = `${formatMessage({ severity: 'warning', message, location })}\n`;
    if (!said.has(line)) terminal.error(line);
    said.add(line);
  };
  const experiment = flow.endsWith('.json') ? undefined : experimentOf(flow, inputs, flags);
  const { output = 'out' } = experiment ?? flags;
  const results = experiment
    ? await perform(experiment, output, flags, terminal, warn)
    : reopen(flow, inputs, flags);
  if (!experiment) study.openFolder(output);
  const { comparison, files } = study.writeReport(results, output, experiment?.locations);
  warnOfRuns(comparison, warn);
  if (!flags.quiet) {
    const { header, rows, caption } = study.summaryTable(comparison);
    const texts = rows.map((row) => row.map(({ text }) => study.oneLine(text)));
    terminal.out(
      `${table([header, ...texts], '  ')}${caption}\nin ${join(output, '/')}: ${files.join(' ')}\n`,
    );
  }
  if (results.runs.some(({ status }) => status === 'ok')) return 0;
  terminal.error(`${formatMessage({ severity: 'error', message: 'no run succeeded' })}\n`);
  return results.runs.every(({ failure }) => failure === 'refused') ? 2 : 1;
}

export async function worker(
  url: string | undefined,
  flags: Pick<CompareFlags, 'queue' | 'jobs' | 'plugin' | 'quiet'>,
  terminal: Terminal,
): Promise<void> {
  const { queue = url, jobs = availableParallelism(), plugin: plugins = [] } = flags;
  if (queue === undefined || (url !== undefined && url !== queue)) {
    throw new InputError('a worker needs one queue; write --queue redis://HOST:PORT');
  }
  const say = (text: string): void =>
    void (flags.quiet || terminal.out(`${study.oneLine(text)}\n`));
  const controller = new AbortController();
  // A second signal meets no listener, and ends the process at once.
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    controller.abort();
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  await study
    .serveQueue({
      ...{ queue, jobs, plugins, signal: controller.signal },
      onReady: (address) => say(`ready for ${jobs} at a time from ${address}`),
      onFinished: ({ inputs, seed, use }, { failure, message }) =>
        say(
          `${study.describeRun({ input: inputs.join(' '), varied: use, seed })}: ${failure ? message : 'ok'}`,
        ),
    })
    .finally(stop);
}

export function listExperiments(): { name: string; description: string }[] {
  return [...study.shippedExperiments()].map(([name, path]) => ({
    name,
    description: study.findExperiment(path)?.description ?? '',
  }));
}

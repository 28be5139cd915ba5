/** The cross product of an experiment: every run, each checked as far as can be without running. */
import {
  draftFlow,
  InputError,
  LOCAL_DISK,
  openRegistry,
  stepsOf,
  unknownName,
} from '@cosyra/core';
import type { PassDeclaration, Plan, Registry } from '@cosyra/core';
import { checkAnalysis, type BestKnown, type Results, type RunName } from '../results/results';
import { cosyraDigest } from '../run/fingerprint';
import type { Job } from '../run/job';
import { crossProduct, findAxes, passNames, type Axis } from './axes';
import { rowsFor } from './best-known';
import { combine, type Changes, type Experiment } from './experiment';
import { shippedExperiments } from './experiment-file';
import { findInstances, type Instance } from './instances';
import { locating, type Setup, type Warn } from './setup';
import { Setups } from './setups';

const DEFAULT_LIMITS = { seconds: 600, megabytes: 2048 };

export interface PlannedRun {
  name: RunName;
  job: Job;
  setup: Setup;
}

export interface Study {
  heading: Omit<Results, 'runs' | 'formatVersion' | 'cosyra'>;
  runs: PlannedRun[];
}

export async function planStudy(
  experiment: Experiment,
  output: string,
  warn: Warn,
): Promise<Study> {
  const { plan, registry } = await draftBase(experiment);
  const axes = findAxes(experiment.vary, plan, registry);
  const variants = crossProduct(axes.map(({ options }) => options));
  const sets = ({ set = [] }: Changes, name: string): boolean =>
    set.some((each) => each.name === name);
  const instances = findInstances(experiment, {
    isParameter: (name) => plan.parameters.has(name),
    isTaken: (name) =>
      sets(experiment, name) ||
      axes.some(({ options }) => options.every(({ changes }) => sets(changes, name))),
    extensions: extensionsFor(plan, registry),
    output,
  });
  for (const { name, location } of experiment.vary) {
    const isFixed = sets(experiment, name) || experiment.use?.[name];
    if (isFixed) warn(`"${name}" is varied, which overrides its one setting`, location);
  }

  const { seed: firstSeed = plan.recipe.seed ?? 1, seeds = 1 } = experiment;
  const limits = {
    seconds: experiment.timeLimit ?? DEFAULT_LIMITS.seconds,
    megabytes: experiment.memoryLimit ?? DEFAULT_LIMITS.megabytes,
  };
  const common = { cosyra: cosyraDigest(), limits };
  const setups = await Setups.open(experiment, instances[0], variants, warn);
  const runs: PlannedRun[] = [];
  for (const instance of instances) {
    for (const variant of variants) {
      const setup = await setups.get(instance, variant);
      const labels = Object.fromEntries(axes.map(({ name }, at) => [name, variant[at].label]));
      const varied = { ...labels, ...instance.settings };
      const bestKnown = bestKnownOf(instance, setup, warn);
      for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
        const job = { ...setup.job, ...common, inputs: instance.files, seed };
        runs.push({ name: { input: instance.name, varied, seed, bestKnown }, job, setup });
      }
    }
  }
  setups.warnOfIdleSettings();
  const heading = { ...headingOf(experiment, plan, axes, instances), limits };
  const names = runs.map(({ name }) => name);
  checkAnalysis(heading, names, experiment.locations);
  return { heading, runs };
}

/** The flow as it stands or, if it cannot do without settings, with those of the first run. */
async function draftBase(experiment: Experiment): ReturnType<typeof draftFlow> {
  const { flow, plugins, use, set = [], vary, inputs, location } = experiment;
  const registry = await openRegistry({ plugins });
  const flows = registry.flowNames();
  if (
    typeof flow === 'string' &&
    !location &&
    !flows.includes(flow) &&
    !/[./\\]/.test(flow) &&
    !LOCAL_DISK.kindOf(flow)
  ) {
    throw new InputError(
      unknownName('flow or experiment', flow, [...flows, ...shippedExperiments().keys()]),
    );
  }
  const passes = passNames(registry);
  const firsts = vary.flatMap(({ name, choices: [first] }) =>
    first && !first.changes && !passes.includes(first.label) ? [{ name, value: first.value }] : [],
  );
  const given = combine({ set }, { set: inputs[0]?.set }, { set: firsts }).set;
  return locating(location, () =>
    draftFlow({ flow, plugins }).catch(() => draftFlow({ flow, plugins, use, set: given })),
  );
}

/** Of the readers that provide something that a step needs. */
function extensionsFor(plan: Plan, registry: Registry): string[] {
  const provided = new Set<string>();
  const wanted = new Set<string>();
  for (const { runnable, condition } of stepsOf(plan.items)) {
    const { needs = [], provides = [] }: PassDeclaration = runnable.declaration;
    for (const fact of needs) if (!provided.has(fact)) wanted.add(fact);
    if (!condition) for (const fact of provides) provided.add(fact);
  }
  const readers = registry.all('readers').map(({ declaration }) => declaration);
  const fitting = readers.filter(({ provides }) => provides.some((fact) => wanted.has(fact)));
  return [...new Set(fitting.flatMap(({ extensions }) => extensions))];
}

function bestKnownOf({ known }: Instance, { plan }: Setup, warn: Warn): BestKnown | undefined {
  const [first, ...others] = rowsFor(known, (name) => plan.parameters.get(name)?.value);
  const rival = others.find(({ best }) => best?.value !== first.best?.value);
  if (!rival) return first?.best;
  warn(
    'an earlier row has another value for the same parameters, so neither is used',
    rival.location,
  );
  return undefined;
}

function headingOf(experiment: Experiment, plan: Plan, axes: Axis[], instances: Instance[]) {
  const {
    name = plan.recipe.name,
    description = '',
    metric,
    baseline,
    pareto,
    maximise = [],
  } = experiment;
  const names = axes.map((axis) => axis.name);
  const swapped = axes.filter(({ isSetting }) => !isSetting).map((axis) => axis.name);
  const methods = experiment.methods ?? (swapped.length > 0 ? swapped : names.slice(0, 1));
  const isGenerated =
    instances.every(({ files }) => files.length === 0) && plan.recipe.inputs.length === 0;
  const seedsAs = experiment.seedsAs ?? (isGenerated ? 'instances' : 'repeats');
  return {
    name,
    description,
    flow: plan.recipe.name,
    settings: Object.fromEntries((experiment.set ?? []).map((each) => [each.name, each.value])),
    varied: [...new Set([...names, ...instances.flatMap(({ settings }) => Object.keys(settings))])],
    analysis: { methods, metric, baseline, maximise, pareto, seedsAs },
  };
}

/** The cross product of an experiment: every run, each checked as far as can be without running. */
import { draftFlow, InputError, stepsOf } from '@cosyra/core';
import type { PassDeclaration, Plan, Registry } from '@cosyra/core';
import { checkAnalysis, type BestKnown, type Results, type RunName } from '../results/results';
import { cosyraDigest } from '../run/fingerprint';
import type { Job } from '../run/job';
import { crossProduct, findAxes, type Axis } from './axes';
import { rowsFor } from './best-known';
import { combine, type Changes, type Experiment } from './experiment';
import { findInstances, type Instance } from './instances';
import { locating, optionNames, prepareSetup, type Setup, type Warn } from './setup';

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

type Variant = Axis['options'];

export async function planStudy(
  experiment: Experiment,
  output: string,
  warn: Warn,
): Promise<Study> {
  const { plugins, locations = {} } = experiment;
  const { plan, registry } = await draftBase(experiment);
  const axes = findAxes(experiment.vary, plan, registry);
  const variants = crossProduct(axes.map(({ options }) => options));
  const layers = [experiment, ...variants.flat().map(({ changes }) => changes)];
  const taken = new Set(layers.flatMap(({ set = [] }) => set.map(({ name }) => name)));
  const instances = findInstances(experiment, {
    isParameter: (name) => plan.parameters.has(name),
    isTaken: (name) => taken.has(name),
    extensions: extensionsFor(plan, registry),
    output,
  });
  for (const { name, location } of experiment.vary) {
    const isFixed = experiment.set?.some((each) => each.name === name) || experiment.use?.[name];
    if (isFixed) warn(`"${name}" is varied, which overrides its one setting`, location);
  }

  const request = (...changes: Changes[]) => {
    const combined = combine(experiment, ...changes);
    return { ...combined, flow: combined.flow ?? experiment.flow, plugins };
  };
  const locationOf = (variant: Variant) =>
    variant.at(-1)?.location ?? locations.set ?? experiment.location;
  const accepted = new Map<Variant, Set<string>>();
  for (const variant of variants) {
    const own = request(instances[0], ...variant.map(({ changes }) => changes));
    accepted.set(variant, await locating(locationOf(variant), () => optionNames(own)));
  }
  const anywhere = new Set([...accepted.values()].flatMap((names) => [...names]));

  const setups = new Map<string, Setup>();
  async function setupOf(instance: Instance, variant: Variant): Promise<Setup> {
    const listed = Object.entries(instance.settings).map(([name, value]) => ({ name, value }));
    const own = request({ set: listed }, instance, ...variant.map(({ changes }) => changes));
    // An option that only some of the compared passes have goes to those alone.
    own.set = own.set.filter(({ name }) => accepted.get(variant)?.has(name) || !anywhere.has(name));
    const key = JSON.stringify(own);
    const location =
      listed.length + instance.set.length > 0 ? instance.location : locationOf(variant);
    const setup = setups.get(key) ?? (await locating(location, () => prepareSetup(own, warn)));
    setups.set(key, setup);
    if (setup.reading && instance.files.length + setup.plan.recipe.inputs.length === 0) {
      const message = `the flow "${setup.plan.recipe.name}" needs at least one input file`;
      throw new InputError(message, instance.location ?? experiment.location);
    }
    return setup;
  }

  const { seed: firstSeed = plan.recipe.seed ?? 1, seeds = 1 } = experiment;
  const limits = {
    seconds: experiment.timeLimit ?? DEFAULT_LIMITS.seconds,
    megabytes: experiment.memoryLimit ?? DEFAULT_LIMITS.megabytes,
  };
  const common = { cosyra: cosyraDigest(), limits };
  const runs: PlannedRun[] = [];
  for (const instance of instances) {
    for (const variant of variants) {
      const setup = await setupOf(instance, variant);
      const labels = Object.fromEntries(axes.map(({ name }, at) => [name, variant[at].label]));
      const varied = { ...labels, ...instance.settings };
      const bestKnown = bestKnownOf(instance, setup, warn);
      for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
        const job = { ...setup.job, ...common, inputs: instance.files, seed };
        runs.push({ name: { input: instance.name, varied, seed, bestKnown }, job, setup });
      }
    }
  }
  const heading = headingOf(experiment, plan, axes, instances);
  checkAnalysis(
    heading,
    runs.map(({ name }) => name),
    locations,
  );
  return { heading: { ...heading, limits }, runs };
}

/** The flow with the common changes, and the first choices too if it cannot do without them. */
async function draftBase(experiment: Experiment): ReturnType<typeof draftFlow> {
  const { flow, plugins, use, set = [], vary, inputs, location } = experiment;
  const firsts = vary.flatMap(({ name, choices: [first] }) =>
    first && !first.changes ? [{ name, value: first.value }] : [],
  );
  const options = firsts.filter(({ name }) => name.includes('.'));
  const given = combine({ set }, { set: inputs[0]?.set }, { set: options }).set;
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

/** One configuration of a flow, checked before anything runs, with all that its results depend on. */
import { resolve } from 'node:path';
import { checkFlow, draftFlow, InputError, LOCAL_DISK, stepsOf } from '@cosyra/core';
import type { FlowRequest, Location, Plan, Registry } from '@cosyra/core';
import { pluginDigest } from '../run/fingerprint';
import type { Job, PluginIdentity } from '../run/job';

export type Warn = (message: string, location?: Location) => void;

export interface Setup {
  job: Pick<Job, 'flow' | 'set' | 'use' | 'skip' | 'plugins'>;
  plan: Plan;
  pluginPaths: string[];
  /** The recipes, and whatever an option names as a path. */
  paths: string[];
  /** The options of the step `read`, if that step runs. */
  reading?: object;
}

type Request = FlowRequest & Pick<Job, 'set' | 'use' | 'skip'>;

/** Gives an error that has no place of its own the place that led to it. */
export async function locating<Result>(
  location: Location | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || error.location || !location) throw error;
    throw new InputError(error.message, location);
  }
}

/** The names of the form `STEP.OPTION` that a flow takes with these passes. */
export async function optionNames({ flow, use, plugins, set }: Request): Promise<Set<string>> {
  const parameters = set.filter(({ name }) => !name.includes('.'));
  const request = { flow, use, plugins, set: parameters };
  // An option without a default makes the draft fail until it is set.
  const { plan } = await draftFlow(request).catch(() => draftFlow({ ...request, set }));
  const names = stepsOf([...plan.items, ...plan.finale]).flatMap(({ id, runnable }) =>
    Object.keys(runnable.declaration.options?.properties ?? {}).map((name) => `${id}.${name}`),
  );
  return new Set(names);
}

export async function prepareSetup(request: Request, warn: Warn): Promise<Setup> {
  await checkFlow(request, warn);
  const { plan, registry } = await draftFlow(request);
  const { flow, set, use } = request;
  // Nobody would see a run's own page and pictures.
  const unseen = plan.finale.filter(({ runnable }) => runnable.provider.name === 'report');
  const skip = [...new Set([...request.skip, ...unseen.map(({ id }) => id)])];
  const plugins = pluginsOf(plan, registry);
  const steps = stepsOf(plan.items).filter(({ isSkipped }) => !isSkipped);
  const named = steps.flatMap(({ runnable, options }) => {
    const schemas = Object.entries(runnable.declaration.options?.properties ?? {});
    const paths = schemas.filter(([, schema]) =>
      JSON.stringify(schema).includes('"format":"path"'),
    );
    return paths.flatMap(([name]) => options[name]);
  });
  const recipes = plan.recipePaths.slice(typeof flow === 'string' && !registry.flow(flow) ? 0 : 1);
  const paths = [...recipes, ...named].filter(
    (path): path is string => typeof path === 'string' && LOCAL_DISK.kindOf(path) !== undefined,
  );
  return {
    job: { flow, set, use, skip, plugins: [...plugins.values()] },
    plan,
    pluginPaths: [...plugins.keys()],
    paths: paths.map((path) => resolve(path)),
    reading: steps.find(({ runnable }) => runnable.kind === 'read')?.options,
  };
}

/** The plugins that can affect a run, by path. One that only offers other passes cannot. */
function pluginsOf(plan: Plan, registry: Registry): Map<string, PluginIdentity> {
  const kinds = ['readers', 'emitters', 'services', 'analyses'] as const;
  // An option may name a pass for the step to call.
  const named = stepsOf(plan.items).flatMap(({ options }) => Object.values(options).flat());
  const active = [
    ...registry.all('passes').filter(({ declaration }) => named.includes(declaration.name)),
    ...stepsOf(plan.items).map(({ runnable }) => runnable),
    ...kinds.flatMap((kind) => registry.all(kind)),
  ];
  const isActive = (path: string): boolean =>
    active.some(({ provider }) => provider.path === path) ||
    plan.recipePaths.some((recipe) => recipe.startsWith(`${path}#`));
  return new Map(
    registry.pluginPaths
      .filter(isActive)
      .map((path) => [path, { path, digest: pluginDigest(path) }]),
  );
}

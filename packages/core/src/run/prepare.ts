/** Everything that can be settled, or refused, before the first pass runs. */
import { InputError } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { Registry } from '../plugins/registry';
import { readSource, type Warn } from '../read/decode';
import { factsOf, findStoredDesign, matchReaders, providedBy, type Inputs } from '../read/inputs';
import { loadFlow, type Flow } from '../recipe/load';
import { checkOrder, checkOrderForAnyInput, suits } from '../recipe/order';
import { stepsOf, type Plan, type PlanItem, type PlannedStep } from '../recipe/plan';
import { planFlow, type Overrides } from '../recipe/planner';
import type { StepRecord } from './record';
import type { Contents, FlowRequest, RunRequest } from './request';
import { designInFolder, digestsOf, earlierRun, rememberedChoices, Resumption } from './resume';
import { warnOfIdleSettings } from './disregarded';
import { findBoundary, narrow } from './window';

export const DEFAULT_SEED = 1;

export interface Preparation {
  registry: Registry;
  plan: Plan;
  seed: number;
  inputs: Inputs;
  /** The digests of the source files that the design goes back to. */
  origin: string[];
  /** Whether the stored design stands in for the `read` step. */
  startsLate: boolean;
  /** What is to run. */
  items: PlanItem[];
  /** Those of its steps that are neither skipped nor ruled out by a condition. */
  running: Set<PlannedStep>;
  /** What an earlier run has done, and the files that it wrote. */
  done: StepRecord[];
  files: Map<string, Contents>;
}

/** The built-in plugins and those of the request. */
export async function openRegistry(request: Omit<FlowRequest, 'flow'> = {}): Promise<Registry> {
  const registry = new Registry(undefined, request.catalogue);
  for (const plugin of request.plugins ?? []) {
    if (typeof plugin === 'string') await registry.load(plugin);
    else registry.add(plugin);
  }
  return registry;
}

export function overridesOf({ set = [], use, skip }: FlowRequest): Overrides {
  const list = Array.isArray(set)
    ? set
    : Object.entries(set).map(([name, value]) => ({ name, value }));
  return { set: list.filter(({ value }) => value !== undefined), use, skip };
}

/** The plan, whatever its order, and the plugins that it draws on. */
export async function draftFlow(request: FlowRequest): Promise<{ plan: Plan; registry: Registry }> {
  const registry = await openRegistry(request);
  const flow = await loadFlow(request, registry);
  return { plan: planFlow(flow, registry, overridesOf(request)), registry };
}

/** Plans a flow without running it. Given no inputs, it asks only that some input would do. */
export async function checkFlow(request: RunRequest, warn: Warn = () => {}): Promise<Plan> {
  if (request.inputs?.length) return (await prepare(request, warn)).plan;
  const registry = await openRegistry(request);
  const flow = await loadFlow(request, registry, warn);
  if (flow.recipe.inputs.length > 0) return (await prepare(request, warn)).plan;
  const overrides = overridesOf(request);
  const plan = planFlow(flow, registry, overrides, warn);
  checkOrderForAnyInput(plan.items, registry);
  const skipped = stepsOf(plan.items).filter(({ isSkipped }) => isSkipped);
  warnOfIdleSettings(plan, overrides, skipped, undefined, warn);
  return plan;
}

function readInputs({ inputs = [], disk }: RunRequest, flow: Flow, warn: Warn): SourceFile[] {
  if (inputs.length === 0) return flow.recipe.inputs;
  return inputs.map((input) => (typeof input === 'string' ? readSource(input, warn, disk) : input));
}

export async function prepare(request: RunRequest, warn: Warn): Promise<Preparation> {
  const { from, to, output } = request;
  const registry = await openRegistry(request);
  const flow = await loadFlow(request, registry, warn);
  const overrides = overridesOf(request);
  const given = readInputs(request, flow, warn);
  let stored = findStoredDesign(given);
  let files = given.filter((file) => file !== stored?.file);

  if (from !== undefined && !stored) {
    const draft = planFlow(flow, registry, overrides);
    if (findBoundary(draft, '--from', from) > indexOfRead(draft)) {
      stored = designInFolder(from, files, output);
      files = [];
    }
  }
  const earlier = stored && files.length === 0 ? earlierRun(stored, flow.recipe, from) : undefined;
  const plan = planFlow(
    flow,
    registry,
    overrides,
    warn,
    earlier && rememberedChoices(earlier, from),
  );
  const resumption = stored && earlier && new Resumption(plan, stored, earlier, from);
  resumption?.rewind(warn);

  const steps = stepsOf(plan.items);
  const start = resumption?.start ?? (from === undefined ? 0 : findBoundary(plan, '--from', from));
  const end = to === undefined ? steps.length : findBoundary(plan, '--to', to) + 1;
  if (from !== undefined && to !== undefined && findBoundary(plan, '--from', from) >= end) {
    throw new InputError(`--to ${to} comes before --from ${from}`);
  }
  const done = resumption?.done ?? [];
  const wanted = steps.slice(start, end);
  const ran = new Set(done.filter(({ status }) => status === 'ok').map(({ id }) => id));
  const items = narrow(plan.items, wanted, ran);

  const read = wanted.find(({ runnable, isSkipped }) => runnable.kind === 'read' && !isSkipped);
  if (read && !stored && files.length === 0) {
    throw new InputError(`the flow "${plan.recipe.name}" needs at least one input file`);
  }
  if (!read && files.length > 0) {
    const remedy =
      indexOfRead(plan) < 0 ? 'start the recipe with "- pass: read"' : 'let "read" run';
    throw new InputError(`no step would read this input; ${remedy}`, { file: files[0].path });
  }
  const inputs = { stored, sources: matchReaders(files, registry, read?.options.reader) };
  const present = stored && !read ? factsOf(stored.design) : [];
  if (!stored) refuseWrongKind(plan, inputs, registry);
  const running = checkOrder(items, registry, { present, read: providedBy(inputs) });
  const idle = [
    ...wanted.filter((step) => !running.has(step)),
    ...plan.finale.filter(({ isSkipped }) => isSkipped),
  ];
  warnOfIdleSettings(plan, overrides, idle, read && inputs.sources, warn);

  return {
    registry,
    plan,
    seed: request.seed ?? earlier?.seed ?? flow.recipe.seed ?? DEFAULT_SEED,
    inputs,
    origin: earlier?.sources ?? digestsOf(given),
    startsLate: !read,
    items,
    running,
    done,
    files: resumption?.files(warn) ?? new Map(),
  };
}

function indexOfRead(plan: Plan): number {
  return stepsOf(plan.items).findIndex(({ runnable }) => runnable.kind === 'read');
}

/** If a flow would suit another kind of input, its order is not to blame. */
function refuseWrongKind({ recipe, items }: Plan, inputs: Inputs, registry: Registry): void {
  if (inputs.sources.length === 0 || suits(items, registry, providedBy(inputs))) return;
  const extensions = registry
    .all('readers')
    .filter(({ declaration }) => suits(items, registry, [...declaration.provides]))
    .flatMap(({ declaration }) => declaration.extensions);
  if (extensions.length === 0) return;
  throw new InputError(
    `the flow "${recipe.name}" cannot start from this kind of input; it takes ` +
      `${[...new Set(extensions)].join(', ')} files`,
    { file: inputs.sources[0].files[0].path },
  );
}

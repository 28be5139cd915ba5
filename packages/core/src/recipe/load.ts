/** Gathers a recipe, the flows that it includes and the plugins that they name. */
import { isAbsolute, join, resolve } from 'node:path';
import { InputError, type Location } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { unknownName } from '../names';
import { schemaProblem } from '../options';
import type { Registry } from '../plugins/registry';
import { readSource, type Warn } from '../read/decode';
import { LOCAL_DISK } from '../read/disk';
import type { FlowRequest } from '../run/request';
import { parseRecipe, type Recipe, type RecipeStep } from './recipe';

export interface Flow {
  recipe: Recipe;
  /** The flow that each `flow` step includes. */
  included: Map<RecipeStep, Flow>;
}

type FlowSource = SourceFile & { isBuiltIn?: boolean };

function flowSteps(steps: RecipeStep[]): (RecipeStep & { name: string })[] {
  return steps.flatMap((step) => {
    if (step.kind === 'repeat') return flowSteps(step.steps);
    return step.kind === 'flow' ? [step] : [];
  });
}

export function loadFlow(
  { flow, disk = LOCAL_DISK, ignoresRecipePlugins }: FlowRequest,
  registry: Registry,
  warn?: Warn,
): Promise<Flow> {
  function find(name: string, folder: string, location?: Location): FlowSource {
    const named = registry.flow(name);
    if (named) return named;
    const path = isAbsolute(name) ? name : join(folder, name);
    if (disk.kindOf(path) === 'file') return readSource(path, warn, disk);
    const message = /[./\\]/.test(name)
      ? `cannot read the recipe ${path}: there is no such file`
      : unknownName('flow', name, registry.flowNames());
    throw new InputError(message, location);
  }

  async function load(source: FlowSource, outer: string[]): Promise<Flow> {
    const recipe = parseRecipe(source);
    if (!source.isBuiltIn) checkParameters(recipe);
    for (const plugin of ignoresRecipePlugins ? [] : recipe.plugins) {
      await registry.load(plugin.text('a plugin'), recipe.folder, plugin.location);
    }
    const included = new Map<RecipeStep, Flow>();
    const chain = [...outer, resolve(source.path)];
    for (const step of flowSteps(recipe.steps)) {
      const inner = find(step.name, recipe.folder, step.location);
      if (chain.includes(resolve(inner.path))) {
        throw new InputError(`the flow "${step.name}" would include itself`, step.location);
      }
      included.set(step, await load(inner, chain));
    }
    return { recipe, included };
  }

  return load(typeof flow === 'string' ? find(flow, '.') : flow, []);
}

function checkParameters({ parameters }: Recipe): void {
  for (const [name, { schema, location }] of parameters) {
    const problem = schemaProblem({ type: 'object', properties: { [name]: schema } });
    if (problem) throw new InputError(`parameter "${name}" is wrong: ${problem}`, location);
  }
}

/** One recipe that replays a failed step: its pass, options, services, seed and input. */
import { resolve } from 'node:path';
import { printDesignFile, type Design } from '@cosyra/ir';
import { stringify } from 'yaml';
import type { SourceFile } from '../contract';
import { isRecord } from '../data';
import type { PlannedStep } from '../recipe/plan';
import type { Preparation } from './prepare';

export const REPRODUCER = 'reproducer.yaml';

/** Keeps a value from being taken for a `$parameter`. */
function literal(value: unknown): unknown {
  if (typeof value === 'string') return value.startsWith('$') ? `$${value}` : value;
  if (Array.isArray(value)) return value.map(literal);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, literal(item)]));
}

/** `design` is what the step received. */
export function writeReproducer(
  step: PlannedStep,
  design: Design,
  preparation: Preparation,
): string {
  const { registry, plan, seed, inputs } = preparation;
  const failed = { id: step.id, pass: step.runnable.declaration.name, with: literal(step.options) };
  const isRead = step.runnable.kind === 'read';
  const sources = [inputs.stored?.file ?? [], ...inputs.sources.map(({ files }) => files)].flat();
  const files: SourceFile[] = isRead
    ? sources.map(({ path, text }) => ({ path: resolve(path), text }))
    : [{ path: 'before.json', text: printDesignFile({ design }) }];
  const recipe = {
    name: 'reproducer',
    description: `Replays step "${step.id}" of flow "${plan.recipe.name}".`,
    plugins: registry.pluginPaths,
    services: Object.fromEntries([...plan.services].map(([token, { name }]) => [token, name])),
    seed,
    steps: isRead ? [failed] : [{ pass: 'read' }, failed],
    inputs: files,
  };
  return stringify(recipe, { lineWidth: 0, blockQuote: 'literal' });
}

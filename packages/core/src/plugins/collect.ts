/** Makes the catalogue of the built-in plugins: at build time, or from source in a test. */
import type { Plugin, SourceFile } from '../contract';
import { findHome } from '../home';
import { parseRecipe } from '../recipe/recipe';
import { describePlugin, type Catalogue } from './catalogue';
import { Registry } from './registry';
import { validatePlugin } from './validate';

/** `plugins` holds each plugin under what to `require` for it. */
export function collectCatalogue(plugins: Map<string, Plugin>, home = findHome()): Catalogue {
  const descriptions = [...plugins].map(([module, plugin]) => {
    validatePlugin(plugin, { file: module });
    return describePlugin(plugin, module);
  });
  const registry = new Registry(home, { plugins: descriptions, flows: [] });
  registry.refuseClashes();
  return { plugins: descriptions, flows: summariseFlows(registry) };
}

export function summariseFlows(registry: Registry): Catalogue['flows'] {
  return registry.flowNames().map((name) => ({
    name,
    description: parseRecipe(registry.flow(name) as SourceFile).description,
  }));
}

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { collectCatalogue, findHome, type Catalogue, type Plugin } from '@cosyra/core';

let collected: Catalogue | undefined;

/** Inside Cosyra's own tests, the built-in plugins as their sources stand, so no build is needed. */
export function sourceCatalogue(): Catalogue | undefined {
  if (!__filename.endsWith('.ts')) return undefined;
  if (collected) return collected;
  const folder = join(findHome(), 'plugins');
  const plugins = readdirSync(folder)
    .map((name) => join(folder, name, 'package.json'))
    .filter((path) => existsSync(path))
    .map((path) => (require(path) as { name: string }).name)
    .map((module) => [module, (require(module) as { default: Plugin }).default] as const)
    .filter(([, plugin]) => plugin !== undefined);
  return (collected = collectCatalogue(new Map(plugins)));
}

/**
 * Compiles the workspaces and lays out `dist/`, which is what the launcher runs and npm packs.
 * With `--no-check`, types are not checked.
 */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root, workspaces } from './workspace.mjs';

const dist = join(root, 'dist');
const require = createRequire(join(dist, 'catalogue.json'));
const writeJson = (path, value) => fs.writeFileSync(path, `${JSON.stringify(value, null, 1)}\n`);

function compile() {
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
  const unchecked = process.argv.includes('--no-check') ? ['--noCheck'] : [];
  const { status } = spawnSync(process.execPath, [tsc, '-b', ...unchecked], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(1);
}

/** Under `dist/node_modules`, the workspaces find one another by name wherever the package goes. */
function copyWorkspace({ name, version, folder }) {
  const target = join(dist, 'node_modules', name);
  const compiled = join(folder, 'dist');
  // tsc leaves the output of a deleted source behind.
  const isCurrent = (path) =>
    fs.existsSync(join(folder, 'src', path.slice(compiled.length).replace(/\.(d\.ts|js)$/, '.ts')));
  fs.cpSync(compiled, target, { recursive: true, filter: isCurrent });
  writeJson(join(target, 'package.json'), { name, version, main: 'index.js', types: 'index.d.ts' });
}

function writeCatalogue() {
  const core = require('@cosyra/core');
  const plugins = workspaces()
    .filter(({ isPlugin }) => isPlugin)
    .map(({ name }) => [name, require(name).default])
    .filter(([, plugin]) => plugin !== undefined);
  const catalogue = core.collectCatalogue(new Map(plugins));
  writeJson(join(dist, 'catalogue.json'), catalogue);
  return core.openRegistry().then((registry) => {
    writeJson(join(dist, 'recipe.schema.json'), core.recipeSchema(registry));
  });
}

compile();
fs.rmSync(dist, { recursive: true, force: true });
workspaces().forEach(copyWorkspace);
await writeCatalogue();

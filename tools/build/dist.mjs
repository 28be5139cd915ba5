/** Compiles the workspaces and lays out `dist/`, which is what the launcher runs and npm packs. */
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { bundleEditor } from './bundle.mjs';
import { buildKernels, kernelSources } from './kernels.mjs';
import {
  demand,
  digestOf,
  filesUnder,
  root,
  scriptOf,
  TO_STDERR,
  workspaces,
} from './workspace.mjs';

const dist = join(root, 'dist');
const stamp = join(dist, 'sources.sha256');

/** What users import as `cosyra/NAME`. */
const EXPORTED = ['core', 'ir', 'testkit', 'token-flow'];

/**
 * tsc passes a name on through a getter for each index on its way, and V8 inlines no call through
 * those. `module.exports` is not assigned plainly, since `import` would then find no names.
 */
const FLATTEN_EXPORTS = `
Object.assign(module, {
  exports: Object.defineProperties({ __esModule: true }, {
    __esModule: { enumerable: false },
    ...Object.fromEntries(Object.entries(exports).map(([name, value]) => [name, { value, enumerable: true }])),
  }),
});
`;

const writeJson = (path, value) => fs.writeFileSync(path, `${JSON.stringify(value, null, 1)}\n`);

function digestOfSources() {
  const folders = [
    ...workspaces().map(({ folder }) => join(folder, 'src')),
    join(root, 'flows'),
    join(root, 'tools', 'build'),
  ];
  const settings = [
    ...['package-lock.json', 'tsconfig.base.json'].map((name) => join(root, name)),
    ...workspaces().flatMap(({ folder }) => [
      join(folder, 'package.json'),
      join(folder, 'tsconfig.json'),
    ]),
  ];
  return digestOf([...folders.flatMap(filesUnder), ...kernelSources(), ...settings]);
}

/** Under `dist/node_modules`, the workspaces find one another by name wherever the package goes. */
function copyWorkspace({ name, version, folder }) {
  const target = join(dist, 'node_modules', name);
  // Going by the sources leaves out what tsc once made of a file that is gone.
  const sources = filesUnder(join(folder, 'src')).filter((path) => /(?<!\.d)\.ts$/.test(path));
  for (const source of sources) {
    const stem = relative(join(folder, 'src'), source).slice(0, -'.ts'.length);
    fs.mkdirSync(dirname(join(target, stem)), { recursive: true });
    for (const file of [`${stem}.js`, `${stem}.d.ts`]) {
      fs.copyFileSync(join(folder, 'dist', file), join(target, file));
    }
  }
  fs.appendFileSync(join(target, 'index.js'), FLATTEN_EXPORTS);
  writeJson(join(target, 'package.json'), { name, version, main: 'index.js', types: 'index.d.ts' });
}

/** `exports` may not point into a `node_modules`, hence these one-line files. */
function writeEntry(name) {
  fs.writeFileSync(join(dist, `${name}.js`), `module.exports = require('@cosyra/${name}');\n`);
  fs.writeFileSync(join(dist, `${name}.d.ts`), `export * from '@cosyra/${name}';\n`);
}

async function writeCatalogue() {
  const require = createRequire(stamp);
  const core = require('@cosyra/core');
  const plugins = workspaces()
    .filter(({ isPlugin }) => isPlugin)
    .map(({ name }) => [name, require(name).default])
    .filter(([, plugin]) => plugin !== undefined);
  writeJson(join(dist, 'catalogue.json'), core.collectCatalogue(new Map(plugins)));
  writeJson(join(dist, 'recipe.schema.json'), core.recipeSchema(await core.openRegistry()));
}

/** Type-checks and builds, unless `dist/` was made from the present sources. */
export async function build() {
  const digest = digestOfSources();
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  const projects = workspaces().map(({ folder }) => relative(root, folder));
  demand(process.execPath, [scriptOf('typescript', 'tsc'), '--build', ...projects], TO_STDERR);
  fs.rmSync(dist, { recursive: true, force: true });
  workspaces()
    .filter(({ isPage }) => !isPage)
    .forEach(copyWorkspace);
  await bundleEditor();
  EXPORTED.forEach(writeEntry);
  buildKernels();
  await writeCatalogue();
  fs.writeFileSync(stamp, digest);
}

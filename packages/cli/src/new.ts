/** `cosyra new`: a plugin project or a recipe, from the folder `templates`. */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, openRegistry } from '@cosyra/core';
import { installation } from './installation';
import type { Terminal } from './terminal';

const json = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

function manifest(name: string, isModule: boolean): object {
  const { home, version } = installation();
  const own = JSON.parse(readFileSync(join(home, 'package.json'), 'utf8')).devDependencies;
  return {
    name,
    version: '0.1.0',
    description: 'A plugin for Cosyra.',
    keywords: ['cosyra-plugin'],
    type: isModule ? 'module' : 'commonjs',
    main: 'dist/src/index.js',
    types: 'dist/src/index.d.ts',
    files: ['dist/src'],
    scripts: {
      build: 'tsc',
      prepare: 'tsc',
      test: 'tsc && node --test dist/test/plugin.test.js',
    },
    // Whichever Cosyra loads the plugin also serves its imports, so npm need fetch none.
    peerDependencies: { cosyra: `>=${version}` },
    peerDependenciesMeta: { cosyra: { optional: true } },
    devDependencies: {
      '@types/node': own['@types/node'],
      cosyra: `file:${home}`,
      typescript: own.typescript,
    },
  };
}

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    module: 'node20',
    types: ['node'],
    strict: true,
    declaration: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    rootDir: '.',
    outDir: 'dist',
  },
  include: ['src', 'test/*.ts'],
};

function template(path: string, name: string): string {
  const { home } = installation();
  const schema = pathToFileURL(join(home, 'dist', 'recipe.schema.json')).href;
  return readFileSync(join(home, 'templates', path), 'utf8')
    .replaceAll('__NAME__', name)
    .replaceAll('__SCHEMA__', () => schema);
}

function pluginFiles(name: string, isModule: boolean): [string, string][] {
  const folder = join(installation().home, 'templates', 'plugin');
  const copied = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path): [string, string] => [path, template(join('plugin', path), name)]);
  return [
    ...copied,
    ['package.json', json(manifest(name, isModule))],
    ['tsconfig.json', json(TSCONFIG)],
    ['.gitignore', 'node_modules/\ndist/\nout/\n'],
  ];
}

function write(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`cannot write the file: ${(error as Error).message}`, { file: path });
  }
}

function demandName(name: string): void {
  if (/^[a-z][a-z0-9_-]*$/.test(name) && !['true', 'false', 'null'].includes(name)) return;
  throw new InputError(
    `"${name}" will not do as a name; start with a letter, and use only lower-case letters, digits and hyphens`,
  );
}

function createFlow(target: string): string {
  const path = /\.ya?ml$/.test(target) ? target : `${target}.yaml`;
  const name = basename(path).replace(/\.ya?ml$/, '');
  demandName(name);
  if (existsSync(path)) throw new InputError('this file exists already', { file: path });
  write(path, template('flow.yaml', name));
  return `Wrote ${path}. Next:\n  cosyra check ${path}\n`;
}

async function createPlugin(folder: string, isModule: boolean): Promise<string> {
  const name = basename(folder);
  demandName(name);
  const taken = (await openRegistry())
    .runnables()
    .flatMap((each) => [each.declaration.name, each.provider.name]);
  if (taken.includes(name))
    throw new InputError(`"${name}" is the name of a built-in plugin or pass; choose another`);
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
    throw new InputError('this exists already, and is not an empty folder', { file: folder });
  }
  for (const [path, text] of pluginFiles(name, isModule)) write(join(folder, path), text);
  return `Wrote ${folder}. Next:\n  cd ${folder}\n  npm install\n  npm test\n`;
}

export async function create(
  kind: 'plugin' | 'flow',
  target: string,
  { esm = false }: { esm?: boolean },
  terminal: Terminal,
): Promise<void> {
  if (kind === 'flow' && esm) throw new InputError('--esm is for a plugin, not a flow');
  terminal.out(kind === 'flow' ? createFlow(target) : await createPlugin(target, esm));
}

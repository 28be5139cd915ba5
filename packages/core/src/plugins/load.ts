/** Finds and loads a third-party plugin, in CommonJS or ESM. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, type Location } from '@cosyra/ir';
import { isRecord } from '../data';
import { messageOf } from '../failures';
import { shareWithCommonJs, shareWithModules } from './share';

/** The entry that `exports` names, which `require.resolve` ignores for a folder and for ESM. */
function exportedEntry(folder: string): string | undefined {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return undefined;
  let target: unknown = JSON.parse(readFileSync(manifest, 'utf8')).exports;
  while (isRecord(target)) {
    target = target['.'] ?? target.node ?? target.import ?? target.require ?? target.default;
  }
  const entry = typeof target === 'string' ? join(folder, target) : undefined;
  return entry !== undefined && existsSync(entry) ? realpathSync(entry) : undefined;
}

function* candidates(name: string, folder: string, home: string): Generator<string> {
  if (!/^\.\.?([/\\]|$)/.test(name) && !isAbsolute(name)) {
    for (const base of [folder, process.cwd(), home]) {
      const { paths } = createRequire(join(resolve(base), 'package.json')).resolve;
      for (const modules of paths(name) ?? []) yield join(modules, name);
      yield* tryResolve(name, base);
    }
  }
  yield resolve(folder, name);
}

function tryResolve(name: string, base: string): string[] {
  try {
    const path = createRequire(join(resolve(base), 'package.json')).resolve(name);
    return isAbsolute(path) ? [path] : [];
  } catch {
    return [];
  }
}

/** Finds the file of a plugin named by path or by package, as seen from `folder`. */
export function findPlugin(name: string, folder: string, home: string, at?: Location): string {
  for (const candidate of candidates(name, folder, home)) {
    const [path] = [exportedEntry(candidate) ?? tryResolve(candidate, folder)].flat();
    if (path !== undefined) return path;
  }
  const remedy = existsSync(resolve(folder, name, 'package.json'))
    ? 'the entry that its package.json names is missing, so build it first'
    : `there is no ${resolve(folder, name)}, and no installed package of that name`;
  throw new InputError(`cannot find the plugin "${name}": ${remedy}`, at);
}

/** `import` can load anything, but its hooks need a thread, which CommonJS need not wait for. */
function loadModule(path: string): unknown {
  shareWithCommonJs();
  const mayBeModule = /(^|[;}])\s*(import|export)\b/m.test(readFileSync(path, 'utf8'));
  if (!mayBeModule) return require(path);
  shareWithModules();
  return import(pathToFileURL(path).href);
}

/** Loads what a module exports as its plugin. */
export async function importPlugin(path: string): Promise<unknown> {
  try {
    let exported: unknown = await loadModule(path);
    // A default export that was compiled to CommonJS arrives wrapped twice.
    while (isRecord(exported) && isRecord(exported.default) && exported.default !== exported) {
      exported = exported.default;
    }
    return exported;
  } catch (error) {
    const stack = String((error as Partial<Error> | undefined)?.stack);
    const line = /^:(\d+)/.exec(stack.split(path)[1] ?? '')?.[1];
    const location = { file: path, ...(line && { line: Number(line) }) };
    throw new InputError(`the plugin failed to load: ${messageOf(error).split('\n')[0]}`, location);
  }
}

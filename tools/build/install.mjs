import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { demand, readJson, root, TO_STDERR, workspaces } from './workspace.mjs';

function isInstalled() {
  const { dependencies, devDependencies } = readJson(root, 'package.json');
  const locked = readJson(root, 'package-lock.json').packages;
  const versionOf = (name) => {
    const manifest = join(root, 'node_modules', name, 'package.json');
    return existsSync(manifest) ? readJson(manifest).version : undefined;
  };
  const isLocked = (name) => versionOf(name) === (locked[`node_modules/${name}`]?.version ?? '');
  return (
    Object.keys({ ...dependencies, ...devDependencies }).every(isLocked) &&
    workspaces().every(({ name }) => versionOf(name) !== undefined)
  );
}

/** Installs the locked packages, unless they are there. */
export function install() {
  if (isInstalled()) return;
  // An outer `npm install -g` or `npm pack --dry-run` hands down settings that are not meant for us.
  const isOuter =
    /^npm_config_(global|location|(global_|local_)?prefix|install_links|dry_run|omit|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !isOuter.test(key)));
  const words = ['ci', '--ignore-scripts', '--include=dev', '--no-audit', '--no-fund'];
  demand('npm', words, { ...TO_STDERR, env, shell: process.platform === 'win32' });
}

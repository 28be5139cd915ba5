/** The checkout, for the scripts that install, build and test it. They need nothing but Node. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

export function workspaces() {
  return ['packages', 'plugins'].flatMap((group) =>
    readdirSync(join(root, group))
      .sort()
      .map((name) => join(root, group, name))
      .filter((folder) => existsSync(join(folder, 'package.json')))
      .map((folder) => {
        const { name, version, browser } = readJson(folder, 'package.json');
        return { name, version, folder, isPlugin: group === 'plugins', isPage: Boolean(browser) };
      }),
  );
}

export function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : [join(folder, entry.name)],
  );
}

export function digestOf(paths) {
  const hash = createHash('sha256');
  for (const path of paths.toSorted()) hash.update(relative(root, path)).update(readFileSync(path));
  return hash.digest('hex');
}

/** Runs a command in the checkout, and ends this script if it fails. */
export function demand(command, words, options = {}) {
  const { status, error } = spawnSync(command, words, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** The script behind an installed package's command. */
export function scriptOf(name, command = name) {
  const folder = join(root, 'node_modules', name);
  const { bin } = readJson(folder, 'package.json');
  return join(folder, bin[command] ?? bin);
}

/** Sends a command's output to standard error, since `npm pack` prints its result on the other. */
export const TO_STDERR = { stdio: ['ignore', 2, 2] };

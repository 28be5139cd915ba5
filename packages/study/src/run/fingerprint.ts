/** Digests of what a result depends on. None depends on where the files lie. */
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { digest, findHome, LOCAL_DISK, type Disk } from '@cosyra/core';

const IMPORT = /\b(?:require\s*\(|import\s*\(?|from)\s*['"`]([^'"`\n]+)['"`]/g;

export const ABSENT = 'absent';
export const FOLDER = 'folder';

/** A file's digest, or what else is at the path. */
export function stateOf(path: string, disk: Disk = LOCAL_DISK): string {
  try {
    return disk.kindOf(path) === 'folder' ? FOLDER : digest(disk.read(path));
  } catch {
    return ABSENT;
  }
}

export function remembering<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

/** Covers the code, the shipped flows and libraries, and the list of dependencies. */
export function cosyraDigest(): string {
  const home = findHome();
  const files = ['dist', 'flows', 'libraries'].flatMap((folder) =>
    readdirSync(join(home, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => !name.endsWith('.d.ts'))
      .map((name) => `${folder}/${name.replaceAll(sep, '/')}`),
  );
  return digest(
    ...['package.json', ...files.sort()].map((name) => name + stateOf(join(home, name))),
  );
}

/** Covers a plugin's entry and all that it imports by a written name. */
export function pluginDigest(entry: string): string {
  const files = new Set([entry]);
  const isOwn = (path: string): boolean => !path.startsWith(join(findHome(), 'dist', sep));
  for (const file of files) {
    if (!/\.[cm]?js$/.test(file)) continue;
    const { resolve } = createRequire(file);
    for (const [, name] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
      if (/^(cosyra|tsyringe|reflect-metadata)(\/|$)/.test(name)) continue;
      try {
        const path = resolve(name);
        if (LOCAL_DISK.kindOf(path) === 'file' && path.includes(sep) && isOwn(path))
          files.add(path);
      } catch {
        // Not all that looks like an import is one.
      }
    }
  }
  return digest(...[...files].map((file) => stateOf(file)));
}

/** Reads the platform that an option names. */
import { readdirSync } from 'node:fs';
import { basename, extname, join, relative } from 'node:path';
import { InputError, type Context } from '@cosyra/core';
import { parsePlatform, type Platform, type Problem } from '@cosyra/ir';

export const PLATFORM_OPTION = {
  type: 'string',
  format: 'path',
  description: 'A platform: a YAML file, or the name of one in libraries/platforms.',
} as const;

export function readPlatform(
  name: string,
  context: Context<unknown>,
): { path: string; written: Platform } {
  const { path, text } = context.readFile(findPlatform(name, context));
  return { path, written: parsePlatform(text, { file: path, line: 1 }) };
}

/** A shipped platform's name arrives resolved like any path, so it is known by naming no file. */
function findPlatform(path: string, { home, kindOf }: Pick<Context, 'home' | 'kindOf'>): string {
  if (extname(path) || kindOf(path) === 'file') {
    const nearby = relative('.', path);
    return nearby.startsWith('..') ? path : nearby;
  }
  const name = basename(path);
  const folder = join(home, 'libraries', 'platforms');
  const shipped = readdirSync(folder).map((file) => basename(file, '.yaml'));
  if (shipped.includes(name)) return join(folder, `${name}.yaml`);
  throw new InputError(`there is no platform '${name}'; name a file, or ${shipped.join(', ')}`);
}

/** Throws the first of the problems as bad input, if there is one. */
export function refuse([first, ...others]: Problem[], hint?: string): void {
  if (!first) return;
  const notes = hint ? [{ message: hint }] : [...(first.notes ?? []), ...others];
  throw new InputError(first.message, first.location, notes);
}

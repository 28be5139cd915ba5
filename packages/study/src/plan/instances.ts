/** Turns files, folders and tables into the instances of a study. */
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, LOCAL_DISK, type Location, type Setting } from '@cosyra/core';
import { readBestKnown, type KnownRow } from './best-known';
import type { Experiment, InputEntry } from './experiment';

const TABLE = 'best-known.tsv';

export interface Instance {
  name: string;
  files: string[];
  /** What the experiment sets for this instance. */
  set: Setting[];
  /** What a table sets, which tells apart the instances of one file. */
  settings: Record<string, string>;
  known: KnownRow[];
  location?: Location;
}

export interface Surroundings {
  isParameter(name: string): boolean;
  /** Whether the study sets or varies the name, so that no table may. */
  isTaken(name: string): boolean;
  /** Of the files to take from a folder. */
  extensions: string[];
  output: string;
}

const isTable = (path: string): boolean => path.toLowerCase().endsWith('.tsv');

export function findInstances(experiment: Experiment, around: Surroundings): Instance[] {
  const entries =
    experiment.inputs.length > 0 ? experiment.inputs : [{ paths: [], name: 'generated' }];
  const tables = new Map<string, KnownRow[]>();
  const open = (path: string): KnownRow[] => {
    const rows = tables.get(resolve(path)) ?? readBestKnown(path, around.isParameter);
    tables.set(resolve(path), rows);
    return rows;
  };
  experiment.bestKnown.forEach(open);
  const expanded = entries.flatMap((entry) => expand(entry, open, around));

  const rowsByFile = new Map<string, KnownRow[]>();
  for (const row of [...tables.values()].flat()) {
    rowsByFile.set(resolve(row.path), [...(rowsByFile.get(resolve(row.path)) ?? []), row]);
  }
  const instances = new Map<string, Instance>();
  for (const { paths: files, name = files.join(' '), set = [], location } of expanded) {
    const known = rowsByFile.get(resolve(files[0] ?? name)) ?? [];
    const isFree = ([key]: [string, string]): boolean =>
      !around.isTaken(key) && !set.some((setting) => setting.name === key);
    for (const row of known.length > 0 ? known : [{ settings: {}, location }]) {
      const settings = Object.fromEntries(Object.entries<string>(row.settings).filter(isFree));
      const key = JSON.stringify([name, settings]);
      const twin = instances.get(key);
      if (twin && JSON.stringify([twin.files, twin.set]) !== JSON.stringify([files, set])) {
        throw new InputError(`two inputs are called "${name}"; give each its own "name"`, location);
      }
      instances.set(key, { name, files, set, settings, known, location: location ?? row.location });
    }
  }
  return [...instances.values()];
}

function expand(
  entry: InputEntry,
  open: (table: string) => KnownRow[],
  around: Surroundings,
): InputEntry[] {
  const { paths, location } = entry;
  const [path] = paths;
  const each = (file: string, at = location): InputEntry => ({
    set: entry.set,
    paths: [demandFile(file, at)],
    location,
  });
  const isFolder = paths.length === 1 && LOCAL_DISK.kindOf(path) === 'folder';
  if (!isFolder && !(paths.length === 1 && isTable(path))) {
    for (const file of paths) demandFile(file, location);
    return [entry];
  }
  const table = isFolder ? join(path, TABLE) : demandFile(path, location);
  const found = LOCAL_DISK.kindOf(table)
    ? open(table).map((row) => each(row.path, row.location))
    : filesUnder(path, around).map((file) => each(file));
  if (found.length > 0) return found;
  const wanted = isFolder ? `no ${around.extensions.join(', ')} file` : 'no instance';
  throw new InputError(`${path} holds ${wanted}`, location);
}

function demandFile(path: string, location?: Location): string {
  if (LOCAL_DISK.kindOf(path) === 'file') return path;
  throw new InputError(`cannot read ${path}: there is no such file`, location);
}

function filesUnder(folder: string, around: Surroundings): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory())
        return resolve(path) === resolve(around.output) ? [] : filesUnder(path, around);
      const isWanted = around.extensions.some((end) => path.toLowerCase().endsWith(end));
      return isWanted && !entry.name.startsWith('compare.') ? [path] : [];
    });
}

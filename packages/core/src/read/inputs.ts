/** Matches a run's inputs to readers, before anything runs. */
import { extname } from 'node:path';
import {
  demandRoom,
  InputError,
  isStackOverflow,
  nestedTooDeeply,
  viewNames,
  type Design,
  type DesignFile,
} from '@cosyra/ir';
import type { Fact, SourceFile } from '../contract';
import { crashOf, isDiagnostic } from '../failures';
import { quoted } from '../names';
import type { Entry, Registry } from '../plugins/registry';
import { designParser } from './design-readers';

type ReaderEntry = Entry<'readers'>;

export type StoredDesign = DesignFile & { file: SourceFile };

export interface Source {
  reader: ReaderEntry;
  files: SourceFile[];
}

export interface Inputs {
  /** The input that holds a whole design, if one does. The others are read into it. */
  stored?: StoredDesign;
  sources: Source[];
}

function recognises(reader: ReaderEntry, file: SourceFile): boolean {
  const { declaration, provider } = reader;
  try {
    return declaration.recognisesContent && reader.load().recognises?.(file) === true;
  } catch (error) {
    if (isDiagnostic(error)) throw error;
    throw crashOf(`reader "${declaration.name}" of plugin "${provider.name}"`, error);
  }
}

function chooseReader(file: SourceFile, readers: ReaderEntry[]): ReaderEntry {
  const claiming = readers.filter(({ declaration }) =>
    declaration.extensions.some((extension) => file.path.toLowerCase().endsWith(extension)),
  );
  if (claiming.length === 1) return claiming[0];

  const candidates = claiming.length > 0 ? claiming : readers;
  let fitting = candidates.filter((reader) => recognises(reader, file));
  if (fitting.length === 0)
    fitting = claiming.filter((each) => !each.declaration.recognisesContent);
  if (fitting.length === 1) return fitting[0];

  const rivals = (fitting.length > 0 ? fitting : claiming).map((each) => each.declaration.name);
  const extensions = new Set(readers.flatMap(({ declaration }) => declaration.extensions));
  const trouble =
    rivals.length > 0
      ? `cannot tell which of the readers ${quoted(rivals)} is meant`
      : `no reader knows ${extname(file.path) ? `"${extname(file.path)}" files` : 'this file'}; ` +
        `the known extensions are ${[...extensions].sort().join(', ')}`;
  throw new InputError(`${trouble}; to choose a reader, add --set read.reader=NAME`, {
    file: file.path,
  });
}

/** Parses the input that holds a whole design. This comes first, as its run may be resumed. */
export function findStoredDesign(files: SourceFile[]): StoredDesign | undefined {
  const found = files.flatMap((file) => {
    const parse = designParser(file);
    return parse ? [{ file, parse }] : [];
  });
  if (found.length > 1) {
    const message = `a run takes one design, and ${found[0].file.path} is one already`;
    throw new InputError(message, { file: found[1].file.path });
  }
  if (found.length === 0) return undefined;
  const [{ file, parse }] = found;
  try {
    return { ...parse(file), file };
  } catch (error) {
    throw isStackOverflow(error) ? nestedTooDeeply({ file: file.path }) : error;
  }
}

/** Groups files by their reader. `forced` names the reader for all of them. */
export function matchReaders(files: SourceFile[], registry: Registry, forced?: unknown): Source[] {
  const readers = registry.all('readers');
  const forcedReader = readers.find(({ declaration }) => declaration.name === forced);
  const sources: Source[] = [];
  for (const file of files) {
    const reader = forcedReader ?? chooseReader(file, readers);
    if (reader.provider.isBuiltIn) {
      const isLanguage = reader.declaration.provides.includes('processes');
      demandRoom(
        isLanguage ? 'words and symbols of a hardware language' : 'words and lines',
        file.text,
        file.path,
      );
    }
    const source = sources.find((each) => each.reader === reader);
    if (source) source.files.push(file);
    else sources.push({ reader, files: [file] });
  }
  return sources;
}

/** The views and properties that a design has. */
export function factsOf(design: Design): Fact[] {
  return [...viewNames().filter((view) => design[view] !== undefined), ...design.properties];
}

/** What the design is sure to have once the inputs are read. */
export function providedBy({ stored, sources }: Inputs): Fact[] {
  const read = sources.flatMap(({ reader }) => reader.declaration.provides);
  return [...(stored ? factsOf(stored.design) : []), ...read];
}

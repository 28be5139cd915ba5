import { dirname, parse, resolve } from 'node:path';
import {
  preprocess,
  type Context,
  type Design,
  type SourceFile,
  type SourceOptions,
} from '@cosyra/core';
import { admitProcesses } from '@cosyra/ir';
import { Library } from './library';
import { Parser } from './parse';
import type { Model } from './syntax';

export interface ReadOptions extends SourceOptions {
  top?: string;
}

const OLYMPUS_LIBRARY = /^[ \t]*#[ \t]*include[ \t]*["<]((?:[^">\n]*\/)?library\.hc)[">].*/gm;

export async function readHardwareC(
  files: SourceFile[],
  design: Design,
  context: Context<ReadOptions>,
): Promise<void> {
  const models: Model[] = [];
  for (const file of files)
    models.push(...(await parseFile(withoutMissingLibrary(file, context), context)));
  const [{ path }] = files;
  const library = new Library(models, (message, location) => context.warn(message, location));
  const processes = admitProcesses(
    library.design(context.options.top, parse(path).name, path),
    path,
  );
  Object.assign(design, { name: processes.top, processes });
}

async function parseFile(file: SourceFile, context: Context<ReadOptions>): Promise<Model[]> {
  const { text, origins } = await preprocess(file, context);
  return new Parser(text, file.path, origins).models();
}

/** Olympus needs its library to build `+` and `*`, so designs include it without calling it. */
function withoutMissingLibrary(
  { path, text }: SourceFile,
  context: Context<ReadOptions>,
): SourceFile {
  const kept = text.replace(OLYMPUS_LIBRARY, (line: string, name: string, offset: number) => {
    if (
      [dirname(path), ...context.options.include].some((folder) =>
        context.kindOf(resolve(folder, name)),
      )
    )
      return line;
    context.warn(`${name} was not found, and is left out; the operators need no library`, {
      file: path,
      line: text.slice(0, offset).split('\n').length,
    });
    return '';
  });
  return { path, text: kept };
}

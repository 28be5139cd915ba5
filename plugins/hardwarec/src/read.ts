import { dirname, parse, resolve } from 'node:path';
import { InputError, PREPROCESSOR, type Context, type Design, type SourceFile } from '@cosyra/core';
import { checkProcesses, type Location } from '@cosyra/ir';
import { Library } from './library';
import { Parser } from './parse';
import type { Model } from './syntax';

export interface ReadOptions {
  top?: string;
  include: string[];
  define: string[];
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
  // Unset fields are dropped, as they would be in a stored design.
  const processes = JSON.parse(
    JSON.stringify(library.design(context.options.top, parse(path).name, path)),
  ) as NonNullable<Design['processes']>;
  const [first, ...others] = checkProcesses(processes);
  if (first)
    throw new InputError(first.message, first.location ?? { file: path }, [
      ...(first.notes ?? []),
      ...others,
    ]);
  Object.assign(design, { name: processes.top, processes });
}

async function parseFile(file: SourceFile, context: Context<ReadOptions>): Promise<Model[]> {
  // Starting the preprocessor takes longer than all the rest.
  if (!/^\s*#/m.test(file.text) && context.options.define.length === 0)
    return new Parser(file.text, file.path).models();
  const { text, origins }: { text: string; origins: Location[] } = await context
    .service(PREPROCESSOR)
    .run(file, context);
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

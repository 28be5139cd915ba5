/** What the readers of languages with C's preprocessor share. */
import type { Location } from '@cosyra/ir';
import type { Context, SourceFile } from '../contract';
import { PREPROCESSOR } from '../tokens';

export interface SourceOptions {
  include: string[];
  define: string[];
}

/** The schemas of `SourceOptions`. */
export const SOURCE_OPTIONS = {
  include: {
    type: 'array',
    items: { type: 'string', format: 'path' },
    default: [],
    description: 'Folders to search for included files.',
  },
  define: {
    type: 'array',
    items: { type: 'string' },
    default: [],
    description: 'Macros, each as NAME or NAME=VALUE.',
  },
} as const;

/** `origins` says where each line came from, if the text has changed. */
export async function preprocess(
  file: SourceFile,
  context: Context<SourceOptions>,
): Promise<{ text: string; origins?: Location[] }> {
  // Starting the preprocessor takes longer than all the rest.
  if (!/^[^\S\n]*#/m.test(file.text) && context.options.define.length === 0) return file;
  return context.service(PREPROCESSOR).run(file, context);
}

import { InputError, shellWord, type Reader, type SourceFile } from '@cosyra/core';
import { addTypes, parseApplication, parsePlatform, parseSystem } from '@cosyra/ir';
import { graphReader } from './graph-reader';

const isPlatform = ({ text }: SourceFile): boolean => /^processorTypes[ \t]*:/m.test(text);

const graphs = graphReader({
  name: 'task-graph-yaml',
  summary:
    'Reads task graphs in the YAML form of the application view, and a library or platform for them.',
  extensions: ['.yaml', '.yml'],
  recognises: ({ text }) =>
    /^(tasks|graphs|processorTypes)[ \t]*:|[{,]\s*["']?tasks["']?\s*:|^[ \t]*"tasks"\s*:/m.test(
      text,
    ),
  parse: ({ path: file, text }) =>
    (/\blibrary["']?\s*:/.test(text) ? parseSystem : parseApplication)(text, { file, line: 1 }),
});

export const yamlReader: Reader<unknown> = {
  ...graphs,
  read(files, design, context) {
    void graphs.read(
      files.filter((file) => !isPlatform(file)),
      design,
      context,
    );
    for (const { path: file, text } of files.filter(isPlatform)) {
      if (!design.application)
        throw new InputError(
          `this describes a platform; give it after the task graphs, or as --set ${shellWord(`platform=${file}`)}`,
          { file },
        );
      const written = parsePlatform(text, { file, line: 1 });
      design.platform = design.platform ? addTypes(written, design.platform) : written;
    }
  },
};

import { dirname, join, resolve } from 'node:path';
import { definePlugin, InputError, SOURCE_OPTIONS } from '@cosyra/core';
import type { Context, Design, Emitter, Reader, SourceFile, SourceOptions } from '@cosyra/core';
import { admitProcesses } from '@cosyra/ir';
import { analyseDocument, parseDocument } from '@cosyra/picsil';
import { printLinear } from './linear';
import { lowerDesign } from './lower';

interface ReadOptions extends SourceOptions {
  top?: string;
}

const MOST_ERRORS = 20;

function read([file, other]: SourceFile[], design: Design, context: Context<ReadOptions>): void {
  if (other)
    throw new InputError('a PICSIL design is one file; give only one', { file: other.path });
  const { top, define, include: folders } = context.options;
  const { document, places } = parseDocument(file.text, file.path);
  if (top !== undefined && top !== document.name)
    throw new InputError(
      `the top of this design is its root diagram, '${document.name}'`,
      places.objects.get('/'),
    );
  const include = (name: string, from = file.path): SourceFile | undefined => {
    const paths = [join(dirname(from), name), ...folders.map((folder) => resolve(folder, name))];
    const path = paths.find((each) => context.kindOf(each) === 'file');
    return path === undefined ? undefined : context.readFile(path);
  };
  const { findings, design: checked } = analyseDocument(document, { places, define, include });
  const [first, ...others] = findings.filter(({ severity }) => severity === 'error');
  if (!checked)
    throw new InputError(
      first.message,
      first.location,
      others.slice(0, MOST_ERRORS).map(({ message, location }) => ({ message, location })),
    );
  for (const { message, location } of findings) context.warn(message, location);
  design.name = document.name;
  design.processes = admitProcesses(lowerDesign(checked), file.path);
  design.annotations.picsil = { linear: printLinear(document, checked) };
}

const reader: Reader<ReadOptions> = {
  name: 'picsil',
  summary: 'Reads PICSIL: nested data flow diagrams with stores, routers and controllers.',
  extensions: ['.picsil'],
  provides: ['processes'],
  options: {
    type: 'object',
    properties: {
      top: { type: 'string', description: "If given, it must be the design's name." },
      ...SOURCE_OPTIONS,
    },
  },
  read,
};

const emitter: Emitter = {
  name: 'emit-linearp',
  summary: 'Writes a PICSIL design as flat text, TOP.lp.',
  needs: ['processes'],
  emit({ name, annotations }, context) {
    const { linear } = (annotations.picsil ?? {}) as { linear?: unknown };
    if (typeof linear !== 'string')
      throw new InputError('only a PICSIL design can be written as LinearP');
    context.writeFile(`${name.replace(/\W+/g, '_')}.lp`, linear);
  },
};

export default definePlugin({ name: 'picsil', readers: [reader], emitters: [emitter] });

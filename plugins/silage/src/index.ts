import {
  definePlugin,
  InputError,
  preprocess,
  SOURCE_OPTIONS,
  type Reader,
  type SourceOptions,
} from '@cosyra/core';
import { admitProcesses, adviseName } from '@cosyra/ir';
import { buildProcess } from './build';
import { fail } from './equations';
import { expand } from './expand';
import { Parser } from './parse';
import type { FunctionSyntax } from './syntax';

const reader: Reader<SourceOptions & { top?: string; unroll: number }> = {
  name: 'silage',
  summary: 'Reads Silage: equations over streams of fixed-point samples.',
  extensions: ['.sil'],
  provides: ['processes'],
  options: {
    type: 'object',
    properties: {
      top: { type: 'string', description: 'By default, `main`, or else the last function.' },
      ...SOURCE_OPTIONS,
      unroll: {
        type: 'integer',
        minimum: 0,
        maximum: 50_000,
        default: 1000,
        description:
          'A program with up to this many words, delayed ones included, takes a sample in each cycle. A larger one keeps its loops.',
      },
    },
  },
  async read(files, design, context) {
    const functions = new Map<string, FunctionSyntax>();
    for (const { path, text: source } of files) {
      // To a C preprocessor `0..N` is one number, in which it would not expand N.
      const { text, origins } = await preprocess(
        { path, text: source.replace(/(?<=\d)\.\.(?=[\w])/g, '.. ') },
        context,
      );
      for (const func of new Parser(text, path, origins).functions()) {
        checkNames(func, functions);
        functions.set(func.name, func);
      }
    }
    const [{ path: file }] = files;
    const known = [...functions.keys()];
    const name = context.options.top ?? (functions.has('main') ? 'main' : known.at(-1));
    if (name === undefined) throw new InputError('this file has no function', { file });
    const top =
      functions.get(name) ??
      fail(`there is no function '${name}' to be the top; ${adviseName(name, known)}`, { file });
    const behaviour = buildProcess(expand(functions, top), context.options.unroll);
    Object.assign(design, {
      name,
      processes: admitProcesses({ top: name, behaviours: [behaviour] }, file),
    });
  },
};

function checkNames(
  { name, parameters, results, location }: FunctionSyntax,
  others: Map<string, FunctionSyntax>,
): void {
  if (others.has(name))
    throw new InputError(`the function '${name}' is defined twice`, location, [
      { message: 'the first definition is here', location: others.get(name)!.location },
    ]);
  const formals = [...parameters, ...results];
  const repeated = formals.find(
    (formal, at) => formals.findIndex((other) => other.name === formal.name) < at,
  );
  if (repeated) fail(`'${repeated.name}' is declared twice`, repeated.location);
}

export default definePlugin({ name: 'silage', readers: [reader] });

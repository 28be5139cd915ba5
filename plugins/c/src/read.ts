/** Reads C files into `specification` and `functions`. */
import { InputError, type Context, type Design, type SourceFile } from '@cosyra/core';
import { calleesFirst, callsIn, copyCode, type Program } from '@cosyra/ir';
import { closest } from 'fastest-levenshtein';
import { Clang, type ClangOptions } from './clang';
import { locateErrors } from './errors';
import { compileLibrary } from './library';
import type { FunctionDefinition, Unit } from './llvm/syntax';
import { parseUnit } from './llvm/unit-parser';
import { ProgramLowering, type Limits } from './lower-program';
import { findArrays, type ArrayParameter } from './ports/declarations';
import { withPassedSizes } from './ports/wrap';
import { Symbols } from './symbols';

export interface ReadOptions extends ClangOptions, Limits {
  top: string;
}

export async function readC(
  files: SourceFile[],
  design: Design,
  context: Context<ReadOptions>,
): Promise<void> {
  const { options } = context;
  const missing = options.include.find((folder) => !context.kindOf(folder));
  if (missing !== undefined)
    throw new InputError('this include folder does not exist', { file: missing });
  const clang = new Clang(context);
  const symbols = await link(files, clang, context);
  const top = findTop(symbols, options.top, files[0]);
  locateErrors(top.location, () => top.signature());
  const home = files.find(({ path }) => path === top.unit.path)!;
  let arrays = await findArrays(top, home, clang, options);
  const sketch =
    arrays.length > 0 ? withMain(symbols, top, arrays, options, () => undefined) : undefined;
  if (sketch) arrays = withPassedSizes(arrays, sketch);
  const warn: Context['warn'] = (message, at) => context.warn(message, at);
  const functions = new ProgramLowering(symbols, top, arrays, options, warn).lower();
  design.name = top.name;
  design.functions = functions;
  design.specification = withMain(symbols, top, arrays, options, warn) ?? copyCode(functions);
}

async function link(
  files: SourceFile[],
  clang: Clang,
  context: Context<ReadOptions>,
): Promise<Symbols> {
  const modules: SourceFile[] = [];
  for (const file of files)
    modules.push({ path: file.path, text: await clang.compile(file, context.options) });
  const library = await compileLibrary(
    modules.map(({ text }) => text),
    context.options.heap,
    context,
    (file) => clang.compile(file, { include: [], define: [] }, ['-fno-builtin']),
  );
  // A library file may have been compiled for an earlier program, so its place is not among the sources.
  const displayPath = (path: string): string =>
    library.find((file) => path.endsWith(`/${file.path}`))?.path ?? clang.sources.displayPath(path);
  const parse = ({ path, text }: SourceFile): Unit => parseUnit(text, path, displayPath);
  return new Symbols(modules.map(parse), library.map(parse));
}

function findTop(symbols: Symbols, name: string, file: SourceFile): FunctionDefinition {
  const functions = symbols.functions();
  const top = functions.find((definition) => definition.name === name);
  if (top) return top;
  const names = functions.map((definition) => definition.name);
  const advice =
    names.length === 0
      ? 'the input defines none, or only static ones that nothing calls'
      : `choose another with --set top=NAME, such as ${closest(name, names)}`;
  throw new InputError(`there is no function ${name} to make hardware of; ${advice}`, {
    file: file.path,
  });
}

/** The program with `main` as well, whose calls of the top function can serve as its stimuli. */
function withMain(
  symbols: Symbols,
  top: FunctionDefinition,
  arrays: ArrayParameter[],
  limits: Limits,
  warn: Context['warn'],
): Program | undefined {
  const main = symbols.functions().find(({ name }) => name === 'main');
  if (!main || main === top) return undefined;
  try {
    const program = new ProgramLowering(symbols, top, arrays, limits, () => undefined).lower(main);
    const called = arrays.length > 0 ? callsIn(program.functions[0])[0].callee : program.top;
    return calleesFirst(program, 'main').some(({ name }) => name === called) ? program : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(
      `main cannot supply the stimuli, so they come from the seed: ${error.message}`,
      error.location,
    );
    return undefined;
  }
}

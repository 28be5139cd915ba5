/** Reads C files into `specification` and `functions`. */
import { join } from 'node:path';
import { InputError, type Context, type Design, type SourceFile } from '@cosyra/core';
import { calleesFirst, isConstant, mapUses, stemOf, type Program } from '@cosyra/ir';
import { closest } from 'fastest-levenshtein';
import { Clang, type ClangOptions } from './clang';
import type { FunctionDefinition, Unit } from './llvm/syntax';
import { parseUnit } from './llvm/unit-parser';
import { ProgramLowering } from './lower-program';
import { Symbols } from './symbols';

export interface ReadOptions extends ClangOptions {
  top: string;
}

export async function readC(
  files: SourceFile[],
  design: Design,
  context: Context<ReadOptions>,
): Promise<void> {
  const missing = context.options.include.find((folder) => !context.kindOf(folder));
  if (missing !== undefined)
    throw new InputError('this include folder does not exist', { file: missing });
  const symbols = await link(files, context);
  const top = findTop(symbols, context.options.top, files[0]);
  const functions = new ProgramLowering(symbols, top, (message, at) =>
    context.warn(message, at),
  ).lower();
  checkInterface(functions, top);
  design.name = top.name;
  design.functions = functions;
  design.specification = withMain(symbols, top, context) ?? structuredClone(functions);
}

async function link(files: SourceFile[], context: Context<ReadOptions>): Promise<Symbols> {
  const clang = new Clang(context);
  const modules: string[] = [];
  const compile = async (file: SourceFile, options: ClangOptions): Promise<Unit> => {
    modules.push(await clang.compile(file, options));
    return parseUnit(modules.at(-1)!, file.path, (path) => clang.sources.displayPath(path));
  };
  const units: Unit[] = [];
  for (const file of files) units.push(await compile(file, context.options));
  const { text } = context.readFile(join(context.home, 'libraries', 'c', 'runtime.c'));
  const isNeeded = modules.some((module) => mayNeedRuntime(module, text));
  return new Symbols(
    units,
    isNeeded
      ? await compile({ path: 'cosyra-runtime.c', text }, { include: [], define: [] })
      : undefined,
  );
}

/** Whether a module declares a function that the runtime defines, or may print a string. */
function mayNeedRuntime(module: string, runtime: string): boolean {
  const declared = [...module.matchAll(/^declare .*?@(\w+)\(/gm)].map(([, name]) => name);
  const isDefined = (name: string): boolean =>
    new RegExp(String.raw`\b${name}\(.*\{`).test(runtime);
  return (
    /c".*%[-+ #\d.*]*s/.test(module) ||
    declared.some((name) => name.endsWith('puts') || isDefined(name))
  );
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

/** Only scalars can be ports. `main` may still declare an `argv` that it does not use. */
function checkInterface(program: Program, top: FunctionDefinition): void {
  const [func] = program.functions;
  const { result, parameters } = top.parse();
  const used = new Set<string>();
  for (const block of func.blocks) {
    mapUses(block, (operand) => {
      if (!isConstant(operand)) used.add(operand);
      return operand;
    });
  }
  const refuse = (what: string): never => {
    const message = `${what}, but the top function can only take and return scalars; use a global variable`;
    throw new InputError(message, top.location);
  };
  if (result.kind === 'pointer') refuse(`${top.name} returns a pointer`);
  func.parameters.forEach(({ id }, position) => {
    if (parameters[position].name === 'agg.result') refuse(`${top.name} returns a structure`);
    if (parameters[position].type.kind === 'pointer' && (top.name !== 'main' || used.has(id))) {
      refuse(`the parameter ${stemOf(id)} is a pointer, an array or a structure`);
    }
  });
}

/** The program with `main` as well, whose calls of the top function can serve as its stimuli. */
function withMain(
  symbols: Symbols,
  top: FunctionDefinition,
  context: Context<ReadOptions>,
): Program | undefined {
  const main = symbols.functions().find(({ name }) => name === 'main');
  if (!main || main === top) return undefined;
  try {
    const program = new ProgramLowering(symbols, top, () => undefined).lower(main);
    return calleesFirst(program, 'main').some(({ name }) => name === program.top)
      ? program
      : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.warn(
      `main cannot supply the stimuli, so they come from the seed: ${error.message}`,
      error.location,
    );
    return undefined;
  }
}

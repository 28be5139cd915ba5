/** The part of the C library that is ordinary C. A file is compiled only for a program that needs it. */
import { join } from 'node:path';
import type { Context, SourceFile } from '@cosyra/core';

/** Each uses only those after it. */
const FILES = ['stdio.c', 'heap.c', 'stdlib.c', 'math.c', 'ctype.c', 'string.c'];

/** LLVM's intrinsics that the library has under another name. */
const RENAMED: Partial<Record<string, string>> = { minnum: 'fmin', maxnum: 'fmax', frem: 'fmod' };

/** The library's function for an intrinsic on numbers of a width. */
export function mathFunction(intrinsic: string, width: number): string {
  return (RENAMED[intrinsic] ?? intrinsic) + ({ 32: 'f', 64: '' }[width] ?? 'l');
}

/** By source text. A process that reads many programs compiles each file once. */
const COMPILED = new Map<string, string>();

/** Gives the LLVM IR of the files that the given modules may need. */
export async function compileLibrary(
  modules: string[],
  heapBytes: number,
  context: Pick<Context, 'readFile' | 'home'>,
  compile: (file: SourceFile) => Promise<string>,
): Promise<SourceFile[]> {
  const wanted = new Set(modules.flatMap(namesWantedBy));
  const compiled: SourceFile[] = [];
  for (const name of FILES) {
    const source = context.readFile(join(context.home, 'libraries', 'c', name)).text;
    const defined = source.matchAll(/^(?!static|typedef)\w.*?(\w+)(?:\([^()]*\) \{.*| = 0;)$/gm);
    if (![...defined].some(([, symbol]) => wanted.has(symbol))) continue;
    const [path, text] = [`cosyra-${name}`, source.replaceAll('HEAP_BYTES', `${heapBytes}`)];
    if (!COMPILED.has(text)) COMPILED.set(text, await compile({ path, text }));
    compiled.push({ path, text: COMPILED.get(text)! });
    namesWantedBy(COMPILED.get(text)!).forEach((symbol) => wanted.add(symbol));
  }
  return compiled;
}

function namesWantedBy(module: string): string[] {
  const declared = module.matchAll(/^declare .*?@(?:llvm\.)?(\w+)|^@(\w+) = external/gm);
  const names = [...declared].map(([, func, variable]) => mathFunction(func ?? variable, 64));
  if (module.includes(' frem ')) names.push('fmod');
  const printsString =
    /c".*%[-+ #\d.*]*s/.test(module) || names.some((name) => name.endsWith('puts'));
  return printsString ? [...names, '__cosyra_print_string'] : names;
}

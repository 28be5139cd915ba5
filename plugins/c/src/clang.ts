/** Runs clang, which is built to WebAssembly, and relays what it says. */
import { setFlagsFromString } from 'node:v8';
import { runInThisContext } from 'node:vm';
import { InputError, type Context, type Problem, type SourceFile } from '@cosyra/core';
import { sandboxPath, Sources } from './sources';

type Toolchain = typeof import('@yowasp/clang', { with: { 'resolution-mode': 'import' } });

export interface ClangOptions {
  include: string[];
  define: string[];
}

/**
 * wasm32 is ILP32, and its C library's headers come with clang. LLVM's own passes stay off: they
 * tune for processors, and would hide from `verify` what the source does. `-O1` only makes clang
 * emit the bodies of `inline` functions.
 */
const FLAGS = [
  ...['-cc1', '-triple', 'wasm32-unknown-wasip1', '-std=gnu17', '-fgnuc-version=4.2.1', '-fcommon'],
  ...['-O1', '-disable-llvm-passes', '-disable-llvm-verifier', '-disable-lifetime-markers'],
  ...['-relaxed-aliasing', '-fwrapv', '-debug-info-kind=line-tables-only', '-disable-free'],
  ...['-resource-dir', '/usr', '-internal-isystem', '/usr/include/wasm32-wasip1'],
  ...['-internal-isystem', '/usr/include', '-ivfsoverlay', '/overlay.json'],
  ...['-fno-caret-diagnostics', '-fno-diagnostics-show-option', '-ferror-limit', '20'],
  ...['-Wunknown-pragmas', '-Wno-deprecated-non-prototype'],
  // C89 allows these, and much real code relies on them.
  ...['-Wno-error=implicit-function-declaration', '-Wno-error=implicit-int'],
  ...['-Wno-error=int-conversion', '-Wno-error=incompatible-pointer-types'],
  ...['-Wno-error=return-mismatch', '-emit-llvm', '-o', '-', '-x', 'c'],
];

const DIAGNOSTIC = /^(?:(.+?):(\d+):(\d+): )?(?:fatal )?(error|warning|note): (.*)$/;

interface Diagnostic extends Problem {
  severity: string;
}

let toolchain: Promise<Toolchain> | undefined;

/** Jest's sandbox cannot load an ES module, and plugins' tests run in it. */
function requireOutsideSandbox(name: string): unknown {
  const host = runInThisContext('process') as NodeJS.Process;
  return host.getBuiltinModule('node:module').createRequire(__filename)(name);
}

async function loadToolchain(): Promise<Toolchain> {
  // A run uses a small part of clang's 75 MB of code, so validating all of it would be wasted.
  setFlagsFromString('--wasm-lazy-validation');
  const loaded = requireOutsideSandbox('@yowasp/clang') as Toolchain;
  await loaded.runLLVM(undefined, {}, { fetchProgress: () => undefined });
  return loaded;
}

export class Clang {
  readonly sources: Sources;

  private constructor(
    private readonly tools: Toolchain,
    private readonly context: Context<ClangOptions>,
  ) {
    this.sources = new Sources(context.options.include, (path) => context.readFile(path));
  }

  static async load(context: Context<ClangOptions>): Promise<Clang> {
    return new Clang(await (toolchain ??= loadToolchain()), context);
  }

  /** Returns LLVM IR as text. */
  compile(file: SourceFile, options: ClangOptions): string {
    this.sources.add(file);
    const { output, diagnostics, failed } = this.run(file, options);
    // A header that a macro names shows up only when clang asks for it.
    if (diagnostics.some((diagnostic) => this.findsHeader(diagnostic))) {
      return this.compile(file, options);
    }
    for (const { severity, message, location } of diagnostics) {
      if (severity === 'warning') this.context.warn(message, location);
    }
    if (!failed) return output;
    const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
    if (!first) throw new InputError('clang could not compile this file', { file: file.path });
    const advice = first.message.endsWith('file not found') ? '; name its folder with -I' : '';
    const notes = others.map(({ message, location }) => ({ message, location }));
    throw new InputError(first.message + advice, first.location ?? { file: file.path }, notes);
  }

  private findsHeader({ message, location }: Diagnostic): boolean {
    const name = /^'(.+)' file not found/.exec(message)?.[1];
    return (
      name !== undefined && location !== undefined && this.sources.addHeader(name, location.file)
    );
  }

  private run(
    file: SourceFile,
    options: ClangOptions,
  ): { output: string; diagnostics: Diagnostic[]; failed: boolean } {
    const flags = [
      ...FLAGS,
      `-fmacro-prefix-map=${sandboxPath('.')}/=`,
      ...options.include.map((folder) => `-I${sandboxPath(folder)}`),
      ...options.define.map((macro) => `-D${macro}`),
    ];
    const output: Buffer[] = [];
    const messages: Buffer[] = [];
    let failed = false;
    try {
      void this.tools.runLLVM(['clang', ...flags, sandboxPath(file.path)], this.sources.tree(), {
        synchronously: true,
        stdout: (bytes) => bytes && output.push(Buffer.from(bytes)),
        stderr: (bytes) => bytes && messages.push(Buffer.from(bytes)),
      });
    } catch (error) {
      if ((error as Error).name === 'RangeError') {
        throw new InputError('this file is nested too deeply for clang', { file: file.path });
      }
      if (!(error instanceof this.tools.Exit)) throw error;
      failed = true;
    }
    const diagnostics = this.parseDiagnostics(Buffer.concat(messages).toString());
    return { output: Buffer.concat(output).toString(), diagnostics, failed };
  }

  private parseDiagnostics(text: string): Diagnostic[] {
    return text.split('\n').flatMap((line) => {
      const match = DIAGNOSTIC.exec(line);
      if (!match) return [];
      const [, path, row, column, severity, message] = match;
      if (path === undefined) return [{ severity, message }];
      const location = { file: this.sources.displayPath(path), line: +row, column: +column };
      return [{ severity, message, location }];
    });
  }
}

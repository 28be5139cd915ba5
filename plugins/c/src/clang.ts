/** Runs clang, which is built to WebAssembly, and relays what it says. */
import { InputError, type Context, type Problem, type SourceFile } from '@cosyra/core';
import { runInThread } from './clang-thread';
import { restorePragmas } from './pragmas/loops';
import { sandboxPath, Sources } from './sources';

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
  ...[
    '-include',
    '/marker.h',
    '-funroll-loops',
    '-Wunknown-pragmas',
    '-Wsource-uses-openmp',
    '-Wno-deprecated-non-prototype',
  ],
  // C89 allows these, and much real code relies on them.
  ...['-Wno-error=implicit-function-declaration', '-Wno-error=implicit-int'],
  ...['-Wno-error=int-conversion', '-Wno-error=incompatible-pointer-types'],
  ...['-Wno-error=return-mismatch', '-ffp-contract=off', '-o', '-', '-x', 'c'],
];

const PREPROCESSING = [
  '-cc1',
  '-E',
  '-undef',
  '-ivfsoverlay',
  '/overlay.json',
  '-fno-caret-diagnostics',
  '-fno-diagnostics-show-option',
  '-o',
  '-',
  '-x',
  'c',
];

const DIAGNOSTIC = /^(?:(.+?):(\d+):(\d+): )?(?:fatal )?(error|warning|note): (.*)$/;

interface Diagnostic extends Problem {
  severity: string;
}

export class Clang {
  readonly sources: Sources;

  constructor(
    private readonly context: Context<ClangOptions>,
    private readonly task: 'compile' | 'preprocess' = 'compile',
  ) {
    this.sources = new Sources(context.options.include, context);
  }

  /** Returns LLVM IR as text, or the preprocessed source. */
  async compile(file: SourceFile, options: ClangOptions, flags: string[] = []): Promise<string> {
    this.sources.add(file);
    const { output, diagnostics, failed } = await this.run(file, options, ['-emit-llvm', ...flags]);
    // A header that a macro names shows up only when clang asks for it.
    if (diagnostics.some((diagnostic) => this.findsHeader(diagnostic))) {
      return this.compile(file, options, flags);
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

  /** Like `compile`, but silent: a faulty file gives no text. */
  async attempt(file: SourceFile, options: ClangOptions): Promise<string> {
    this.sources.add(file);
    return (await this.run(file, options, ['-emit-llvm', '-w'])).output;
  }

  /** The declarations whose names contain `name`, as C with macros expanded and sizes evaluated. */
  async printDeclarations(file: SourceFile, options: ClangOptions, name: string): Promise<string> {
    return (await this.run(file, options, ['-ast-print', '-ast-dump-filter', name])).output;
  }

  private findsHeader({ message, location }: Diagnostic): boolean {
    const name = /^'(.+)' file not found/.exec(message)?.[1];
    return (
      name !== undefined && location !== undefined && this.sources.addHeader(name, location.file)
    );
  }

  private async run(
    file: SourceFile,
    options: ClangOptions,
    action: string[],
  ): Promise<{ output: string; diagnostics: Diagnostic[]; failed: boolean }> {
    const flags = [
      ...(this.task === 'compile' ? [...FLAGS, ...action] : PREPROCESSING),
      `-fmacro-prefix-map=${sandboxPath('.')}/=`,
      ...options.include.map((folder) => `-I${sandboxPath(folder)}`),
      ...options.define.map((macro) => `-D${macro}`),
    ];
    const words = ['clang', ...flags, sandboxPath(file.path)];
    const { output, messages, status } = await runInThread({ words, files: this.sources.tree() });
    if (status === 'crashed') {
      throw new InputError('clang gave up on this file; it may be too large or too deeply nested', {
        file: file.path,
      });
    }
    return { output, diagnostics: this.parseDiagnostics(messages), failed: status === 'failed' };
  }

  private parseDiagnostics(text: string): Diagnostic[] {
    return text.split('\n').flatMap((line) => {
      const match = DIAGNOSTIC.exec(line);
      if (!match) return [];
      const [, path, row, column, severity] = match;
      const message = restorePragmas(match[5]);
      if (path === undefined) return [{ severity, message }];
      const location = { file: this.sources.displayPath(path), line: +row, column: +column };
      return [{ severity, message, location }];
    });
  }
}

/**
 * The files that clang may see. It runs in a sandbox without the disk, so each input and each
 * header that it may include is copied in, under its own absolute path below `ROOT`.
 */
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Context, SourceFile } from '@cosyra/core';
import { translateLoopPragmas } from './pragmas/loops';
import { MARKER_HEADER, translateHlsPragmas } from './pragmas/translate';
import type { Job } from './clang-thread';

const ROOT = '/source';

const INCLUDE = /(?:#\s*(?:include|include_next|embed)|__has_include\s*\()\s*["<]([^">\n]+)[">]/g;

export function sandboxPath(path: string): string {
  const absolute = resolve(path).split(sep).join('/');
  return `${ROOT}${absolute.startsWith('/') ? '' : '/'}${absolute}`;
}

export class Sources {
  private readonly files = new Map<string, SourceFile>();

  constructor(
    private readonly includeFolders: readonly string[],
    private readonly disk: Pick<Context, 'readFile' | 'kindOf'>,
  ) {}

  /** Adds a file and every header that it names, whether or not the line is compiled. */
  add(file: SourceFile): void {
    this.files.set(sandboxPath(file.path), file);
    for (const [, name] of file.text.matchAll(INCLUDE)) this.addHeader(name, file.path);
  }

  /** Adds each file that the name could mean, and says whether one was new. */
  addHeader(name: string, includer: string): boolean {
    const before = this.files.size;
    for (const folder of [dirname(includer), ...this.includeFolders]) {
      const path = resolve(folder, name);
      if (this.files.has(sandboxPath(path)) || this.disk.kindOf(path) !== 'file') continue;
      this.add(this.disk.readFile(isAbsolute(folder) ? path : relative('.', path)));
    }
    return this.files.size > before;
  }

  /** The user's name for a path that clang reports. */
  displayPath(path: string): string {
    return this.files.get(resolve('/', path).split(sep).join('/'))?.path ?? path;
  }

  /** The sandbox's contents. Its own file system ignores `..`, so clang looks through an overlay. */
  tree(): Job['files'] {
    const roots = [...this.files.keys()].map((name, index) => ({
      type: 'file',
      name,
      'external-contents': `/files/${index}`,
    }));
    return {
      'overlay.json': JSON.stringify({ version: 0, 'use-external-names': false, roots }),
      'marker.h': MARKER_HEADER,
      files: Object.fromEntries(
        [...this.files.values()].map(({ text }, index) => [
          index,
          translateLoopPragmas(translateHlsPragmas(text)),
        ]),
      ),
    };
  }
}

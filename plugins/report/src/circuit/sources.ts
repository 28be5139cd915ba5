import { basename } from 'node:path';
import type { EmitterContext, Location } from '@cosyra/core';
import { markup, type Content } from '../markup';

/** A stored design can name any file, and no other than a source belongs on a page that is shared. */
const SOURCE = /\.[ch]$/i;

/** Quotes the program's lines, as far as its files are still there. */
export class Sources {
  private readonly lines = new Map<string, string[]>();

  constructor(private readonly context: Pick<EmitterContext, 'readFile'>) {}

  lineAt(location: Location | undefined): string | undefined {
    if (!location?.line || !SOURCE.test(location.file)) return undefined;
    if (!this.lines.has(location.file)) this.lines.set(location.file, this.read(location.file));
    return this.lines.get(location.file)![location.line - 1]?.trim().replace(/\s+/g, ' ');
  }

  private read(path: string): string[] {
    try {
      return this.context.readFile(path).text.split('\n');
    } catch {
      return [];
    }
  }
}

export function shortPlace({ file, line }: Location): string {
  return line === undefined ? basename(file) : `${basename(file)}:${line}`;
}

export function showPlace(location: Location | undefined): Content {
  return location && markup`<code title="${location.file}">${shortPlace(location)}</code>`;
}

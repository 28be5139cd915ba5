import { basename } from 'node:path';
import type { EmitterContext, Location } from '@cosyra/core';
import { markup, type Content } from '@cosyra/page';

/** A stored design can name any file, and no other than a source belongs on a page that is shared. */
const SOURCE = /\.[ch]$/i;

/** Quotes the program's lines, as far as its files are still there. */
export class Sources {
  private readonly lines = new Map<string, string[]>();

  constructor(private readonly context: Pick<EmitterContext, 'readFile'>) {}

  lineAt(location: Location | undefined): string | undefined {
    if (!location?.line || !SOURCE.test(location.file)) return undefined;
    if (!this.lines.has(location.file)) this.lines.set(location.file, this.read(location.file));
    const [line, next = ''] = this.lines
      .get(location.file)!
      .slice(location.line - 1, location.line + 1);
    // A `do` loop is located at its closing brace, and its test may be on the next line.
    const text = line?.trim() === '}' && /^\s*while\b/.test(next) ? `} ${next}` : line;
    return text?.trim().replace(/\s+/g, ' ');
  }

  private read(path: string): string[] {
    try {
      return this.context.readFile(path).text.split('\n');
    } catch {
      return [];
    }
  }
}

export function shortPlace({ file, line }: Location, usualFile?: string): string {
  if (line === undefined) return basename(file);
  return file === usualFile ? `line ${line}` : `${basename(file)}:${line}`;
}

export function showPlace(location: Location | undefined): Content {
  return location && markup`<code title="${location.file}">${shortPlace(location)}</code>`;
}

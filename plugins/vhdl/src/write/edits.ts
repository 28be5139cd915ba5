/** Changes to a source text, which leave all else in it as it was written. */
import { extentOf, type Extent } from '../parse/tokens';

export const indented = (lines: string[], margin = '  '): string[] =>
  lines.map((line) => line && margin + line);

export class Edits {
  private readonly edits: (Extent & { text: string })[] = [];

  constructor(readonly source: string) {}

  textOf(node: object): string {
    const { start, end } = extentOf(node);
    return this.source.slice(start, end);
  }

  /** Without the margin of its first line. */
  linesOf(node: object): string[] {
    const margin = this.marginAt(extentOf(node).start);
    return this.textOf(node)
      .split('\n')
      .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line.trimStart()));
  }

  marginAt(offset: number): string {
    return /^[ \t]*/.exec(this.source.slice(this.lineStartAt(offset), offset))![0];
  }

  insert(at: number, text: string): void {
    this.edits.push({ start: at, end: at, text });
  }

  /** The lines line up with the node's own. */
  replace(node: object, lines: string[]): void {
    const extent = extentOf(node);
    this.edits.push({ ...extent, text: lines.join(`\n${this.marginAt(extent.start)}`) });
  }

  /** Its line goes too, if nothing else is on it. */
  remove(node: object): void {
    const { start, end } = extentOf(node);
    const rest = /^[ \t]*\n/.exec(this.source.slice(end))?.[0];
    const isAlone = rest !== undefined && this.beginsLine(start);
    const extent = isAlone
      ? { start: this.lineStartAt(start), end: end + rest.length }
      : { start, end };
    if (!this.edits.some((edit) => edit.start === extent.start && edit.end === extent.end))
      this.edits.push({ ...extent, text: '' });
  }

  /** Puts whole lines before an offset, and `deeper` further in than its line. */
  addBefore(at: number, lines: string[], deeper = ''): void {
    const margin = this.marginAt(at);
    const text = `${indented(lines, margin + deeper).join('\n')}\n`;
    if (this.beginsLine(at)) this.insert(this.lineStartAt(at), text);
    else this.insert(at, `\n${text}${margin}`);
  }

  /** Puts whole lines after an offset, and after any comment that follows it. */
  addAfter(at: number, lines: string[], margin: string): void {
    const rest = /^[ \t]*(--.*)?(?=\n)/.exec(this.source.slice(at))?.[0];
    const text = `\n${indented(lines, margin).join('\n')}`;
    this.insert(at + (rest?.length ?? 0), rest === undefined ? `${text}\n` : text);
  }

  apply(): string {
    let [text, at] = ['', 0];
    for (const edit of this.edits.toSorted(
      (one, other) => one.start - other.start || one.end - other.end,
    )) {
      text += this.source.slice(at, edit.start) + edit.text;
      at = Math.max(at, edit.end);
    }
    return text + this.source.slice(at);
  }

  private lineStartAt(offset: number): number {
    return this.source.lastIndexOf('\n', offset - 1) + 1;
  }

  private beginsLine(offset: number): boolean {
    return this.lineStartAt(offset) + this.marginAt(offset).length === offset;
  }
}

/** Splits Graphviz's DOT language into tokens, one at a time. */
import { InputError, type Location, type SourceFile } from '@cosyra/core';

export interface Token {
  /** A keyword's text is in lower case, and a name's is without its quotes. */
  kind: 'name' | 'keyword' | 'mark' | 'end';
  text: string;
  location: Location;
}

const KEYWORD = /^(strict|graph|digraph|subgraph|node|edge)$/i;
const BLANK = /\s+|(?:\/\/|#).*|\/\*[^]*?\*\//y;
const MARK = /->|--|[{}[\];,=:+]/y;
// Wider than DOT's own rule, which would split `1e-3` and `2nd` in two.
const WORD = /-?(?:\d+\.?\d*|\.\d+)[eE][-+]\d+|(?:-(?=[\d.]))?(?:[\w.]|[^\s\p{ASCII}])+/uy;
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;

export class Scanner {
  token: Token;
  private offset = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly file: SourceFile) {
    this.token = this.scan();
  }

  /** Gives the current token and moves on. */
  advance(): Token {
    const { token } = this;
    this.token = this.scan();
    return token;
  }

  private scan(): Token {
    while (this.take(BLANK));
    const { path, text } = this.file;
    const location = { file: path, line: this.line, column: this.offset - this.lineStart + 1 };
    if (this.offset === text.length) return { kind: 'end', text: '', location };

    const mark = this.take(MARK);
    if (mark) return { kind: 'mark', text: mark, location };
    const word = this.take(WORD);
    if (word && KEYWORD.test(word)) return { kind: 'keyword', text: word.toLowerCase(), location };
    const name = word ?? this.takeQuoted() ?? this.takeHtml();
    if (name !== undefined) return { kind: 'name', text: name, location };

    const opening = ['"', '<', '/*'].find((start) => text.startsWith(start, this.offset));
    throw new InputError(
      opening
        ? `this '${opening}' is never closed; is the file cut off?`
        : `'${text[this.offset]}' has no meaning here; put a name that holds it in double quotes`,
      location,
    );
  }

  private takeQuoted(): string | undefined {
    return this.take(QUOTED)
      ?.slice(1, -1)
      .replace(/\\[^]/g, (escape) => (escape === '\\"' ? '"' : escape === '\\\n' ? '' : escape));
  }

  private takeHtml(): string | undefined {
    const { text } = this.file;
    if (text[this.offset] !== '<') return undefined;
    for (let end = this.offset, depth = 0; end < text.length; end++) {
      if (text[end] === '<') depth++;
      else if (text[end] === '>' && --depth === 0) return this.takeUpTo(end + 1).slice(1, -1);
    }
    return undefined;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    return pattern.test(this.file.text) ? this.takeUpTo(pattern.lastIndex) : undefined;
  }

  private takeUpTo(end: number): string {
    const taken = this.file.text.slice(this.offset, end);
    for (let at = taken.indexOf('\n'); at >= 0; at = taken.indexOf('\n', at + 1)) {
      this.line++;
      this.lineStart = this.offset + at + 1;
    }
    this.offset = end;
    return taken;
  }
}

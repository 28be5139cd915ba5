/** The tokens that the file and the texts within it share. Keywords may be in any case. */
import { SourceScanner, type Token } from '@cosyra/ir/portable';

export const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
/** A comment or a number, or as group 1 a name. A member of a group has a path for a name. */
export const NAMES = /\/\/.*|\/\*[^]*?\*\/|\d\w*|([A-Za-z_]\w*(?:\\[A-Za-z_]\w*)*)/g;

const LEXICON = {
  token:
    /([A-Za-z_]\w*(?:\\[A-Za-z_]\w*)*)|(\d\w*)|("(?:[^"\\\n]|\\.)*")|#.*|\/\*|<->|->|\+\+|--|<<|>>|[<>=!]=|&&|\|\||[^]/y,
  blank: /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y,
};

/** What closes each kind of block. */
export const BLOCK_ENDS: ReadonlyMap<string, string> = new Map([
  ['seqbegin', 'seqend'],
  ['begin', 'end'],
  ['parbegin', 'parend'],
  ['{', '}'],
]);

export const LANGUAGE_KEYWORDS: ReadonlySet<string> = new Set(
  `seqbegin seqend begin end parbegin parend if else switch case default break for do while repeat
  until boolean static int struct signed typedef xor rl rr delay mintime maxtime`.split(/\s+/),
);

const FILE_KEYWORDS = new Set(
  'link discrete continuous store group event shared state equation transition'.split(' '),
);

/** Why this cannot be the name of an object, if it cannot. */
export function nameFault(name: string): string | undefined {
  if (!/^[A-Za-z]\w*$/.test(name))
    return `'${name}' is not a name; start with a letter, and use letters, digits and _`;
  const word = name.toLowerCase();
  return LANGUAGE_KEYWORDS.has(word) || FILE_KEYWORDS.has(word)
    ? `'${name}' is a keyword; choose another name`
    : undefined;
}

export class WordScanner extends SourceScanner {
  private readonly lineStarts = [0];

  constructor(
    protected readonly source: string,
    file: string,
  ) {
    super(source, file, LEXICON);
    for (const { index } of source.matchAll(/\n/g)) this.lineStarts.push(index + 1);
  }

  override at(text: string): boolean {
    return this.keyword() === text;
  }

  keyword(): string {
    return this.peek().text.toLowerCase();
  }

  offsetOf({ line, column }: Pick<Token, 'line' | 'column'> = this.peek()): number {
    return this.lineStarts[line - 1] + column - 1;
  }

  /** Whether a sticky pattern matches from the next token on. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.offsetOf();
    return pattern.test(this.source);
  }

  separated<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  protected positionOf(offset: number): { line: number; column: number } {
    let [line, last] = [0, this.lineStarts.length - 1];
    while (line < last) {
      const middle = Math.ceil((line + last) / 2);
      if (this.lineStarts[middle] <= offset) line = middle;
      else last = middle - 1;
    }
    return { line: line + 1, column: offset - this.lineStarts[line] + 1 };
  }
}

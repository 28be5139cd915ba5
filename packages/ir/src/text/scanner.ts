/**
 * The tokenizer that the views' text forms share. White space, line ends included, only separates
 * tokens, and `//` starts a comment that runs to the end of its line.
 */
import { InputError, type Location } from '../diagnostics';

export interface Token {
  /**
   * A `word` is a letter, `_` or `$`, then those, digits and dots. A `number` is unsigned, decimal
   * or `0x` hexadecimal. A `string` is JSON's. A `symbol` is `->`, `=>`, `<=` or any one character.
   */
  kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  /** As written. */
  text: string;
  line: number;
  column: number;
}

/** Sticky patterns. A token's three groups are a word, a number and a string. */
export interface Lexicon {
  token: RegExp;
  blank: RegExp;
}

const TOKEN = /([A-Za-z_$][\w$.]*)|(0x[\da-fA-F]+|\d+)|("(?:[^"\\\n]|\\.)*")|->|=>|<=|[^]/y;
const BLANK = /(?:\s+|\/\/.*)*/y;

/** Writes a name so that `Scanner.name` reads it back: bare if it is a word that is not reserved. */
export function nameToText(name: string, reserved?: ReadonlySet<string>): string {
  return /^[A-Za-z_$][\w$.]*$/.test(name) && !reserved?.has(name) ? name : JSON.stringify(name);
}

/** Every method that takes a token throws a located `InputError` when it finds another. */
export class Scanner {
  private offset = 0;
  private lineStart = 0;
  private line: number;
  private token: Token;

  /** `origin` locates the text's first line. */
  constructor(
    private readonly text: string,
    private readonly origin: { file: string; line: number },
    private readonly lexicon: Lexicon = { token: TOKEN, blank: BLANK },
  ) {
    this.line = origin.line;
    this.token = this.scan();
  }

  peek(): Token {
    return this.token;
  }

  next(): Token {
    const { token } = this;
    this.token = this.scan();
    return token;
  }

  atEnd(): boolean {
    return this.token.kind === 'end';
  }

  /** Whether this word or symbol comes next. */
  at(text: string): boolean {
    return this.token.text === text;
  }

  /** Takes this word or symbol if it comes next. */
  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.next();
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`'${text}'`);
  }

  oneOf<Text extends string>(texts: readonly Text[]): Text {
    const found = texts.find((text) => this.accept(text));
    return found ?? this.expected(`one of ${texts.join(', ')}`);
  }

  word(): string {
    return this.token.kind === 'word' ? this.next().text : this.expected('a word');
  }

  string(): string {
    if (this.token.kind !== 'string') this.expected('a string in double quotes');
    const token = this.next();
    try {
      return JSON.parse(token.text) as string;
    } catch {
      return this.fail("this string is malformed; its escapes must be JSON's", token);
    }
  }

  /** A word, or any text in quotes. */
  name(): string {
    if (this.token.kind === 'string') return this.string();
    return this.token.kind === 'word' ? this.next().text : this.expected('a name');
  }

  /** A number of any size, with an optional minus sign. */
  bigint(): bigint {
    const sign = this.accept('-') ? -1n : 1n;
    if (this.token.kind !== 'number') this.expected('a number');
    // A language's own lexicon may take more for a number.
    if (!/^(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(this.token.text))
      this.expected('a whole number');
    return sign * BigInt(this.next().text);
  }

  integer(): number {
    const { token } = this;
    const value = Number(this.bigint());
    return Number.isSafeInteger(value) ? value : this.fail('this number is too large', token);
  }

  /** Reads `open item, item close`. The list may be empty, and may end in a comma. */
  list<Item>(open: string, close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    this.expect(open);
    while (!this.accept(close)) {
      items.push(item());
      if (!this.accept(',') && !this.at(close)) this.expected(`',' or '${close}'`);
    }
    return items;
  }

  location(token: Token = this.token): Location {
    return { file: this.origin.file, line: token.line, column: token.column };
  }

  fail(message: string, token: Token = this.token): never {
    throw new InputError(message, this.location(token));
  }

  /** Fails with "expected WHAT but found ...". */
  expected(what: string): never {
    const found = this.atEnd() ? 'the end of the text' : `'${this.token.text}'`;
    return this.fail(`expected ${what} but found ${found}`);
  }

  private scan(): Token {
    this.skipBlanks();
    const { line } = this;
    const column = this.offset - this.lineStart + 1;
    const { token } = this.lexicon;
    token.lastIndex = this.offset;
    const match = token.exec(this.text);
    if (match === null) return { kind: 'end', text: '', line, column };
    this.offset = token.lastIndex;
    const kind = match[1] ? 'word' : match[2] ? 'number' : match[3] ? 'string' : 'symbol';
    return { kind, text: match[0], line, column };
  }

  private skipBlanks(): void {
    const { blank } = this.lexicon;
    blank.lastIndex = this.offset;
    blank.test(this.text);
    while (this.offset < blank.lastIndex) {
      if (this.text[this.offset++] !== '\n') continue;
      this.line++;
      this.lineStart = this.offset;
    }
  }
}

/** Splits VHDL into tokens, and walks over them. */
import { InputError, type SourceFile } from '@cosyra/core';
import type { Location } from '@cosyra/ir';

export interface Token {
  kind: 'name' | 'keyword' | 'symbol' | 'number' | 'character' | 'string' | 'bits' | 'end';
  /** In lower case, unless case matters. */
  text: string;
  spelling: string;
  location: Location;
  start: number;
}

/** Offsets in the text of a file. */
export interface Extent {
  start: number;
  end: number;
}

const extents = new WeakMap<object, Extent>();

/** Of a unit, a declaration, a statement, a subtype, a name or a whole expression. */
export function extentOf(node: object): Extent {
  return extents.get(node)!;
}

const KEYWORDS = new Set(
  `abs access after alias all and architecture array assert attribute begin block body buffer bus case
  component configuration constant disconnect downto else elsif end entity exit file for function generate
  generic guarded if impure in inertial inout is label library linkage loop map mod nand new next nor not
  null of on open or others out package port procedure process pure range record register reject rem report
  return rol ror select severity shared signal sla sll sra srl subtype then to transport type unaffected
  units until use variable wait when while with xnor xor`.split(/\s+/),
);

const PRAGMA = String.raw`--[ \t]*(?:pragma|synthesis|synopsys)[ \t]+translate_`;
const BLANK = new RegExp(
  String.raw`(?:\s+|${PRAGMA}off[^]*?${PRAGMA}on.*|--[^\n]*|/\*[^]*?\*/|\x1a)*`,
  'iy',
);
const FORMS: [Token['kind'], RegExp][] = [
  ['bits', /\d*[us]?[boxd]"[^"\n]*"/iy],
  ['name', /\p{L}[\p{L}\d_]*|\\[^\\\n]+\\/uy],
  ['number', /\d[\d_]*(?:#[\da-f_]+#|\.\d[\d_]*)?(?:e[+-]?\d+)?/iy],
  ['string', /"(?:[^"\n]|"")*"/y],
  ['character', /'.'/y],
  ['symbol', /\?\/=|\?[<>]=|\?[?=<>]|=>|\*\*|:=|\/=|>=|<=|<>|[-&'()*+,./:;<=>|[\]?]/y],
];

function tokenize({ path: file, text }: SourceFile): Token[] {
  const tokens: Token[] = [];
  let [at, line, lineStart] = [0, 1, 0];
  const match = (form: RegExp): string | undefined =>
    Object.assign(form, { lastIndex: at }).exec(text)?.[0];
  for (;;) {
    for (const end = at + match(BLANK)!.length; at < end; at++)
      if (text[at] === '\n') [line, lineStart] = [line + 1, at + 1];
    const location = { file, line, column: at - lineStart + 1 };
    if (at === text.length)
      return [...tokens, { kind: 'end', text: '', spelling: '', location, start: at }];
    // After a name, a tick starts an attribute or a qualified expression, as in bit'('1').
    const followsName = tokens.at(-1)?.kind === 'name';
    const found = FORMS.find(
      ([kind, form]) => !(kind === 'character' && followsName) && match(form),
    );
    if (!found)
      throw new InputError(
        text[at] === '"'
          ? 'this string does not end on its line'
          : `VHDL has no character '${text[at]}' outside strings and comments`,
        location,
      );
    const [kind, spelling] = [found[0], match(found[1])!];
    const folded = /^["'\\]/.test(spelling) ? spelling : spelling.toLowerCase();
    tokens.push({
      kind: KEYWORDS.has(folded) ? 'keyword' : kind,
      text: folded,
      spelling,
      location,
      start: at,
    });
    at += spelling.length;
  }
}

export class Tokens {
  private readonly tokens: Token[];
  private at = 0;

  constructor(file: SourceFile) {
    this.tokens = tokenize(file);
  }

  get location(): Location {
    return this.peek().location;
  }

  /** Notes where the text is of what `parse` gives: a node, or several that share it. */
  noting<Result extends object | undefined>(parse: () => Result): Result {
    const { start } = this.peek();
    const result = parse();
    if (!result) return result;
    const last = this.peek(-1);
    const extent = { start, end: last.start + last.spelling.length };
    for (const node of Array.isArray(result) ? result : [result]) extents.set(node, extent);
    return result;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.at + ahead, this.tokens.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    this.at++;
    return token;
  }

  sees(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  accept(...texts: string[]): string | undefined {
    return this.sees(...texts) ? this.take().text : undefined;
  }

  /** All of them, in turn. */
  expect(...texts: string[]): void {
    for (const text of texts) if (!this.accept(text)) this.fail(`'${text}'`);
  }

  name(): Token {
    return this.peek().kind === 'name' ? this.take() : this.fail('a name');
  }

  list<Item>(item: () => Item, separator = ','): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  /** Passes over all up to and including `text`. */
  skipPast(text: string): void {
    while (!this.accept(text)) if (this.take().kind === 'end') this.fail(`'${text}'`);
  }

  /** The `end` of a construct, with its keywords, its optional name and the semicolon. */
  end(required: string[], ...optional: string[]): void {
    this.expect('end', ...required);
    for (const text of optional) this.accept(text);
    if (['name', 'string'].includes(this.peek().kind)) this.take();
    this.expect(';');
  }

  fail(wanted: string): never {
    const { kind, spelling, location } = this.peek();
    throw new InputError(
      `expected ${wanted}, but found ${kind === 'end' ? 'the end of the file' : `'${spelling}'`}`,
      location,
    );
  }
}

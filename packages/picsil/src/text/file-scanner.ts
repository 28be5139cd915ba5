/** Scans a file without losing anything: it hands out the comments, and cuts out embedded texts unread. */
import { InputError, type Token } from '@cosyra/ir/portable';
import type { TextOrigin } from '../findings';
import type { Commented } from '../model';
import { BLOCK_ENDS, COMMENT, WordScanner } from './words';

export interface Cut {
  text: string;
  origin: TextOrigin;
}

/** How an embedded text ends. */
export type TextForm = 'block' | 'type' | 'braced' | 'expression';

const CLOSERS = new Set(BLOCK_ENDS.values());

export class FileScanner extends WordScanner {
  /** Those that have been passed and that no object has taken yet. */
  private comments: { start: number; end: number }[] = [];
  private takenUpTo = 0;

  constructor(text: string, file: string) {
    super(text, file);
    this.collectComments();
  }

  override next(): Token {
    const token = super.next();
    this.takenUpTo = this.offsetOf(token) + token.text.length;
    this.collectComments();
    return token;
  }

  /** Whether the next token touches the last. */
  isAdjacent(): boolean {
    return this.offsetOf() === this.takenUpTo && !this.atEnd();
  }

  /** Gives an object the comments before it, within it, and after it on its last line. */
  commented<Item extends Commented>(parse: () => Item): Item {
    const before = this.takeComments();
    const item = parse();
    const above = [before, this.takeComments(this.takenUpTo)].filter(Boolean).join('\n');
    const lineEnd = this.source.indexOf('\n', this.takenUpTo);
    const beside = this.takeComments(lineEnd < 0 ? Infinity : lineEnd);
    return Object.assign(item, above && { above }, beside && { beside });
  }

  /** The comments that start before an offset. */
  takeComments(before = Infinity): string {
    const taken = this.comments.filter(({ start }) => start < before);
    this.comments = this.comments.slice(taken.length);
    return taken
      .map(({ start, end }, at) => {
        const gap = at === 0 ? '' : this.source.slice(taken[at - 1].end, start);
        const separator = at === 0 ? '' : /^\s*\n\s*\n\s*$/.test(gap) ? '\n\n' : '\n';
        return separator + this.cut(start, end).text;
      })
      .join('');
  }

  /** A text as it stands or, if it does not have its form, as one string for each line. */
  embedded(form: TextForm): Cut {
    if (this.peek().kind === 'string') return this.quoted();
    if (form === 'braced') {
      const start = this.offsetOf() + 1;
      if (!this.at('{')) this.expected("'{'");
      this.skipBlock();
      return this.claim(start, this.takenUpTo - 1);
    }
    const start = this.takenUpTo;
    if (form === 'block') this.skipBlock();
    else if (form === 'type') this.skipType();
    else
      do this.skipToken();
      while (!this.at(';'));
    return this.claim(start, this.takenUpTo);
  }

  private quoted(): Cut {
    const { line, column } = this.peek();
    const lines: string[] = [];
    while (this.peek().kind === 'string') lines.push(this.string());
    const origin = { file: this.location().file, line, column: column + 1, indent: column };
    return { text: lines.join('\n'), origin };
  }

  private skipToken(): void {
    if (this.at('/*')) this.fail('this comment does not end');
    if (this.atEnd()) this.expected("';'");
    this.next();
  }

  private skipBlock(): void {
    const opener = this.peek();
    const closer = BLOCK_ENDS.get(this.keyword()) ?? this.expected('a block');
    this.next();
    while (!this.accept(closer)) {
      if (this.atEnd() || CLOSERS.has(this.keyword()))
        throw new InputError(`this '${opener.text}' has no '${closer}'`, this.location(opener), [
          { message: `found ${this.peek().text || 'the end'} instead`, location: this.location() },
        ]);
      if (BLOCK_ENDS.has(this.keyword())) this.nested(() => this.skipBlock());
      else this.skipToken();
    }
  }

  private skipType(): void {
    this.accept('signed');
    this.word();
    if (this.at('{')) return this.skipBlock();
    const [opener, closer] = this.at('(') ? '()' : '<>';
    for (let depth = 0; depth > 0 || this.at(opener); this.skipToken()) {
      depth += Number(this.at(opener)) - Number(this.at(closer));
      if (this.at(';')) this.expected(`'${closer}'`);
    }
  }

  private claim(start: number, end: number): Cut {
    this.comments = this.comments.filter((each) => each.start < start || each.start >= end);
    return this.cut(start, end);
  }

  /** Without the blanks around it, and without the indentation that its lines share. */
  private cut(from: number, end: number): Cut {
    const whole = this.source.slice(from, end);
    const start = from + whole.length - whole.trimStart().length;
    const { line, column } = this.positionOf(start);
    const [first, ...later] = whole.trim().split('\n');
    const indentOf = (text: string): number => text.search(/\S|$/);
    const indent = later.reduce(
      (least, text) => (text.trim() ? Math.min(least, indentOf(text)) : least),
      indentOf(this.source.slice(start - column + 1, start)),
    );
    return {
      text: [first, ...later.map((text) => text.slice(indent))].join('\n'),
      origin: { file: this.location().file, line, column, indent },
    };
  }

  private collectComments(): void {
    const gap = this.source.slice(this.takenUpTo, this.offsetOf());
    if (!gap.includes('/')) return;
    for (const { 0: text, index } of gap.matchAll(COMMENT)) {
      const start = this.takenUpTo + index;
      this.comments.push({ start, end: start + text.length });
    }
  }
}

import type { Location } from '../diagnostics';
import { Scanner, type Lexicon, type Token } from './scanner';

/** The most levels of nesting. */
export const DEEPEST_NESTING = 200;

/** A scanner for a language that people write, which may have been preprocessed. */
export class SourceScanner extends Scanner {
  private depth = 0;

  /** `origins` says where each line of a preprocessed text came from. */
  constructor(
    text: string,
    file: string,
    lexicon: Lexicon,
    private readonly origins?: Location[],
  ) {
    super(text, { file, line: 1 }, lexicon);
  }

  override location(token: Token = this.peek()): Location {
    return { ...super.location(token), ...this.origins?.[token.line - 1] };
  }

  /** Keeps nesting within what the later steps can follow. */
  nested<Result>(parse: () => Result): Result {
    if (++this.depth > DEEPEST_NESTING)
      this.fail(`this is nested more than ${DEEPEST_NESTING} deep`);
    const result = parse();
    this.depth--;
    return result;
  }
}

/** `#define` and `#include`. Lines stay where they are, and columns can be traced back. */
import { fail, type Spot } from '../findings';
import { COMMENT, NAMES } from '../text/words';

const LONGEST_EXPANSION = 100_000;

export interface Expanded {
  text: string;
  /** The column that a place had before. */
  columnOf(line: number, column: number): number;
}

export class Macros {
  private readonly bodies = new Map<string, string>();

  /** Those that are `given`, as `NAME` or `NAME=VALUE`, overrule the text's. */
  constructor(private readonly given: string[] = []) {}

  expand(
    text: string,
    spotAt: (line: number, column: number) => Spot,
    include?: (name: string, spot: Spot) => void,
  ): Expanded {
    const shifts: { start: number; length: number; shift: number }[][] = [];
    const blanked = text.replace(COMMENT, (comment) => comment.replace(/./g, ' '));
    const lines = blanked.split('\n').map((line, at) => {
      const spot = (column: number): Spot => spotAt(at + 1, column + 1);
      if (/^\s*#/.test(line)) {
        if (!include) fail('a directive belongs in the appendix', spot(line.indexOf('#')));
        this.obey(line, spot(line.indexOf('#')), include);
        return '';
      }
      let shift = 0;
      return line.replace(NAMES, (word: string, _: unknown, column: number) => {
        const body = this.replacement(word, [], () => spot(column));
        if (body === word) return word;
        const start = column + shift + 1;
        (shifts[at] ??= []).push({ start, length: body.length, shift: body.length - word.length });
        shift += body.length - word.length;
        return body;
      });
    });
    return {
      text: lines.join('\n'),
      columnOf: (line, column) =>
        (shifts[line - 1] ?? []).reduce(
          (own, { start, length, shift }) =>
            own - (column >= start + length ? shift : Math.max(0, column - start)),
          column,
        ),
    };
  }

  private obey(line: string, spot: Spot, include: (name: string, spot: Spot) => void): void {
    const included = /^\s*#\s*include\s*["<](.+)[">]\s*$/.exec(line);
    if (included) return include(included[1], spot);
    const [, name, body] = /^\s*#\s*define\s+([A-Za-z_]\w*)(\s.*|)$/.exec(line) ?? [];
    if (!name) fail('the directives are #define NAME TEXT and #include "FILE"', spot);
    this.bodies.set(name, body.trim());
  }

  private replacement(word: string, open: string[], spot: () => Spot): string {
    const given = this.given.findLast((each) => each.split('=')[0] === word);
    const body = given ? given.slice(word.length + 1) || '1' : this.bodies.get(word);
    if (body === undefined || open.includes(word)) return word;
    const text = body.replace(NAMES, (inner) => this.replacement(inner, [...open, word], spot));
    if (text.length > LONGEST_EXPANSION) fail(`the macro '${word}' grows too long`, spot());
    return ` ${text} `;
  }
}

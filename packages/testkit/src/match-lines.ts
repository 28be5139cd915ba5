/** Holds text to a list of expected lines, after the manner of LLVM's FileCheck. */

export interface Expectation {
  /**
   * `CHECK` finds a later line, and `CHECK-NEXT` the very next one. `CHECK-NOT` must match no line
   * between its neighbours' matches.
   */
  kind: 'CHECK' | 'CHECK-NEXT' | 'CHECK-NOT';
  /** Part of a line. Any run of blanks matches any other, and `{{...}}` is a regular expression. */
  pattern: string;
  /** Where it was written, for messages. */
  origin: string;
}

function compile(pattern: string): RegExp {
  const escape = (text: string): string =>
    text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/\s+/g, '\\s+');
  const parts = pattern.split(/\{\{(.*?\}*)\}\}/);
  return new RegExp(
    parts.map((part, index) => (index % 2 ? `(?:${part})` : escape(part))).join(''),
  );
}

/** Says which expectation is the first to fail, if any does. */
export function findMismatch(text: string, expectations: Expectation[]): string | undefined {
  const lines = text.split('\n');
  const describe = ({ origin, kind, pattern }: Expectation): string =>
    `${origin}: ${kind}: ${pattern}`;
  let next = 0;
  let forbidden: Expectation[] = [];

  function findForbidden(end: number): string | undefined {
    for (const expectation of forbidden) {
      const expression = compile(expectation.pattern);
      const line = lines.slice(next, end).find((each) => expression.test(each));
      if (line !== undefined) return `${describe(expectation)}\nbut it matches: ${line.trim()}`;
    }
    return undefined;
  }

  for (const expectation of expectations) {
    if (expectation.kind === 'CHECK-NOT') {
      forbidden.push(expectation);
      continue;
    }
    const expression = compile(expectation.pattern);
    const found = lines.findIndex((line, index) => index >= next && expression.test(line));
    if (expectation.kind === 'CHECK-NEXT' && found !== next) {
      return `${describe(expectation)}\nbut the next line is: ${lines[next]?.trim() ?? 'missing'}`;
    }
    if (found < 0) return `${describe(expectation)}\nbut no line from ${next + 1} on matches`;
    const mismatch = findForbidden(found);
    if (mismatch) return mismatch;
    [next, forbidden] = [found + 1, []];
  }
  return findForbidden(lines.length);
}

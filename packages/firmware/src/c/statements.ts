/** A tree of C statements, the tidying that makes it read as written by hand, and its text. */
import { negated, type Code } from './operators';

export type Statement =
  | { kind: 'line'; text: string; leaves?: boolean }
  | { kind: 'label'; name: string }
  | { kind: 'if'; test: Code; body: Statement[]; otherwise: Statement[] }
  | { kind: 'loop'; body: Statement[] }
  | { kind: 'switch'; selector: string; arms: { labels: string[]; body: Statement[] }[] };

export const line = (text: string): Statement => ({ kind: 'line', text });

/** A statement after which control does not go on. */
export const leave = (text: string): Statement => ({ kind: 'line', text, leaves: true });

export function neverEnds(body: Statement[]): boolean {
  const last = body.at(-1);
  if (last?.kind === 'if') return neverEnds(last.body) && neverEnds(last.otherwise);
  return last?.kind === 'line' && last.leaves === true;
}

/** An arm that leaves goes first and alone, so that the other needs no indent. */
export function branch(test: Code, body: Statement[], otherwise: Statement[]): Statement[] {
  if (body.length + otherwise.length === 0) return [line(`(void)(${test.text});`)];
  const prefersOther = neverEnds(otherwise) && (!neverEnds(body) || otherwise.length < body.length);
  if (otherwise.length > 0 && (body.length === 0 || prefersOther))
    [test, body, otherwise] = [negated(test), otherwise, body];
  if (neverEnds(body)) return [{ kind: 'if', test, body, otherwise: [] }, ...otherwise];
  return [{ kind: 'if', test, body, otherwise }];
}

/** The test of a statement that does nothing but break on it. */
function breakTest(statement?: Statement): Code | undefined {
  if (statement?.kind !== 'if' || statement.otherwise.length > 0) return undefined;
  const [only, more] = statement.body;
  return !more && only.kind === 'line' && only.text === 'break;' ? statement.test : undefined;
}

export function printStatements(body: Statement[], targets: Set<string>, indent = '  '): string[] {
  const nested = (inside: Statement[]): string[] => printStatements(inside, targets, `${indent}  `);
  return body.flatMap((statement): string[] => {
    switch (statement.kind) {
      case 'line':
        return [indent + statement.text];
      case 'label':
        return targets.has(statement.name) ? [`${indent.slice(2)}${statement.name}:;`] : [];
      case 'loop': {
        const exit = breakTest(statement.body[0]);
        const head = exit ? `while (${negated(exit).text})` : 'for (;;)';
        return [`${indent}${head} {`, ...nested(statement.body.slice(exit ? 1 : 0)), `${indent}}`];
      }
      case 'switch':
        return [
          `${indent}switch (${statement.selector}) {`,
          ...statement.arms.flatMap(({ labels, body }) => [
            ...labels.map((label) => `${indent}${label}:`),
            ...nested(neverEnds(body) ? body : [...body, leave('break;')]),
          ]),
          `${indent}}`,
        ];
      case 'if': {
        const head = `${indent}if (${statement.test.text})`;
        const [yes, no] = [nested(statement.body), nested(statement.otherwise)];
        if (no.length === 0 && yes.length === 1 && neverEnds(statement.body))
          return [`${head} ${yes[0].trim()}`];
        const rest = no.length > 0 ? [`${indent}} else {`, ...no] : [];
        return [`${head} {`, ...yes, ...rest, `${indent}}`];
      }
    }
  });
}

/**
 * The conditions of `if:`.
 *
 *     either  = both { "or" both }
 *     both    = single { "and" single }
 *     single  = "not" single | "(" either ")" | "has" "(" FACT ")" | value [ COMPARISON value ]
 *     value   = $PARAMETER | number | word | "text" | 'text'
 */
import { InputError, type Location } from '@cosyra/ir';
import type { Fact } from '../contract';
import { sameJson } from '../data';
import { parseValue } from '../options';

export interface Condition {
  /** As it was written. */
  text: string;
  /** The values of the parameters in it, which are fixed for the run. */
  values: unknown[];
  /** The facts that it asks about. */
  facts: Fact[];
  holds(facts: ReadonlySet<Fact>): boolean;
}

type Test = Condition['holds'];

const TOKEN = /"[^"]*"|'[^']*'|[=!<>]=|[()<>]|[^\s()<>=!"']+|\S/g;

const COMPARISONS = new Map<string, (one: number, other: number) => boolean>([
  ['in', (one, list: unknown) => Array.isArray(list) && list.some((item) => sameJson(item, one))],
  ['==', sameJson],
  ['!=', (one, other) => !sameJson(one, other)],
  ['<', (one, other) => one < other],
  ['<=', (one, other) => one <= other],
  ['>', (one, other) => one > other],
  ['>=', (one, other) => one >= other],
]);

export function parseCondition(
  text: string,
  location: Location,
  valueOf: (parameter: string) => unknown,
): Condition {
  const tokens: string[] = text.match(TOKEN) ?? [];
  const values: unknown[] = [];
  const facts: Fact[] = [];

  function refuse(expected: string): never {
    const found = tokens.length > 0 ? `"${tokens[0]}"` : 'its end';
    throw new InputError(`in the condition "${text}": expected ${expected} at ${found}`, location);
  }
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() === token;
  const expect = (token: string): boolean => accept(token) || refuse(`"${token}"`);

  function word(what: string): string {
    if (!/^([^()<>=!"']|["'].)/.test(tokens[0] ?? '')) refuse(what);
    return tokens.shift() as string;
  }

  function value(): unknown {
    const token = word('a value');
    if (/^["']/.test(token)) return token.slice(1, -1);
    if (!token.startsWith('$')) return parseValue(token, {});
    values.push(valueOf(token.slice(1)));
    return values.at(-1);
  }

  function comparison(): boolean {
    if (!/^(\$|true$|false$)/.test(tokens[0] ?? '') && !COMPARISONS.has(tokens[1])) {
      refuse('a $parameter, a comparison or has(VIEW)');
    }
    const left = value();
    const compare = COMPARISONS.get(tokens[0]);
    if (!compare) return Array.isArray(left) ? left.length > 0 : Boolean(left);
    tokens.shift();
    return compare(left as number, value() as number);
  }

  function single(): Test {
    if (accept('not')) {
      const inner = single();
      return (present) => !inner(present);
    }
    if (accept('(')) {
      const inner = either();
      expect(')');
      return inner;
    }
    if (accept('has')) {
      expect('(');
      const fact = word('a view or a property');
      expect(')');
      facts.push(fact);
      return (present) => present.has(fact);
    }
    const result = comparison();
    return () => result;
  }

  function chain(operator: string, operand: () => Test, combine: 'every' | 'some'): Test {
    const tests = [operand()];
    while (accept(operator)) tests.push(operand());
    return (present) => tests[combine]((test) => test(present));
  }
  const either = (): Test => chain('or', () => chain('and', single, 'every'), 'some');

  const holds = either();
  if (tokens.length > 0) refuse('"and" or "or"');
  return { text, values, facts, holds };
}

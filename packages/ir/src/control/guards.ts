/** Guards: terminals, `0` and `1`, joined by `!`, `&` and `|`, in that order of binding, and parentheses. */
import { InputError, type Location } from '../diagnostics';

const TERMINAL = /^[\p{L}_][\p{L}\d_.$]*(\[\d+\])?$/u;
const TOKEN = /[^\s!&|()]+|\S/g;
const DEEPEST = 200;

/** What a guard is worked out in. */
export interface Logic<Value> {
  terminal(name: string): Value;
  not(value: Value): Value;
  all(values: Value[]): Value;
  any(values: Value[]): Value;
}

export type Guard = string | { operator: 'not' | 'all' | 'any'; operands: Guard[] };

export function isTerminalName(name: string): boolean {
  return TERMINAL.test(name);
}

export function parseGuard(text: string, location?: Location): Guard {
  const tokens = (text.match(TOKEN) ?? []).reverse();
  const fail = (wanted: string): never => {
    throw new InputError(
      `the guard '${text}' needs ${wanted} ${tokens.length > 0 ? `before '${tokens.at(-1)}'` : 'at its end'}`,
      location,
    );
  };
  const takes = (token: string): boolean => tokens.at(-1) === token && tokens.pop() === token;
  const joined = (sign: string, operator: 'all' | 'any', part: () => Guard): Guard => {
    const operands = [part()];
    while (takes(sign)) operands.push(part());
    return operands.length === 1 ? operands[0] : { operator, operands };
  };
  const sum = (depth: number): Guard =>
    joined('|', 'any', () => joined('&', 'all', () => factor(depth)));
  const factor = (depth: number): Guard => {
    if (depth > DEEPEST) fail('less nesting');
    if (takes('!')) return { operator: 'not', operands: [factor(depth + 1)] };
    if (takes('1')) return { operator: 'all', operands: [] };
    if (takes('0')) return { operator: 'any', operands: [] };
    if (!takes('('))
      return isTerminalName(tokens.at(-1) ?? '') ? tokens.pop()! : fail('a terminal');
    const inner = sum(depth + 1);
    return takes(')') ? inner : fail("')'");
  };
  const guard = sum(0);
  return tokens.length === 0 ? guard : fail("'&' or '|'");
}

export function evaluateGuard<Value>(guard: Guard, logic: Logic<Value>): Value {
  if (typeof guard === 'string') return logic.terminal(guard);
  const values = guard.operands.map((operand) => evaluateGuard(operand, logic));
  return guard.operator === 'not' ? logic.not(values[0]) : logic[guard.operator](values);
}

export function terminalsIn(guard: Guard): string[] {
  return typeof guard === 'string' ? [guard] : guard.operands.flatMap(terminalsIn);
}

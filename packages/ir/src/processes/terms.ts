/** Builds and takes apart the expressions of `processes`. */
import { literal } from '../hardware/build';
import { COMPARISONS, isOneOf, type Operator } from '../operators';
import type { Term } from './model';

/** Bits of a variable, a port or a word. */
export interface Place {
  name: string;
  index?: Term;
  low: number;
  width: number;
}

export function placeOf(term: Term): Place | undefined {
  const { width } = term;
  if (term.kind === 'signal') return { name: term.name, low: 0, width };
  if (term.kind === 'word') return { name: term.name, index: term.operands[0], low: 0, width };
  const whole =
    term.kind === 'apply' && term.operator === 'slice' ? placeOf(term.operands[0]) : undefined;
  return whole && term.kind === 'apply'
    ? { ...whole, low: whole.low + term.low!, width }
    : undefined;
}

/** For the operators whose width follows from their operands. */
export function operate(operator: Operator, ...operands: Term[]): Term {
  const widths = operands.map(({ width }) => width);
  const width =
    operator === 'concat'
      ? widths.reduce((sum, part) => sum + part)
      : widths[operator === 'select' ? 1 : 0];
  return { kind: 'apply', width: isOneOf(COMPARISONS, operator) ? 1 : width, operator, operands };
}

export function sliceTerm(term: Term, low: number, width: number): Term {
  if (width === term.width) return term;
  if (term.kind === 'literal') return literal(width, BigInt(term.value) >> BigInt(low));
  if (term.kind === 'apply' && term.operator === 'slice')
    return sliceTerm(term.operands[0], low + term.low!, width);
  return { kind: 'apply', width, operator: 'slice', operands: [term], low };
}

/** Truncates or extends. */
export function resizeTerm(term: Term, width: number, extension: 'zext' | 'sext' = 'zext'): Term {
  if (width <= term.width) return sliceTerm(term, 0, width);
  if (term.kind !== 'literal')
    return { kind: 'apply', width, operator: extension, operands: [term] };
  return literal(
    width,
    extension === 'sext' ? BigInt.asIntN(term.width, BigInt(term.value)) : term.value,
  );
}

/** A term and all within it. */
export function subtermsOf(term: Term): Term[] {
  const found = [term];
  for (const each of found) if ('operands' in each) found.push(...each.operands);
  return found;
}

/** The variables, ports, arrays and channels that a term mentions. */
export function namesIn(term: Term): string[] {
  return subtermsOf(term).flatMap((each) =>
    each.kind === 'apply' || each.kind === 'literal' ? [] : each.name,
  );
}

/** Rebuilds a term from the leaves up. */
export function mapTerm(term: Term, map: (term: Term) => Term): Term {
  return map(
    'operands' in term
      ? { ...term, operands: term.operands.map((operand) => mapTerm(operand, map)) }
      : term,
  );
}

const QUICK: Operator[] = [
  'and',
  'or',
  'xor',
  'not',
  'eq',
  'ne',
  'select',
  'zext',
  'sext',
  'slice',
  'concat',
];

/** Whether a term may be connected. No scheduler sees a connection, so it must be plain logic. */
export function isConnectable(term: Term): boolean {
  return subtermsOf(term).every((each) =>
    each.kind === 'apply' ? QUICK.includes(each.operator) : each.kind !== 'word',
  );
}

/** Builds terms, and folds what is known. Terms without bits stand for null arrays, and never reach the view. */
import { allOnes, evaluate, literal, operate, type Operator, type Term } from '@cosyra/ir';

export const [NO, YES]: Term[] = [literal(1, 0), literal(1, 1)];

export function knownBits(term: Term): bigint | undefined {
  return term.kind === 'literal' ? BigInt(term.value) : undefined;
}

export function fold(operator: Operator, ...operands: Term[]): Term {
  const term = operate(operator, ...operands);
  const { width } = term;
  const known = operands.map(knownBits);
  if (known.every((bits) => bits !== undefined))
    return literal(
      width,
      evaluate({ operator, width, operandWidths: operands.map((operand) => operand.width) }, known),
    );
  if (operator === 'select') return known[0] === undefined ? term : operands[known[0] ? 1 : 2];
  const [first] = operands;
  if (operator === 'not' && first.kind === 'apply' && first.operator === 'not')
    return first.operands[0];
  const at = known[1] === undefined ? 0 : 1;
  const [bits, other] = [known[at], operands[1 - at]];
  if (bits === undefined) return term;
  if (operator === 'and' || operator === 'or') {
    const [absorbing, neutral] = operator === 'and' ? [0n, allOnes(width)] : [allOnes(width), 0n];
    return bits === absorbing ? operands[at] : bits === neutral ? other : term;
  }
  if ((operator === 'eq' || operator === 'ne') && other.width === 1)
    return (bits === 1n) === (operator === 'eq') ? other : not(other);
  const keepsOther = ['add', 'xor', ...(at === 1 ? ['sub', 'shl', 'lshr', 'ashr'] : [])];
  return bits === 0n && keepsOther.includes(operator) ? other : term;
}

export const not = (term: Term): Term => fold('not', term);

/** As a balanced tree. */
export function reduce(operator: Operator, terms: Term[], empty: Term): Term {
  if (terms.length <= 1) return terms[0] ?? empty;
  const half = terms.length >> 1;
  return fold(
    operator,
    reduce(operator, terms.slice(0, half), empty),
    reduce(operator, terms.slice(half), empty),
  );
}

export const all = (terms: Term[]): Term => reduce('and', terms, YES);
export const any = (terms: Term[]): Term => reduce('or', terms, NO);

export function slice(term: Term, low: number, width: number): Term {
  if (width === term.width) return term;
  if (width === 0) return literal(0, 0);
  if (term.kind === 'literal') return literal(width, BigInt(term.value) >> BigInt(low));
  if (term.kind === 'apply' && term.operator === 'slice')
    return slice(term.operands[0], low + term.low!, width);
  if (term.kind !== 'apply' || term.operator !== 'concat')
    return { kind: 'apply', width, operator: 'slice', operands: [term], low };
  let bottom = term.width;
  return join(
    term.operands.map((part) => {
      bottom -= part.width;
      const from = Math.max(low, bottom);
      return slice(
        part,
        from - bottom,
        Math.max(0, Math.min(low + width, bottom + part.width) - from),
      );
    }),
  );
}

/** The first part on top. */
export function join(terms: Term[]): Term {
  const parts = terms.filter(({ width }) => width > 0);
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  if (parts.length === 1) return parts[0];
  if (parts.some(({ kind }) => kind !== 'literal'))
    return { kind: 'apply', width, operator: 'concat', operands: parts };
  return literal(
    width,
    parts.reduce((high, part) => (high << BigInt(part.width)) | knownBits(part)!, 0n),
  );
}

export function resize(term: Term, width: number, isSigned = false): Term {
  if (width <= term.width) return slice(term, 0, width);
  const bits = knownBits(term);
  if (bits !== undefined) return literal(width, isSigned ? BigInt.asIntN(term.width, bits) : bits);
  return { kind: 'apply', width, operator: isSigned ? 'sext' : 'zext', operands: [term] };
}

export function insert(whole: Term, low: number, part: Term): Term {
  const high = low + part.width;
  return join([slice(whole, high, whole.width - high), part, slice(whole, 0, low)]);
}

/** Replaces the names for which `lookUp` has a term, and folds again. */
export function substitute(term: Term, lookUp: (name: string) => Term | undefined): Term {
  if (term.kind === 'signal') return lookUp(term.name) ?? term;
  if (!('operands' in term)) return term;
  const operands = term.operands.map((operand) => substitute(operand, lookUp));
  if (term.kind === 'word') return { ...term, operands };
  const { operator, width, low } = term;
  if (operator === 'slice') return slice(operands[0], low!, width);
  if (operator === 'zext' || operator === 'sext')
    return resize(operands[0], width, operator === 'sext');
  return operator === 'concat' ? join(operands) : fold(operator, ...operands);
}

export interface Span {
  low: number;
  width: number;
}

export const maskOf = ({ low, width }: Span): bigint => allOnes(width) << BigInt(low);

/** The runs of ones in a mask, from the lowest up. */
export function spansOf(mask: bigint): Span[] {
  const digits = [...mask.toString(2)].reverse().join('');
  return [...digits.matchAll(/1+/g)].map((run) => ({ low: run.index, width: run[0].length }));
}

/** Types. Each is one vector of bits, and a struct's first member has the lowest. */
import { adviseName } from '@cosyra/ir/portable';
import { fail, type Spot } from '../findings';
import type { Expression, TypeSyntax } from './syntax';

export const WIDEST = 4096;
const MOST_WORDS = 1 << 20;

export interface Type {
  width: number;
  /** The number by which the source knows its lowest bit. */
  base: number;
  isSigned: boolean;
  members?: Map<string, { type: Type; low: number; count?: number }>;
}

export const vector = (width: number, isSigned = false): Type => ({ width, base: 0, isSigned });
export const BIT = vector(1);

export type Evaluate = (expression: Expression) => bigint;

export function checkWidth(width: number, spot: Spot): number {
  return width <= WIDEST ? width : fail(`this has over ${WIDEST} bits`, spot);
}

export function countOf(expression: Expression, evaluate: Evaluate): number {
  const count = Number(evaluate(expression));
  if (count >= 1 && count <= MOST_WORDS) return count;
  return fail(`a count must be from 1 to ${MOST_WORDS}`, expression.spot);
}

export function resolveType(
  syntax: TypeSyntax,
  named: Map<string, Type>,
  evaluate: Evaluate,
): Type {
  const { kind, spot } = syntax;
  if (kind === 'named') {
    const { name } = syntax;
    const known = ['boolean', ...named.keys()];
    return named.get(name) ?? fail(`there is no type '${name}'; ${adviseName(name, known)}`, spot);
  }
  if (kind === 'boolean') {
    const [first = 0, last = 0] = syntax.bounds.map((bound) => Number(evaluate(bound)));
    const width = checkWidth(Math.abs(last - first) + 1, spot);
    return { width, base: Math.min(first, last), isSigned: syntax.isSigned };
  }
  const members: Type['members'] = new Map();
  let low = 0;
  for (const member of syntax.members) {
    if (members.has(member.name)) fail(`there is already a member '${member.name}'`, member.spot);
    const type = resolveType(member.type!, named, evaluate);
    const count = member.count && countOf(member.count, evaluate);
    members.set(member.name, { type, low, count });
    low = checkWidth(low + type.width * (count ?? 1), spot);
  }
  return { ...vector(low), members };
}

/** The expressions of processes as operations. */
import { constant } from '@cosyra/ir';
import type { Memory, Operand, Term } from '@cosyra/ir';
import type { Routine } from './routine';

export interface Readings {
  signal(name: string): Operand;
  array(name: string): Memory;
}

export function evaluate(routine: Routine, term: Term, readings: Readings): Operand {
  if (term.kind === 'literal') return constant(term.width, BigInt(term.value));
  if (!('operands' in term)) return readings.signal(term.name);
  const operands = term.operands.map((operand) => evaluate(routine, operand, readings));
  if (term.kind === 'word') return routine.load(readings.array(term.name), operands[0]);
  return routine.code.compute(term.operator, term.width, operands, term.low);
}

/** Reads each name once. */
export function remembering(read: (name: string) => Operand): (name: string) => Operand {
  const known = new Map<string, Operand>();
  return (name) => known.get(name) ?? known.set(name, read(name)).get(name)!;
}

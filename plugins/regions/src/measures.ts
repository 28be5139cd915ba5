/** The static measures by which Eles, Peng and Doboli weigh a process. */
import { DIVISIONS, isOneOf, stepsIn, sumOf } from '@cosyra/ir';
import type { NodeMeasures, ProcessMachine, Term } from '@cosyra/ir';
import { isOperation, termsOfStep } from './profile';

export interface LeaningOptions {
  /** The weight of each kind of operation that suits software. */
  leaning: { division: number; indexing: number };
}

/** Operations are operators and accesses to arrays. A chain runs through variables, once over the body. */
export function measureMachine(
  { body }: ProcessMachine,
  load: number,
  { leaning }: LeaningOptions,
): NodeMeasures {
  const kinds: string[] = [];
  const depths = new Map<string, number>();
  const depthOf = (term: Term): number => {
    if (isOperation(term)) kinds.push(term.kind === 'apply' ? term.operator : 'load');
    const operands = 'operands' in term ? term.operands.map(depthOf) : [];
    const stored =
      term.kind === 'apply' || term.kind === 'literal' ? 0 : (depths.get(term.name) ?? 0);
    return Math.max(stored, ...operands) + Number(isOperation(term));
  };
  let longest = 0;
  for (const step of stepsIn(body)) {
    let depth = Math.max(0, ...termsOfStep(step).map(depthOf));
    if (step.kind === 'set' && step.place.index) {
      kinds.push('store');
      depth++;
    }
    if (step.kind === 'set') depths.set(step.place.name, depth);
    longest = Math.max(longest, depth);
  }
  const weigh = (kind: string): number => {
    if (isOneOf(DIVISIONS, kind)) return leaning.division;
    return kind === 'load' || kind === 'store' ? leaning.indexing : 0;
  };
  const count = kinds.length;
  return {
    load,
    uniformity: count && count / new Set(kinds).size,
    parallelism: count && count / longest,
    softwareLeaning: count && sumOf(kinds, weigh) / count,
  };
}

/** The IR's operators on vectors of BDDs, the lowest bit first. */
import { DIVISIONS, isOneOf, type Operator } from '@cosyra/ir';
import { FALSE, TRUE, type Bdd, type BddManager } from '@cosyra/solvers';
import { Words } from '@cosyra/transform';

export { constantWord as bitsOfValue } from '@cosyra/transform';

export function valueOfBits(bits: readonly Bdd[]): bigint | undefined {
  if (bits.some((bit) => bit !== TRUE && bit !== FALSE)) return undefined;
  return bits.reduceRight((value, bit) => 2n * value + BigInt(bit === TRUE), 0n);
}

export function equal(manager: BddManager, left: Bdd[], right: Bdd[]): Bdd {
  return new Words(manager).equal(left, right);
}

export function choose(manager: BddManager, test: Bdd, yes: Bdd[], no: Bdd[]): Bdd[] {
  return new Words(manager).select(test, yes, no);
}

/** Nothing for a product or a quotient, whose diagrams explode. */
export function blast(
  manager: BddManager,
  shape: { operator: Operator; width: number; low?: number },
  operands: Bdd[][],
): Bdd[] | undefined {
  if (shape.operator === 'mul' || isOneOf(DIVISIONS, shape.operator)) return undefined;
  return new Words(manager).apply(shape, operands);
}

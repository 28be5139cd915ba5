/** The IR's operators on vectors of BDDs, the lowest bit first. */
import type { Operator } from '@cosyra/ir';
import { FALSE, TRUE, type Bdd, type BddManager } from '@cosyra/solvers';

export function bitsOfValue(value: bigint | number | string, width: number): Bdd[] {
  return Array.from({ length: width }, (_, at) =>
    (BigInt(value) >> BigInt(at)) & 1n ? TRUE : FALSE,
  );
}

export function valueOfBits(bits: readonly Bdd[]): bigint | undefined {
  if (bits.some((bit) => bit !== TRUE && bit !== FALSE)) return undefined;
  return bits.reduceRight((value, bit) => 2n * value + BigInt(bit === TRUE), 0n);
}

export function equal(manager: BddManager, left: readonly Bdd[], right: readonly Bdd[]): Bdd {
  return manager.all(left.map((bit, at) => manager.iff(bit, right[at])));
}

export function choose(
  manager: BddManager,
  test: Bdd,
  yes: readonly Bdd[],
  no: readonly Bdd[],
): Bdd[] {
  return yes.map((bit, at) => manager.ite(test, bit, no[at]));
}

/** Nothing for a product or a quotient, whose diagrams explode. */
export function blast(
  manager: BddManager,
  { operator, width, low = 0 }: { operator: Operator; width: number; low?: number },
  operands: Bdd[][],
): Bdd[] | undefined {
  const [left, right] = operands;
  const inverted = (bits: Bdd[]): Bdd[] => bits.map((bit) => manager.not(bit));
  const biased = (bits: Bdd[]): Bdd[] => bits.with(-1, manager.not(bits.at(-1)!));
  const extended = (filler: Bdd): Bdd[] =>
    Array.from({ length: width }, (_, at) => left[at] ?? filler);
  switch (operator) {
    case 'and':
    case 'or':
    case 'xor':
      return left.map((bit, at) => manager[operator](bit, right[at]));
    case 'not':
      return inverted(left);
    case 'select':
      return choose(manager, left[0], right, operands[2]);
    case 'add':
      return sum(manager, left, right, FALSE).slice(0, width);
    case 'sub':
      return sum(manager, left, inverted(right), TRUE).slice(0, width);
    case 'eq':
      return [equal(manager, left, right)];
    case 'ne':
      return [manager.not(equal(manager, left, right))];
    case 'ult':
    case 'ule':
      return sum(manager, right, inverted(left), operator === 'ule' ? TRUE : FALSE).slice(-1);
    case 'slt':
    case 'sle':
      return sum(
        manager,
        biased(right),
        inverted(biased(left)),
        operator === 'sle' ? TRUE : FALSE,
      ).slice(-1);
    case 'shl':
      return shifted(manager, left.toReversed(), right, FALSE).reverse();
    case 'lshr':
    case 'ashr':
      return shifted(manager, left, right, operator === 'ashr' ? left.at(-1)! : FALSE);
    case 'zext':
      return extended(FALSE);
    case 'sext':
      return extended(left.at(-1)!);
    case 'slice':
      return left.slice(low, low + width);
    case 'concat':
      return operands.toReversed().flat();
    default:
      return undefined;
  }
}

/** With the carry on top. */
function sum(manager: BddManager, left: Bdd[], right: Bdd[], carry: Bdd): Bdd[] {
  const bits = left.map((bit, at) => {
    const differ = manager.xor(bit, right[at]);
    const result = manager.xor(differ, carry);
    carry = manager.ite(differ, carry, bit);
    return result;
  });
  return [...bits, carry];
}

function shifted(manager: BddManager, value: Bdd[], amount: Bdd[], filler: Bdd): Bdd[] {
  return amount.reduce(
    (bits, test, stage) =>
      choose(
        manager,
        test,
        bits.map((_, at) => bits[at + 2 ** stage] ?? filler),
        bits,
      ),
    value,
  );
}

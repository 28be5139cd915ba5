/**
 * Shannon's expansion of bitwise logic about its latest operand. What the logic gives for a 0 and
 * for a 1 does not wait for that operand, which then only chooses between the two.
 */
import {
  allOnes,
  constant,
  constantValue,
  inputsOf,
  isConstant,
  isOneOf,
  sameOperand,
} from '@cosyra/ir';
import type { Block, Builder, Operand, Operation, ValueId } from '@cosyra/ir';

/** Operations in which each bit depends on the same bit of the operands; each comes after those that it reads. */
export interface Cone {
  operations: Operation[];
  leaves: ValueId[];
}

/** The expansion builds a cone twice, so it must be small. */
const MOST_OPERATIONS = 64;

function isBitwise({ opcode, width }: Operation): boolean {
  return width > 1 && isOneOf(['and', 'or', 'xor', 'not', 'select'], opcode);
}

/** A selection's condition is not bitwise, and stays as it is. */
function dataOf({ opcode, operands }: Operation): Operand[] {
  return opcode === 'select' ? operands.slice(1) : operands;
}

/** By the id of the root, which is bitwise and feeds something that is not. */
export function findCones({ label, phis, operations }: Block): Map<ValueId, Cone> {
  const positions = new Map<Operand, number>(
    operations.flatMap((operation, at) => (isBitwise(operation) ? [[operation.id, at]] : [])),
  );
  const roots = new Set([
    ...operations.filter((operation) => !isBitwise(operation)).flatMap(inputsOf),
    ...phis.map(({ incoming }) => incoming[label]),
  ]);
  const cones = new Map<ValueId, Cone>();
  for (const root of roots) {
    if (isConstant(root) || !positions.has(root)) continue;
    const [inner, leaves] = [new Set([positions.get(root)!]), new Set<ValueId>()];
    for (const at of inner) {
      if (inner.size > MOST_OPERATIONS) break;
      for (const input of dataOf(operations[at])) {
        if (positions.has(input) && !roots.has(input)) inner.add(positions.get(input)!);
        else if (!isConstant(input)) leaves.add(input);
      }
    }
    if (inner.size < 3 || inner.size > MOST_OPERATIONS || leaves.size === 0) continue;
    const ordered = [...inner].sort((left, right) => left - right).map((at) => operations[at]);
    cones.set(root, { operations: ordered, leaves: [...leaves] });
  }
  return cones;
}

export function expand(builder: Builder, cone: Cone, late: ValueId): Operand {
  const width = builder.widthOf(late);
  const [forZero, forOne] = [0n, allOnes(width)].map((bits) =>
    cofactor(builder, cone, late, constant(width, bits)),
  );
  return builder.binary(
    'or',
    builder.binary('and', late, forOne),
    builder.binary('and', builder.not(late), forZero),
  );
}

function cofactor(builder: Builder, { operations }: Cone, leaf: ValueId, value: Operand): Operand {
  const changed = new Map<Operand, Operand>([[leaf, value]]);
  for (const operation of operations) {
    if (dataOf(operation).some((input) => changed.has(input)))
      changed.set(
        operation.id,
        fold(
          builder,
          operation,
          operation.operands.map((input) => changed.get(input) ?? input),
        ),
      );
  }
  return changed.get(operations.at(-1)!.id)!;
}

function fold(
  builder: Builder,
  { opcode, width }: Operation,
  [first, second, third]: Operand[],
): Operand {
  if (opcode === 'select')
    return sameOperand(second, third) ? second : builder.select(first, second, third);
  if (!isOneOf(['and', 'or', 'xor'], opcode)) return builder.not(first);
  const [known, other] = isConstant(first) ? [first, second] : [second, first];
  if (constantValue(known) === 0n) return opcode === 'and' ? known : other;
  if (constantValue(known) !== allOnes(width)) return builder.binary(opcode, first, second);
  return opcode === 'xor' ? builder.not(other) : opcode === 'or' ? known : other;
}

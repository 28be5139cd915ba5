/** Uses the ranges of values: settles tests, drops needless signs and masks, and narrows divisions. */
import {
  allOnes,
  Builder,
  constant,
  constantValue,
  DIVISIONS,
  isConstant,
  isOneOf,
  mapUses,
} from '@cosyra/ir';
import type { Computation, Operand, Operator } from '@cosyra/ir';
import { boundsOf, neededBits, onlyMember, rewriteComputations, trimmed } from '@cosyra/transform';
import type { Analysis, Range } from '@cosyra/transform';

/** Returns how many uses and operations it changed. */
export function propagateRanges({ structure: { func, values }, ranges }: Analysis): number {
  // All is looked up first, since a range is worked out from the operations as they were.
  const inputs = new Map(
    func.blocks.flatMap(({ label, operations }) =>
      operations
        .filter(({ opcode }) => isOneOf([...DIVISIONS, 'and', 'sext'], opcode))
        .map(
          (operation) =>
            [operation, operation.operands.map((each) => ranges.at(each, label))] as const,
        ),
    ),
  );
  const settled: (Operand | undefined)[] = [];
  for (const block of func.blocks) {
    mapUses(block, (operand, place) => {
      const range = isConstant(operand) ? undefined : ranges.at(operand, place);
      const value = range && onlyMember(range.width === 1 ? range : ranges.of(operand));
      settled.push(value === undefined ? undefined : constant(range!.width, value));
      return operand;
    });
  }
  let next = 0;
  for (const block of func.blocks) mapUses(block, (operand) => settled[next++] ?? operand);
  const builder = new Builder(values);
  return (
    settled.filter(Boolean).length +
    rewriteComputations(func, builder, (operation) =>
      inputs.has(operation) ? cheapen(builder, operation, inputs.get(operation)!) : undefined,
    )
  );
}

const isNatural = (range: Range): boolean => boundsOf(range, true).low >= 0n;

function cheapen(builder: Builder, operation: Computation, inputs: Range[]): Operand | undefined {
  const { opcode, width, operands } = operation;
  if (opcode === 'sext')
    return isNatural(inputs[0]) ? builder.resize(operands[0], width) : undefined;
  if (opcode !== 'and') return division(builder, operation, inputs);
  const used = allOnes(neededBits(inputs[0], false));
  return ((constantValue(operands[1]) ?? 0n) & used) === used ? operands[0] : undefined;
}

function division(
  builder: Builder,
  { opcode, width, operands }: Computation,
  inputs: Range[],
): Operand | undefined {
  const signed = opcode.startsWith('s') && !inputs.every(isNatural);
  const [dividend, divisor] = inputs.map((range) => boundsOf(range, false));
  if (!signed && dividend.high < divisor.low)
    return opcode.endsWith('rem') ? operands[0] : constant(width, 0);
  const narrow = operands.map((operand, at) => trimmed(builder, operand, inputs[at]));
  return builder.compute((signed ? opcode : opcode.replace(/^s/, 'u')) as Operator, width, narrow);
}

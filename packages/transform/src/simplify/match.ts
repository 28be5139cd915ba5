/** What the rules look for. */
import { constant, evaluate, isConstant } from '@cosyra/ir';
import type { Builder, Computation, Operand, Operator } from '@cosyra/ir';

export type Extension = 'zext' | 'sext';

/** The computation that yields an operand, if it is one of the given kinds. */
export function madeBy(
  builder: Builder,
  operand: Operand,
  ...operators: Operator[]
): Computation | undefined {
  const definition = builder.values.definitionOf(operand);
  return definition && (operators as string[]).includes(definition.opcode)
    ? (definition as Computation)
    : undefined;
}

/** The exponent, if the value is a power of two. */
export function exponentOf(value: bigint): number | undefined {
  return value > 0n && (value & (value - 1n)) === 0n ? value.toString(2).length - 1 : undefined;
}

/**
 * Two narrower operands of one width that give these when extended alike. At least one must be an
 * extension already, and the other may be a constant that fits.
 */
export function narrowPair(
  builder: Builder,
  operands: Operand[],
): { extension: Extension; operands: Operand[] } | undefined {
  const extensions = operands
    .filter((operand) => !isConstant(operand))
    .map((operand) => madeBy(builder, operand, 'zext', 'sext'));
  const extension = extensions[0]?.opcode as Extension | undefined;
  if (!extension || extensions.some((other) => other?.opcode !== extension)) return undefined;
  const width = Math.max(...extensions.map((one) => builder.widthOf(one!.operands[0])));
  const fits = (operand: Operand): boolean => {
    if (!isConstant(operand)) return true;
    const narrow = BigInt(constant(width, BigInt(operand.value)).value);
    return (
      evaluate({ operator: extension, width: operand.width, operandWidths: [width] }, [narrow]) ===
      BigInt(operand.value)
    );
  };
  return operands.every(fits)
    ? { extension, operands: operands.map((operand) => builder.slice(operand, 0, width)) }
    : undefined;
}

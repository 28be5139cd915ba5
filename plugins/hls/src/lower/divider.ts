/** Restoring division, only as wide as the operands' significant bits. */
import { constant } from '@cosyra/ir';
import type { Builder, Computation, Operand } from '@cosyra/ir';
import { significanceOf } from '../timing/significance';

export interface Divided {
  quotient: Operand;
  remainder: Operand;
}

/**
 * The operands may differ in width. The quotient is as wide as the dividend, and all ones after a
 * division by zero. The remainder is as wide as the divisor, or wider.
 */
export type UnsignedDivider = (dividend: Operand, divisor: Operand) => Divided;

/** Any division, from one of magnitudes. */
export function divide(
  builder: Builder,
  { opcode, width, operands }: Computation,
  divider: UnsignedDivider,
): Operand {
  const isSigned = opcode.startsWith('s');
  const negateIf = (condition: Operand, value: Operand): Operand =>
    builder.select(condition, builder.negate(value), value);
  const signs = operands.map((operand) => (isSigned ? builder.signBit(operand) : constant(1, 0)));
  const [dividend, divisor] = operands.map((operand, at) => {
    const { bits, extension } = significanceOf(operand, builder.values);
    if (extension === 'zext' && bits < width) return builder.slice(operand, 0, bits);
    return isSigned ? negateIf(signs[at], builder.slice(operand, 0, bits)) : operand;
  });
  const { quotient, remainder } = divider(dividend, divisor);
  const unlessByZero = (result: Operand, isWhole: boolean, byZero: Operand): Operand =>
    isWhole
      ? builder.resize(result, width)
      : builder.select(builder.binary('eq', divisor, 0), byZero, builder.resize(result, width));
  if (opcode.endsWith('rem'))
    return negateIf(
      signs[0],
      unlessByZero(
        remainder,
        builder.widthOf(remainder) >= builder.widthOf(dividend),
        builder.resize(dividend, width),
      ),
    );
  return negateIf(
    builder.binary('xor', signs[0], signs[1]),
    unlessByZero(quotient, builder.widthOf(quotient) === width, constant(width, -1)),
  );
}

/** One step for each bit, so that a pipeline can hold it. After `n` steps the remainder has `n` bits. */
export function unrolledDivider(builder: Builder, dividend: Operand, divisor: Operand): Divided {
  const [width, divisorWidth] = [dividend, divisor].map((operand) => builder.widthOf(operand));
  const quotient: Operand[] = [];
  let remainder: Operand | undefined;
  for (let bits = 1; bits <= width; bits++) {
    const next = builder.slice(dividend, width - bits, 1);
    const shifted = remainder === undefined ? next : builder.concat([remainder, next]);
    const used = Math.min(bits, divisorWidth);
    const isSmall =
      used < divisorWidth
        ? builder.binary('eq', builder.slice(divisor, used, divisorWidth - used), 0)
        : undefined;
    const step = subtractIfPossible(builder, shifted, builder.slice(divisor, 0, used), isSmall);
    quotient.push(step.quotient);
    remainder = builder.slice(step.remainder, 0, used);
  }
  return { quotient: builder.concat(quotient), remainder: remainder! };
}

export function subtractIfPossible(
  builder: Builder,
  value: Operand,
  divisor: Operand,
  allowed?: Operand,
): Divided {
  const width = builder.widthOf(value);
  const difference = builder.binary(
    'sub',
    builder.resize(value, width + 1),
    builder.resize(divisor, width + 1),
  );
  const fits = builder.not(builder.signBit(difference));
  const quotient = allowed === undefined ? fits : builder.binary('and', fits, allowed);
  return {
    quotient,
    remainder: builder.select(quotient, builder.slice(difference, 0, width), value),
  };
}

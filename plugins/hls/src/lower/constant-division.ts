/** Granlund and Montgomery, "Division by Invariant Integers using Multiplication". */
import { bitLength, constant, type Builder, type Computation, type Operand } from '@cosyra/ir';
import { significanceOf } from '../timing/significance';
import { multiplyBy } from './constant-product';

/** `bits` is the divisor, which is not zero. */
export function divideByConstant(
  builder: Builder,
  { opcode, width, operands: [dividend] }: Computation,
  bits: bigint,
): Operand {
  const isSigned = opcode.startsWith('s');
  const divisor = isSigned ? BigInt.asIntN(width, bits) : bits;
  const magnitude = divisor < 0n ? -divisor : divisor;
  const quotient = quotientOf(builder, dividend, magnitude, isSigned);
  if (opcode.endsWith('rem'))
    return builder.binary('sub', dividend, multiplyBy(builder, quotient, magnitude));
  return divisor < 0n ? builder.negate(quotient) : quotient;
}

function quotientOf(
  builder: Builder,
  dividend: Operand,
  divisor: bigint,
  isSigned: boolean,
): Operand {
  if (divisor === 1n) return dividend;
  const width = builder.widthOf(dividend);
  const { bits, extension } = significanceOf(dividend, builder.values);
  const isNarrow = bits < width;
  if (isNarrow && extension === 'zext')
    return builder.resize(
      unsignedQuotient(builder, builder.slice(dividend, 0, bits), divisor),
      width,
    );
  if (!isSigned) return unsignedQuotient(builder, dividend, divisor);
  if (isPowerOfTwo(divisor)) {
    // A shift rounds down, so a negative dividend is first moved up to round towards zero.
    const shift = bitLength(divisor) - 1;
    const bias = builder.resize(builder.resize(builder.signBit(dividend), shift, 'sext'), width);
    return builder.binary('ashr', builder.binary('add', dividend, bias), shift);
  }
  const floor = scaledDown(builder, builder.slice(dividend, 0, bits), divisor, 'sext');
  return builder.binary(
    'add',
    builder.resize(floor, width, 'sext'),
    builder.resize(builder.signBit(dividend), width),
  );
}

function unsignedQuotient(builder: Builder, dividend: Operand, divisor: bigint): Operand {
  const width = builder.widthOf(dividend);
  if (bitLength(divisor) > width) return constant(width, 0);
  if (isPowerOfTwo(divisor)) return builder.binary('lshr', dividend, bitLength(divisor) - 1);
  return builder.resize(scaledDown(builder, dividend, divisor, 'zext'), width);
}

/** Multiplies by a reciprocal that is rounded up, and just precise enough for every dividend. */
function scaledDown(
  builder: Builder,
  dividend: Operand,
  divisor: bigint,
  extension: 'zext' | 'sext',
): Operand {
  const width = builder.widthOf(dividend);
  const magnitudeBits = extension === 'sext' ? width - 1 : width;
  for (let extra = 0; ; extra++) {
    const shift = magnitudeBits + extra;
    const reciprocal = (1n << BigInt(shift)) / divisor + 1n;
    if (reciprocal * divisor - (1n << BigInt(shift)) > 1n << BigInt(extra)) continue;
    const productWidth = Math.max(width + bitLength(reciprocal), shift + 1);
    const product = multiplyBy(
      builder,
      builder.resize(dividend, productWidth, extension),
      reciprocal,
    );
    return builder.slice(product, shift, productWidth - shift);
  }
}

function isPowerOfTwo(value: bigint): boolean {
  return (value & (value - 1n)) === 0n;
}

/** Conversions between floating-point formats, and from and to integers of any width. */
import { constant, indexWidth, type Builder, type Operand } from '@cosyra/ir';
import { any, highBits, leadingZeros } from './circuit';
import { FloatFormat } from './format';

export function convert(builder: Builder, bits: Operand, width: number): Operand {
  const [from, to] = [builder.widthOf(bits), width].map((size) => new FloatFormat(builder, size));
  const number = from.unpack(bits);
  const isWidening = width > from.width;
  // In a narrower format a subnormal number is zero, however its bits stand.
  const { significand, exponent } = isWidening ? from.normalize(number) : number;
  const exponentWidth = Math.max(from.exponentBits, to.exponentBits) + 2;
  const wide = builder.resize(exponent, exponentWidth, isWidening ? 'sext' : 'zext');
  const magnitude = to.round(
    builder.binary('add', wide, to.bias - from.bias),
    significand,
    !isWidening,
  );
  return to.pack({ ...number, nan: to.convertNan(number), magnitude });
}

export function fromInteger(
  builder: Builder,
  value: Operand,
  isSigned: boolean,
  width: number,
): Operand {
  const format = new FloatFormat(builder, width);
  const bits = builder.widthOf(value);
  const sign = isSigned ? builder.signBit(value) : constant(1, 0);
  const absolute = builder.select(sign, builder.negate(value), value);
  const zeros = leadingZeros(builder, absolute);
  const exponentWidth = Math.max(format.exponentBits, indexWidth(bits)) + 2;
  const highest = constant(exponentWidth, format.bias + bits - 1);
  const exponent = builder.binary('sub', highest, builder.resize(zeros, exponentWidth));
  const magnitude = format.round(exponent, builder.binary('shl', absolute, zeros), false);
  return format.pack({ isZero: builder.binary('eq', value, 0), sign, magnitude });
}

/** Truncates. C leaves a result out of range undefined; as on x86, only its first bit is set. */
export function toInteger(
  builder: Builder,
  bits: Operand,
  isSigned: boolean,
  width: number,
): Operand {
  const format = new FloatFormat(builder, builder.widthOf(bits));
  const { sign, exponent, significand, isInfinite, isNan } = format.unpack(bits);
  const exponentWidth = Math.max(format.exponentBits, indexWidth(width)) + 2;
  const highest = constant(exponentWidth, format.bias + width - 1);
  const distance = builder.binary('sub', highest, builder.resize(exponent, exponentWidth));
  const absolute = builder.binary('lshr', highBits(builder, significand, width), distance);
  const isLarge = builder.binary('slt', distance, isSigned ? 1 : 0);
  return builder.select(
    any(builder, isLarge, isInfinite, isNan),
    constant(width, 1n << BigInt(width - 1)),
    builder.select(sign, builder.negate(absolute), absolute),
  );
}

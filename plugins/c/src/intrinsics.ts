/** LLVM's integer intrinsics, which clang emits for `abs` and the `__builtin_` bit functions. */
import { bitLength, constant, type Builder, type Operand } from '@cosyra/ir';

export function bitIntrinsic(
  builder: Builder,
  name: string,
  operands: Operand[],
): Operand | undefined {
  if (operands.length === 0) return undefined;
  const [value, second, amount] = operands;
  const width = builder.widthOf(value);
  /** The least significant first. */
  const parts = (size: number): Operand[] =>
    Array.from({ length: width / size }, (_, index) => builder.slice(value, index * size, size));
  switch (name) {
    case 'abs':
      return builder.select(builder.signBit(value), builder.negate(value), value);
    case 'bswap':
      return builder.concat(parts(8));
    case 'bitreverse':
      return builder.concat(parts(1));
    case 'ctpop': {
      const counts = parts(1).map((bit) => builder.resize(bit, bitLength(BigInt(width))));
      return builder.resize(builder.reduce('add', counts), width);
    }
    case 'ctlz':
      return leadingZeros(builder, value, width);
    case 'cttz':
      return leadingZeros(builder, builder.concat(parts(1)), width);
    case 'fshl':
    case 'fshr': {
      const both = builder.concat([value, second]);
      const shifted = builder.binary(
        name === 'fshl' ? 'shl' : 'lshr',
        both,
        builder.binary('urem', amount, width),
      );
      return builder.slice(shifted, name === 'fshl' ? width : 0, width);
    }
    default:
      return undefined;
  }
}

function leadingZeros(builder: Builder, value: Operand, resultWidth: number): Operand {
  const width = builder.widthOf(value);
  if (width === 1) return builder.resize(builder.not(value), resultWidth);
  const lowWidth = width >> 1;
  const high = builder.slice(value, lowWidth, width - lowWidth);
  const inLow = leadingZeros(builder, builder.slice(value, 0, lowWidth), resultWidth);
  return builder.select(
    builder.binary('eq', high, 0),
    builder.binary('add', inLow, constant(resultWidth, width - lowWidth)),
    leadingZeros(builder, high, resultWidth),
  );
}

/** `sadd`, `umul` and their kin `with.overflow`: the wrapped result, and whether it is not the true one. */
export function checkedArithmetic(builder: Builder, name: string, operands: Operand[]): Operand[] {
  const width = builder.widthOf(operands[0]);
  const operator = name.slice(1) as 'add' | 'sub' | 'mul';
  const extend = (value: Operand): Operand =>
    builder.resize(
      value,
      operator === 'mul' ? 2 * width : width + 1,
      name[0] === 's' ? 'sext' : 'zext',
    );
  const exact = builder.binary(operator, extend(operands[0]), extend(operands[1]));
  const wrapped = builder.slice(exact, 0, width);
  return [wrapped, builder.binary('ne', exact, extend(wrapped))];
}

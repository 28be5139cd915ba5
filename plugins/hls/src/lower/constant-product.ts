import { constant, type Builder, type Operand } from '@cosyra/ir';

/** Up to four terms take two levels of adders, which are quicker and smaller than a multiplier. */
const MOST_TERMS = 4;

/** A product with a constant as shifts, additions and subtractions, if few are enough. */
export function shiftAndAdd(builder: Builder, value: Operand, factor: bigint): Operand | undefined {
  const width = builder.widthOf(value);
  const digits = signedDigits(factor, width);
  if (digits.length > MOST_TERMS) return undefined;
  const [added, subtracted] = [1n, -1n].map((wanted) =>
    digits
      .filter(({ sign }) => sign === wanted)
      .map(({ position }) => builder.binary('shl', value, position)),
  );
  const sum = added.length === 0 ? constant(width, 0) : builder.reduce('add', added);
  return subtracted.length === 0
    ? sum
    : builder.binary('sub', sum, builder.reduce('add', subtracted));
}

export function multiplyBy(builder: Builder, value: Operand, factor: bigint): Operand {
  return shiftAndAdd(builder, value, factor) ?? builder.binary('mul', value, factor);
}

/** The non-adjacent form, which has the fewest digits of 1 and -1. */
function signedDigits(factor: bigint, width: number): { position: number; sign: bigint }[] {
  const digits = [];
  for (let rest = factor, position = 0; rest !== 0n && position < width; rest >>= 1n, position++) {
    if ((rest & 1n) === 0n) continue;
    const sign = 2n - (rest & 3n);
    digits.push({ position, sign });
    rest -= sign;
  }
  return digits;
}

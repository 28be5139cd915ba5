/** IEEE-754's binary formats: taking a number apart, and rounding one to the nearest, ties to even. */
import { constant, type Builder, type Operand } from '@cosyra/ir';
import { all, any, highBits, highBitsSticky, leadingZeros, shiftSticky } from './circuit';

const FORMATS: Record<number, { name: string; exponentBits: number }> = {
  16: { name: 'half', exponentBits: 5 },
  32: { name: 'float', exponentBits: 8 },
  64: { name: 'double', exponentBits: 11 },
  128: { name: 'quad', exponentBits: 15 },
};

export class FloatFormat {
  readonly name: string;
  readonly exponentBits: number;
  /** The bits of a significand, the hidden one included. */
  readonly precision: number;
  readonly bias: number;

  constructor(
    private readonly builder: Builder,
    readonly width: number,
  ) {
    ({ name: this.name, exponentBits: this.exponentBits } = FORMATS[width]);
    this.precision = width - this.exponentBits;
    this.bias = 2 ** (this.exponentBits - 1) - 1;
  }

  unpack(bits: Operand): Unpacked {
    const { builder, precision, exponentBits } = this;
    const fraction = builder.slice(bits, 0, precision - 1);
    const field = builder.slice(bits, precision - 1, exponentBits);
    const [isTiny, isSpecial] = [0, -1].map((value) => builder.binary('eq', field, value));
    const isRound = builder.binary('eq', fraction, 0);
    return {
      bits,
      sign: builder.signBit(bits),
      magnitude: builder.slice(bits, 0, this.width - 1),
      exponent: builder.binary('or', field, builder.resize(isTiny, exponentBits)),
      significand: builder.concat([builder.not(isTiny), fraction]),
      isZero: all(builder, isTiny, isRound),
      isInfinite: all(builder, isSpecial, isRound),
      isNan: all(builder, isSpecial, builder.not(isRound)),
    };
  }

  /** Shifts a subnormal number up. The exponent gets two more bits, and may be negative. */
  normalize({ significand, exponent }: Unpacked): { significand: Operand; exponent: Operand } {
    const { builder } = this;
    const zeros = leadingZeros(builder, significand);
    const [wide, lost] = [exponent, zeros].map((value) =>
      builder.resize(value, this.exponentBits + 2),
    );
    return {
      significand: builder.binary('shl', significand, zeros),
      exponent: builder.binary('sub', wide, lost),
    };
  }

  /** The magnitude nearest to a significand of any width, whose first bit has the signed exponent. */
  round(exponent: Operand, significand: Operand, mayUnderflow = true): Operand {
    const { builder, exponentBits } = this;
    let kept = highBitsSticky(builder, significand, this.precision + 2);
    let field = builder.resize(exponent, exponentBits);
    if (mayUnderflow) {
      const one = constant(builder.widthOf(exponent), 1);
      const isTiny = builder.binary('slt', exponent, one);
      const shifted = shiftSticky(builder, kept, builder.binary('sub', one, exponent));
      kept = builder.select(isTiny, shifted, kept);
      field = builder.select(isTiny, constant(exponentBits, 0), field);
    }
    const bit = (position: number): Operand => builder.slice(kept, position, 1);
    const goesUp = all(builder, bit(1), any(builder, bit(0), bit(2)));
    // A carry out of the fraction raises the exponent, up to that of infinity.
    const truncated = builder.concat([field, builder.slice(kept, 2, this.precision - 1)]);
    const rounded = builder.binary('add', truncated, builder.resize(goesUp, this.width - 1));
    const isFinite = builder.binary('slt', exponent, 2 ** exponentBits - 1);
    return builder.select(isFinite, rounded, this.infinity());
  }

  /** Puts the special cases before a result, in the order of `Outcome`'s fields. */
  pack({ nan, isInfinite, isZero, sign, magnitude }: Outcome): Operand {
    const { builder } = this;
    let result = magnitude;
    if (isZero !== undefined) result = builder.select(isZero, constant(this.width - 1, 0), result);
    if (isInfinite !== undefined) result = builder.select(isInfinite, this.infinity(), result);
    result = builder.concat([sign, result]);
    return nan ? builder.select(nan.condition, nan.bits, result) : result;
  }

  /** As on x86: the first operand that is a NaN, made quiet, or else a negative one without payload. */
  nanOf(operands: Unpacked[], isInvalid: Operand): Outcome['nan'] {
    const { builder } = this;
    const quiet = 1n << BigInt(this.precision - 2);
    const chosen = operands.reduceRight(
      (other: Operand, { isNan, bits }) => builder.select(isNan, bits, other),
      constant(this.width, -quiet),
    );
    const condition = any(builder, isInvalid, ...operands.map(({ isNan }) => isNan));
    return { condition, bits: builder.binary('or', chosen, quiet) };
  }

  /** A NaN of another format, with as much of its payload as fits. */
  convertNan({ sign, significand, isNan }: Unpacked): Outcome['nan'] {
    const { builder } = this;
    const payload = builder.slice(significand, 0, builder.widthOf(significand) - 2);
    const parts = [
      constant(this.exponentBits + 1, -1),
      highBits(builder, payload, this.precision - 2),
    ];
    return { condition: isNan, bits: builder.concat([sign, ...parts]) };
  }

  private infinity(): Operand {
    return constant(this.width - 1, -1n << BigInt(this.precision - 1));
  }
}

export interface Unpacked {
  bits: Operand;
  sign: Operand;
  magnitude: Operand;
  /** Biased, and 1 for a subnormal number. */
  exponent: Operand;
  significand: Operand;
  isZero: Operand;
  isInfinite: Operand;
  isNan: Operand;
}

export interface Outcome {
  nan?: { condition: Operand; bits: Operand };
  isInfinite?: Operand;
  isZero?: Operand;
  sign: Operand;
  magnitude: Operand;
}

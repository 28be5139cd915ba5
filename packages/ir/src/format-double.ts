/** `%f`, `%e` and `%g` in exact arithmetic. JavaScript's own round ties upwards; C's, to even. */
import type { Conversion } from './format';

interface Fraction {
  numerator: bigint;
  denominator: bigint;
}

/** Converts the double with these bits, leaving the sign and the padding to the caller. */
export function renderDouble(
  { style, flags = '', precision = 6 }: Conversion,
  bits: bigint,
): { isNegative: boolean; isFinite: boolean; digits: string } {
  const isNegative = bits >> 63n === 1n;
  const exponent = (bits >> 52n) & 0x7ffn;
  const mantissa = BigInt.asUintN(52, bits);
  if (exponent === 0x7ffn) {
    return { isNegative, isFinite: false, digits: mantissa === 0n ? 'inf' : 'nan' };
  }
  const numerator = exponent === 0n ? mantissa << 1n : (mantissa | (1n << 52n)) << exponent;
  const notation = style === 'f' ? fixed : style === 'e' ? scientific : general;
  const digits = notation({ numerator, denominator: 1n << 1075n }, precision, flags.includes('#'));
  return { isNegative, isFinite: true, digits };
}

function fixed(value: Fraction, precision: number, keepsPoint: boolean): string {
  return withPoint(scaled(value, precision), precision, keepsPoint);
}

function scientific(value: Fraction, precision: number, keepsPoint: boolean): string {
  const exponent = decimalExponent(value, precision);
  const power = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  return `${withPoint(scaled(value, precision - exponent), precision, keepsPoint)}e${power}`;
}

function general(value: Fraction, precision: number, keepsZeros: boolean): string {
  const decimals = Math.max(precision, 1) - 1;
  const exponent = decimalExponent(value, decimals);
  const text =
    exponent >= -4 && exponent <= decimals
      ? fixed(value, decimals - exponent, keepsZeros)
      : scientific(value, decimals, keepsZeros);
  return keepsZeros || !text.includes('.') ? text : text.replace(/\.?0*(?=e|$)/, '');
}

/** The exponent in scientific notation, after rounding to so many decimals. */
function decimalExponent(value: Fraction, decimals: number): number {
  if (value.numerator === 0n) return 0;
  // No double is as small as 10 to the -324, so this quotient has a leading digit.
  const exponent = String((value.numerator * 10n ** 324n) / value.denominator).length - 325;
  const carries = String(scaled(value, decimals - exponent)).length > decimals + 1;
  return carries ? exponent + 1 : exponent;
}

/** The value times 10 to the power, rounded to the nearest integer, ties to even. */
function scaled({ numerator, denominator }: Fraction, power: number): bigint {
  if (power >= 0) numerator *= 10n ** BigInt(power);
  else denominator *= 10n ** BigInt(-power);
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

function withPoint(integer: bigint, decimals: number, keepsPoint: boolean): string {
  const digits = String(integer).padStart(decimals + 1, '0');
  if (decimals === 0) return keepsPoint ? `${digits}.` : digits;
  return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

import { InputError } from './diagnostics';
import { renderDouble } from './format-double';

/** One `printf` conversion. It prints one operand, whose width stands for C's length modifier. */
export interface Conversion {
  /** `d` reads the operand as signed; `f`, `e` and `g` read 64 bits as an IEEE-754 double. */
  style: 'd' | 'u' | 'x' | 'X' | 'o' | 'c' | 'f' | 'e' | 'g';
  /** Any of C's flags: `-`, `+`, a blank, `#` and `0`. */
  flags?: string;
  fieldWidth?: number;
  precision?: number;
}

/** Literal text, one character to a byte, and conversions in the order of their operands. */
export type Format = (string | Conversion)[];

export interface FormatOperand {
  /** Unsigned. */
  value: bigint;
  width: number;
}

const FLAGS = '-+ #0';

/** Reads one conversion without a length modifier, such as `%-08.3x`. `%i` is read as `%d`. */
export function parseConversion(text: string): Conversion | undefined {
  const match = /^%([-+ #0]*)([1-9]\d*)?(?:\.(\d*))?([diuxXocfeg])$/.exec(text);
  if (match === null) return undefined;
  const [, flags, fieldWidth, precision, style] = match;
  const conversion: Conversion = { style: style === 'i' ? 'd' : (style as Conversion['style']) };
  if (flags !== '') conversion.flags = flags;
  if (fieldWidth !== undefined) conversion.fieldWidth = Number(fieldWidth);
  if (precision !== undefined) conversion.precision = Number(precision);
  return conversion;
}

export function conversionToText({ style, flags = '', fieldWidth, precision }: Conversion): string {
  return `%${flags}${fieldWidth || ''}${precision === undefined ? '' : `.${precision}`}${style}`;
}

/** The format as `printf` would take it, with `%%` for a literal percent sign. */
export function formatToText(format: Format): string {
  return format
    .map((part) => (typeof part === 'string' ? part.replaceAll('%', '%%') : conversionToText(part)))
    .join('');
}

/** The inverse of `formatToText`. It throws an `InputError` without a location. */
export function formatFromText(text: string): Format {
  const format: Format = [];
  for (const [piece] of text.matchAll(/(?:[^%]|%%)+|%[-+ #.\d]*[^]?/g)) {
    const isText = !piece.startsWith('%') || piece.startsWith('%%');
    const part = isText ? piece.replaceAll('%%', '%') : parseConversion(piece);
    if (part === undefined) {
      throw new InputError(`'${piece}' is not a conversion; use one of d u x X o c f e g, or %%`);
    }
    format.push(part);
  }
  return format;
}

export function conversionsOf(format: Format): Conversion[] {
  return format.filter((part) => typeof part !== 'string');
}

export function isFloating({ style }: Conversion): boolean {
  return style === 'f' || style === 'e' || style === 'g';
}

/** Says what keeps a format from printing operands of these widths, if anything. */
export function formatFault(format: Format, operandWidths: readonly number[]): string | undefined {
  if (format.some((part) => typeof part === 'string' && /[\u0100-\uffff]/.test(part))) {
    return 'the text of a format must have one character to a byte';
  }
  const conversions = conversionsOf(format);
  if (conversions.length !== operandWidths.length) {
    return `the format has ${conversions.length} conversions for ${operandWidths.length} operands`;
  }
  for (const [index, conversion] of conversions.entries()) {
    const text = conversionToText(conversion);
    const flags = [...(conversion.flags ?? '')];
    const parsed = parseConversion(text);
    if (!parsed || parsed.style !== conversion.style || flags.some((f) => !FLAGS.includes(f))) {
      return `'${text}' is not a conversion`;
    }
    if (isFloating(conversion) && operandWidths[index] !== 64) {
      return `'${text}' needs an operand of 64 bits, not ${operandWidths[index]}`;
    }
  }
  return undefined;
}

/** What glibc's `printf` prints, one character to a byte. */
export function renderFormat(format: Format, operands: readonly FormatOperand[]): string {
  let text = '';
  let next = 0;
  for (const part of format) {
    text += typeof part === 'string' ? part : pad(part, convert(part, operands[next++]));
  }
  return text;
}

/** A converted operand. Padding zeros, where it takes them, go between its two parts. */
interface Field {
  prefix: string;
  body: string;
  takesZeros: boolean;
}

function pad({ flags = '', fieldWidth = 0 }: Conversion, field: Field): string {
  const { prefix, body, takesZeros } = field;
  if (flags.includes('-')) return (prefix + body).padEnd(fieldWidth);
  if (takesZeros && flags.includes('0')) {
    return prefix + body.padStart(fieldWidth - prefix.length, '0');
  }
  return (prefix + body).padStart(fieldWidth);
}

function convert(conversion: Conversion, operand: FormatOperand): Field {
  if (conversion.style === 'c') {
    const body = String.fromCharCode(Number(operand.value & 0xffn));
    return { prefix: '', body, takesZeros: false };
  }
  if (!isFloating(conversion)) return convertInteger(conversion, operand);
  const { isNegative, isFinite, digits } = renderDouble(conversion, operand.value);
  return { prefix: sign(conversion, isNegative), body: digits, takesZeros: isFinite };
}

function sign({ flags = '' }: Conversion, isNegative: boolean): string {
  if (isNegative) return '-';
  return flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
}

function convertInteger(conversion: Conversion, operand: FormatOperand): Field {
  const { style, flags = '', precision } = conversion;
  const value = style === 'd' ? BigInt.asIntN(operand.width, operand.value) : operand.value;
  const radix = style === 'o' ? 8 : style === 'x' || style === 'X' ? 16 : 10;
  const digits = value === 0n ? '' : (value < 0n ? -value : value).toString(radix);
  let body = (style === 'X' ? digits.toUpperCase() : digits).padStart(precision ?? 1, '0');
  let prefix = style === 'd' ? sign(conversion, value < 0n) : '';
  if (flags.includes('#')) {
    if (radix === 16 && value !== 0n) prefix = `0${style}`;
    if (radix === 8 && !body.startsWith('0')) body = `0${body}`;
  }
  return { prefix, body, takesZeros: precision === undefined };
}

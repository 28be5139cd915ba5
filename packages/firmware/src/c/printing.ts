/** A `print` as a call in C. */
import {
  conversionsOf,
  conversionToText,
  isFloating,
  type Conversion,
  type Format,
} from '@cosyra/ir';
import { cast, converted, signed, type Code } from './operators';

const ESCAPES: Record<string, string> = {
  '\n': '\\n',
  '\t': '\\t',
  '"': '\\"',
  '\\': '\\\\',
  '%': '%%',
};

function escaped(text: string): string {
  return text.replace(
    /[^ -~]|["\\%]|\?(?=\?)/g,
    (byte) => ESCAPES[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
}

const isLong = (conversion: Conversion, { width }: Code): boolean =>
  width > 32 && conversion.style !== 'c' && !isFloating(conversion);

function argumentOf(conversion: Conversion, given: Code): string {
  const value = converted(given, Math.min(given.width, 64));
  if (isFloating(conversion)) return `cosyra_double(${value.text})`;
  if (conversion.style === 'c') return cast('unsigned char', value).text;
  const size = isLong(conversion, value) ? 'long long' : 'int';
  return conversion.style === 'd'
    ? cast(size, value.width === (size === 'int' ? 32 : 64) ? value : signed(value)).text
    : cast(`unsigned ${size}`.replace(' int', ''), value).text;
}

export function printCall(format: Format, operands: Code[]): string {
  const conversions = conversionsOf(format);
  const values: string[] = [];
  let next = 0;
  const parts = format.map((part) => {
    if (typeof part === 'string') {
      // A zero byte would end the format.
      const pieces = part.split('\0');
      values.push(...pieces.slice(1).map(() => '0'));
      return pieces.map(escaped).join('%c');
    }
    const operand = operands[next];
    values.push(argumentOf(conversions[next++], operand));
    return conversionToText(part).replace(/.$/, isLong(part, operand) ? 'll$&' : '$&');
  });
  return `cosyra_print(${[`"${parts.join('')}"`, ...values].join(', ')})`;
}

/** Lowers `printf` and its kin to prints, which exist in simulation only. */
import { constant, constantValue, parseConversion, type Format, type Operand } from '@cosyra/ir';
import { Unsupported, type Value } from './llvm/syntax';
import { callFunction } from './lower-call';
import type { FunctionLowering, Lowered } from './lower-function';

/** Where each function takes its stream, if it takes one. */
const STREAM_POSITIONS = new Map([
  ['printf', undefined],
  ['puts', undefined],
  ['putchar', undefined],
  ['fprintf', 0],
  ['fflush', 0],
  ['fputs', 1],
  ['fputc', 1],
  ['putc', 1],
]);

const PIECE = /%%|%([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(hh|h|ll|l|j|z|t|L)?(.?)|[^%]+/gs;

const LENGTH_WIDTHS: Partial<Record<string, number>> = { hh: 8, h: 16 };

export function isOutputFunction(name: string): boolean {
  return STREAM_POSITIONS.has(name);
}

export function lowerOutput(lowering: FunctionLowering, name: string, given: Value[]): Lowered {
  if (name === 'fflush') return constant(32, 0);
  const values = [...given];
  const position = STREAM_POSITIONS.get(name);
  const isShown =
    position === undefined || isStandardOutput(lowering, values.splice(position, 1)[0]);
  const printer = new Printer(lowering, values);
  if (isShown && name.endsWith('printf')) printer.print(printer.formatString());
  else if (isShown) printer.print(name === 'puts' ? '%s\n' : name === 'fputs' ? '%s' : '%c');
  return {
    refusal: `the result of ${name} is not available, since output exists in simulation only`,
  };
}

/** The library's `sprintf` converts integers, characters and strings. */
export function checkStringFormat({ program, unit }: FunctionLowering, format: Value): void {
  const text = program.objects.constantString(format, unit);
  if (text === undefined) throw new Unsupported('the format of sprintf must be a string literal');
  for (const [piece, , , , length, style] of text.matchAll(PIECE)) {
    if (style !== undefined && !(/^[diuxXo]$/.test(style) || (/^[cs]$/.test(style) && !length)))
      throw new Unsupported(`the conversion ${piece} is not supported in sprintf`);
  }
}

function isStandardOutput(lowering: FunctionLowering, value: Value): boolean {
  const lowered = lowering.lowered(value);
  if (typeof lowered === 'string' || !('stream' in lowered)) {
    throw new Unsupported('hardware has no files; print to stdout');
  }
  if (lowered.stream === 'stdout') return true;
  lowering.program.warn('output to stderr is left out of the hardware', lowering.builder.location);
  return false;
}

class Printer {
  private format: Format = [];
  private operands: Operand[] = [];

  constructor(
    private readonly lowering: FunctionLowering,
    private readonly values: Value[],
  ) {}

  formatString(): string {
    const text = this.constantString(this.take());
    if (text === undefined) throw new Unsupported('the format of printf must be a string literal');
    return text;
  }

  print(text: string): void {
    for (const [piece, flags, field, precision, length, style] of text.matchAll(PIECE)) {
      if (style === undefined) {
        this.text(piece === '%%' ? '%' : piece);
        continue;
      }
      const fieldWidth = this.size(field) ?? 0;
      const digits = precision === undefined ? -1 : (this.size(precision) ?? 0);
      const allFlags = fieldWidth < 0 ? `${flags}-` : flags;
      if (style === 's' && !length) {
        this.string(allFlags.includes('-'), Math.abs(fieldWidth), digits);
      } else {
        const sizes = `${Math.abs(fieldWidth) || ''}${digits < 0 ? '' : `.${digits}`}`;
        this.number(piece, `%${allFlags}${sizes}${style === 'i' ? 'd' : style}`, length);
      }
    }
    this.flush();
  }

  private take(): Value {
    const value = this.values.shift();
    if (!value) throw new Unsupported('the format asks for more arguments than there are');
    return value;
  }

  private constantString(value: Value): string | undefined {
    return this.lowering.program.objects.constantString(value, this.lowering.unit);
  }

  private size(text: string): number | undefined {
    if (text !== '*') return text === '' ? undefined : Number(text);
    const value = constantValue(this.lowering.operand(this.take()));
    if (value === undefined)
      throw new Unsupported('a field width or precision of * must be a constant');
    return Number(BigInt.asIntN(32, value));
  }

  private text(text: string): void {
    const last = this.format.at(-1);
    if (typeof last === 'string') this.format[this.format.length - 1] = last + text;
    else if (text !== '') this.format.push(text);
  }

  private number(piece: string, specification: string, length: string | undefined): void {
    const conversion = parseConversion(specification);
    if (!conversion) throw new Unsupported(`the conversion ${piece} is not supported`);
    const { builder } = this.lowering;
    const value = this.take();
    if ('feg'.includes(conversion.style) !== (value.type.kind === 'float')) {
      throw new Unsupported(`the argument for ${piece} has the wrong type`);
    }
    let operand = this.lowering.operand(value);
    if (value.type.kind === 'float' && value.type.width > 64) {
      const { floats, warn } = this.lowering.program;
      warn('a long double is printed as the nearest double', builder.location);
      operand = floats.lower(builder, { opcode: 'fptrunc', type: { kind: 'float', width: 64 } }, [
        operand,
      ])!;
    }
    let width = length === 'll' || length === 'j' || value.type.kind === 'float' ? 64 : 32;
    width = conversion.style === 'c' ? 8 : (LENGTH_WIDTHS[length ?? ''] ?? width);
    this.format.push(conversion);
    this.operands.push(builder.resize(operand, width, conversion.style === 'd' ? 'sext' : 'zext'));
  }

  private string(isLeftAligned: boolean, fieldWidth: number, most: number): void {
    const value = this.take();
    const known = this.constantString(value)?.slice(0, most < 0 ? undefined : most);
    if (known !== undefined) {
      this.text(isLeftAligned ? known.padEnd(fieldWidth) : known.padStart(fieldWidth));
      return;
    }
    this.flush();
    const sizes = [isLeftAligned ? -fieldWidth : fieldWidth, most].map((size) =>
      constant(32, size),
    );
    callFunction(this.lowering, '__cosyra_print_string', [this.lowering.operand(value), ...sizes]);
  }

  private flush(): void {
    const { format, operands } = this;
    if (format.length > 0)
      this.lowering.builder.emit({ opcode: 'print', width: 0, operands, format });
    this.format = [];
    this.operands = [];
  }
}

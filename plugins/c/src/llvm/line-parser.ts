/** Parses the types, values and instruction on one line of LLVM IR. */
import {
  Unsupported,
  type Argument,
  type Instruction,
  type Signature,
  type Type,
  type Value,
} from './syntax';

const TOKEN = /[%@c!]?"[^"]*"|[%@!#]?[-\w.$+]+|\S/g;

const VOID: Type = { kind: 'void' };
const FLOAT_WIDTHS = new Map([
  ['half', 16],
  ['float', 32],
  ['double', 64],
  ['fp128', 128],
]);

export const BINARY_OPCODES = /^(add|sub|mul|[us]div|[us]rem|shl|[la]shr|and|or|xor)$/;
export const CAST_OPCODES = /^(trunc|[zs]ext|ptrtoint|inttoptr|bitcast)$/;
const FLOAT_OPCODES = /^f(add|sub|mul|div|rem|cmp)$/;
const FLOAT_CASTS = /^(fpext|fptrunc|fpto[us]i|[us]itofp)$/;
const FLAGS =
  /^(nsz|nnan|ninf|contract|nuw|nsw|nusw|exact|inbounds|disjoint|nneg|samesign|volatile|atomic)$/;
const CONSTANT_WORDS =
  /^(true|false|null|undef|poison|zeroinitializer|getelementptr|blockaddress|asm|splat)$/;

/** Undoes the `\XX` escapes of a quoted string. One character is one byte. */
export function unescape(quoted: string): string {
  return quoted
    .slice(quoted.indexOf('"') + 1, -1)
    .replace(/\\([0-9A-F]{2}|\\)/g, (_, code: string) =>
      code === '\\' ? code : String.fromCharCode(parseInt(code, 16)),
    );
}

/** A name without its sigil, or a label. */
export function nameOf(token: string): string {
  if (token.endsWith('"')) return Buffer.from(unescape(token), 'latin1').toString();
  return token.replace(/^[%@]/, '');
}

export class LineParser {
  private readonly tokens: string[];
  private position = 0;

  constructor(
    line: string,
    private readonly namedType: (name: string) => Type,
  ) {
    this.tokens = line.match(TOKEN) ?? [];
  }

  type(): Type {
    const token = this.next();
    if (/^i\d+$/.test(token)) return { kind: 'integer', width: Number(token.slice(1)) };
    if (FLOAT_WIDTHS.has(token)) return { kind: 'float', width: FLOAT_WIDTHS.get(token)! };
    if (token === 'ptr') return { kind: 'pointer' };
    if (token === 'void') return VOID;
    if (token.startsWith('%')) return this.namedType(nameOf(token));
    if (token === '{')
      return { kind: 'struct', fields: this.list('}', () => this.type()), packed: false };
    if (token === '<' && this.accept('{')) {
      const fields = this.list('}', () => this.type());
      this.expect('>');
      return { kind: 'struct', fields, packed: true };
    }
    if (token !== '[' && token !== '<') throw new Unsupported(`the type ${token} is not supported`);
    const count = Number(this.next());
    this.expect('x');
    const element = this.type();
    this.next();
    return { kind: token === '[' ? 'array' : 'vector', count, element };
  }

  typedValue(): Value {
    const type = this.type();
    this.attributes();
    return this.value(type);
  }

  /** The part of a `define` line from the linkage on. */
  signature(): Signature {
    this.attributes();
    const result = this.type();
    this.next();
    this.expect('(');
    const listed = this.list(')', (): Argument | undefined => {
      if (this.accept('...')) return undefined;
      const type = this.type();
      const { byValue } = this.attributes();
      return { type, byValue, name: nameOf(this.next()) };
    });
    const parameters = listed.filter((parameter) => parameter !== undefined);
    return { result, parameters, isVariadic: parameters.length < listed.length };
  }

  instruction(): Instruction {
    let result: string | undefined;
    if (this.tokens[1] === '=') {
      result = nameOf(this.next());
      this.next();
    }
    if (/^(tail|notail|musttail)$/.test(this.peek())) this.next();
    const instruction = this.operation(this.next(), false);
    const align = this.tokens.indexOf('align', this.position);
    if (align >= 0) instruction.alignment = Number(this.tokens[align + 1]);
    return { ...instruction, result };
  }

  /** A constant expression wraps in brackets what an instruction does not. */
  private operation(opcode: string, isConstant: boolean): Instruction {
    while (FLAGS.test(this.peek())) this.next();
    if (isConstant) this.expect('(');
    const instruction = {
      opcode,
      type: VOID,
      operands: [],
      labels: [],
      ...this.details(opcode, isConstant),
    };
    if (isConstant) this.expect(')');
    return instruction;
  }

  private details(opcode: string, isConstant: boolean): Partial<Instruction> {
    if (BINARY_OPCODES.test(opcode) || FLOAT_OPCODES.test(opcode) || opcode === 'icmp') {
      const predicate = opcode.endsWith('cmp') ? this.next() : undefined;
      const left = this.typedValue();
      this.expect(',');
      const right = isConstant ? this.typedValue() : this.value(left.type);
      return { predicate, type: left.type, operands: [left, right] };
    }
    if (CAST_OPCODES.test(opcode) || FLOAT_CASTS.test(opcode)) {
      const operands = [this.typedValue()];
      this.expect('to');
      return { operands, type: this.type() };
    }
    switch (opcode) {
      case 'alloca':
      case 'load':
      case 'getelementptr':
        return { type: this.type(), operands: this.furtherValues() };
      case 'extractvalue':
        return { operands: [this.typedValue()], field: this.accept(',') ? Number(this.next()) : 0 };
      case 'fneg':
      case 'store':
      case 'select':
      case 'freeze':
        return { operands: [this.typedValue(), ...this.furtherValues()] };
      case 'ret':
        return this.accept('void') ? {} : { operands: [this.typedValue()] };
      case 'br':
        return this.branch();
      case 'switch':
        return this.switch();
      case 'phi':
        return this.phi();
      case 'call':
        return this.call();
      default:
        return {};
    }
  }

  private furtherValues(): Value[] {
    const values: Value[] = [];
    while (this.peek() === ',' && this.startsType(this.peek(1))) {
      this.next();
      values.push(this.typedValue());
    }
    return values;
  }

  private label(): string {
    this.accept(',');
    this.expect('label');
    return nameOf(this.next());
  }

  private branch(): Partial<Instruction> {
    if (this.peek() === 'label') return { labels: [this.label()] };
    return { operands: [this.typedValue()], labels: [this.label(), this.label()] };
  }

  private switch(): Partial<Instruction> {
    const operands = [this.typedValue()];
    const labels = [this.label()];
    for (this.expect('['); !this.accept(']'); labels.push(this.label()))
      operands.push(this.typedValue());
    return { operands, labels };
  }

  private phi(): Partial<Instruction> {
    const type = this.type();
    const operands: Value[] = [];
    const labels: string[] = [];
    while (this.accept('[')) {
      operands.push(this.value(type));
      this.expect(',');
      labels.push(nameOf(this.next()));
      this.expect(']');
      this.accept(',');
    }
    return { type, operands, labels };
  }

  private call(): Partial<Instruction> {
    this.attributes();
    const type = this.type();
    // Only a variadic type is spelt out.
    const listed = this.accept('(') && this.list(')', () => this.accept('...') || this.type());
    const callee = this.value({ kind: 'pointer' });
    this.expect('(');
    const alignments: number[] = [];
    const operands = this.list(')', () => {
      const argumentType = this.type();
      const { alignment = 1, byValue } = this.attributes();
      if (argumentType.kind === 'pointer') alignments.push(alignment);
      return { ...this.value(argumentType), byValue };
    });
    const alignment = Math.min(16, ...alignments);
    return {
      type,
      operands: [callee, ...operands],
      alignment,
      ...(listed && { named: listed.length - 1 }),
    };
  }

  /** Skips the words that qualify a parameter or a result, and keeps the two that matter. */
  private attributes(): { alignment?: number; byValue?: Type } {
    const found: { alignment?: number; byValue?: Type } = {};
    while (
      /^[a-z_]+$/.test(this.peek()) &&
      !this.startsType(this.peek()) &&
      !this.startsConstant()
    ) {
      const word = this.next();
      if (word === 'align') found.alignment = Number(this.next());
      if (!this.accept('(')) continue;
      if (word === 'byval') found.byValue = this.type();
      this.skipBrackets();
    }
    return found;
  }

  private startsType(token: string): boolean {
    return /^(i\d+|ptr|void|%.*|[[{<])$/.test(token) || FLOAT_WIDTHS.has(token);
  }

  private startsConstant(): boolean {
    return [CONSTANT_WORDS, BINARY_OPCODES, CAST_OPCODES].some((words) => words.test(this.peek()));
  }

  private value(type: Type): Value {
    const token = this.next();
    if (token.startsWith('%')) return { type, kind: 'local', name: nameOf(token) };
    if (token.startsWith('@')) return { type, kind: 'global', name: nameOf(token) };
    if (token.startsWith('c"')) return { type, kind: 'bytes', text: unescape(token) };
    if (token === 'true') return { type, kind: 'number', bits: 1n };
    if (/^(false|null|undef|poison|zeroinitializer)$/.test(token)) return { type, kind: 'zero' };
    if (/^-?\d/.test(token)) {
      return {
        type,
        kind: 'number',
        bits: type.kind === 'float' ? floatBits(token, type.width) : BigInt(token),
      };
    }
    if (/^[[{<]$/.test(token)) return { type, kind: 'aggregate', elements: this.elements(token) };
    if (token === 'asm') throw new Unsupported('inline assembly has no meaning in hardware');
    if (token === 'blockaddress')
      throw new Unsupported('the address of a label is not supported; use a switch');
    if (token === 'splat') throw new Unsupported('vectors are not supported; use arrays');
    return { type, kind: 'expression', instruction: this.operation(token, true) };
  }

  private elements(opening: string): Value[] {
    const isPacked = opening === '<' && this.accept('{');
    const closing = isPacked || opening === '{' ? '}' : opening === '[' ? ']' : '>';
    const elements = this.list(closing, () => this.typedValue());
    if (isPacked) this.expect('>');
    return elements;
  }

  private list<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closing)) {
      items.push(item());
      this.accept(',');
    }
    return items;
  }

  private skipBrackets(): void {
    for (let depth = 1; depth > 0;) {
      const token = this.next();
      if (token === '(') depth++;
      if (token === ')') depth--;
    }
  }

  private peek(ahead = 0): string {
    return this.tokens[this.position + ahead] ?? '';
  }

  private next(): string {
    if (this.position >= this.tokens.length) this.expect('more');
    return this.tokens[this.position++];
  }

  private accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  private expect(token: string): void {
    if (this.accept(token)) return;
    throw new Unsupported(
      `this construct is not supported (in LLVM IR: ${this.tokens.join(' ').slice(0, 80)})`,
    );
  }
}

/** LLVM writes a `float` as the `double` of the same value, in decimal or as its bits. */
function floatBits(token: string, width: number): bigint {
  if (token.startsWith('0xH')) return BigInt(`0x${token.slice(3)}`);
  if (token.startsWith('0xL')) return BigInt(`0x${token.slice(19)}${token.slice(3, 19)}`);
  const view = new DataView(new ArrayBuffer(8));
  if (token.startsWith('0x')) view.setBigUint64(0, BigInt(token));
  else view.setFloat64(0, Number(token));
  const bits = view.getBigUint64(0);
  if (width === 64) return bits;
  // JavaScript need not keep a NaN's sign and payload.
  if (Number.isNaN(view.getFloat64(0)))
    return ((bits >> 63n) << 31n) | ((bits >> 29n) & 0x7fffffffn);
  view.setFloat32(0, view.getFloat64(0));
  return BigInt(view.getUint32(0));
}

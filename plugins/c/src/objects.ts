/** Gives each C object whose address matters a memory, an address and its first contents. */
import {
  addressSpanOf,
  bytesPerWord,
  NameSupply,
  PAGE_BITS,
  POINTER_WIDTH,
  regroup,
  stemOf,
  toContents,
  type Memory,
} from '@cosyra/ir';
import { elementSizeOf, fieldOffsets, sizeOf } from './llvm/layout';
import {
  Unsupported,
  type FunctionDefinition,
  type Type,
  type Unit,
  type Value,
  type VariableDefinition,
} from './llvm/syntax';
import { elementOffset } from './pointers';
import type { Symbols } from './symbols';

/** Far beyond any chip's block RAM, yet small enough to simulate. */
const LARGEST_OBJECT = 2 ** 26;

export class Objects {
  readonly memories: Memory[] = [];
  /** The functions whose address is taken. They count from 1, far below any memory's address. */
  readonly functionAddresses = new Map<FunctionDefinition, number>();
  private readonly globals = new Map<VariableDefinition, Memory>();
  private readonly names = new NameSupply();
  private nextAddress = 2 ** PAGE_BITS;

  constructor(private readonly symbols: Symbols) {}

  automatic(name: string, type: Type, owner: string): Memory {
    return Object.assign(this.allocate(stemOf(name), type), { owners: [owner] });
  }

  /** The array behind a parameter of the top function. */
  external(parameter: string, type: Type): Memory {
    return Object.assign(this.allocate(parameter, type), { external: parameter });
  }

  /** A memory that no pointer leads to. */
  unaddressed(name: string, details: Omit<Memory, 'name' | 'contents'>): Memory {
    this.memories.push({ name: this.names.fresh(name), contents: [], ...details });
    return this.memories.at(-1)!;
  }

  /** Makes an automatic object an array of itself, at a new address. Returns its former size. */
  repeat(memory: Memory, count: number): number {
    const size = memory.depth * bytesPerWord(memory);
    checkSize(
      `${stemOf(memory.name)}, with a copy for each level of --set stack=${count},`,
      size * count,
    );
    memory.depth *= count;
    this.locate(memory);
    return size;
  }

  /** Nothing, if the name is not a function's. */
  functionAddress(name: string, unit: Unit): number | undefined {
    const definition = this.symbols.resolve(name, unit);
    if (definition?.kind !== 'function') return undefined;
    const { functionAddresses: addresses } = this;
    if (!addresses.has(definition)) addresses.set(definition, addresses.size + 1);
    return addresses.get(definition);
  }

  global(name: string, unit: Unit): Memory {
    const definition = this.variable(name, unit);
    let memory = this.globals.get(definition);
    if (!memory) {
      const value = definition.parse();
      memory = this.allocate(sourceName(name), value.type);
      // Known before it is filled, since it may hold its own address.
      this.globals.set(definition, memory);
      const bytes = new Array<bigint>(sizeOf(value.type)).fill(0n);
      if (value.kind !== 'zero') this.place(value, 0, bytes, memory, definition.unit);
      if (value.kind !== 'zero') memory.contents = toContents(regroup(bytes, 8, memory.width));
    }
    return memory;
  }

  /** The text that a pointer leads to, if that is a string which can never change. */
  constantString(value: Value, unit: Unit): string | undefined {
    const { base, offset } = splitPointer(value);
    const definition = base.kind === 'global' ? this.symbols.resolve(base.name, unit) : undefined;
    if (definition?.kind !== 'variable' || !definition.isConstant) return undefined;
    const contents = definition.parse();
    if (contents.kind === 'zero') return '';
    return contents.kind === 'bytes'
      ? contents.text.slice(Number(offset)).split('\0', 1)[0]
      : undefined;
  }

  private variable(name: string, unit: Unit): VariableDefinition {
    const definition = this.symbols.resolve(name, unit);
    if (definition?.kind === 'variable') return definition;
    throw new Unsupported(
      `${name} is declared but not defined, so it has no address; add the file that defines it`,
    );
  }

  allocate(name: string, type: Type): Memory {
    const size = sizeOf(type);
    checkSize(name, size);
    const word = elementSizeOf(type);
    const depth = Math.max(1, Math.ceil(size / word));
    const memory: Memory = { name: this.names.fresh(name), width: 8 * word, depth, contents: [] };
    this.locate(memory);
    this.memories.push(memory);
    return memory;
  }

  private locate(memory: Memory): void {
    const span = addressSpanOf(memory);
    const start = Math.ceil(this.nextAddress / span) * span;
    this.nextAddress = start + span;
    if (this.nextAddress > 2 ** POINTER_WIDTH) {
      throw new Unsupported(
        `there is no room for ${memory.name}: the variables outgrow 32-bit addresses`,
      );
    }
    memory.address = start + span / 2;
  }

  private place(value: Value, offset: number, bytes: bigint[], holder: Memory, unit: Unit): void {
    const { type } = value;
    if (value.kind === 'zero') return;
    if (value.kind === 'bytes') {
      [...value.text].forEach((byte, at) => (bytes[offset + at] = BigInt(byte.charCodeAt(0))));
    } else if (value.kind === 'aggregate') {
      const offsets = type.kind === 'struct' ? fieldOffsets(type) : undefined;
      value.elements.forEach((element, at) => {
        this.place(
          element,
          offset + (offsets?.[at] ?? at * sizeOf(element.type)),
          bytes,
          holder,
          unit,
        );
      });
    } else {
      const bits = this.scalar(value, holder, unit);
      for (let at = 0; at < sizeOf(type); at++)
        bytes[offset + at] = (bits >> BigInt(8 * at)) & 255n;
    }
  }

  private scalar(value: Value, holder: Memory, unit: Unit): bigint {
    if (value.kind === 'number') return value.bits;
    const { base, offset } = splitPointer(value);
    if (base.kind !== 'global') {
      throw new Unsupported(`${holder.name} starts with an address that is not that of a variable`);
    }
    const code = this.functionAddress(base.name, unit);
    if (code) return BigInt(code) + offset;
    const target = this.global(base.name, unit);
    holder.pointsTo = [...new Set([...(holder.pointsTo ?? []), target.name])];
    return BigInt(target.address!) + offset;
  }
}

function checkSize(what: string, size: number): void {
  if (size > LARGEST_OBJECT)
    throw new Unsupported(`${what} takes ${size} bytes, and the limit is ${LARGEST_OBJECT}`);
}

/** Takes the constant offsets and casts off a pointer. */
function splitPointer(value: Value): { base: Value; offset: bigint } {
  if (value.kind !== 'expression') return { base: value, offset: 0n };
  const { instruction } = value;
  if (instruction.opcode === 'ptrtoint') return splitPointer(instruction.operands[0]);
  if (instruction.opcode !== 'getelementptr') return { base: value, offset: 0n };
  const { base, offset } = splitPointer(instruction.operands[0]);
  return { base, offset: offset + elementOffset(instruction).bytes };
}

/** clang calls a static `f.x`, a local's initialiser `__const.f.x`, and a literal `.str.1`. */
function sourceName(symbol: string): string {
  if (symbol.startsWith('.')) return 'literal';
  const name = symbol
    .replace(/\.\d+$/, '')
    .split('.')
    .at(-1)!;
  return symbol.startsWith('__const.') ? `${name}_initial` : name;
}

/** Turns reads and writes into loads and stores, and pointers into plain numbers. */
import {
  addressSpanOf,
  bitLength,
  Builder,
  bytesPerWord,
  constant,
  ControlFlow,
  indexWidth,
  isRegister,
  POINTER_WIDTH,
  replaceUses,
  stemOf,
} from '@cosyra/ir';
import type { Memory, Operand, Operation, PointerAccess, ValueId } from '@cosyra/ir';
import type { Reach } from './reach';

export function lowerPointers(reach: Reach, memories: ReadonlyMap<string, Memory>): void {
  const lowering = new AccessLowering(reach, memories);
  const replacements = new Map<ValueId, Operand>();
  const { func } = reach;
  for (const block of func.blocks) {
    const operations: Operation[] = (lowering.builder.operations = []);
    for (const operation of block.operations) {
      const { id, opcode, operands } = operation;
      lowering.builder.location = operation.location;
      if (opcode === 'read') replacements.set(id, lowering.read(operation));
      else if (opcode === 'write') lowering.write(operation);
      else if (opcode === 'address')
        replacements.set(id, constant(POINTER_WIDTH, memories.get(operation.memory)!.address!));
      else if (opcode === 'pointer') replacements.set(id, operands[0]);
      else operations.push(opcode === 'offset' ? { ...operation, opcode: 'add' } : operation);
    }
    block.operations = operations;
  }
  replaceUses(func, replacements);
}

class AccessLowering {
  readonly builder: Builder;
  /** The place of each value's block in the flow, so that what changes seldom is added up first. */
  private readonly ranks = new Map<ValueId, number>();

  constructor(
    private readonly reach: Reach,
    private readonly memories: ReadonlyMap<string, Memory>,
  ) {
    this.builder = new Builder(reach.values);
    new ControlFlow(reach.func).order.forEach(({ phis, operations }, rank) => {
      for (const { id } of [...phis, ...operations]) this.ranks.set(id, rank);
    });
  }

  /** A pointer with no target is null, and C leaves its use undefined. */
  read({ width, operands: [pointer] }: PointerAccess): Operand {
    const targets = this.reach.targetsOf(pointer);
    if (targets.length === 0) return constant(width, 0);
    const options = targets.map((memory) => {
      const words = this.indices(pointer, memory, width).map((index) =>
        this.builder.emit(
          { opcode: 'load', width: memory.width, operands: [index], memory: memory.name },
          `${stemOf(memory.name)}_word`,
        ),
      );
      return {
        condition: this.leadsTo(pointer, memory, targets),
        value: this.builder.concat(words.reverse()),
      };
    });
    return this.builder.choose(options);
  }

  write({ operands: [pointer, value] }: PointerAccess): void {
    const { builder } = this;
    const targets = this.reach.targetsOf(pointer);
    for (const memory of targets) {
      const guard = targets.length > 1 ? { guard: this.leadsTo(pointer, memory, targets) } : {};
      this.indices(pointer, memory, builder.widthOf(value)).forEach((index, word) => {
        const operands = [index, builder.slice(value, word * memory.width, memory.width)];
        builder.emit({ opcode: 'store', width: 0, operands, memory: memory.name, ...guard });
      });
    }
  }

  /** Compares only the address bits that tell this target from the others. */
  private leadsTo(pointer: Operand, memory: Memory, targets: Memory[]): Operand {
    if (targets.length === 1) return constant(1, 1);
    const low = Math.log2(addressSpanOf(memory));
    let differing = 0;
    for (const { address } of targets) differing |= address! ^ memory.address!;
    const high = 32 - Math.clz32(differing);
    return this.builder.binary(
      'eq',
      this.builder.slice(pointer, low, high - low),
      BigInt(memory.address!) >> BigInt(low),
    );
  }

  private indices(pointer: Operand, memory: Memory, bits: number): Operand[] {
    this.builder.name = `${stemOf(memory.name)}_index`;
    const first = isRegister(memory) ? constant(1, 0) : this.index(pointer, memory);
    const indices = Array.from({ length: bits / memory.width }, (_, word) =>
      this.builder.binary('add', first, word),
    );
    this.builder.name = undefined;
    return indices;
  }

  /** Redoes the pointer's arithmetic in words and in as few bits as the memory has, where it can. */
  private index(pointer: Operand, memory: Memory): Operand {
    const { builder, reach } = this;
    const size = BigInt(bytesPerWord(memory));
    const low = bitLength(size) - 1;
    const width = indexWidth(memory.depth);
    const form = reach.forms.of(pointer, low + width);
    const terms = [...form.terms].filter(([term]) => !this.vanishes(term, low + width));
    const uneven = terms.filter(([, factor]) => factor % size !== 0n);
    // One term may count in bytes, as a pointer does: adding whole words leaves its low bits alone.
    if (
      form.offset % size !== 0n ||
      uneven.length > 1 ||
      uneven.some(([, factor]) => factor !== 1n)
    ) {
      return builder.slice(pointer, low, width);
    }
    const parts = terms
      .sort(([left], [right]) => (this.ranks.get(left) ?? -1) - (this.ranks.get(right) ?? -1))
      .map(([term, factor]) =>
        factor % size === 0n
          ? builder.binary('mul', builder.slice(term, 0, width), factor / size)
          : builder.slice(term, low, width),
      );
    return [...parts, constant(width, form.offset / size)].reduce((sum, part) =>
      builder.binary('add', sum, part),
    );
  }

  /** Whether a term is the address of a memory, and zero in its low bits. */
  private vanishes(term: ValueId, bits: number): boolean {
    const definition = this.reach.values.definitionOf(term);
    return (
      definition?.opcode === 'address' &&
      this.memories.get(definition.memory)!.address! % 2 ** bits === 0
    );
  }
}

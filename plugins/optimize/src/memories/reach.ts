import { AffineForms, ValueTable } from '@cosyra/ir';
import type { Func, Memory, Operand, PointerAccess } from '@cosyra/ir';

/** The widest word, in bytes. */
const WIDEST_GRAIN = 16;

export function pointersOf({ opcode, operands }: PointerAccess): Operand[] {
  return operands.slice(0, opcode === 'copy' || opcode === 'move' ? 2 : 1);
}

/** What the pointers of one function reach, and how they are aligned. */
export class Reach {
  readonly values: ValueTable;
  readonly forms: AffineForms;

  constructor(
    readonly func: Func,
    private readonly targets: Map<Operand, Memory[]>,
  ) {
    this.values = new ValueTable(func);
    this.forms = new AffineForms(this.values);
  }

  targetsOf(pointer: Operand): Memory[] {
    return this.targets.get(pointer) ?? [];
  }

  /** Records that a new pointer reaches what an old one does. */
  derive(pointer: Operand, from: Operand): Operand {
    this.targets.set(pointer, this.targetsOf(from));
    return pointer;
  }

  /** The largest power of two that divides the size of an access and its addresses, in bytes. */
  grainOf(access: PointerAccess): number {
    const { opcode, width, operands, alignment } = access;
    const bits = opcode === 'read' ? width : this.values.widthOf(operands[1]);
    const size =
      opcode === 'read' || opcode === 'write'
        ? lowestBit(BigInt(bits / 8))
        : this.divisorOf(operands[2]);
    return Math.min(
      size,
      ...pointersOf(access).map((pointer) => Math.max(alignment, this.divisorOf(pointer))),
    );
  }

  /** Whether a term is the address of a memory's first byte, whose low bits are all zero. */
  isBase(term: Operand): boolean {
    return this.values.definitionOf(term)?.opcode === 'address';
  }

  private divisorOf(operand: Operand): number {
    const { offset, terms } = this.forms.of(operand);
    return lowestBit(
      [...terms].reduce(
        (bits, [term, factor]) => (this.isBase(term) ? bits : bits | factor),
        offset,
      ),
    );
  }
}

function lowestBit(value: bigint): number {
  const bits = value | BigInt(WIDEST_GRAIN);
  return Number(bits & -bits);
}

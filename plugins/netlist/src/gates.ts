/** A graph of two-input AND and XOR gates, in which equal gates are one and constants are folded. */
import { InputError } from '@cosyra/core';

/** Twice the number of a node, plus 1 if it is inverted. Node 0 is the constant 0. */
export type Bit = number;

export const ZERO: Bit = 0;
export const ONE: Bit = 1;
const MOST_NODES = 4_000_000;

export const invert = (bit: Bit): Bit => bit ^ 1;
export const nodeOf = (bit: Bit): number => bit >> 1;
export const isInverted = (bit: Bit): boolean => (bit & 1) === 1;

export interface Gate {
  kind: 'and' | 'xor';
  left: Bit;
  right: Bit;
}

export class Gates {
  /** By node, each after its operands. An input or a flip-flop has none. */
  readonly nodes: (Gate | undefined)[] = [undefined];
  private readonly known = new Map<number, Bit>();

  source(): Bit {
    return this.add(undefined);
  }

  not(bit: Bit): Bit {
    return invert(bit);
  }

  and(first: Bit, second: Bit): Bit {
    const [left, right] = first < second ? [first, second] : [second, first];
    if (left === ZERO || left === invert(right)) return ZERO;
    return left === ONE || left === right ? right : this.gate({ kind: 'and', left, right });
  }

  or(first: Bit, second: Bit): Bit {
    return invert(this.and(invert(first), invert(second)));
  }

  xor(first: Bit, second: Bit): Bit {
    const [left, right] = [Math.min(first, second) & ~1, Math.max(first, second) & ~1];
    const plain =
      left === right ? ZERO : left === ZERO ? right : this.gate({ kind: 'xor', left, right });
    return plain ^ ((first ^ second) & 1);
  }

  ite(condition: Bit, whenOne: Bit, whenZero: Bit): Bit {
    if (whenOne === whenZero) return whenOne;
    return this.or(this.and(condition, whenOne), this.and(invert(condition), whenZero));
  }

  any(bits: Bit[]): Bit {
    const half = bits.length >> 1;
    return half === 0
      ? (bits[0] ?? ZERO)
      : this.or(this.any(bits.slice(0, half)), this.any(bits.slice(half)));
  }

  private gate(gate: Gate): Bit {
    const key = (gate.left * 2 * MOST_NODES + gate.right) * 2 + Number(gate.kind === 'xor');
    if (!this.known.has(key)) this.known.set(key, this.add(gate));
    return this.known.get(key)!;
  }

  private add(gate: Gate | undefined): Bit {
    if (this.nodes.length === MOST_NODES)
      throw new InputError(
        `the netlist comes to over ${MOST_NODES} gates; large memories need the Verilog`,
      );
    return 2 * (this.nodes.push(gate) - 1);
  }
}

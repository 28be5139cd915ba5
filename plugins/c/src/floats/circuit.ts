/** Builds the function behind one floating-point operator, and the parts that those have in common. */
import { Builder, constant, indexWidth, jump, newBlock, ValueTable } from '@cosyra/ir';
import type { Func, Operand, Parameter } from '@cosyra/ir';

/** A shared divider takes this many steps in each iteration. */
export const STEPS_AT_ONCE = 2;

export class Circuit extends Builder {
  static of(name: string, parameters: Parameter[]): Circuit {
    const blocks = [newBlock('entry', jump('entry'))];
    return new Circuit({ name, parameters, resultWidth: 0, inline: 'loops', blocks });
  }

  private constructor(private readonly func: Func) {
    super(new ValueTable(func), func.blocks[0].operations);
  }

  finish(result: Operand): Func {
    this.func.resultWidth = this.widthOf(result);
    this.func.blocks.at(-1)!.terminator = { kind: 'return', operand: result, targets: [] };
    return this.func;
  }

  /** A loop that takes `count` steps, a multiple of `STEPS_AT_ONCE`. The inliner may unroll it. */
  repeat(count: number, first: Operand[], step: (state: Operand[]) => Operand[]): Operand[] {
    const before = this.func.blocks.at(-1)!;
    const [loop, after] = ['step', 'finish'].map((label) => newBlock(label, jump('step')));
    before.terminator = jump(loop.label);
    this.func.blocks.push(loop, after);
    this.operations = loop.operations;
    const rounds = count / STEPS_AT_ONCE;
    const initial = [constant(indexWidth(rounds), rounds - 1), ...first];
    const ids = initial.map((value) => this.values.freshId('partial', this.widthOf(value)));
    let state: Operand[] = ids.slice(1);
    for (let taken = 0; taken < STEPS_AT_ONCE; taken++) state = step(state);
    const next = [this.binary('sub', ids[0], 1), ...state];
    loop.phis = ids.map((id, at) => ({
      id,
      width: this.widthOf(id),
      incoming: { [before.label]: initial[at], [loop.label]: next[at] },
    }));
    const operand = this.binary('ne', ids[0], 0);
    loop.terminator = { kind: 'branch', operand, targets: [loop.label, after.label] };
    this.operations = after.operations;
    return state;
  }
}

export function all(builder: Builder, ...conditions: Operand[]): Operand {
  return builder.reduce('and', conditions);
}

export function any(builder: Builder, ...conditions: Operand[]): Operand {
  return builder.reduce('or', conditions);
}

/** The highest bits of a value, with zeros below if it has too few. */
export function highBits(builder: Builder, value: Operand, count: number): Operand {
  const spare = builder.widthOf(value) - count;
  return spare >= 0
    ? builder.slice(value, spare, count)
    : builder.concat([value, constant(-spare, 0)]);
}

/** Like `highBits`, but the last bit also says whether any of those cut off was set. */
export function highBitsSticky(builder: Builder, value: Operand, count: number): Operand {
  const spare = builder.widthOf(value) - count;
  if (spare <= 0) return highBits(builder, value, count);
  const sticky = builder.binary('ne', builder.slice(value, 0, spare + 1), 0);
  return builder.concat([highBits(builder, value, count - 1), sticky]);
}

/** Shifts right, and sets the last bit if any that left was set. */
export function shiftSticky(builder: Builder, value: Operand, amount: Operand): Operand {
  const width = builder.widthOf(value);
  const mask = builder.not(builder.binary('shl', constant(width, -1), amount));
  const isInexact = builder.binary('ne', builder.binary('and', value, mask), 0);
  const shifted = builder.binary('lshr', value, amount);
  return builder.concat([
    builder.slice(shifted, 1, width - 1),
    any(builder, builder.slice(shifted, 0, 1), isInexact),
  ]);
}

/** Counts by a tree of multiplexers, without adders. The count for zero is of no use. */
export function leadingZeros(builder: Builder, value: Operand): Operand {
  const bits = indexWidth(builder.widthOf(value));
  const count = (low: number, level: number): Operand => {
    const half = 2 ** (level - 1);
    const isLow = builder.binary('eq', builder.slice(padded, low + half, half), 0);
    if (level === 1) return isLow;
    const rest = builder.select(isLow, count(low, level - 1), count(low + half, level - 1));
    return builder.concat([isLow, rest]);
  };
  const padded = highBits(builder, value, 2 ** bits);
  return count(0, bits);
}

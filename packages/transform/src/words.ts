/** The operators as Boolean logic, be that gates or BDDs. A word is its bits, the lowest first. */
import type { OperatorShape } from '@cosyra/ir';

/** A function's number within its `Logic`. */
type Bit = number;

const [ZERO, ONE] = [0, 1];

/** Boolean functions, of which the numbers 0 and 1 are the constants. */
export interface Logic {
  not(bit: Bit): Bit;
  and(first: Bit, second: Bit): Bit;
  or(first: Bit, second: Bit): Bit;
  xor(first: Bit, second: Bit): Bit;
  ite(condition: Bit, whenOne: Bit, whenZero: Bit): Bit;
  any(bits: Bit[]): Bit;
}

export type Word = Bit[];

export function constantWord(value: string | number | bigint, width: number): Word {
  return Array.from({ length: width }, (_, at) => Number((BigInt(value) >> BigInt(at)) & 1n));
}

export class Words {
  constructor(private readonly logic: Logic) {}

  /** Takes any operator but a division. */
  apply(
    { operator, width, low = 0 }: Omit<OperatorShape, 'operandWidths'>,
    operands: Word[],
  ): Word {
    const { logic } = this;
    const [left, right, third] = operands;
    const invert = (bit: Bit): Bit => logic.not(bit);
    const extended = (fill: Bit): Word =>
      Array.from({ length: width }, (_, at) => left[at] ?? fill);
    const biased = (word: Word): Word => word.with(-1, invert(word.at(-1)!));
    switch (operator) {
      case 'and':
      case 'or':
      case 'xor':
        return left.map((bit, at) => logic[operator](bit, right[at]));
      case 'not':
        return left.map(invert);
      case 'add':
        return this.add(left, right, ZERO).slice(0, width);
      case 'sub':
        return this.add(left, right.map(invert), ONE).slice(0, width);
      case 'mul':
        return right.reduce(
          (sum, bit, shift) => {
            const partial = left.map((_, at) => logic.and(bit, left[at - shift] ?? ZERO));
            return this.add(sum, partial, ZERO).slice(0, width);
          },
          constantWord(0, width),
        );
      case 'shl':
        return this.shiftDown(left.toReversed(), right, ZERO).toReversed();
      case 'lshr':
      case 'ashr':
        return this.shiftDown(left, right, operator === 'ashr' ? left.at(-1)! : ZERO);
      case 'eq':
        return [this.equal(left, right)];
      case 'ne':
        return [invert(this.equal(left, right))];
      case 'ule':
        return [this.atMost(left, right)];
      case 'ult':
        return [invert(this.atMost(right, left))];
      case 'sle':
        return [this.atMost(biased(left), biased(right))];
      case 'slt':
        return [invert(this.atMost(biased(right), biased(left)))];
      case 'select':
        return this.select(left[0], right, third);
      case 'zext':
        return extended(ZERO);
      case 'sext':
        return extended(left.at(-1)!);
      case 'slice':
        return left.slice(low, low + width);
      case 'concat':
        return operands.toReversed().flat();
      default:
        throw new Error(`hardware has no operator ${operator}`);
    }
  }

  select(condition: Bit, whenOne: Word, whenZero: Word): Word {
    return whenOne.map((bit, at) => this.logic.ite(condition, bit, whenZero[at]));
  }

  equal(left: Word, right: Word): Bit {
    return this.logic.not(this.logic.any(left.map((bit, at) => this.logic.xor(bit, right[at]))));
  }

  /** There is a word for every index. */
  pick(index: Word, words: Word[]): Word {
    const halve = (rest: Word[], bit: Bit): Word[] =>
      Array.from({ length: rest.length / 2 }, (_, at) =>
        this.select(bit, rest[2 * at + 1], rest[2 * at]),
      );
    return index.reduce(halve, words)[0];
  }

  /** A bit for each index, which is 1 for this one if `enable` is. */
  decode(index: Word, enable: Bit): Bit[] {
    const double = (lines: Bit[], bit: Bit): Bit[] =>
      [this.logic.not(bit), bit].flatMap((side) => lines.map((line) => this.logic.and(line, side)));
    return index.reduce(double, [enable]);
  }

  /** With the carry on top. */
  private add(left: Word, right: Word, carry: Bit): Word {
    const { logic } = this;
    const sum = left.map((bit, at) => {
      const differ = logic.xor(bit, right[at]);
      const own = logic.xor(differ, carry);
      carry = logic.ite(differ, carry, bit);
      return own;
    });
    return [...sum, carry];
  }

  private atMost(left: Word, right: Word): Bit {
    return this.add(
      right,
      left.map((bit) => this.logic.not(bit)),
      ONE,
    ).at(-1)!;
  }

  private shiftDown(word: Word, amount: Word, fill: Bit): Word {
    return amount.reduce(
      (rest, bit, place) =>
        this.select(
          bit,
          rest.map((_, at) => rest[at + 2 ** place] ?? fill),
          rest,
        ),
      word,
    );
  }
}

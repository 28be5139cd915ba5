/** Splits each operator that is slower than the clock into narrower ones, which can go in different cycles. */
import { Builder, constant, indexWidth, isOneOf, SHIFTS, ValueTable } from '@cosyra/ir';
import type { Computation, Func, Operand, Operator } from '@cosyra/ir';
import { significanceOf } from '../timing/significance';
import type { Technology } from '../timing/technology';
import { rewriteComputations } from '@cosyra/transform';

/** Returns how many operations it split. */
export function splitSlowOperations(func: Func, technology: Technology): number {
  const splitter = new Splitter(new ValueTable(func), technology);
  return rewriteComputations(func, splitter, (operation) => splitter.split(operation));
}

/** A factor without the bits that only extend it. */
interface Factor {
  value: Operand;
  extension: 'zext' | 'sext';
}

/** Whatever it builds is split in turn. */
class Splitter extends Builder {
  constructor(
    values: ValueTable,
    private readonly technology: Technology,
  ) {
    super(values);
  }

  override compute(opcode: Operator, width: number, operands: Operand[], low?: number): Operand {
    return (
      this.split({ id: '', opcode, width, operands }) ?? super.compute(opcode, width, operands, low)
    );
  }

  split(operation: Computation): Operand | undefined {
    const { opcode, width, operands } = operation;
    const [left, right] = operands;
    if (this.technology.fits(this.technology.delayOf(operation, this.values))) return undefined;
    if (opcode === 'mul') return this.product(width, this.factor(left), this.factor(right));
    if (opcode === 'add' || opcode === 'sub') return this.sum(opcode, left, right);
    if (isOneOf(SHIFTS, opcode)) return this.shift(opcode, left, right);
    return width === 1 && this.widthOf(left) > 1 ? this.compare(opcode, left, right) : undefined;
  }

  /** The high half, then the low one. */
  private halves(operand: Operand): [Operand, Operand] {
    const width = this.widthOf(operand);
    const half = width >> 1;
    return [this.slice(operand, half, width - half), this.slice(operand, 0, half)];
  }

  /** The carry enters the high half as one more bit at the bottom. */
  private sum(opcode: 'add' | 'sub', left: Operand, right: Operand): Operand {
    const width = this.widthOf(left);
    const half = Math.ceil(width / 2);
    const [lowLeft, lowRight] = [left, right].map((operand) =>
      this.resize(this.slice(operand, 0, half), half + 1),
    );
    const low = this.binary(opcode, lowLeft, lowRight);
    const above = (operand: Operand, bit: Operand): Operand =>
      this.concat([this.slice(operand, half, width - half), bit]);
    const high = this.binary(
      opcode,
      above(left, constant(1, opcode === 'add' ? 1 : 0)),
      above(right, this.signBit(low)),
    );
    return this.concat([this.slice(high, 1, width - half), this.slice(low, 0, half)]);
  }

  private compare(opcode: Operator, left: Operand, right: Operand): Operand {
    const [[highLeft, lowLeft], [highRight, lowRight]] = [this.halves(left), this.halves(right)];
    const low = this.binary(opcode.replace(/^s/, 'u') as Operator, lowLeft, lowRight);
    const high = this.binary(opcode, highLeft, highRight);
    if (opcode === 'eq' || opcode === 'ne')
      return this.binary(opcode === 'eq' ? 'and' : 'or', high, low);
    return this.select(this.binary('eq', highLeft, highRight), low, high);
  }

  private shift(opcode: Operator, value: Operand, amount: Operand): Operand {
    const width = this.widthOf(value);
    const stages = Math.min(this.widthOf(amount), indexWidth(width));
    const shiftIf = (condition: Operand, shifted: Operand, by: number): Operand =>
      this.select(condition, this.compute(opcode, width, [shifted, constant(32, by)]), shifted);
    let shifted = value;
    for (let bit = 0; bit < stages; bit++)
      shifted = shiftIf(this.slice(amount, bit, 1), shifted, 2 ** bit);
    const excess = this.widthOf(amount) - stages;
    return excess > 0
      ? shiftIf(this.binary('ne', this.slice(amount, stages, excess), 0), shifted, width)
      : shifted;
  }

  private factor(operand: Operand): Factor {
    const { bits, extension } = significanceOf(operand, this.values);
    return { value: this.slice(operand, 0, bits), extension };
  }

  /** The low `width` bits of a product. */
  private product(width: number, ...factors: Factor[]): Operand {
    const [wide, narrow] = factors
      .map(({ value, extension }) => ({
        value: this.slice(value, 0, Math.min(width, this.widthOf(value))),
        extension,
      }))
      .sort((left, right) => this.widthOf(right.value) - this.widthOf(left.value));
    const [wideBits, narrowBits] = [this.widthOf(wide.value), this.widthOf(narrow.value)];
    if (wideBits + narrowBits < width) {
      const extension = factors.some((factor) => factor.extension === 'sext') ? 'sext' : 'zext';
      return this.resize(this.product(wideBits + narrowBits, wide, narrow), width, extension);
    }
    if (this.technology.fits(this.technology.productDelay(wideBits, narrowBits))) {
      return super.compute(
        'mul',
        width,
        [wide, narrow].map(({ value, extension }) => this.resize(value, width, extension)),
      );
    }
    const half = wideBits >> 1;
    const [upper, lower] = this.halves(wide.value);
    const low = this.product(width, { value: lower, extension: 'zext' }, narrow);
    const high = this.product(width - half, { value: upper, extension: wide.extension }, narrow);
    return this.concat([
      this.binary('add', this.slice(low, half, width - half), high),
      this.slice(low, 0, half),
    ]);
  }
}

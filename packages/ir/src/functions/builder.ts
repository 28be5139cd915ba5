import type { Location } from '../diagnostics';
import { COMPARISONS, evaluate, indexWidth, isOneOf, type Operator } from '../operators';
import type { Operand, Operation } from './model';
import { constant, constantValue, isConstant, type ValueTable } from './values';

/** An operation that has no id yet. */
export type Draft<Kind = Operation> = Kind extends Operation ? Omit<Kind, 'id'> : never;

/** Appends new operations to a list, and folds those on constants. */
export class Builder {
  /** Given to each new operation. */
  location?: Location;
  /** What new operations are named after, in place of their opcode. */
  name?: string;

  constructor(
    readonly values: ValueTable,
    public operations: Operation[] = [],
  ) {}

  widthOf(operand: Operand): number {
    return this.values.widthOf(operand);
  }

  emit(draft: Draft, name: string = this.name ?? draft.opcode): Operand {
    const operation = { id: this.values.freshId(name, draft.width), ...draft } as Operation;
    if (this.location && !operation.location) operation.location = this.location;
    this.values.define(operation);
    this.operations.push(operation);
    return operation.id;
  }

  compute(operator: Operator, width: number, operands: Operand[], low?: number): Operand {
    if (operands.every(isConstant)) {
      const operandWidths = operands.map((operand) => operand.width);
      const values = operands.map((operand) => BigInt(operand.value));
      return constant(width, evaluate({ operator, width, operandWidths, low }, values));
    }
    return this.emit({ opcode: operator, width, operands, ...(low === undefined ? {} : { low }) });
  }

  /** A number on the right stands for a constant as wide as the left operand. */
  binary(operator: Operator, left: Operand, right: Operand | bigint | number): Operand {
    const width = this.widthOf(left);
    const isNumber = typeof right === 'bigint' || typeof right === 'number';
    const operands = [left, isNumber ? constant(width, right) : right];
    return this.compute(operator, isOneOf(COMPARISONS, operator) ? 1 : width, operands);
  }

  not(operand: Operand): Operand {
    return this.compute('not', this.widthOf(operand), [operand]);
  }

  negate(operand: Operand): Operand {
    return this.binary('sub', constant(this.widthOf(operand), 0), operand);
  }

  select(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
    const known = constantValue(condition);
    if (known !== undefined) return known ? whenTrue : whenFalse;
    return this.compute('select', this.widthOf(whenTrue), [condition, whenTrue, whenFalse]);
  }

  slice(operand: Operand, low: number, width: number): Operand {
    if (width === this.widthOf(operand)) return operand;
    return this.compute('slice', width, [operand], low);
  }

  signBit(operand: Operand): Operand {
    return this.slice(operand, this.widthOf(operand) - 1, 1);
  }

  /** Joins parts, the most significant first. */
  concat(parts: Operand[]): Operand {
    if (parts.length === 1) return parts[0];
    const width = parts.reduce((sum, part) => sum + this.widthOf(part), 0);
    return this.compute('concat', width, parts);
  }

  /** Truncates or extends. */
  resize(operand: Operand, width: number, extension: 'zext' | 'sext' = 'zext'): Operand {
    if (width <= this.widthOf(operand)) return this.slice(operand, 0, width);
    return this.compute(extension, width, [operand]);
  }

  /** Combines operands in a balanced tree, which is shallower in hardware than a chain. */
  reduce(operator: Operator, operands: Operand[]): Operand {
    if (operands.length === 1) return operands[0];
    const half = Math.ceil(operands.length / 2);
    const left = this.reduce(operator, operands.slice(0, half));
    return this.binary(operator, left, this.reduce(operator, operands.slice(half)));
  }

  /** The option with the selector's number. */
  pick(selector: Operand, options: Operand[]): Operand {
    if (options.length === 1) return options[0];
    const bit = indexWidth(options.length) - 1;
    const [low, high] = [options.slice(0, 2 ** bit), options.slice(2 ** bit)].map((half) =>
      this.pick(selector, half),
    );
    return this.select(this.slice(selector, bit, 1), high, low);
  }

  /** The value whose condition holds, given that exactly one does. */
  choose(options: { condition: Operand; value: Operand }[]): Operand {
    if (options.length === 1) return options[0].value;
    const first = options.slice(0, options.length >> 1);
    const conditions = first.map((option) => option.condition);
    const condition = this.reduce('or', conditions);
    return this.select(condition, this.choose(first), this.choose(options.slice(first.length)));
  }
}

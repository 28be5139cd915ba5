/** Values as sums of multiples of other values, exact modulo a power of two. */
import type { Operand, ValueId } from './model';
import { constantValue, isConstant, type ValueTable } from './values';

/** The low `width` bits of `offset + sum of coefficient * term`. No coefficient is zero. */
export interface AffineForm {
  width: number;
  offset: bigint;
  terms: ReadonlyMap<ValueId, bigint>;
}

export function addForms(left: AffineForm, right: AffineForm, factor = 1n): AffineForm {
  const { width } = left;
  const terms = new Map(left.terms);
  for (const [id, coefficient] of right.terms) {
    const sum = BigInt.asUintN(width, (terms.get(id) ?? 0n) + factor * coefficient);
    if (sum === 0n) terms.delete(id);
    else terms.set(id, sum);
  }
  return { width, offset: BigInt.asUintN(width, left.offset + factor * right.offset), terms };
}

/** Past this depth a value stands as a term of its own, which is always right, only less precise. */
const DEEPEST = 200;

export class AffineForms {
  private readonly cache = new Map<string, AffineForm>();

  constructor(private readonly values: ValueTable) {}

  /** The form of an operand's low bits; of all of them by default. */
  of(operand: Operand, width = this.values.widthOf(operand), depth = 0): AffineForm {
    if (isConstant(operand)) {
      return { width, offset: BigInt.asUintN(width, BigInt(operand.value)), terms: new Map() };
    }
    const key = `${width} ${operand}`;
    let form = this.cache.get(key);
    if (!form) {
      form = depth < DEEPEST ? this.expand(operand, width, depth) : undefined;
      form ??= { width, offset: 0n, terms: new Map([[operand, 1n]]) };
      this.cache.set(key, form);
    }
    return form;
  }

  /** `left - right`, if that is the same whatever the terms are. */
  difference(left: Operand, right: Operand): bigint | undefined {
    const { offset, terms } = addForms(this.of(left), this.of(right), -1n);
    return terms.size === 0 ? offset : undefined;
  }

  private expand(id: ValueId, width: number, depth: number): AffineForm | undefined {
    const operation = this.values.definitionOf(id);
    if (!operation) return undefined;
    const [left, right] = operation.operands;
    const form = (operand: Operand): AffineForm => this.of(operand, width, depth + 1);
    const scaled = (operand: Operand, factor: bigint): AffineForm =>
      addForms({ width, offset: 0n, terms: new Map() }, form(operand), factor);
    switch (operation.opcode) {
      case 'add':
      case 'offset':
        return addForms(form(left), form(right));
      case 'sub':
        return addForms(form(left), form(right), -1n);
      case 'mul':
        return isConstant(right) ? scaled(left, BigInt(right.value)) : undefined;
      case 'shl': {
        const amount = constantValue(right);
        return amount !== undefined && amount < width ? scaled(left, 1n << amount) : undefined;
      }
      case 'slice':
        return operation.low === 0 ? form(left) : undefined;
      case 'zext':
      case 'sext':
        return this.values.widthOf(left) >= width ? form(left) : undefined;
      default:
        return undefined;
    }
  }
}

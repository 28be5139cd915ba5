/** The operators. Each result is wide enough to be exact, and only an assignment truncates. */
import { bitLength, literal, operate, resizeTerm, sliceTerm } from '@cosyra/ir/portable';
import { evaluate, type Operator, type Term } from '@cosyra/ir/portable';
import { fail, type Spot } from '../findings';
import { checkWidth, WIDEST } from './types';

export interface Value {
  term: Term;
  isSigned: boolean;
}

export function constantValue(value: bigint, width?: number): Value {
  const bits = value < 0n ? bitLength(~value) + 1 : Math.max(1, bitLength(value));
  return { term: literal(width ?? bits, value), isSigned: value < 0n };
}

export function constantOf({ term, isSigned }: Value): bigint | undefined {
  if (term.kind !== 'literal') return undefined;
  return isSigned ? BigInt.asIntN(term.width, BigInt(term.value)) : BigInt(term.value);
}

/** Their low bits depend only on the low bits of their operands. */
const CARRY_UPWARDS: Operator[] = ['add', 'sub', 'mul', 'and', 'or', 'xor', 'not'];

/** Extends, or truncates without computing the bits that are dropped. */
export function fit({ term, isSigned }: Value, width: number): Term {
  if (width >= term.width || term.kind !== 'apply')
    return resizeTerm(term, width, isSigned ? 'sext' : 'zext');
  const { operator, operands } = term;
  const narrowed = (operand: Term): Term =>
    fit({ term: operand, isSigned: operator === 'sext' }, width);
  if (operator === 'zext' || operator === 'sext') return narrowed(operands[0]);
  if (operator === 'shl') return operate(operator, narrowed(operands[0]), operands[1]);
  return CARRY_UPWARDS.includes(operator)
    ? operate(operator, ...operands.map(narrowed))
    : sliceTerm(term, 0, width);
}

function folded(operator: Operator, ...operands: Term[]): Term {
  const term = operate(operator, ...operands);
  const values = operands.flatMap((each) => (each.kind === 'literal' ? BigInt(each.value) : []));
  if (values.length < operands.length) return term;
  const shape = { operator, width: term.width, operandWidths: operands.map(({ width }) => width) };
  return literal(term.width, evaluate(shape, values));
}

const unsigned = (term: Term): Value => ({ term, isSigned: false });

export function conditionOf(value: Value, spot: Spot): Term {
  const constant = constantOf(value);
  if (constant !== undefined) return literal(1, Number(constant !== 0n));
  const { width } = value.term;
  return width === 1
    ? value.term
    : fail(`a condition has one bit, not ${width}; compare it with 0`, spot);
}

export function unaryOperation(operator: string, operand: Value, spot: Spot): Value {
  if (operator === '-') return binaryOperation('-', constantValue(0n), operand, spot);
  return { ...operand, term: folded('not', operand.term) };
}

export function binaryOperation(operator: string, left: Value, right: Value, spot: Spot): Value {
  const value = exactly(operator, left, right, spot);
  checkWidth(value.term.width, spot);
  const constant = constantOf(value);
  // A number that was computed has no digits to give it a width.
  const isArithmetic = ['+', '-', '*', '/', '%', '<<'].includes(operator);
  return constant !== undefined && isArithmetic ? constantValue(constant) : value;
}

function exactly(operator: string, left: Value, right: Value, spot: Spot): Value {
  const isSigned = left.isSigned || right.isSigned;
  const [first, second] = [left, right].map(
    (each) => each.term.width + Number(isSigned && !each.isSigned),
  );
  const common = Math.max(first, second);
  const at = (width: number, name: Operator, operands = [left, right]): Term =>
    folded(name, ...operands.map((operand) => fit(operand, width)));
  const [less, atMost] = isSigned ? (['slt', 'sle'] as const) : (['ult', 'ule'] as const);
  switch (operator) {
    case '+':
      return { term: at(common + 1, 'add'), isSigned };
    case '-':
      return { term: at(common + 1, 'sub'), isSigned: true };
    case '*':
      return { term: at(first + second, 'mul'), isSigned };
    case '/':
    case '%': {
      if (constantOf(right) === 0n) fail('this divides by zero', spot);
      const name = `${isSigned ? 's' : 'u'}${operator === '/' ? 'div' : 'rem'}` as const;
      return { term: at(common + Number(isSigned), name), isSigned };
    }
    case '&':
    case '|':
    case '^':
      return {
        term: at(common, ({ '&': 'and', '|': 'or', '^': 'xor' } as const)[operator]),
        isSigned,
      };
    case '&&':
    case '||':
      return unsigned(
        folded(operator === '&&' ? 'and' : 'or', conditionOf(left, spot), conditionOf(right, spot)),
      );
    case '==':
    case '!=':
      return unsigned(at(common, operator === '==' ? 'eq' : 'ne'));
    case '<':
    case '<=':
      return unsigned(at(common, operator === '<' ? less : atMost));
    case '>':
    case '>=':
      return unsigned(at(common, operator === '>' ? less : atMost, [right, left]));
    case '@':
      return unsigned(folded('concat', left.term, right.term));
    default:
      return shifted(operator, left, right, spot);
  }
}

function shifted(operator: string, value: Value, amount: Value, spot: Spot): Value {
  const { term, isSigned } = value;
  const { width } = term;
  const constant = constantOf(amount);
  if (constant !== undefined && constant < 0n) fail('a shift cannot be negative', spot);
  if (operator === '>>')
    return { term: folded(isSigned ? 'ashr' : 'lshr', term, amount.term), isSigned };
  if (operator === '<<') {
    const most = Number(
      constant ?? Math.min(2 ** amount.term.width - 1, Math.max(WIDEST / 4, width)),
    );
    return {
      term: folded('shl', fit(value, checkWidth(width + most, spot)), amount.term),
      isSigned,
    };
  }
  const isInRange = 2 ** amount.term.width <= width;
  const turn = isInRange
    ? amount
    : exactly('%', unsigned(amount.term), constantValue(BigInt(width)), spot);
  const twice = folded(operator === 'rl' ? 'shl' : 'lshr', folded('concat', term, term), turn.term);
  return { term: sliceTerm(twice, operator === 'rl' ? width : 0, width), isSigned };
}

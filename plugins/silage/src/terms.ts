/** Fixed-point arithmetic as terms of `processes`. */
import {
  evaluate,
  literal,
  operate,
  resizeTerm,
  sliceTerm,
  type Location,
  type Operator,
  type Term,
} from '@cosyra/ir';
import { fail, INT, type Format, type Loop, type Read, type Signal, type Value } from './equations';
import { COMPARISONS, isManifest, isManifestTest, valueAt, type Point } from './manifest';
import { quantise, type Types } from './types';

type Applied = Extract<Value, { kind: 'apply' }>;

const PLAIN: Record<string, Operator> = {
  '+': 'add',
  '-': 'sub',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '!': 'not',
};

/** Like `operate`, but it computes what it can. */
export function compute(operator: Operator, ...operands: Term[]): Term {
  const term = operate(operator, ...operands);
  const values = operands.flatMap((operand) =>
    operand.kind === 'literal' ? BigInt(operand.value) : [],
  );
  if (operator === 'select' && operands[0].kind === 'literal') return operands[values[0] ? 1 : 2];
  if (values.length < operands.length) return term;
  return literal(
    term.width,
    evaluate(
      { operator, width: term.width, operandWidths: operands.map(({ width }) => width) },
      values,
    ),
  );
}

/** Truncates or extends. Bits that are cut off a sum or a product are never computed. */
export function resize(term: Term, width: number, isSigned = true): Term {
  if (width < term.width && term.kind === 'apply') {
    const { operator, operands } = term;
    if (operator === 'sext' || operator === 'zext')
      return resize(operands[0], width, operator === 'sext');
    if (['add', 'sub', 'mul'].includes(operator))
      return compute(operator, ...operands.map((operand) => resize(operand, width)));
  }
  return resizeTerm(term, width, isSigned ? 'sext' : 'zext');
}

/** It rounds down, and wraps around. */
export function convert(term: Term, from: Format, to: Format): Term {
  const shift = to.fraction - from.fraction;
  if (shift >= to.width) return literal(to.width, 0);
  const sized = resize(term, to.width - shift, from.isSigned);
  return shift > 0
    ? compute('concat', sized, literal(shift, 0))
    : sliceTerm(sized, -shift, to.width);
}

export interface Surroundings {
  types: Types;
  /** Without `counters`, it gives every iterator's value. */
  point: Point;
  counters?: Map<Loop, Term>;
  /** The indices and the delay are `int`s. */
  read(signal: Signal, indices: Term[], delay: Term): Term;
}

export class TermBuilder {
  constructor(
    private readonly around: Surroundings,
    private readonly location: Location,
  ) {}

  as(value: Value, format: Format): Term {
    if (value.kind === 'number') return literal(format.width, quantise(value, format.fraction));
    if (value.kind === 'apply' && value.operator === '?') {
      const [test, chosen, other] = value.operands;
      const condition = this.test(test);
      if (condition.kind === 'literal')
        return this.as(condition.value === '1' ? chosen : other, format);
      return operate('select', condition, this.as(chosen, format), this.as(other, format));
    }
    return convert(this.own(value), this.typeOf(value), format);
  }

  test(value: Value): Term {
    const { counters, point } = this.around;
    if (!counters && isManifestTest(value)) return literal(1, valueAt(value, point));
    const term = this.as(value, this.typeOf(value));
    return term.width === 1 ? term : compute('ne', term, literal(term.width, 0));
  }

  private typeOf(value: Value): Format {
    return this.around.types.of(value, this.location);
  }

  private own(value: Exclude<Value, { kind: 'number' }>): Term {
    const { point, counters } = this.around;
    if (value.kind === 'cast') return this.as(value.operand, value.format);
    if (value.kind === 'read') return this.read(value);
    if (value.kind === 'apply') return this.apply(value);
    return value.kind === 'iterator' && counters
      ? resize(counters.get(value.loop)!, INT.width)
      : literal(INT.width, valueAt(value, point));
  }

  /** An index that is computed at run time gives 0 outside the array. */
  private read({ signal, indices, delay, location }: Read): Term {
    const { point, read } = this.around;
    const tests = indices.flatMap((index, at) => {
      if (isManifest(index)) return [];
      const type = this.whole(index, 'an index', location);
      const [least, most] = point.boundsOf(signal)[at];
      const width =
        Math.max(type.width, ...[least, most].map((bound) => Math.abs(bound).toString(2).length)) +
        2;
      const offset = compute('sub', this.as(index, { ...INT, width }), literal(width, least));
      return compute('ule', offset, literal(width, most - least));
    });
    const word = read(
      signal,
      indices.map((index) => this.as(index, INT)),
      delay ? this.as(delay, INT) : literal(INT.width, 0),
    );
    return tests.reduce(
      (term, isInside) => compute('select', isInside, term, literal(word.width, 0)),
      word,
    );
  }

  private whole(value: Value, what: string, location: Location): Format {
    const type = this.typeOf(value);
    return type.fraction === 0
      ? type
      : fail(`${what} must be a whole number; cast it to an int`, location);
  }

  private apply(value: Applied): Term {
    const { operator, operands, location } = value;
    const formats = this.around.types.operandsOf(value);
    const [{ isSigned, width, fraction }] = formats;
    const [left, right] = operands.map((operand, at) => this.as(operand, formats[at]));
    if (COMPARISONS.includes(operator)) {
      if (operator === '==' || operator === '!=')
        return compute(operator === '==' ? 'eq' : 'ne', left, right);
      const order = `${isSigned ? 's' : 'u'}${operator.endsWith('=') ? 'le' : 'lt'}` as const;
      return operator.startsWith('<') ? compute(order, left, right) : compute(order, right, left);
    }
    switch (operator) {
      case 'neg':
        return compute('sub', literal(width, 0), left);
      case '*':
        return compute(
          'mul',
          ...[left, right].map((term, at) =>
            resize(term, width + right.width, formats[at].isSigned),
          ),
        );
      case '/': {
        const dividend = fraction > 0 ? compute('concat', left, literal(fraction, 0)) : left;
        return resize(
          compute(isSigned ? 'sdiv' : 'udiv', dividend, resize(right, dividend.width, isSigned)),
          width,
        );
      }
      case '%':
        return compute(isSigned ? 'srem' : 'urem', left, right);
      case '<<':
      case '>>': {
        const amount = this.whole(operands[1], 'a shift', location);
        // A negative amount shifts every bit out, however few bits it has.
        const count = amount.isSigned
          ? resize(right, Math.max(right.width, width.toString(2).length + 1))
          : right;
        return compute(operator === '<<' ? 'shl' : isSigned ? 'ashr' : 'lshr', left, count);
      }
      default:
        return compute(PLAIN[operator], ...(right ? [left, right] : [left]));
    }
  }
}

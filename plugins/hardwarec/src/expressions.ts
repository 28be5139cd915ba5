/**
 * Gives expressions their widths. Values are unsigned. Arithmetic and logic are as wide as the widest
 * of their operands and of what they are assigned to or compared with, so `sum[9] = a + b` keeps its carry.
 */
import { InputError } from '@cosyra/core';
import {
  bitLength,
  indexWidth,
  literal,
  operate,
  resizeTerm,
  signal,
  sliceTerm,
  WIDEST,
} from '@cosyra/ir';
import type { Operator, Term } from '@cosyra/ir';
import { integerOf } from './integers';
import type { Expression, ExpressionOf } from './syntax';

export interface Vector {
  name: string;
  width: number;
  depth?: number;
}

export interface Surroundings {
  integer(name: string): bigint | undefined;
  vector(name: ExpressionOf<'name'>): Vector;
  /** `read`, `msgwaiting`, and the functions of the design. */
  call(call: ExpressionOf<'call'>): Term;
}

/** A term that is not built until its width is known, which is at least `width`. */
interface Pending {
  width: number;
  build(width: number): Term;
}

const SPREADING: Record<string, Operator> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'udiv',
  '%': 'urem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};
const COMPARING: Record<string, Operator> = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'ult',
  '<=': 'ule',
  '>': 'ult',
  '>=': 'ule',
};
const SIGNED: Partial<Record<Operator, Operator>> = {
  udiv: 'sdiv',
  urem: 'srem',
  ult: 'slt',
  ule: 'sle',
};

const settled = (term: Term): Pending => ({
  width: term.width,
  build: (width) => resizeTerm(term, width),
});

export class Expressions {
  constructor(private readonly surroundings: Surroundings) {}

  /** As wide as it is by itself. */
  own(expression: Expression): Term {
    const pending = this.prepare(expression);
    return pending.build(pending.width);
  }

  /** As it is assigned to so many bits. */
  fitted(expression: Expression, width: number): Term {
    const pending = this.prepare(expression);
    return resizeTerm(pending.build(Math.max(width, pending.width)), width);
  }

  truth(expression: Expression): Term {
    const term = this.own(expression);
    if (term.kind === 'literal') return literal(1, Number(term.value !== '0'));
    return term.width === 1 ? term : operate('ne', term, literal(term.width, 0));
  }

  known(expression: Expression): bigint | undefined {
    return integerOf(expression, (name) => this.surroundings.integer(name), true);
  }

  integer(expression: Expression, what: string, least = -Infinity, most = Infinity): bigint {
    const value = this.known(expression);
    if (value === undefined)
      throw new InputError(`${what} must be known to the compiler`, expression.location);
    if (value < least || value > most)
      throw new InputError(
        `${what} must be from ${least} to ${most}, not ${value}`,
        expression.location,
      );
    return value;
  }

  private prepare(expression: Expression): Pending {
    const value = integerOf(expression, (name) => this.surroundings.integer(name));
    if (value !== undefined)
      return {
        width: Math.max(1, value < 0n ? bitLength(~value) + 1 : bitLength(value)),
        build: (width) => literal(width, value),
      };
    switch (expression.kind) {
      case 'number':
        return settled(literal(expression.width!, expression.value));
      case 'name': {
        const { name, width, depth } = this.surroundings.vector(expression);
        if (depth !== undefined)
          throw new InputError(
            `'${expression.name}' is an array, and needs an index`,
            expression.location,
          );
        return settled(signal(name, width));
      }
      case 'index':
        return settled(this.indexed(expression));
      case 'unary': {
        if (expression.operator !== '-')
          return settled(operate('not', this.own(expression.operand)));
        const operand = this.prepare(expression.operand);
        return {
          width: operand.width,
          build: (width) => operate('sub', literal(width, 0), operand.build(width)),
        };
      }
      case 'binary':
        return this.binary(expression);
      case 'conditional': {
        const condition = this.truth(expression.condition);
        return spread([this.prepare(expression.left), this.prepare(expression.right)], (arms) =>
          operate('select', condition, ...arms),
        );
      }
      case 'call':
        return settled(this.called(expression));
    }
  }

  private binary({ operator, left, right, location }: ExpressionOf<'binary'>): Pending {
    if (operator === '&&' || operator === '||')
      return settled(
        operate(operator === '&&' ? 'and' : 'or', this.truth(left), this.truth(right)),
      );
    if (operator === '@') return settled(this.joined(this.own(left), this.own(right), location));
    if (operator === 'rl' || operator === 'rr')
      return settled(this.rotated(this.own(left), right, operator === 'rl'));
    const isSigned = [left, right].some((side) => withoutSign(side) !== side);
    const first = this.operand(left, isSigned);
    if (operator === '<<' || operator === '>>') {
      const amount = this.own(right);
      return spread([first], ([value]) =>
        operate(operator === '<<' ? 'shl' : isSigned ? 'ashr' : 'lshr', value, amount),
      );
    }
    const plain = SPREADING[operator] ?? COMPARING[operator];
    const sides = [first, this.operand(right, isSigned)];
    const whole = spread(operator.startsWith('>') ? sides.reverse() : sides, (both) =>
      operate((isSigned && SIGNED[plain]) || plain, ...both),
    );
    return Object.hasOwn(COMPARING, operator) ? settled(whole.build(whole.width)) : whole;
  }

  /** Beside a signed operand, an unsigned one gets a bit to stay positive in. */
  private operand(expression: Expression, isSigned: boolean): Pending {
    const inner = withoutSign(expression);
    if (inner === expression) {
      const pending = this.prepare(expression);
      return isSigned ? { ...pending, width: pending.width + 1 } : pending;
    }
    const term = this.own(inner);
    return { width: term.width, build: (width) => resizeTerm(term, width, 'sext') };
  }

  private joined(high: Term, low: Term, location: Expression['location']): Term {
    if (high.width + low.width > WIDEST)
      throw new InputError(`a value can have at most ${WIDEST} bits`, location);
    return operate(
      'concat',
      ...(high.kind === 'apply' && high.operator === 'concat' ? high.operands : [high]),
      low,
    );
  }

  private rotated(value: Term, amount: Expression, isLeft: boolean): Term {
    const { width } = value;
    const by = Number(this.integer(amount, 'the amount of a rotation', 0, WIDEST)) % width;
    const low = isLeft ? width - by : by;
    return by === 0
      ? value
      : operate('concat', sliceTerm(value, 0, low), sliceTerm(value, low, width - low));
  }

  private indexed({ base, first, last }: ExpressionOf<'index'>): Term {
    const array =
      base.kind === 'name' && this.surroundings.integer(base.name) === undefined
        ? this.surroundings.vector(base)
        : undefined;
    if (array?.depth !== undefined) {
      if (last)
        throw new InputError(
          'an array takes one index; its bits come after that, as in a[i][0:3]',
          last.location,
        );
      if (this.known(first) !== undefined)
        this.integer(first, `an index of '${array.name}'`, 0, 2 ** indexWidth(array.depth) - 1);
      return {
        kind: 'word',
        name: array.name,
        width: array.width,
        operands: [this.fitted(first, indexWidth(array.depth))],
      };
    }
    const whole = this.own(base);
    if (!last && this.known(first) === undefined)
      return sliceTerm(operate('lshr', whole, this.own(first)), 0, 1);
    const ends = [first, last ?? first].map((end) =>
      Number(this.integer(end, 'the number of this bit', 0, whole.width - 1)),
    );
    return sliceTerm(whole, Math.min(...ends), Math.abs(ends[0] - ends[1]) + 1);
  }

  private called(call: ExpressionOf<'call'>): Term {
    const { name, operands, location } = call;
    if (name === 'signed')
      throw new InputError(
        'signed( ) belongs directly beside an operator; to widen a value, use sext(value, width)',
        location,
      );
    if (name !== 'zext' && name !== 'sext') return this.surroundings.call(call);
    if (operands.length !== 2) throw new InputError(`${name} takes a value and a width`, location);
    return resizeTerm(
      this.own(operands[0]),
      Number(this.integer(operands[1], 'a width', 1, WIDEST)),
      name,
    );
  }
}

function withoutSign(expression: Expression): Expression {
  return expression.kind === 'call' &&
    expression.name === 'signed' &&
    expression.operands.length === 1
    ? expression.operands[0]
    : expression;
}

function spread(parts: Pending[], combine: (terms: Term[]) => Term): Pending {
  return {
    width: Math.max(...parts.map(({ width }) => width)),
    build: (width) => combine(parts.map((part) => part.build(width))),
  };
}

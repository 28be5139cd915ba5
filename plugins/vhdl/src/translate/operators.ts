/** The operators: the design's own overloads first, and then the predefined ones. */
import { literal, signal, type Location, type Operator, type Term } from '@cosyra/ir';
import { all, fold, join, knownBits, NO, not, reduce, resize, slice, YES } from '../logic';
import type { ExpressionOf } from '../parse/syntax';
import { callOperator } from './calls';
import { evaluate } from './expressions';
import { numericOperator, shift } from './numeric';
import type { Surroundings } from './scope';
import {
  BIT,
  BIT_VECTOR,
  BOOLEAN,
  CHARACTER,
  INTEGER,
  isBit,
  isDiscrete,
  isVector,
  lengthOf,
  LOGIC,
  LOGIC_VECTOR,
  REAL,
  refuse,
  STRING,
  suits,
  TIME,
  withLength,
} from './types';
import type { ArrayType, Discrete, Type } from './types';
import {
  boolean,
  boundsOf,
  calculate,
  cast,
  compare,
  compareDiscrete,
  convert,
  covering,
  describe,
  discrete,
  fits,
  isValue,
  joinValues,
  knownNumber,
  lettersOf,
  real,
  staticNumber,
} from './values';
import type { Operand, Untyped, Value } from './values';

export const RELATIONS = ['=', '/=', '<', '<=', '>', '>='];
const GATES: Record<string, Operator | undefined> = {
  and: 'and',
  or: 'or',
  xor: 'xor',
  nand: 'and',
  nor: 'or',
  xnor: 'xor',
};
const SHIFTS = ['sll', 'srl', 'sla', 'sra', 'rol', 'ror'];

const unconstrained = (type: Type): Type =>
  type.kind === 'array' ? { ...type, range: undefined } : type;
const gateOutput = (name: string, term: Term): Term => (GATES[name] === name ? term : not(term));

export function applyOperator(expression: ExpressionOf<'operator'>, where: Surroundings): Operand {
  const {
    name,
    operands: [first, second],
    location,
  } = expression;
  const operands = [evaluate(first, where)];
  const [left] = operands;
  if (
    second &&
    isValue(left) &&
    left.type.base === BOOLEAN.base &&
    (name === 'and' || name === 'or')
  ) {
    const needed = name === 'and' ? left.term : not(left.term);
    if (knownBits(needed) === 0n) {
      if (where.isWatching) where.code.without(() => evaluate(second, where));
      return left;
    }
    operands.push(lazily(needed, () => evaluate(second, where), where));
  } else if (second) operands.push(evaluate(second, where));
  return (
    callOperator(name, operands, where, location) ?? predefined(name, operands, where, location)
  );
}

/** If the right side of `and` or `or` calls a function, that runs only when it is needed. */
function lazily(needed: Term, operand: () => Operand, { code }: Surroundings): Operand {
  const { size } = code;
  const undo = code.checkpoint();
  const eager = operand();
  if (code.size === size || !isValue(eager) || eager.term.width !== 1) return eager;
  undo();
  const result = signal(code.declare('holds', 1), 1);
  code.assign(result, NO);
  code.branch(needed, () => code.assign(result, (operand() as Value).term));
  return { type: eager.type, term: result };
}

function predefined(
  name: string,
  operands: Operand[],
  where: Surroundings,
  location: Location,
): Operand {
  if (name === '&') return concatenation(operands, location);
  if (/^\?[<>]/.test(name)) {
    const { term } = predefined(name.slice(1), operands, where, location) as Value;
    const { type } = operands.filter(isValue).find((it) => it.type.kind !== 'integer') ?? {
      type: LOGIC,
    };
    return { type: type.kind === 'array' ? type.element : type, term };
  }
  const settled = operands.map((operand) =>
    isValue(operand) || !operand.usual ? operand : operand.as(operand.usual),
  );
  const model = settled.find(isValue)?.type;
  if (!model && (name === 'not' || (GATES[name] && operands.length === 2)))
    return {
      what: `'${name}' of literals`,
      fits: (type) => operands.every((operand) => fits(operand, type)),
      as: (type) =>
        predefined(
          name,
          operands.map((operand) => convert(operand, unconstrained(type), location)),
          where,
          location,
        ) as Value,
    };
  const candidates = model
    ? [unconstrained(model), ...(model.kind === 'array' ? [model.element] : [])]
    : [LOGIC_VECTOR, BIT_VECTOR, STRING, LOGIC, BIT, CHARACTER].filter((type) =>
        settled.every((operand) => fits(operand, type)),
      );
  const values = settled.map((operand) => {
    if (isValue(operand)) return operand;
    const type = candidates.find((each) => operand.fits(each));
    return type && operand.as(type);
  });
  const [left, right] = values;
  const result =
    values.every((value) => value !== undefined) &&
    (numericOperator(name, values, where.scope) ??
      (right ? binary(name, left!, right, location) : unary(name, left!, location)));
  return (
    result ||
    refuse(`there is no operator '${name}' for ${operands.map(describe).join(' and ')}`, location)
  );
}

function concatenation(operands: Operand[], location: Location): Untyped {
  const types = operands.map((operand) => (isValue(operand) ? operand.type : operand.usual));
  const suitsAll = (type?: Type): boolean =>
    type?.kind === 'array' &&
    operands.every((operand) => fits(operand, type) || fits(operand, type.element));
  return {
    what: operands.map(describe).join(' & '),
    fits: suitsAll,
    usual: types.find(suitsAll),
    as(wanted) {
      const type = unconstrained(wanted) as ArrayType;
      const parts = operands.map((operand) =>
        convert(operand, fits(operand, type) ? type : type.element, location),
      );
      const lengths = parts.map(({ type: own }) =>
        own.kind === 'array' && own.base === type.base ? lengthOf(own.range!) : 1,
      );
      return joinValues(withLength(type, lengths[0] + lengths[1]), parts);
    },
  };
}

export function unary(name: string, value: Value, location: Location): Value | undefined {
  const { type, term } = value;
  if (name === 'not') return isBit(type) || isVector(type) ? { type, term: not(term) } : undefined;
  if (name === '??') return isBit(type) ? boolean(term) : undefined;
  if (GATES[name]) {
    if (!isVector(type)) return undefined;
    const bits = Array.from({ length: term.width }, (_, at) => slice(term, at, 1));
    return {
      type: type.element,
      term: gateOutput(name, reduce(GATES[name], bits, GATES[name] === 'and' ? YES : NO)),
    };
  }
  if (type.kind !== 'integer' && type.kind !== 'real') return undefined;
  if (name === '+') return value;
  if (type.kind === 'real') {
    const number = staticNumber(value, 'a real number', location);
    return real(name === '-' ? -number : Math.abs(number), type);
  }
  const negated = calculate('-', discrete(0), value);
  if (name === '-') return negated;
  const size = covering([0, ...boundsOf(value).map(Math.abs)], type);
  return {
    type: size,
    term: fold(
      'select',
      compareDiscrete('<', value, discrete(0)),
      cast(negated, size).term,
      cast(value, size).term,
    ),
  };
}

function binary(name: string, left: Value, right: Value, location: Location): Value | undefined {
  const [one, other] = [left.type, right.type];
  if (one.kind === 'real' || other.kind === 'real') return onReals(name, left, right, location);
  if (SHIFTS.includes(name))
    return isVector(one) && other.kind === 'integer'
      ? { type: one, term: shift(name, left.term, right) }
      : undefined;
  if (GATES[name]) return gate(name, left, right, location);
  if (name === '**')
    return one.kind === 'integer' && other.kind === 'integer'
      ? power(left, right, location)
      : undefined;
  if (!suits(one, other) && !suits(other, one)) return undefined;
  if (name === '?=' || name === '?/=') {
    const term = matches(left, right);
    return {
      type: one.kind === 'array' ? one.element : one,
      term: name === '?=' ? term : not(term),
    };
  }
  if (RELATIONS.includes(name)) {
    const term = relation(name, left, right);
    return term && boolean(term);
  }
  if (one.kind !== 'integer' || name.startsWith('?')) return undefined;
  if (['/', 'mod', 'rem'].includes(name) && knownNumber(right) === 0)
    refuse('this divides by zero', location);
  return calculate(name, left, right);
}

function gate(name: string, left: Value, right: Value, location: Location): Value | undefined {
  const {
    type,
    term: { width },
  } = isVector(right.type) && !isVector(left.type) ? right : left;
  if (!isBit(type) && !isVector(type)) return undefined;
  const [first, second] = [left, right].map((value) =>
    isVector(type) && value.type.base === type.element.base
      ? resize(value.term, width, true)
      : convert(value, type, location).term,
  );
  return { type, term: gateOutput(name, fold(GATES[name]!, first, second)) };
}

function relation(name: string, left: Value, right: Value): Term | undefined {
  const [one, other] = [left.term, right.term];
  const isEquality = name === '=' || name === '/=';
  if (isEquality && (left.letters || right.letters) && lettersOf(left) !== lettersOf(right))
    return name === '=' ? NO : YES;
  if (isDiscrete(left.type)) return compareDiscrete(name, left, right);
  if (one.width === other.width && (isEquality || isVector(left.type)))
    return compare(name, one, other, false);
  if (isEquality) return name === '=' ? NO : YES;
  if (!isVector(left.type)) return undefined;
  // Arrays are ordered from the left, and the shorter comes first if they agree.
  const width = Math.max(one.width, other.width);
  const padded = (term: Term): Term =>
    join([term, literal(width - term.width, 0), term.width === width ? YES : NO]);
  return compare(name, padded(one), padded(other), false);
}

/** Equality in which `-` matches anything. */
export function matches(left: Value, right: Value): Term {
  if (left.term.width !== right.term.width) return NO;
  const [own, others] = [lettersOf(left), lettersOf(right)];
  const merged = [...own]
    .map((letter, at) =>
      letter === '-' || others[at] === '-' ? '-' : /[UXZW]/.test(letter + others[at]) ? 'X' : '.',
    )
    .join('');
  if (merged.includes('X')) return NO;
  return all(
    [...merged.matchAll(/\.+/g)].map(({ index, 0: { length } }) => {
      const low = merged.length - index - length;
      return fold('eq', slice(left.term, low, length), slice(right.term, low, length));
    }),
  );
}

function power(base: Value, exponent: Value, location: Location): Value {
  const family = base.type as Discrete;
  const [known, count] = [base, exponent].map(knownNumber);
  if (known === 2 && count === undefined) {
    const type = covering([0, 2 ** boundsOf(exponent)[1]], family);
    return { type, term: fold('shl', cast(discrete(1), type).term, exponent.term) };
  }
  if (count === undefined || count < 0)
    refuse('an exponent must be known and not negative, unless the base is 2', location);
  if (known === undefined)
    return Array<Value>(Math.min(count, 32))
      .fill(base)
      .reduce((product, factor) => calculate('*', product, factor), discrete(1, family));
  // 2 ** 31 - 1 is a common way to write the greatest integer.
  return known ** count === 2 ** 31
    ? discrete(2 ** 31, family)
    : cast(
        convert(discrete(Math.min(known ** count, 2 ** 32)), INTEGER, location),
        covering([known ** count], family),
      );
}

function onReals(name: string, left: Value, right: Value, location: Location): Value | undefined {
  const [one, other] = [left, right].map((value) =>
    staticNumber(value, 'arithmetic on reals and times', location),
  );
  if (RELATIONS.includes(name))
    return boolean(compareDiscrete(name, discrete(Math.sign(one - other)), discrete(0)));
  const result = {
    '+': one + other,
    '-': one - other,
    '*': one * other,
    '/': one / other,
    '**': one ** other,
  }[name];
  if (result === undefined) return undefined;
  const times = [left, right].filter(({ type }) => type.base === TIME.base).length;
  return times === 2 && name === '/'
    ? discrete(Math.trunc(result))
    : real(result, times > 0 ? TIME : REAL);
}

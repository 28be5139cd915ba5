/** Arithmetic on vectors, as `numeric_std` and the Synopsys packages define it. */
import { literal, type Term } from '@cosyra/ir';
import { fold, resize, slice } from '../logic';
import type { Scope } from './scope';
import {
  arrayOf,
  BIT,
  isBit,
  isSigned,
  LOGIC,
  LOGIC_VECTOR,
  vectorOf,
  type ArrayType,
  type Type,
} from './types';
import {
  boolean,
  boundsOf,
  calculate,
  cast,
  compare,
  compareDiscrete,
  covering,
  discrete,
  divide,
  WRAPPING,
  type Operand,
  type Value,
} from './values';

export type Numbers = Record<'signed' | 'unsigned', ArrayType>;

function numbersOf(element: Type): Numbers {
  return {
    signed: { ...arrayOf('signed', element), sign: 'signed' },
    unsigned: { ...arrayOf('unsigned', element), sign: 'unsigned' },
  };
}

export const [NUMERIC_STD, NUMERIC_BIT, SYNOPSYS] = [LOGIC, BIT, LOGIC].map(numbersOf);

const isSynopsys = ({ base }: Type): boolean =>
  base === SYNOPSYS.signed.base || base === SYNOPSYS.unsigned.base;

interface Quantity {
  term: Term;
  hasSign: boolean;
  vector?: ArrayType;
}

/** Gives nothing unless an operand is a vector that stands for a number. */
export function numericOperator(name: string, values: Value[], scope: Scope): Operand | undefined {
  const vectors = values
    .map(({ type }) => type)
    .filter((type): type is ArrayType => scope.signOf(type) !== undefined);
  const isNumber = ({ type }: Value): boolean =>
    type.kind === 'integer' ||
    vectors.includes(type as ArrayType) ||
    (isBit(type) && (name === '+' || name === '-'));
  if (vectors.length === 0 || !values.every(isNumber)) return undefined;
  if (vectors.some(({ base }) => base !== vectors[0].base) && !vectors.every(isSynopsys))
    return undefined;
  const type = vectors.find((each) => scope.signOf(each) === 'signed') ?? vectors[0];
  const hasSign = scope.signOf(type) === 'signed';
  const numbers = values.map(({ type: own, term }): Quantity => {
    if (own.kind !== 'array') return { term, hasSign: isSigned(own) };
    // Beside a signed number, an unsigned one gains a bit.
    return {
      term: scope.signOf(own) === scope.signOf(type) ? term : resize(term, term.width + 1),
      hasSign,
      vector: own,
    };
  });
  if (/^(\/?=|[<>]=?)$/.test(name)) {
    if (values.some(({ letters }) => letters && /[^.LH]/.test(letters)))
      return boolean(literal(1, Number(name === '/=')));
    return boolean(compare(name, ...aligned(numbers)));
  }
  if (
    values.length === 2 &&
    values[1].type.kind === 'integer' &&
    (name === 'sla' || name === 'sra') &&
    type.sign
  )
    return {
      type: values[0].type,
      term: shift(name, values[0].term, values[1], hasSign ? 'arithmetic' : 'logical'),
    };
  const term = values.length === 1 ? unary(name, numbers[0]) : arithmetic(name, numbers, hasSign);
  if (!term) return undefined;
  const as = (wanted: Type): Value => ({ type: vectorOf(wanted as ArrayType, term.width), term });
  if (!isSynopsys(type)) return as(type);
  const results = [LOGIC_VECTOR, type, SYNOPSYS.signed].slice(0, hasSign ? 3 : 2);
  return {
    what: type.name,
    usual: type,
    fits: (wanted) => results.some(({ base }) => base === wanted.base),
    as,
  };
}

/** At a width and with a sign that hold both. */
function aligned(numbers: Quantity[]): [Term, Term, boolean] {
  const hasSign = numbers.some((number) => number.hasSign);
  const width = Math.max(
    ...numbers.map((number) => number.term.width + Number(hasSign && !number.hasSign)),
  );
  const [left, right] = numbers.map((number) => resize(number.term, width, number.hasSign));
  return [left, right, hasSign];
}

function unary(name: string, { term, hasSign }: Quantity): Term | undefined {
  if (name === '+') return term;
  if (!hasSign || (name !== '-' && name !== 'abs')) return undefined;
  const negated = fold('sub', literal(term.width, 0), term);
  return name === '-' ? negated : fold('select', slice(term, term.width - 1, 1), negated, term);
}

function arithmetic(name: string, numbers: Quantity[], hasSign: boolean): Term | undefined {
  const longest = Math.max(...numbers.map(({ term, vector }) => (vector ? term.width : 0)));
  const lengths = numbers.map(({ term, vector }) => (vector ? term.width : longest));
  if (name === '/' || name === 'mod' || name === 'rem')
    return slice(divide(name, ...aligned(numbers)), 0, lengths[name === '/' ? 0 : 1]);
  if (name !== '+' && name !== '-' && name !== '*') return undefined;
  const width = name === '*' ? lengths[0] + lengths[1] : longest;
  // An integer is first cut to the length of the vector.
  const [left, right] = numbers.map((number, at) =>
    resize(resize(number.term, lengths[at], number.hasSign), width, hasSign),
  );
  return fold(WRAPPING[name], left, right);
}

const OPPOSITES: Record<string, string> = {
  sll: 'srl',
  srl: 'sll',
  sla: 'sra',
  sra: 'sla',
  rol: 'ror',
  ror: 'rol',
};

/** A negative count goes the other way. With a `style`, `sla` and `sra` are those of numbers. */
export function shift(
  name: string,
  term: Term,
  count: Value,
  style?: 'logical' | 'arithmetic',
): Term {
  const { width } = term;
  const by = (way: string, amount: Value): Term => {
    const places = cast(amount, covering([0, Math.max(0, boundsOf(amount)[1])]));
    if (way === 'rol' || way === 'ror') {
      const turn = calculate('mod', places, discrete(width));
      const back = calculate('-', discrete(width), turn);
      const [up, down] = way === 'rol' ? [turn, back] : [back, turn];
      return fold('or', fold('shl', term, up.term), fold('lshr', term, down.term));
    }
    if (way.startsWith('sr'))
      return fold(way === 'sra' && style !== 'logical' ? 'ashr' : 'lshr', term, places.term);
    if (way === 'sll' || style) return fold('shl', term, places.term);
    const fill = resize(slice(term, 0, 1), width, true);
    return fold('xor', fold('shl', fold('xor', term, fill), places.term), fill);
  };
  if (boundsOf(count)[0] >= 0) return by(name, count);
  const isNegative = compareDiscrete('<', count, discrete(0));
  return fold(
    'select',
    isNegative,
    by(OPPOSITES[name], calculate('-', discrete(0), count)),
    by(name, count),
  );
}

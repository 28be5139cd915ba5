/** The packages of the libraries `std` and `ieee`. They are built in, so that `+` becomes an adder and not a loop over bits. */
import type { Location, Term } from '@cosyra/ir';
import { fold, join, NO, not, resize, slice } from '../logic';
import { eventOf } from './attributes';
import { asPlace, FEMTOSECONDS } from './expressions';
import { passMessages } from './messages';
import { NUMERIC_BIT, NUMERIC_STD, shift, SYNOPSYS, type Numbers } from './numeric';
import { matches } from './operators';
import { constant, operandOf, read } from './places';
import { Scope, type Surroundings } from './scope';
import {
  arrayOf,
  BIT,
  BIT_VECTOR,
  BOOLEAN,
  CHARACTER,
  enumeration,
  INTEGER,
  isBit,
  isSigned,
  isVector,
  LOGIC,
  LOGIC_VECTOR,
  NATURAL,
  POSITIVE,
  REAL,
  STRING,
  TIME,
  vectorOf,
} from './types';
import type { ArrayType, Type } from './types';
import {
  boolean,
  boundsOf,
  cast,
  compareDiscrete,
  covering,
  isValue,
  literalOf,
  real,
  staticNumber,
  type Value,
} from './values';

type Body = (values: Value[], where: Surroundings, location: Location) => Value | undefined;

/** `parameters` are names between blanks. Literals take the type of another argument, or else a usual one. */
function define(scope: Scope, names: string, parameters: string, body: Body): void {
  for (const name of names.split(' '))
    scope.overload(name, {
      kind: 'builtin',
      parameters: parameters.split(' '),
      apply(actuals, where, location) {
        const operands = actuals.map((actual) => operandOf(actual, where.code));
        const known = operands.filter(isValue).map(({ type }) => type);
        const values = operands.map((operand) => {
          if (isValue(operand)) return operand;
          const type =
            operand.usual ??
            [...known, LOGIC_VECTOR, LOGIC, INTEGER, NUMERIC_STD.unsigned, NUMERIC_STD.signed].find(
              (each) => operand.fits(each),
            );
          return type && operand.as(type.kind === 'array' ? { ...type, range: undefined } : type);
        });
        return values.every((value) => value !== undefined)
          ? body(values, where, location)
          : undefined;
      },
    });
}

export function declareType(scope: Scope, name: string, type: Type, location?: Location): void {
  scope.declare(name, { kind: 'type', type }, location);
  if (type.kind !== 'enumeration') return;
  for (const each of type.literals!.filter((literal) => !literal.startsWith("'")))
    scope.overload(each, { kind: 'literal', value: literalOf(each, type)! }, location);
}

const vector = (type: ArrayType, term: Term): Value => ({ type: vectorOf(type, term.width), term });
const sizeOf = (size: Value, location: Location): number =>
  size.type.kind === 'array' ? size.term.width : staticNumber(size, 'a size', location);

function integerOf(term: Term, hasSign: boolean): Value {
  const type = covering(
    hasSign ? [-(2 ** (term.width - 1)), 2 ** (term.width - 1) - 1] : [0, 2 ** term.width - 1],
  );
  return { type, term: resize(term, Math.max(1, Math.min(term.width, hasSign ? 32 : 31))) };
}

function defineEdges(scope: Scope): void {
  for (const name of ['rising_edge', 'falling_edge'])
    scope.overload(name, {
      kind: 'builtin',
      parameters: ['s'],
      apply([actual], where, location) {
        const place = asPlace(actual, location);
        if (!isBit(place.type)) return undefined;
        const { term } = read(place, where.code);
        return boolean(
          fold('and', eventOf(place, where, location), name === 'rising_edge' ? term : not(term)),
        );
      },
    });
}

export function standardPackage(): Scope {
  const scope = new Scope();
  const severity = enumeration('severity_level', ['note', 'warning', 'error', 'failure']);
  const vectors = [arrayOf('boolean_vector', BOOLEAN), arrayOf('integer_vector', INTEGER)];
  for (const type of [
    BOOLEAN,
    BIT,
    CHARACTER,
    INTEGER,
    NATURAL,
    POSITIVE,
    REAL,
    TIME,
    STRING,
    BIT_VECTOR,
    severity,
    ...vectors,
  ])
    declareType(scope, type.name, type);
  for (const name of ['std', 'work']) scope.declare(name, { kind: 'library', name });
  for (const [unit, size] of Object.entries(FEMTOSECONDS))
    scope.declare(unit, constant(real(size, TIME)));
  defineEdges(scope);
  for (const [name, relation] of [
    ['minimum', '<'],
    ['maximum', '>'],
  ])
    define(scope, name, 'l r', ([left, right]) => {
      if (left.type.kind !== 'integer' || right.type.kind !== 'integer') return undefined;
      const type = covering([...boundsOf(left), ...boundsOf(right)]);
      return {
        type,
        term: fold(
          'select',
          compareDiscrete(relation, left, right),
          cast(left, type).term,
          cast(right, type).term,
        ),
      };
    });
  for (const name of ['send', 'receive'] as const)
    scope.overload(name, {
      kind: 'builtin',
      parameters: [],
      apply: (...request) => passMessages(name, ...request),
    });
  return scope;
}

function logicPackage(scope: Scope): void {
  for (const name of ['std_logic', 'std_ulogic', 'x01', 'x01z', 'ux01', 'ux01z'])
    declareType(scope, name, LOGIC);
  for (const name of ['std_logic_vector', 'std_ulogic_vector'])
    declareType(scope, name, LOGIC_VECTOR);
  const toBit =
    (type: Type): Body =>
    ([{ type: own, term }]) =>
      isBit(own) ? { type, term } : undefined;
  const toVector =
    (type: ArrayType): Body =>
    ([{ type: own, term }]) =>
      isVector(own) ? vector(type, term) : undefined;
  for (const parameters of ['s', 's xmap']) {
    define(scope, 'to_bit', parameters, toBit(BIT));
    define(scope, 'to_bitvector', parameters, toVector(BIT_VECTOR));
  }
  define(scope, 'to_stdulogic', 'b', toBit(LOGIC));
  define(scope, 'to_stdlogicvector to_stdulogicvector to_slv', 'b', toVector(LOGIC_VECTOR));
  define(scope, 'to_x01 to_ux01', 's', ([{ type, term }]) => ({ type, term }));
  define(scope, 'is_x', 's', () => boolean(NO));
}

function numericPackage(scope: Scope, numbers: Numbers): void {
  for (const type of Object.values(numbers)) {
    for (const name of [type.name, `u_${type.name}`, `unresolved_${type.name}`])
      declareType(scope, name, type);
    define(scope, `to_${type.name}`, 'arg size', ([{ type: own, term }, size], _, location) =>
      own.kind === 'integer'
        ? vector(type, resize(term, sizeOf(size, location), isSigned(own)))
        : undefined,
    );
  }
  defineVectorFunctions(scope, (type) =>
    Object.values(numbers).find(({ base }) => base === type.base),
  );
  define(scope, 'std_match', 'l r', ([left, right]) => boolean(matches(left, right)));
}

/** `numberOf` gives the type that a vector counts as, if this package is for it. */
function defineVectorFunctions(
  scope: Scope,
  numberOf: (type: Type) => ArrayType | undefined,
): void {
  const onNumber = (
    names: string,
    parameters: string,
    body: (term: Term, hasSign: boolean, other: Value, location: Location) => Term,
  ): void =>
    define(scope, names, parameters, ([{ type, term }, other], _, location) => {
      const number = numberOf(type);
      return (
        number && vector(type as ArrayType, body(term, number.sign === 'signed', other, location))
      );
    });
  define(
    scope,
    'to_integer',
    'arg',
    ([{ type, term }]) => numberOf(type) && integerOf(term, numberOf(type)!.sign === 'signed'),
  );
  onNumber('to_01', 's', (term) => term);
  onNumber('resize', 'arg new_size', (term, hasSign, size, location) => {
    const width = sizeOf(size, location);
    // A signed number that shrinks keeps its sign.
    return hasSign && width > 0 && width < term.width
      ? join([slice(term, term.width - 1, 1), slice(term, 0, width - 1)])
      : resize(term, width, hasSign);
  });
  for (const [name, way] of Object.entries({
    shift_left: 'sla',
    shift_right: 'sra',
    rotate_left: 'rol',
    rotate_right: 'ror',
  }))
    onNumber(name, 'arg count', (term, hasSign, count) =>
      shift(
        way,
        term,
        cast(count, covering([0, boundsOf(count)[1]])),
        hasSign ? 'arithmetic' : 'logical',
      ),
    );
}

function synopsysPackage(scope: Scope): void {
  const hasSign = (type: Type): boolean => isSigned(type) || type.base === SYNOPSYS.signed.base;
  for (const type of [SYNOPSYS.signed, SYNOPSYS.unsigned, LOGIC_VECTOR]) {
    if (type.sign) declareType(scope, type.name, type);
    define(scope, `conv_${type.name}`, 'arg size', ([{ type: own, term }, size], _, location) =>
      vector(type, resize(term, sizeOf(size, location), hasSign(own))),
    );
  }
  define(scope, 'conv_integer', 'arg', ([{ type, term }]) =>
    type.base === LOGIC_VECTOR.base ? undefined : integerOf(term, hasSign(type)),
  );
  for (const name of ['ext', 'sxt'])
    define(scope, name, 'arg size', ([{ term }, size], _, location) =>
      vector(LOGIC_VECTOR, resize(term, sizeOf(size, location), name === 'sxt')),
    );
}

function vectorsAsNumbers(scope: Scope, sign: keyof Numbers): void {
  scope.numeric = { base: LOGIC_VECTOR.base, sign };
  define(scope, 'conv_integer', 'arg', ([{ type, term }]) =>
    type.base === LOGIC_VECTOR.base ? integerOf(term, sign === 'signed') : undefined,
  );
}

function realPackage(scope: Scope): void {
  const constants = { math_pi: Math.PI, math_2_pi: 2 * Math.PI, math_e: Math.E };
  for (const [name, value] of Object.entries(constants)) scope.declare(name, constant(real(value)));
  const round = (value: number): number => Math.sign(value) * Math.round(Math.abs(value));
  const { ceil, floor, trunc, sqrt, exp, log, log2, log10, sin, cos, tan, atan: arctan } = Math;
  for (const [name, body] of Object.entries({
    ceil,
    floor,
    round,
    trunc,
    sqrt,
    exp,
    log,
    log2,
    log10,
    sin,
    cos,
    tan,
    arctan,
  }))
    define(scope, name, 'x', ([value], _, location) =>
      real(body(staticNumber(value, 'a real number', location))),
    );
}

/** Each fills a scope. */
export const BUILT_IN_PACKAGES = new Map<string, (scope: Scope) => void>([
  ['std_logic_1164', logicPackage],
  ['numeric_std', (scope) => numericPackage(scope, NUMERIC_STD)],
  ['numeric_bit', (scope) => numericPackage(scope, NUMERIC_BIT)],
  ['std_logic_arith', synopsysPackage],
  ['std_logic_unsigned', (scope) => vectorsAsNumbers(scope, 'unsigned')],
  ['std_logic_signed', (scope) => vectorsAsNumbers(scope, 'signed')],
  ['math_real', realPackage],
  // These may be named, but nothing in them is hardware.
  ...['standard', 'textio', 'std_logic_textio', 'env'].map((name) => [name, () => {}] as const),
]);

/** The packages of the libraries `std` and `ieee`. They are built in, so that `+` becomes an adder and not a loop over bits. */
import type { Location, Term } from '@cosyra/ir';
import { fold, join, NO, not, resize, slice } from '../logic';
import { eventOf } from './attributes';
import { asPlace, FEMTOSECONDS } from './expressions';
import { passMessages } from './messages';
import { NUMERIC_BIT, NUMERIC_STD, shift, SYNOPSYS, type Numbers } from './numeric';
import { matches, unary } from './operators';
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
  isDiscrete,
  isSigned,
  isVector,
  LOGIC,
  LOGIC_VECTOR,
  NATURAL,
  POSITIVE,
  REAL,
  STRING,
  TIME,
  valuesOf,
  vectorOf,
} from './types';
import type { ArrayType, Type } from './types';
import {
  boolean,
  boundsOf,
  cast,
  compare,
  compareDiscrete,
  covering,
  discrete,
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

/** The left value if it stands in the relation to the right one, and otherwise that. */
function extreme(
  relation: string,
  left: Value,
  right: Value,
  { scope }: Surroundings,
  location: Location,
): Value | undefined {
  const both = [left, right];
  if (both.every(({ type }) => type.kind === 'real')) {
    const numbers = both.map((value) => staticNumber(value, 'a real number', location));
    return real((relation === '<' ? Math.min : Math.max)(...numbers), left.type);
  }
  if (isDiscrete(left.type) && left.type.kind === right.type.kind) {
    const type = left.type.kind === 'integer' ? covering(both.flatMap(boundsOf)) : left.type;
    const [one, other] = both.map((value) => cast(value, type).term);
    return { type, term: fold('select', compareDiscrete(relation, left, right), one, other) };
  }
  const vectors = both.filter(({ type }) => scope.signOf(type));
  if (
    vectors.length === 0 ||
    !both.every(({ type }) => type.kind === 'integer' || type.base === vectors[0].type.base)
  )
    return undefined;
  // An integer is first cut to the length of the vector.
  const [width, hasSign] = [
    Math.max(...vectors.map(({ term }) => term.width)),
    scope.signOf(vectors[0].type) === 'signed',
  ];
  const [one, other] = both.map(({ type, term }) =>
    resize(term, width, type.kind === 'array' ? hasSign : isSigned(type)),
  );
  return vector(
    vectors[0].type as ArrayType,
    fold('select', compare(relation, one, other, hasSign), one, other),
  );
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
    define(scope, name, 'l r', ([left, right], where, location) =>
      extreme(relation, left, right, where, location),
    );
  for (const name of ['send', 'receive'] as const)
    scope.overload(name, {
      kind: 'builtin',
      parameters: [],
      apply: (...request) => passMessages(name, ...request),
    });
  return scope;
}

const TO_LOGIC_VECTOR =
  'to_stdlogicvector to_std_logic_vector to_slv to_stdulogicvector to_std_ulogic_vector to_sulv';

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
    define(scope, 'to_bitvector to_bit_vector to_bv', parameters, toVector(BIT_VECTOR));
  }
  define(scope, 'to_stdulogic', 'b', toBit(LOGIC));
  define(scope, TO_LOGIC_VECTOR, 'b', toVector(LOGIC_VECTOR));
  define(scope, 'to_x01 to_x01z to_ux01', 's', ([{ type, term }]) => ({ type, term }));
  for (const parameters of ['s', 's xmap'])
    define(scope, 'to_01', parameters, ([{ type, term }]) => ({ type, term }));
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
  for (const side of ['leftmost', 'rightmost'])
    define(scope, `find_${side}`, 'arg y', ([{ type, term }, wanted]) => {
      if (!numberOf(type)) return undefined;
      const indices = valuesOf((type as ArrayType).range!);
      const result = covering([-1, ...indices]);
      const tests = indices.map(
        (index, at) => [index, slice(term, term.width - 1 - at, 1)] as const,
      );
      const found = (side === 'leftmost' ? tests.reverse() : tests).reduce(
        (rest, [index, bit]) =>
          fold('select', fold('eq', bit, wanted.term), cast(discrete(index), result).term, rest),
        cast(discrete(-1), result).term,
      );
      return { type: result, term: found };
    });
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

/** `numeric_std_unsigned`, for which plain vectors are unsigned numbers. */
function unsignedVectorPackage(scope: Scope): void {
  scope.numeric = { base: LOGIC_VECTOR.base, sign: 'unsigned' };
  defineVectorFunctions(scope, ({ base }) =>
    base === LOGIC_VECTOR.base ? NUMERIC_STD.unsigned : undefined,
  );
  define(scope, TO_LOGIC_VECTOR, 'arg size', ([{ type, term }, size], _, location) =>
    type.kind === 'integer'
      ? vector(LOGIC_VECTOR, resize(term, sizeOf(size, location)))
      : undefined,
  );
}

function reductionPackage(scope: Scope): void {
  for (const gate of ['and', 'or', 'xor', 'nand', 'nor', 'xnor'])
    define(scope, `${gate}_reduce`, 'arg', ([value], _, location) => unary(gate, value, location));
}

/** `signOf` says how a vector counts, if this package is for it. */
function defineSynopsysShifts(scope: Scope, signOf: (type: Type) => ArrayType['sign']): void {
  for (const name of ['shl', 'shr'])
    define(scope, name, 'arg count', ([{ type, term }, count]) => {
      const right = signOf(type) === 'signed' ? 'ashr' : 'lshr';
      return (
        signOf(type) &&
        vector(type as ArrayType, fold(name === 'shl' ? 'shl' : right, term, count.term))
      );
    });
}

function synopsysPackage(scope: Scope): void {
  defineSynopsysShifts(
    scope,
    (type) => Object.values(SYNOPSYS).find(({ base }) => base === type.base)?.sign,
  );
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
  defineSynopsysShifts(scope, ({ base }) => (base === LOGIC_VECTOR.base ? sign : undefined));
  define(scope, 'conv_integer', 'arg', ([{ type, term }]) =>
    type.base === LOGIC_VECTOR.base ? integerOf(term, sign === 'signed') : undefined,
  );
}

const REAL_CONSTANTS = {
  ...{ pi: Math.PI, '2_pi': 2 * Math.PI, '1_over_pi': 1 / Math.PI, '3_pi_over_2': 1.5 * Math.PI },
  ...{ pi_over_2: Math.PI / 2, pi_over_3: Math.PI / 3, pi_over_4: Math.PI / 4 },
  ...{ e: Math.E, '1_over_e': 1 / Math.E, log2_of_e: Math.LOG2E, log10_of_e: Math.LOG10E },
  ...{ log_of_2: Math.LN2, log_of_10: Math.LN10, sqrt_pi: Math.sqrt(Math.PI) },
  ...{ sqrt_2: Math.SQRT2, '1_over_sqrt_2': Math.SQRT1_2 },
  ...{ deg_to_rad: Math.PI / 180, rad_to_deg: 180 / Math.PI },
};

const REAL_FUNCTIONS: Record<string, (...numbers: number[]) => number> = {
  ...{ ceil: Math.ceil, floor: Math.floor, trunc: Math.trunc, sign: Math.sign },
  round: (value) => Math.sign(value) * Math.round(Math.abs(value)),
  ...{ sqrt: Math.sqrt, cbrt: Math.cbrt, exp: Math.exp },
  ...{ log: Math.log, log2: Math.log2, log10: Math.log10 },
  ...{
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    sinh: Math.sinh,
    cosh: Math.cosh,
    tanh: Math.tanh,
  },
  ...{ arcsin: Math.asin, arccos: Math.acos, arctan: Math.atan },
};

const REAL_PAIR_FUNCTIONS: typeof REAL_FUNCTIONS = {
  ...{ realmin: Math.min, realmax: Math.max, arctan: Math.atan2 },
  log: (value, base) => Math.log(value) / Math.log(base),
};

function realPackage(scope: Scope): void {
  for (const [name, value] of Object.entries(REAL_CONSTANTS))
    scope.declare(`math_${name}`, constant(real(value)));
  for (const [parameters, functions] of Object.entries({
    x: REAL_FUNCTIONS,
    'x y': REAL_PAIR_FUNCTIONS,
  }))
    for (const [name, body] of Object.entries(functions))
      define(scope, name, parameters, (values, _, location) =>
        real(body(...values.map((value) => staticNumber(value, 'a real number', location)))),
      );
}

function textPackage(scope: Scope): void {
  for (const name of ['line', 'output']) scope.declare(name, { kind: 'text' });
}

/** Each fills a scope. */
export const BUILT_IN_PACKAGES = new Map<string, (scope: Scope) => void>([
  ['std_logic_1164', logicPackage],
  ['numeric_std', (scope) => numericPackage(scope, NUMERIC_STD)],
  ['numeric_bit', (scope) => numericPackage(scope, NUMERIC_BIT)],
  ['std_logic_arith', synopsysPackage],
  ['std_logic_unsigned', (scope) => vectorsAsNumbers(scope, 'unsigned')],
  ['std_logic_signed', (scope) => vectorsAsNumbers(scope, 'signed')],
  ['numeric_std_unsigned', unsignedVectorPackage],
  ['std_logic_misc', reductionPackage],
  ['math_real', realPackage],
  ['textio', textPackage],
  // These may be named, but nothing in them is hardware.
  ...['standard', 'std_logic_textio', 'env'].map((name) => [name, () => {}] as const),
]);

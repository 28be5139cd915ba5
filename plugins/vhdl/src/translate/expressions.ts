/** Gives expressions, names, ranges and subtypes their meaning. */
import type { Location, Term } from '@cosyra/ir';
import { keyOf } from '../parse/expressions';
import type { Association, Expression, ExpressionOf } from '../parse/syntax';
import { aggregate, stringLiteral } from './aggregates';
import { attribute, rangeAttribute } from './attributes';
import { call } from './calls';
import { applyOperator } from './operators';
import { constant, elementAt, fieldOf, isPlace, operandOf, sliceAt, type Place } from './places';
import type { Actual, Meaning, Surroundings } from './scope';
import {
  BOOLEAN,
  CHARACTER,
  INTEGER,
  isBit,
  isConstrained,
  isDiscrete,
  isVector,
  LOGIC,
  refuse,
  TIME,
  UNIVERSAL,
  widthOf,
} from './types';
import type { Discrete, Type } from './types';
import {
  convert,
  discrete,
  isValue,
  knownNumber,
  literalOf,
  real,
  staticNumber,
  typed,
  type Operand,
  type Value,
} from './values';

export const FEMTOSECONDS: Record<string, number> = {
  fs: 1,
  ps: 1e3,
  ns: 1e6,
  us: 1e9,
  ms: 1e12,
  sec: 1e15,
  min: 6e16,
  hr: 36e17,
};

export type Resolved = Meaning | { kind: 'operand'; operand: Operand };

export function evaluate(expression: Expression, where: Surroundings): Operand {
  return operandOf(actualOf(expression, where), where.code);
}

export function valueOf(expression: Expression, where: Surroundings, type?: Type): Value {
  const operand = evaluate(expression, where);
  return type ? convert(operand, type, expression.location) : typed(operand, expression.location);
}

export function conditionOf(expression: Expression, where: Surroundings): Term {
  const operand = evaluate(expression, where);
  return isValue(operand) && isBit(operand.type)
    ? operand.term
    : convert(operand, BOOLEAN, expression.location).term;
}

export function placeOf(expression: Expression, where: Surroundings): Place {
  return asPlace(actualOf(expression, where), expression.location);
}

export function asPlace(actual: Actual, location: Location): Place {
  return isPlace(actual) ? actual : constant(typed(actual, location));
}

export function actualOf(expression: Expression, where: Surroundings): Actual {
  return asActual(resolve(expression, where), where, expression.location);
}

export function asActual(resolved: Resolved, where: Surroundings, location: Location): Actual {
  if (resolved.kind === 'place') return resolved;
  if (resolved.kind === 'operand') return resolved.operand;
  if (resolved.kind === 'overloads') return call(resolved, [], where, location);
  return refuse(`expected a value, but this is a ${resolved.kind}`, location);
}

export function resolve(expression: Expression, where: Surroundings): Resolved {
  const { location } = expression;
  const plain = (operand: Operand): Resolved => ({ kind: 'operand', operand });
  switch (expression.kind) {
    case 'name': {
      const { name, spelling } = expression;
      if (name.startsWith("'"))
        return plain({
          what: name,
          fits: (type) => literalOf(name, type) !== undefined,
          as: (type) => literalOf(name, type)!,
        });
      return usable(
        where.scope.find(name) ??
          controlCharacter(name) ??
          refuse(`'${spelling}' is not declared; ${where.scope.advise(name)}`, location),
      );
    }
    case 'number':
      return plain(numberOf(expression));
    case 'string':
      return plain(stringLiteral(expression.text));
    case 'aggregate':
      return plain(aggregate(expression, where));
    case 'operator':
      return plain(applyOperator(expression, where));
    case 'qualified':
      return plain(valueOf(expression.operand, where, typeOf(expression.prefix, where)));
    case 'attribute':
      return attribute(expression, [], where);
    case 'select':
      return select(expression, where);
    case 'apply':
      return apply(expression, where);
    case 'constrained': {
      const type = typeOf(expression.prefix, where);
      const isOpen = type.kind === 'real' || expression.operand.kind === 'open';
      if (!isOpen && !isDiscrete(type)) refuse(`${type.name} cannot have a range`, location);
      if (isOpen || type.base === LOGIC.base) return { kind: 'type', type };
      return {
        kind: 'type',
        type: { ...(type as Discrete), range: rangeOf(expression.operand, where, type).range },
      };
    }
    default:
      return refuse(
        `expected a value, but found ${expression.kind === 'range' ? 'a range' : `'${expression.kind}'`}`,
        location,
      );
  }
}

const CONTROLS =
  `nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb
  can em sub esc fsp gsp rsp usp`.split(/\s+/);

/** They give way to every declaration, since designs use such names as `ack` and `sub` freely. */
function controlCharacter(name: string): Place | undefined {
  const code = name === 'del' ? 127 : CONTROLS.indexOf(name);
  return code < 0 ? undefined : constant(literalOf(`'${String.fromCharCode(code)}'`, CHARACTER)!);
}

function usable(meaning: Meaning): Meaning {
  if (meaning.kind === 'shared') {
    const { spelling, location } = meaning.declaration;
    refuse(`'${spelling}' is a shared variable; name it only within one process`, location);
  }
  if (meaning.kind === 'fault') throw meaning.error;
  return meaning;
}

function numberOf({ value, isReal, unit, location }: ExpressionOf<'number'>): Value {
  if (unit)
    return Object.hasOwn(FEMTOSECONDS, unit)
      ? real(value * FEMTOSECONDS[unit], TIME)
      : refuse(`'${unit}' is not a unit of time`, location);
  if (isReal) return real(value);
  return Number.isInteger(value) && value <= 2 ** 31
    ? discrete(value)
    : refuse(`${value} is not an integer of 32 bits`, location);
}

function select({ prefix, name, location }: ExpressionOf<'select'>, where: Surroundings): Resolved {
  const outer =
    prefix.kind === 'name' && !where.scope.find(prefix.name)
      ? where.scope.visible().find(({ label }) => label === prefix.name)
      : undefined;
  if (outer)
    return usable(
      outer.own.get(name) ?? refuse(`'${outer.label}' declares no '${name}'`, location),
    );
  const whole = resolve(prefix, where);
  if (whole.kind === 'library')
    return { kind: 'package', scope: where.packageNamed(whole.name, name, location) };
  if (whole.kind === 'package')
    return usable(whole.scope.own.get(name) ?? refuse(`this package has no '${name}'`, location));
  return fieldOf(asPlace(asActual(whole, where, location), location), name, location);
}

function apply(
  { prefix, associations, location }: ExpressionOf<'apply'>,
  where: Surroundings,
): Resolved {
  const parts = associations.map(({ value }) => value);
  if (prefix.kind === 'attribute') return attribute(prefix, parts, where);
  const whole = resolve(prefix, where);
  if (whole.kind === 'overloads')
    return { kind: 'operand', operand: call(whole, associations, where, location) };
  if (whole.kind !== 'type')
    return parts.reduce(
      (place, part) => partOf(place, part, where),
      asPlace(asActual(whole, where, location), location),
    );
  if (whole.type.kind === 'array' && isRange(parts[0], where))
    return { kind: 'type', type: constrain(whole.type, associations, where) };
  return conversion(placeOf(parts[0], where), whole.type, where, location);
}

/** A further constraint, as in `table(0 to 3)(7 downto 0)`, falls to the elements. */
function constrain(type: Type, [first, ...others]: Association[], where: Surroundings): Type {
  if (!first) return type;
  if (type.kind !== 'array' || isConstrained(type))
    refuse(`${type.name} has all its bounds already`, first.value.location);
  if (type.range) return { ...type, element: constrain(type.element, [first, ...others], where) };
  return {
    ...type,
    range: rangeOf(first.value, where, type.index).range,
    element: constrain(type.element, others, where),
  };
}

/** That of an array is still a place, so that a port can be mapped through it. */
function conversion(place: Place, type: Type, where: Surroundings, location: Location): Resolved {
  const from = place.type;
  if (type.kind === 'array' && from.kind === 'array' && from.element.base === type.element.base) {
    const converted = {
      ...type,
      range: type.range ?? from.range,
      element: isVector(type) ? type.element : from.element,
    };
    if (widthOf(converted) !== widthOf(from) || widthOf(from.element) !== widthOf(type.element))
      refuse(`this has another size than ${type.name}`, location);
    return { ...place, type: converted };
  }
  let value = operandOf(place, where.code) as Value;
  if (type.kind === 'real' || from.kind === 'real') {
    const number = staticNumber(value, 'a real number', location);
    value =
      type.kind === 'real'
        ? real(number, type)
        : discrete(Math.sign(number) * Math.round(Math.abs(number)));
  }
  return { kind: 'operand', operand: convert(value, type, location) };
}

function partOf(place: Place, part: Expression, where: Surroundings): Place {
  const { location } = part;
  if (place.type.kind !== 'array')
    refuse(`${place.type.name} is not an array, so it takes no index`, location);
  const { index } = place.type;
  if (!isRange(part, where)) return elementAt(place, indexOf(part, index, where), location);
  if (part.kind !== 'range') return sliceAt(place, rangeOf(part, where, index).range, location);
  const [left, right] = [part.left, part.right].map((bound) => indexOf(bound, index, where));
  const { ascends } = part;
  const [first, last] = [left, right].map(knownNumber);
  if (first !== undefined && last !== undefined)
    return sliceAt(place, { left: first, right: last, ascends }, location);
  const distance =
    distanceBetween(part, where) ??
    refuse('the length of a slice must be known when the design is compiled', location);
  return sliceAt(
    place,
    ascends ? { left: 0, right: -distance, ascends } : { left: distance, right: 0, ascends },
    location,
    right,
  );
}

function indexOf(expression: Expression, index: Discrete, where: Surroundings): Value {
  const operand = evaluate(expression, where);
  return isValue(operand) && operand.type.kind === 'integer' && index.kind === 'integer'
    ? operand
    : convert(operand, index, expression.location);
}

/** The left bound less the right one, if all that varies cancels, as in `8 * i + 7 downto 8 * i`. */
function distanceBetween(
  { left, right }: ExpressionOf<'range'>,
  where: Surroundings,
): number | undefined {
  const known = (expression: Expression): number | undefined =>
    where.code.without(() => knownNumber(valueOf(expression, where)));
  const unknowns = new Map<string, number>();
  const sum = (expression: Expression, factor: number): number => {
    const number = known(expression);
    if (number !== undefined) return number * factor;
    if (expression.kind === 'operator' && expression.operands.length === 2) {
      const { name, operands } = expression;
      if (name === '+' || name === '-')
        return sum(operands[0], factor) + sum(operands[1], name === '+' ? factor : -factor);
      const at = name === '*' ? operands.findIndex((operand) => known(operand) !== undefined) : -1;
      if (at >= 0) return sum(operands[1 - at], factor * known(operands[at])!);
    }
    const key = keyOf(expression);
    unknowns.set(key, (unknowns.get(key) ?? 0) + factor);
    return 0;
  };
  const distance = sum(left, 1) + sum(right, -1);
  return [...unknowns.values()].every((factor) => factor === 0) ? distance : undefined;
}

export function typeOf(expression: Expression, where: Surroundings): Type {
  const resolved = resolve(expression, where);
  return resolved.kind === 'type' ? resolved.type : refuse('expected a type', expression.location);
}

export function isRange(expression: Expression, where: Surroundings): boolean {
  if (expression.kind === 'name') return where.scope.find(expression.name)?.kind === 'type';
  if (expression.kind === 'select')
    return where.code.without(() => resolve(expression, where).kind === 'type');
  const head = expression.kind === 'apply' ? expression.prefix : expression;
  return head.kind === 'attribute'
    ? head.name.endsWith('range')
    : head.kind === 'range' || head.kind === 'constrained';
}

export interface Bounds {
  type: Discrete;
  left: Value;
  right: Value;
  ascends: boolean;
}

/** Of a range whose bounds may vary. */
export function boundsIn(expression: Expression, where: Surroundings, wanted?: Type): Bounds {
  if (expression.kind !== 'range') {
    const type = rangeAttribute(expression, where) ?? typeOf(expression, where);
    if (!isDiscrete(type)) refuse(`${type.name} is not a range`, expression.location);
    const bound = (number: number): Value => discrete(number, type);
    return {
      type,
      left: bound(type.range.left),
      right: bound(type.range.right),
      ascends: type.range.ascends,
    };
  }
  const operands = [expression.left, expression.right].map((bound) => evaluate(bound, where));
  const own = operands.filter(isValue).map(({ type }) => type);
  const type = own.find(({ base }) => base !== UNIVERSAL.base) ?? wanted ?? INTEGER;
  if (!isDiscrete(type))
    refuse(`a range of ${type.name} cannot be made hardware`, expression.location);
  const [left, right] = operands.map((operand) =>
    isValue(operand) && isDiscrete(operand.type)
      ? operand
      : convert(operand, type, expression.location),
  );
  return { type, left, right, ascends: expression.ascends };
}

export function rangeOf(expression: Expression, where: Surroundings, wanted?: Type): Discrete {
  const { type, ascends, ...bounds } = boundsIn(expression, where, wanted);
  const [left, right] = [bounds.left, bounds.right].map((bound) =>
    staticNumber(bound, 'this range', expression.location),
  );
  return { ...type, range: { left, right, ascends } };
}

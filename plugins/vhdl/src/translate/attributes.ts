/** The predefined attributes. */
import { type Location, type Term } from '@cosyra/ir';
import { eventOn } from '../draft';
import { join, maskOf, NO, not, YES } from '../logic';
import type { Expression, ExpressionOf } from '../parse/syntax';
import { asActual, asPlace, placeOf, resolve, valueOf, type Resolved } from './expressions';
import { read, spanOf, type Place } from './places';
import type { Surroundings } from './scope';
import {
  highOf,
  INTEGER,
  isBit,
  isDiscrete,
  lengthOf,
  LOGIC,
  lowOf,
  refuse,
  UNIVERSAL,
  upTo,
  type Discrete,
  type Range,
  type Type,
} from './types';
import {
  boolean,
  calculate,
  cast,
  convert,
  covering,
  discrete,
  staticNumber,
  type Value,
} from './values';

const BOUNDS = new Map<string, (range: Range) => number>([
  ['left', ({ left }) => left],
  ['right', ({ right }) => right],
  ['low', lowOf],
  ['high', highOf],
]);

export function attribute(
  { prefix, name, location }: ExpressionOf<'attribute'>,
  [argument]: Expression[],
  where: Surroundings,
): Resolved {
  const plain = (operand: Value): Resolved => ({ kind: 'operand', operand });
  if (name === 'event' || (name === 'stable' && !argument)) {
    const event = eventOf(placeOf(prefix, where), where, location);
    return plain(boolean(name === 'event' ? event : not(event)));
  }
  const given = prefix.kind === 'name' ? where.scope.find(`${prefix.name}'${name}`) : undefined;
  if (given?.kind === 'attribute' && !argument)
    return resolve(given.value, { ...where, scope: given.scope });
  const type = typeOfPrefix(prefix, where);
  // A bit has only one other value to have had.
  if (name === 'last_value' && isBit(type))
    return plain({ type, term: not(valueOf(prefix, where).term) });
  if (name === 'base' && type.kind === 'enumeration')
    return { kind: 'type', type: { ...type, range: upTo(0, type.literals!.length - 1) } };
  if (name === 'base' && type.kind === 'integer')
    return { kind: 'type', type: { ...type, range: INTEGER.range } };
  if (name === 'subtype') return { kind: 'type', type };
  if (name === 'element' && type.kind === 'array') return { kind: 'type', type: type.element };
  if (BOUNDS.has(name) || name === 'length' || name === 'ascending') {
    const own = dimensionOf(type, argument, where, location);
    if (name === 'ascending') return plain(boolean(own.range.ascends ? YES : NO));
    if (name === 'length') return plain(discrete(lengthOf(own.range)));
    return plain(discrete(BOUNDS.get(name)!(own.range), own));
  }
  if (argument && name === 'pos' && type.base === LOGIC.base) {
    const { term, letters } = valueOf(argument, where, type);
    if (letters) return plain(discrete('UX01ZWLH-'.indexOf(letters)));
    return plain({ type: covering([2, 3], UNIVERSAL), term: join([YES, term]) });
  }
  if (!argument || !isDiscrete(type) || type.base === LOGIC.base)
    return unsupported(name, location);
  if (name === 'val') return plain(cast(valueOf(argument, where, INTEGER), type));
  const value = valueOf(argument, where, type);
  const position = cast(value, covering([lowOf(type.range), highOf(type.range)], UNIVERSAL));
  if (name === 'pos') return plain(position);
  const rightwards = type.range.ascends ? 1 : -1;
  const step = new Map([
    ['succ', 1],
    ['pred', -1],
    ['rightof', rightwards],
    ['leftof', -rightwards],
  ]).get(name);
  if (!step) return unsupported(name, location);
  return plain(convert(cast(calculate('+', position, discrete(step)), type), type, location));
}

function unsupported(name: string, location: Location): never {
  return refuse(`the attribute '${name} cannot be made hardware here`, location);
}

function typeOfPrefix(prefix: Expression, where: Surroundings): Type {
  const resolved = resolve(prefix, where);
  return resolved.kind === 'type'
    ? resolved.type
    : asPlace(asActual(resolved, where, prefix.location), prefix.location).type;
}

function dimensionOf(
  whole: Type,
  argument: Expression | undefined,
  where: Surroundings,
  location: Location,
): Discrete {
  let type = whole;
  const dimension = argument ? staticNumber(valueOf(argument, where), 'a dimension', location) : 1;
  for (let at = 1; at < dimension && type.kind === 'array'; at++) type = type.element;
  if (isDiscrete(type) && type.base !== LOGIC.base) return type;
  return type.kind === 'array' && type.range
    ? { ...type.index, range: type.range }
    : refuse(`${type.name} has no bounds`, location);
}

/** The meaning of `'range` and `'reverse_range`, if this is one. */
export function rangeAttribute(expression: Expression, where: Surroundings): Discrete | undefined {
  const [head, argument] =
    expression.kind === 'apply'
      ? [expression.prefix, expression.associations[0].value]
      : [expression];
  if (head.kind !== 'attribute' || !head.name.endsWith('range')) return undefined;
  const type = dimensionOf(typeOfPrefix(head.prefix, where), argument, where, head.location);
  const { left, right, ascends } = type.range;
  return head.name === 'range'
    ? type
    : { ...type, range: { left: right, right: left, ascends: !ascends } };
}

export function eventOf(place: Place, where: Surroundings, location: Location): Term {
  const { holder } = place;
  // A port that is tied to a constant has no events.
  if (holder.kind === 'constant') return NO;
  if (holder.kind !== 'signal' || place.varying)
    refuse('only a signal, or a fixed part of one, has events', location);
  holder.signal.edge ??= location;
  read(place, where.code);
  return eventOn(new Map([[holder.signal, maskOf(spanOf(place))]]));
}

/** String literals and aggregates, which take their type from their use. */
import type { Expression, ExpressionOf } from '../parse/syntax';
import { evaluate, isRange, rangeOf, valueOf } from './expressions';
import type { Surroundings } from './scope';
import {
  holds,
  isConstrained,
  lengthOf,
  printRange,
  refuse,
  upTo,
  valuesOf,
  widthOf,
  withLength,
} from './types';
import type { ArrayType, Range, RecordType, Type } from './types';
import {
  convert,
  fits,
  joinValues,
  literalOf,
  partOf,
  staticNumber,
  type Untyped,
  type Value,
} from './values';

export function stringLiteral(text: string): Untyped {
  const elementsIn = ({ element }: ArrayType): (Value | undefined)[] =>
    [...text].map((letter) => literalOf(`'${letter}'`, element));
  return {
    what: `"${text}"`,
    fits: (type) => type.kind === 'array' && elementsIn(type).every(Boolean),
    as: (type) =>
      joinValues(
        withLength(type as ArrayType, text.length),
        elementsIn(type as ArrayType) as Value[],
      ),
  };
}

export function aggregate(expression: ExpressionOf<'aggregate'>, where: Surroundings): Untyped {
  return {
    what: 'an aggregate',
    fits: ({ kind }) => kind === 'array' || kind === 'record',
    as: (type) =>
      type.kind === 'record'
        ? record(expression, type, where)
        : array(expression, type as ArrayType, where),
  };
}

function record(
  { associations, location }: ExpressionOf<'aggregate'>,
  type: RecordType,
  where: Surroundings,
): Value {
  const isField = (choice: Expression, name: string): boolean =>
    choice.kind === 'name' && choice.name === name;
  for (const choice of associations.flatMap(({ choices }) => choices))
    if (choice.kind !== 'others' && !type.fields.some(({ name }) => isField(choice, name)))
      refuse(`${type.name} has no such field`, choice.location);
  if (associations.length > type.fields.length)
    refuse(`${type.name} has only ${type.fields.length} fields`, location);
  const parts = type.fields.map(({ name, type: own }, at) => {
    const given = associations.find(({ choices }, position) =>
      choices.length === 0
        ? position === at
        : choices.some((choice) => choice.kind === 'others' || isField(choice, name)),
    );
    return valueOf(
      (given ?? refuse(`this aggregate lacks the field '${name}'`, location)).value,
      where,
      own,
    );
  });
  return joinValues(type, parts);
}

function array(
  { associations, location }: ExpressionOf<'aggregate'>,
  type: ArrayType,
  where: Surroundings,
): Value {
  const positional: Value[] = [];
  const named = new Map<number, Value>();
  let [others, element]: [Value | undefined, Type] = [undefined, type.element];
  for (const { choices, value: given } of associations) {
    const operand = evaluate(given, where);
    if (!fits(operand, element) && fits(operand, type)) {
      const parts = elementsOf(convert(operand, { ...type, range: undefined }, given.location));
      if (choices.length === 0) positional.push(...parts);
      for (const choice of choices) {
        const indices = isRange(choice, where)
          ? valuesOf(rangeOf(choice, where, type.index).range, choice.location)
          : [];
        if (indices.length !== parts.length)
          refuse(`this choice must be a range of ${parts.length} elements`, choice.location);
        indices.forEach((index, at) => named.set(index, parts[at]));
      }
      continue;
    }
    const value = convert(operand, element, given.location);
    if (!isConstrained(element)) element = value.type;
    if (choices.length === 0) positional.push(value);
    for (const choice of choices) {
      if (choice.kind === 'others') others = value;
      else if (isRange(choice, where))
        valuesOf(rangeOf(choice, where, type.index).range, choice.location).forEach((at) =>
          named.set(at, value),
        );
      else
        named.set(
          staticNumber(valueOf(choice, where, type.index), 'a choice', choice.location),
          value,
        );
    }
  }
  if (others && !type.range)
    refuse("'others' needs bounds, which its use does not give; name a range", location);
  const range = others
    ? type.range!
    : positional.length > 0
      ? withLength(type, positional.length).range!
      : rangeOver([...named.keys()], type);
  if (positional.length > lengthOf(range) || [...named.keys()].some((at) => !holds(range, at)))
    refuse(`this aggregate has elements outside ${printRange(range)}`, location);
  const parts = valuesOf(range, location).map(
    (index, at) =>
      positional[at] ??
      named.get(index) ??
      others ??
      refuse(`this aggregate lacks element ${index}`, location),
  );
  return joinValues({ ...type, range, element }, parts);
}

/** From the left. */
export function elementsOf(whole: Value): Value[] {
  const { type, term } = whole;
  const types =
    type.kind === 'array'
      ? Array<Type>(lengthOf(type.range!)).fill(type.element)
      : (type as RecordType).fields.map((field) => field.type);
  let low = term.width;
  return types.map((each) => partOf(whole, (low -= widthOf(each)), each));
}

function rangeOver(indices: number[], type: ArrayType): Range {
  if (indices.length === 0) return upTo(0, -1);
  const sorted = indices.toSorted((one, other) => one - other);
  const [low, high] = [sorted[0], sorted.at(-1)!];
  return (type.range ?? type.index.range).ascends
    ? upTo(low, high)
    : { left: high, right: low, ascends: false };
}

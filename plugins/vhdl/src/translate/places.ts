/** Objects and their parts: reading, assigning, indexing and slicing them. */
import { allOnes, indexWidth, literal, signal, type Location, type Term } from '@cosyra/ir';
import type { Signal } from '../draft';
import { fold, join, knownBits, maskOf, not, resize, slice, type Span } from '../logic';
import { addBits, type Code } from './code';
import type { Actual } from './scope';
import {
  holds,
  lengthOf,
  printRange,
  refuse,
  widthOf,
  type ArrayType,
  type Range,
  type Type,
} from './types';
import {
  calculate,
  cast,
  covering,
  discrete,
  knownNumber,
  partOf,
  type Operand,
  type Value,
} from './values';

const MOST_CHOICES = 1024;

type Holder =
  | { kind: 'constant'; value: Value }
  | { kind: 'signal'; signal: Signal }
  /** With a depth it is a memory, whose word 0 is the rightmost element. */
  | { kind: 'variable'; name: string; width: number; depth?: number };

export interface Place {
  kind: 'place';
  type: Type;
  holder: Holder;
  /** The word of a memory. */
  word?: Term;
  low: number;
  /** Under an index that varies: the span that it selects from, and the bits to add to `low`, as a count of strides. */
  varying?: Span & { offset: Value; stride: number };
  isReadOnly?: boolean;
}

export const isPlace = (actual: Actual): actual is Place => 'holder' in actual;
export const placeIn = (holder: Holder, type: Type): Place => ({
  kind: 'place',
  type,
  holder,
  low: 0,
});
export const constant = (value: Value): Place => placeIn({ kind: 'constant', value }, value.type);
export const operandOf = (actual: Actual, code: Code): Operand =>
  isPlace(actual) ? read(actual, code) : actual;

/** The bits that it may touch. */
export const spanOf = ({ varying, low, type }: Place): Span =>
  varying ?? { low, width: widthOf(type) };

const isWholeMemory = ({ holder, word }: Place): boolean =>
  holder.kind === 'variable' && holder.depth !== undefined && !word;

function wordsOf(place: Place): Term[] {
  const { name, width, depth } = place.holder as Holder & { kind: 'variable' };
  const count = widthOf(place.type) / width;
  return Array.from({ length: count }, (_, at) => ({
    kind: 'word',
    name,
    width,
    operands: [literal(indexWidth(depth!), place.low / width + at)],
  }));
}

function storeOf({ holder, word }: Place, side: 'name' | 'next'): Term {
  if (holder.kind === 'constant') return holder.value.term;
  if (holder.kind === 'signal') return signal(holder.signal[side], holder.signal.width);
  const { name, width } = holder;
  return word ? { kind: 'word', name, width, operands: [word] } : signal(name, width);
}

export function read(place: Place, code: Code): Value {
  const { type, holder, low, varying, word } = place;
  if (isWholeMemory(place)) return { type, term: join(wordsOf(place).reverse()) };
  if (holder.kind === 'constant' && !varying) return partOf(holder.value, low, type);
  if (holder.kind === 'signal') addBits(code.reads, holder.signal, maskOf(spanOf(place)));
  const whole =
    holder.kind === 'variable' && !word
      ? code.read(holder.name, holder.width)
      : storeOf(place, 'name');
  if (!varying) return { type, term: slice(whole, low, widthOf(type)) };
  const lows = choicesOf(place);
  if (lows)
    return {
      type,
      term: pick(
        varying.offset.term,
        lows.map((each) => slice(whole, each, widthOf(type))),
      ),
    };
  const shifted = fold('lshr', slice(whole, varying.low, varying.width), inBits(varying).term);
  return { type, term: slice(shifted, low - varying.low, widthOf(type)) };
}

/** Where it may lie, if a multiplexer serves better than a shifter: for words that do not overlap. */
function choicesOf({ varying, low, type }: Place): number[] | undefined {
  const { stride, ...span } = varying!;
  const count = Math.floor((span.low + span.width - low - widthOf(type)) / stride) + 1;
  if (stride === 1 || widthOf(type) > stride || count > MOST_CHOICES) return undefined;
  return Array.from({ length: count }, (_, at) => low + at * stride);
}

function pick(position: Term, terms: Term[]): Term {
  if (terms.length === 1) return terms[0];
  const bit = indexWidth(terms.length) - 1;
  return fold(
    'select',
    slice(position, bit, 1),
    pick(position, terms.slice(2 ** bit)),
    pick(position, terms.slice(0, 2 ** bit)),
  );
}

export function write(
  place: Place,
  { term, letters }: Value,
  code: Code,
  location: Location,
): void {
  const { holder, varying, word } = place;
  if (holder.kind === 'constant' || place.isReadOnly)
    refuse('this is a constant or an input, which cannot be assigned', location);
  if (letters?.includes('Z'))
    refuse("the hardware has no 'Z'; give the value and its enable a port each", location);
  if (isWholeMemory(place)) {
    const held = code.hold(term, 'words');
    return wordsOf(place).forEach((each, at) =>
      code.assign(each, slice(held, at * each.width, each.width), false),
    );
  }
  const span = spanOf(place);
  if (holder.kind === 'signal') addBits(code.drives, holder.signal, maskOf(span));
  const target = slice(storeOf(place, 'next'), span.low, span.width);
  if (!varying) return code.assign(target, term, holder.kind === 'variable' && !word);
  const lows = choicesOf(place);
  if (lows) {
    const [position, held] = [code.hold(varying.offset.term, 'position'), code.hold(term, 'word')];
    let top = span.width;
    const parts = [...lows.entries()].reverse().flatMap(([at, each]) => {
      const low = each - span.low;
      const gap = slice(target, low + held.width, top - low - held.width);
      top = low;
      return [
        gap,
        fold(
          'select',
          fold('eq', position, literal(position.width, at)),
          held,
          slice(target, low, held.width),
        ),
      ];
    });
    return code.assign(target, join([...parts, slice(target, 0, top)]), false);
  }
  const placed = (bits: Term): Term =>
    fold(
      'shl',
      resize(join([bits, literal(place.low - span.low, 0)]), span.width),
      inBits(varying).term,
    );
  const kept = fold('and', target, not(placed(literal(term.width, allOnes(term.width)))));
  code.assign(target, fold('or', kept, placed(term)), false);
}

/** The part of an array whose rightmost element has this index. */
function partAt(place: Place, index: Value, type: Type, location: Location): Place {
  const { range, element } = place.type as ArrayType & { range: Range };
  const size = widthOf(element);
  const known = knownNumber(index);
  if (known !== undefined) {
    if (!holds(range, known))
      refuse(`the index ${known} is outside the range ${printRange(range)}`, location);
    return { ...place, type, low: place.low + Math.abs(known - range.right) * size };
  }
  const [number, right] = [cast(index, covering([range.left, range.right])), discrete(range.right)];
  const distance = range.ascends ? calculate('-', right, number) : calculate('-', number, right);
  const position = cast(distance, covering([0, lengthOf(range) - 1]));
  if (isWholeMemory(place)) {
    if (type !== element)
      refuse(
        'a slice of a large array must have fixed bounds; assign its elements in a loop',
        location,
      );
    const word = calculate('+', position, discrete(place.low / size));
    return {
      ...place,
      type,
      low: 0,
      word: resize(word.term, indexWidth((place.holder as { depth: number }).depth)),
    };
  }
  const own = { offset: position, stride: size };
  const both = place.varying && {
    offset: calculate('+', inBits(place.varying), inBits(own)),
    stride: 1,
  };
  return { ...place, type, varying: { ...spanOf(place), ...(both ?? own) } };
}

function inBits({ offset: position, stride: size }: { offset: Value; stride: number }): Value {
  const power = Math.log2(size);
  if (!Number.isInteger(power)) return calculate('*', position, discrete(size));
  const term = join([position.term, literal(power, 0)]);
  return { type: covering([0, 2 ** term.width - 1]), term };
}

export function elementAt(place: Place, index: Value, location: Location): Place {
  const part = partAt(place, index, (place.type as ArrayType).element, location);
  if (!isWholeMemory(part)) return part;
  return { ...part, low: 0, word: (wordsOf(part)[0] as Term & { kind: 'word' }).operands[0] };
}

/** `right` is given if the slice moves, and then only the length of `range` counts. */
export function sliceAt(place: Place, range: Range, location: Location, right?: Value): Place {
  const whole = place.type as ArrayType & { range: Range };
  const type = { ...whole, range };
  if (lengthOf(range) === 0) return { ...place, type };
  if (range.ascends !== whole.range.ascends || (!right && !holds(whole.range, range.left)))
    refuse(`the slice ${printRange(range)} does not lie in ${printRange(whole.range)}`, location);
  return partAt(place, right ?? discrete(range.right), type, location);
}

export function fieldOf(place: Place, name: string, location: Location): Place {
  const fields = place.type.kind === 'record' ? place.type.fields : [];
  const at = fields.findIndex((field) => field.name === name);
  if (at < 0) refuse(`${place.type.name} has no field '${name}'`, location);
  const below = fields.slice(at + 1).reduce((sum, field) => sum + widthOf(field.type), 0);
  return { ...place, type: fields[at].type, low: place.low + below };
}

/** The same bits from now on, whatever happens to the variables in its indices. */
export function pinned(place: Place, code: Code): Place {
  const { word, varying } = place;
  const offset = varying && { ...varying.offset, term: code.hold(varying.offset.term, 'offset') };
  return {
    ...place,
    word: word && code.hold(word, 'index'),
    varying: varying && { ...varying, offset: offset! },
  };
}

export function wordsOfBits(term: Term, width: number): string[] {
  const bits = knownBits(term)!;
  if (bits === 0n) return [];
  return Array.from(
    { length: term.width / width },
    (_, at) => `${BigInt.asUintN(width, bits >> BigInt(at * width))}`,
  );
}

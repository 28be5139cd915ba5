/** What a behaviour's names stand for in one instance. */
import type { Term } from './model';
import { mapTerm, placeOf, sliceTerm } from './terms';

/** Bits from `low` up of a variable or a net. */
export interface Sink {
  name: string;
  low: number;
}

export interface Binding {
  /** For an array, a signal with its name. For a channel, the data. */
  read: Term;
  writes: Sink[];
  isPort?: boolean;
  /** Of an `inout` port: says whether it is driven. */
  enable?: Sink;
  channel?: { valid: Binding; ready: Binding };
}

export type Bindings = ReadonlyMap<string, Binding>;

export function translate(term: Term, bindings: Bindings): Term {
  return mapTerm(term, (each) => {
    if (each.kind === 'apply' || each.kind === 'literal') return each;
    const { read, channel } = bindings.get(each.name)!;
    if (each.kind === 'waiting') return channel!.valid.read;
    return each.kind === 'word' ? { ...each, name: placeOf(read)!.name } : read;
  });
}

/** For an argument that is passed by reference. One that is no place can only be read. */
export function bindingOf(argument: Term, bindings: Bindings): Binding {
  const place = placeOf(argument);
  if (!place || place.index) return { read: translate(argument, bindings), writes: [] };
  const whole = bindings.get(place.name)!;
  return {
    ...whole,
    read: sliceTerm(whole.read, place.low, place.width),
    writes: whole.writes.map(({ name, low }) => ({ name, low: low + place.low })),
  };
}

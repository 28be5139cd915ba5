/** A place in the equations at which more are added, and the arrays and words that it can speak of. */
import type { Location } from '@cosyra/ir';
import {
  fail,
  type Equation,
  type Format,
  type Item,
  type Loop,
  type Signal,
  type System,
  type Value,
} from './equations';
import { applied } from './manifest';

const MOST_SIGNALS = 100_000;

/** A word, or an array of any rank. */
export interface View {
  rank: number;
  at(indices: Value[], location: Location): Value;
  bound(dimension: number, side: 0 | 1): Value;
}

/** The part of a signal under some first indices. With a `format`, it is written and read as that. */
export interface Part {
  signal: Signal;
  prefix: Value[];
  format?: Format;
}

export const wordView = (value: Value): View => ({ rank: 0, at: () => value, bound: () => value });

export const mapView = (view: View, map: (value: Value) => Value): View => ({
  ...view,
  at: (indices, location) => map(view.at(indices, location)),
});

export const castTo = (format: Format | undefined, operand: Value): Value =>
  format ? { kind: 'cast', format, operand } : operand;

export const rankOf = ({ signal, prefix }: Part): number => signal.rank - prefix.length;

export function viewOf(part: Part): View {
  const { signal, prefix, format } = part;
  return {
    rank: rankOf(part),
    at: (indices, location) =>
      castTo(format, { kind: 'read', signal, indices: [...prefix, ...indices], location }),
    bound: (dimension, side) => ({
      kind: 'bound',
      signal,
      dimension: prefix.length + dimension,
      side,
    }),
  };
}

export function indexView(view: View, first: Value[], location: Location): View {
  if (first.length > view.rank)
    fail(
      view.rank === 0
        ? 'this is not an array'
        : `this array takes ${view.rank} indices, not ${first.length}`,
      location,
    );
  return {
    rank: view.rank - first.length,
    at: (indices) => view.at([...first, ...indices], location),
    bound: (dimension, side) => view.bound(first.length + dimension, side),
  };
}

export class Site {
  constructor(
    private readonly system: System,
    private readonly body: Item[] = system.body,
    private readonly loops: Loop[] = [],
    private readonly guard?: Value,
  ) {}

  /** A signal with a part for each iteration of the loops around. */
  declare(own: Pick<Signal, 'name' | 'owner' | 'rank' | 'declared' | 'location'>): Part {
    const prefix = this.loops.map((loop): Value => ({ kind: 'iterator', loop }));
    const signal = { ...own, rank: own.rank + prefix.length, hidden: prefix.length, equations: [] };
    if (this.system.signals.push(signal) > MOST_SIGNALS)
      fail(`the calls come to over ${MOST_SIGNALS} signals`, own.location);
    return { signal, prefix };
  }

  /** Adds a loop, and gives its inside and its iterator. */
  repeat(name: string, first: Value, last: Value, location: Location): [Site, Value] {
    const loop: Loop = { kind: 'loop', name, first, last, body: [], location };
    this.body.push(loop);
    return [
      new Site(this.system, loop.body, [...this.loops, loop], this.guard),
      { kind: 'iterator', loop },
    ];
  }

  when(test: Value, location: Location): Site {
    return new Site(
      this.system,
      this.body,
      this.loops,
      this.guard ? applied('&', [this.guard, test], location) : test,
    );
  }

  /** Defines each word of a part, or with an `age` its initial value. */
  define(part: Part, view: View, location: Location, age?: Value): void {
    const { signal, prefix, format } = part;
    if (view.rank !== rankOf(part))
      fail(
        `'${signal.name}' takes ${rankOf(part)} more indices here, but its value takes ${view.rank}`,
        location,
      );
    if (view.rank > 0) {
      const [inside, index] = this.repeat('index', view.bound(0, 0), view.bound(0, 1), location);
      return inside.define(
        { ...part, prefix: [...prefix, index] },
        indexView(view, [index], location),
        location,
        age,
      );
    }
    const { guard, loops } = this;
    const value = castTo(format, view.at([], location));
    const equation: Equation = {
      kind: 'equation',
      signal,
      indices: prefix,
      value,
      guard,
      age,
      loops,
      location,
    };
    if (age) return void this.system.initials.push(equation);
    this.body.push(equation);
    signal.equations.push(equation);
  }

  /** Gives a value a signal of its own. */
  keep(view: View, name: string, location: Location): View {
    const part = this.declare({ name, rank: view.rank, location });
    this.define(part, view, location);
    return viewOf(part);
  }

  /** The same word, in a form that costs nothing to use twice. */
  share(value: Value, name: string, location: Location): Value {
    const isPlain = (each: Value): boolean =>
      each.kind === 'cast' ? isPlain(each.operand) : each.kind !== 'apply';
    return isPlain(value) ? value : this.keep(wordView(value), name, location).at([], location);
  }
}

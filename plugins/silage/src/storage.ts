/** Where signals and their earlier samples are kept. */
import {
  compound,
  indexWidth,
  literal,
  signal as named,
  type Action,
  type Location,
  type NameSupply,
  type ProcessVariable,
  type Term,
} from '@cosyra/ir';
import { fail, INT, type Signal } from './equations';
import { compute, resize } from './terms';
import type { Word, Words } from './words';

const MOST_ADDRESS_BITS = 24;

export interface Storage {
  /** The indices and the delay are `int`s. With constant ones, the term can be assigned. */
  at(indices: Term[], delay: Term): Term;
  setInitial(indices: number[], age: number, value: bigint): void;
  /** Makes this sample the last. */
  advance(): Action;
}

export class Variables {
  readonly all: ProcessVariable[] = [];

  constructor(private readonly names: NameSupply) {}

  add(stem: string, width: number, location: Location, depth?: number): ProcessVariable {
    this.all.push({ name: this.names.fresh(stem), width, depth, location });
    return this.all.at(-1)!;
  }
}

export const termOf = ({ name, width }: ProcessVariable): Term => named(name, width);
export const int = (value: number): Term => literal(INT.width, value);
export const suffixOf = (indices: number[]): string =>
  indices.map((index) => `_${index}`.replace('-', 'm')).join('');

const stemOf = ({ owner, name }: Signal): string => (owner ? `${owner}_${name}` : name);
const numberOf = (term: Term): number | undefined =>
  term.kind === 'literal' ? Number(BigInt.asIntN(term.width, BigInt(term.value))) : undefined;

/** A variable for each word, and a shift register for its past. */
export class Registers implements Storage {
  private readonly chains = new Map<string, ProcessVariable[]>();

  constructor(
    private readonly signal: Signal,
    private readonly width: number,
    private readonly words: Words,
    private readonly variables: Variables,
  ) {}

  at(indices: Term[], delay: Term): Term {
    const known = indices.map(numberOf);
    const open = known.indexOf(undefined);
    if (open < 0)
      return this.words.of(this.signal).has(known.join())
        ? termOf(this.stage(known as number[], numberOf(delay)!))
        : literal(this.width, 0);
    const [least, most] = this.words.boundsOf(this.signal)[open];
    const offset = resize(compute('sub', indices[open], int(least)), indexWidth(most - least + 1));
    const pick = (from: number, bit: number): Term => {
      if (bit < 0)
        return this.at(
          indices.map((index, at) => (at === open ? int(least + from) : index)),
          delay,
        );
      if (least + from + 2 ** bit > most) return pick(from, bit - 1);
      const test: Term = {
        kind: 'apply',
        width: 1,
        operator: 'slice',
        operands: [offset],
        low: bit,
      };
      return compute('select', test, pick(from + 2 ** bit, bit - 1), pick(from, bit - 1));
    };
    return pick(0, offset.width - 1);
  }

  setInitial(indices: number[], age: number, value: bigint): void {
    this.stage(indices, age).initial = [`${value}`];
  }

  advance(): Action {
    const shift = (chain: ProcessVariable[]): Action[] =>
      chain
        .slice(1)
        .map((stage, at): Action => ({
          kind: 'assign',
          target: termOf(stage),
          value: termOf(chain[at]),
          location: stage.location,
        }))
        .reverse();
    return compound('serial', [...this.chains.values()].flatMap(shift));
  }

  private stage(indices: number[], age: number): ProcessVariable {
    const chain = this.chains.get(indices.join()) ?? [];
    this.chains.set(indices.join(), chain);
    const stem = stemOf(this.signal) + suffixOf(indices);
    while (chain.length <= age)
      chain.push(
        this.variables.add(
          chain.length > 0 ? `${stem}_at${chain.length}` : stem,
          this.width,
          this.signal.location,
        ),
      );
    return chain[age];
  }
}

/** An array whose address is made of the low `bits` of each index. A signal with a past has a ring of samples. */
export class Memory implements Storage {
  private readonly variable: ProcessVariable;
  private readonly head?: ProcessVariable;

  constructor(
    signal: Signal,
    width: number,
    private readonly bits: number[],
    longestDelay: number,
    variables: Variables,
  ) {
    const { name, location } = signal;
    if (longestDelay > 0)
      this.head = variables.add(`${stemOf(signal)}_now`, indexWidth(longestDelay + 1), location);
    const total = bits.reduce((sum, each) => sum + each, this.head?.width ?? 0);
    if (total > MOST_ADDRESS_BITS)
      fail(`'${name}' needs a memory of over ${2 ** MOST_ADDRESS_BITS} words`, location);
    this.variable = variables.add(
      stemOf(signal),
      width,
      location,
      total > 0 ? 2 ** total : undefined,
    );
  }

  at(indices: Term[], delay: Term): Term {
    const { head, variable } = this;
    const now = head && termOf(head);
    return variable.depth
      ? {
          kind: 'word',
          name: variable.name,
          width: variable.width,
          operands: [
            this.address(
              indices,
              now && (numberOf(delay) === 0 ? now : compute('sub', now, resize(delay, now.width))),
            ),
          ],
        }
      : termOf(variable);
  }

  /** An age of 0 is for a word that is never assigned. */
  setInitial(indices: number[], age: number, value: bigint): void {
    const { head, variable } = this;
    const address = variable.depth
      ? this.address(indices.map(int), head && literal(head.width, -age))
      : literal(1, 0);
    const at = address.kind === 'literal' ? Number(address.value) : 0;
    const initial = (variable.initial ??= []);
    while (initial.length <= at) initial.push('0');
    initial[at] = `${value}`;
  }

  advance(): Action {
    const now = this.head && termOf(this.head);
    return now
      ? { kind: 'assign', target: now, value: compute('add', now, literal(now.width, 1)) }
      : compound('serial', []);
  }

  private address(indices: Term[], sample?: Term): Term {
    const parts = [
      ...(sample ? [sample] : []),
      ...indices.flatMap((index, at) => (this.bits[at] > 0 ? resize(index, this.bits[at]) : [])),
    ];
    return parts.length === 1 ? parts[0] : compute('concat', ...parts);
  }
}

/** When a word is computed, and when it is last needed. */
export interface Life {
  word: Word;
  from: number;
  to: number;
}

/**
 * Single assignment names far more words than are ever alive at once. This drops the high bits of each
 * index for as long as no two words that are alive together meet. The lives come in the order of their starts.
 */
export function addressBits(bounds: [number, number][], lives: Life[]): number[] {
  const bits = bounds.map(([least, most]) => (most > least ? indexWidth(most - least + 1) : 0));
  const isSafe = (): boolean => {
    const sizes = bits.map((count) => 2 ** count);
    const busy = new Map<number, number>();
    return lives.every(({ word, from, to }) => {
      const address = word.indices.reduce(
        (high, index, at) => high * sizes[at] + (index & (sizes[at] - 1)),
        0,
      );
      return (busy.get(address) ?? -Infinity) <= from && busy.set(address, to);
    });
  };
  for (const at of bits.keys()) {
    const most = bits[at];
    for (bits[at] = 0; bits[at] < most && !isSafe();) bits[at]++;
  }
  return bits;
}

/**
 * Every word that a sample defines, and the words that it needs. Loops are manifest, so this is exact,
 * and it finds double definitions, missing ones and cycles.
 */
import { InputError, type Location } from '@cosyra/ir';
import {
  fail,
  type Equation,
  type Loop,
  type Read,
  type Signal,
  type System,
  type Value,
} from './equations';
import { isManifest, isManifestTest, valueAt, type Point } from './manifest';

const MOST_STEPS = 4_000_000;
const LONGEST_DELAY = 2 ** 20;

export interface Word {
  signal: Signal;
  indices: number[];
  /** An input has none. */
  equation?: Equation;
  /** The values of the equation's loops. */
  iterators: number[];
  /** In the same sample. */
  needs: Word[];
}

export function nameOf({ signal, indices }: Pick<Word, 'signal' | 'indices'>): string {
  return (
    signal.name +
    indices
      .slice(signal.hidden)
      .map((index) => `[${index}]`)
      .join('')
  );
}

/** All lists of indices within these bounds, the last running fastest. */
export function indicesWithin(bounds: [number, number][]): number[][] {
  return bounds.reduce<number[][]>(
    (lists, [least, most]) =>
      lists.flatMap((list) =>
        Array.from({ length: most - least + 1 }, (_, at) => [...list, least + at]),
      ),
    [[]],
  );
}

export class Words {
  /** Each after those that it needs. */
  readonly order: Word[];
  /** The longest delay of each signal that has one. */
  readonly delays = new Map<Signal, number>();
  /** The greatest magnitude of each loop's bounds. */
  readonly reaches = new Map<Loop, number>();
  private readonly tables = new Map<Signal, Map<string, Word>>();
  private readonly bounds = new Map<Signal, [number, number][]>();
  private readonly pending = new Set<Signal>();
  private readonly settled = new Map<Value, boolean>();
  private steps = 0;

  constructor(private readonly system: System) {
    const all = system.signals.flatMap((signal) => [...this.of(signal).values()]);
    for (const word of all)
      if (word.equation) this.gather(word.equation.value, word, this.pointOf(word));
    for (const signal of system.outputs) this.checkOutput(signal);
    this.order = sorted(all);
  }

  /** By their indices, joined with commas. */
  of(signal: Signal): Map<string, Word> {
    if (this.tables.has(signal)) return this.tables.get(signal)!;
    if (this.pending.has(signal))
      fail(
        `the size of '${signal.name}' depends on itself; define it in an iteration`,
        signal.location,
      );
    this.pending.add(signal);
    const table = new Map<string, Word>();
    if (this.system.inputs.includes(signal)) {
      this.spend(
        signal.sizes!.reduce<number>((count, size) => count * size!, 1),
        signal.location,
      );
      for (const indices of indicesWithin(signal.sizes!.map((size) => [0, size! - 1])))
        table.set(indices.join(), { signal, indices, iterators: [], needs: [] });
    }
    for (const equation of signal.equations)
      this.forEachPoint(equation, (point) => {
        const indices = equation.indices.map((index) => valueAt(index, point));
        const word = {
          signal,
          indices,
          equation,
          iterators: equation.loops.map((loop) => point.iterators.get(loop)!),
          needs: [],
        };
        const key = indices.join();
        const first = table.get(key)?.equation;
        if (first)
          throw new InputError(
            `'${nameOf(word)}' is defined twice${first === equation ? '; give it an index for each iterator' : ''}`,
            equation.location,
            first === equation
              ? []
              : [{ message: 'the first definition is here', location: first.location }],
          );
        table.set(key, word);
      });
    return this.tables.set(signal, table).get(signal)!;
  }

  readonly boundsOf = (signal: Signal): [number, number][] => {
    if (!this.bounds.has(signal)) {
      const words = [...this.of(signal).values()];
      const along = (at: number): [number, number] =>
        words.reduce<[number, number]>(
          ([least, most], { indices }) => [
            Math.min(least, indices[at]),
            Math.max(most, indices[at]),
          ],
          words.length > 0 ? [Infinity, -Infinity] : [0, -1],
        );
      this.bounds.set(
        signal,
        Array.from({ length: signal.rank }, (_, at) => along(at)),
      );
    }
    return this.bounds.get(signal)!;
  };

  pointOf({ equation, iterators }: Word): Point {
    return {
      iterators: new Map(equation!.loops.map((loop, at) => [loop, iterators[at]])),
      boundsOf: this.boundsOf,
    };
  }

  forEachPoint({ loops, guard }: Equation, visit: (point: Point) => void): void {
    const point: Point = { iterators: new Map(), boundsOf: this.boundsOf };
    const descend = (depth: number): void => {
      const loop = loops[depth];
      if (!loop) return void ((!guard || valueAt(guard, point)) && visit(point));
      const [first, last] = [valueAt(loop.first, point), valueAt(loop.last, point)];
      this.reaches.set(
        loop,
        Math.max(this.reaches.get(loop) ?? 0, Math.abs(first), Math.abs(last)),
      );
      this.spend(Math.max(0, last - first + 1), loop.location);
      for (let value = first; value <= last; value++) {
        point.iterators.set(loop, value);
        descend(depth + 1);
      }
    };
    descend(0);
  }

  private spend(steps: number, location: Location): void {
    this.steps += steps;
    if (this.steps > MOST_STEPS)
      fail(`a sample comes to over ${MOST_STEPS} words and steps`, location);
  }

  private isSettled(value: Value, test: (value: Value) => boolean): boolean {
    return this.settled.get(value) ?? this.settled.set(value, test(value)).get(value)!;
  }

  private gather(value: Value, word: Word, point: Point): void {
    if (value.kind === 'cast') this.gather(value.operand, word, point);
    if (value.kind === 'read') this.gatherRead(value, word, point);
    if (value.kind !== 'apply') return;
    const { operator, operands } = value;
    if (operator === '?' && this.isSettled(value, () => isManifestTest(operands[0])))
      return this.gather(operands[valueAt(operands[0], point) ? 1 : 2], word, point);
    for (const operand of operands) this.gather(operand, word, point);
  }

  /** An index that is computed at run time needs every word along its dimension. */
  private gatherRead(read: Read, word: Word, point: Point): void {
    const { signal, location } = read;
    const delay = read.delay ? valueAt(read.delay, point) : 0;
    if (delay < 0 || delay > LONGEST_DELAY)
      fail(`this delay is ${delay}, but must be from 0 to ${LONGEST_DELAY}`, location);
    if (delay > (this.delays.get(signal) ?? 0)) this.delays.set(signal, delay);
    const need = (indices: number[]): void => {
      const needed =
        this.of(signal).get(indices.join()) ??
        fail(`'${nameOf({ signal, indices })}' is used here but never defined`, location);
      if (delay === 0) word.needs.push(needed);
    };
    if (this.isSettled(read, () => read.indices.every(isManifest)))
      return need(read.indices.map((index) => valueAt(index, point)));
    const bounds = read.indices.map((index, at): [number, number] => {
      if (isManifest(index)) return [valueAt(index, point), valueAt(index, point)];
      this.gather(index, word, point);
      return this.boundsOf(signal)[at];
    });
    this.spend(
      bounds.reduce((count, [least, most]) => count * (most - least + 1), 1) / 8,
      location,
    );
    indicesWithin(bounds).forEach(need);
  }

  private checkOutput(signal: Signal): void {
    const bounds = this.boundsOf(signal).map(([, most], at): [number, number] => [
      0,
      (signal.sizes![at] ?? Math.max(1, most + 1)) - 1,
    ]);
    const table = this.of(signal);
    for (const word of table.values())
      if (word.indices.some((index, at) => index < 0 || index > bounds[at][1]))
        fail(`'${nameOf(word)}' lies outside the result`, word.equation!.location);
    this.spend(
      bounds.reduce((count, [, most]) => count * (most + 1), 1),
      signal.location,
    );
    for (const indices of indicesWithin(bounds))
      if (!table.has(indices.join()))
        fail(`the result '${nameOf({ signal, indices })}' is never defined`, signal.location);
  }
}

/** Depth first, with a stack of its own, since a chain may be as long as the program. */
function sorted(words: Word[]): Word[] {
  const order: Word[] = [];
  const isDone = new Map<Word, boolean>();
  for (const root of words) {
    const path = isDone.has(root) ? [] : [{ word: root, next: 0 }];
    while (path.length > 0) {
      const step = path.at(-1)!;
      const needed = step.word.needs[step.next++];
      isDone.set(step.word, !needed);
      if (!needed) order.push(path.pop()!.word);
      else if (!isDone.has(needed)) path.push({ word: needed, next: 0 });
      else if (!isDone.get(needed))
        throw cycleError(
          path.slice(path.findIndex(({ word }) => word === needed)).map(({ word }) => word),
        );
    }
  }
  return order;
}

function cycleError(ring: Word[]): InputError {
  const notes = ring.slice(0, 8).map((word, at) => ({
    message: `'${nameOf(word)}' needs '${nameOf(ring[(at + 1) % ring.length])}'`,
    location: word.equation!.location,
  }));
  return new InputError(
    `'${nameOf(ring[0])}' depends on itself within one sample; put a delay such as @1 in the cycle`,
    notes[0].location,
    ring.length > 1 ? notes : [],
  );
}

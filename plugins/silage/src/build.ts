/**
 * Makes a process of the equations. A small program is unrolled, and takes a sample from its ports in
 * each cycle. A large one keeps its loops and arrays, and passes its words through channels.
 */
import { bitLength, compound, literal, NameSupply, signal as named } from '@cosyra/ir';
import type { Action, Behaviour, Location, Term, Terminal } from '@cosyra/ir';
import {
  fail,
  INT,
  type Equation,
  type Item,
  type Loop,
  type Signal,
  type System,
  type Value,
} from './equations';
import { fitted, valueAt, type Point } from './manifest';
import { loopedPlan, unrolledPlan, type Plan } from './order';
import {
  addressBits,
  int,
  Memory,
  Registers,
  suffixOf,
  termOf,
  Variables,
  type Life,
  type Storage,
} from './storage';
import { compute, resize, TermBuilder } from './terms';
import { Types } from './types';
import { indicesWithin, nameOf, Words, type Word } from './words';

const MOST_UNROLLED = 50_000;

export function buildProcess(system: System, unroll: number): Behaviour {
  return new ProcessBuilder(system, unroll).build();
}

class ProcessBuilder {
  private readonly words: Words;
  private readonly types: Types;
  private readonly plan: Plan;
  private readonly isUnrolled: boolean;
  private readonly names = new NameSupply([], '_');
  private readonly variables = new Variables(this.names);
  private readonly storage = new Map<Signal, Storage>();
  private readonly counters = new Map<Loop, Term>();
  private readonly terminals = new Map<string, Terminal>();
  /** Arrays of constants, which are filled at power-up. */
  private readonly tables = new Set<Signal>();

  constructor(
    private readonly system: System,
    unroll: number,
  ) {
    const words = (this.words = new Words(system));
    this.types = new Types(system);
    const past = [...words.delays].reduce(
      (sum, [signal, delay]) => sum + delay * words.of(signal).size,
      0,
    );
    this.isUnrolled = words.order.length + past <= unroll;
    this.plan = this.isUnrolled ? unrolledPlan(words) : loopedPlan(system, words);
    const single = this.plan.steps.filter((step) => 'needs' in step);
    if (single.length > MOST_UNROLLED)
      fail(
        `no order of these iterations meets their dependences, and they are too long to unroll; merge or split them`,
        single[0].equation!.location,
      );
  }

  build(): Behaviour {
    const { name, inputs, outputs, initials, location } = this.system;
    for (const signal of inputs) this.declarePorts(signal, 'in');
    for (const signal of outputs) this.declarePorts(signal, 'out');
    this.allocate();
    const given = new Set<string>();
    for (const equation of initials)
      this.words.forEachPoint(equation, (point) => this.initialise(equation, point, given));
    const body = compound('serial', [
      ...inputs.map((signal) => this.transfer(signal)),
      ...this.plan.steps.map((step) =>
        'needs' in step ? this.assign(step.equation!, this.words.pointOf(step)) : this.item(step),
      ),
      ...outputs.map((signal) => this.transfer(signal)),
      ...[...this.storage.values()].map((storage) => storage.advance()),
    ]);
    return {
      kind: 'process',
      name,
      terminals: [...this.terminals.values()],
      variables: this.variables.all,
      body,
      location,
    };
  }

  private declarePorts(signal: Signal, direction: 'in' | 'out'): void {
    const { width } = this.types.ofSignal(signal);
    const stem = signal.name === 'return' ? 'result' : signal.name;
    for (const indices of this.isUnrolled ? indicesWithin(this.words.boundsOf(signal)) : [[]]) {
      const name = this.names.fresh(stem + suffixOf(indices));
      this.terminals.set(nameOf({ signal, indices }), {
        name,
        direction,
        kind: this.isUnrolled ? 'port' : 'channel',
        width,
        location: signal.location,
      });
    }
  }

  private allocate(): void {
    const { words, variables } = this;
    const isNumber = (value: Value): boolean =>
      value.kind === 'cast' ? isNumber(value.operand) : value.kind === 'number';
    for (const signal of this.isUnrolled ? [] : this.system.signals)
      if (
        signal.rank > 0 &&
        signal.equations.length > 0 &&
        !words.delays.has(signal) &&
        signal.equations.every(({ value }) => isNumber(value))
      )
        this.tables.add(signal);
    const lives = this.isUnrolled ? undefined : this.lives();
    for (const signal of this.system.signals) {
      const { width } = this.types.ofSignal(signal);
      const bits = lives && addressBits(words.boundsOf(signal), lives.get(signal)!);
      this.storage.set(
        signal,
        bits
          ? new Memory(signal, width, bits, words.delays.get(signal) ?? 0, variables)
          : new Registers(signal, width, words, variables),
      );
    }
    for (const signal of this.tables)
      for (const word of words.of(signal).values())
        this.storage
          .get(signal)!
          .setInitial(word.indices, 0, this.constant(word.equation!, words.pointOf(word)));
  }

  private lives(): Map<Signal, Life[]> {
    const { inputs, outputs, signals } = this.system;
    const lives = new Map<Word, Life>();
    const bySignal = new Map(signals.map((signal) => [signal, [] as Life[]]));
    const lasting = new Set([...outputs, ...this.tables, ...this.words.delays.keys()]);
    [
      ...inputs.flatMap((signal) => [...this.words.of(signal).values()]),
      ...this.plan.sequence,
    ].forEach((word, time) => {
      for (const needed of word.needs)
        lives.get(needed)!.to = Math.max(lives.get(needed)!.to, time);
      lives.set(word, { word, from: time, to: lasting.has(word.signal) ? Infinity : time });
      bySignal.get(word.signal)!.push(lives.get(word)!);
    });
    return bySignal;
  }

  /** Within a loop that stays one, there is no point. */
  private terms(location: Location, point?: Point): TermBuilder {
    return new TermBuilder(
      {
        types: this.types,
        point: point ?? { iterators: new Map(), boundsOf: this.words.boundsOf },
        counters: point ? undefined : this.counters,
        read: (signal, indices, delay) => this.storage.get(signal)!.at(indices, delay),
      },
      location,
    );
  }

  private constant({ signal, value, location }: Equation, point: Point): bigint {
    const readsSignal = (each: Value): boolean =>
      each.kind === 'read' ||
      (each.kind === 'cast' && readsSignal(each.operand)) ||
      (each.kind === 'apply' && each.operands.some(readsSignal));
    const term = readsSignal(value)
      ? undefined
      : this.terms(location, point).as(value, this.types.ofSignal(signal));
    return term?.kind === 'literal'
      ? BigInt(term.value)
      : fail('an initial value must be made of constants and iterators', location);
  }

  private initialise(equation: Equation, point: Point, given: Set<string>): void {
    const { signal, location } = equation;
    const [age, ...indices] = [equation.age!, ...equation.indices].map((value) =>
      valueAt(value, point),
    );
    const name = `${nameOf({ signal, indices })}@@${age}`;
    const key = [this.system.signals.indexOf(signal), age, ...indices].join();
    if (age < 1) fail(`'${name}' does not lie before the first sample; count from @@1`, location);
    if (!this.words.of(signal).has(indices.join()))
      fail(`'${name}' is for a word that is never defined`, location);
    if (given.has(key)) fail(`'${name}' is defined twice`, location);
    given.add(key);
    const word = fitted(equation.value, this.types.ofSignal(signal), location);
    const value = this.constant({ ...equation, value: word }, point);
    if (age <= (this.words.delays.get(signal) ?? 0))
      this.storage.get(signal)!.setInitial(indices, age, value);
  }

  private assign({ signal, indices, value, guard, location }: Equation, point?: Point): Action {
    if (this.tables.has(signal)) return compound('serial', []);
    const terms = this.terms(location, point);
    const target = this.storage.get(signal)!.at(
      indices.map((index) => terms.as(index, INT)),
      int(0),
    );
    const body: Action = {
      kind: 'assign',
      target,
      value: terms.as(value, this.types.ofSignal(signal)),
      location,
    };
    return guard && !point ? { kind: 'if', condition: terms.test(guard), body, location } : body;
  }

  private item(item: Item): Action {
    if (item.kind === 'equation') return this.assign(item);
    const { body, isDescending } = this.plan.loops.get(item)!;
    const bounds = [item.first, item.last].map((bound) => this.terms(item.location).as(bound, INT));
    return this.loop(item, this.words.reaches.get(item)!, bounds, isDescending, (counter) => {
      this.counters.set(item, counter);
      return compound(
        'serial',
        body.map((each) => this.item(each)),
      );
    });
  }

  private loop(
    { name, location }: Pick<Loop, 'name' | 'location'>,
    reach: number,
    bounds: Term[],
    isDescending: boolean,
    inside: (counter: Term) => Action,
  ): Action {
    const counter = termOf(this.variables.add(name, bitLength(BigInt(reach + 1)) + 1, location));
    const [first, last] = bounds.map((bound) => resize(bound, counter.width));
    const set = (value: Term): Action => ({ kind: 'assign', target: counter, value, location });
    const body = compound('serial', [
      inside(counter),
      set(compute('add', counter, literal(counter.width, isDescending ? -1 : 1))),
    ]);
    const condition = isDescending ? compute('sle', first, counter) : compute('sle', counter, last);
    return compound('serial', [
      set(isDescending ? last : first),
      { kind: 'loop', test: 'before', condition, body, location },
    ]);
  }

  /** Moves all words of an input or an output. */
  private transfer(signal: Signal): Action {
    const { location } = signal;
    const bounds = this.words.boundsOf(signal);
    const move = ({ name, width, direction, kind }: Terminal, indices: Term[]): Action => {
      const [word, port] = [this.storage.get(signal)!.at(indices, int(0)), named(name, width)];
      if (kind === 'port')
        return {
          kind: 'assign',
          ...(direction === 'in' ? { target: word, value: port } : { target: port, value: word }),
          location,
        };
      return direction === 'in'
        ? { kind: 'receive', channel: name, target: word, location }
        : { kind: 'send', channel: name, value: word, location };
    };
    if (this.isUnrolled)
      return compound(
        'serial',
        indicesWithin(bounds).map((indices) =>
          move(this.terminals.get(nameOf({ signal, indices }))!, indices.map(int)),
        ),
      );
    const within = (indices: Term[]): Action => {
      if (indices.length === bounds.length) return move(this.terminals.get(signal.name)!, indices);
      const range = bounds[indices.length];
      return this.loop({ name: 'index', location }, range[1], range.map(int), false, (counter) =>
        within([...indices, resize(counter, INT.width)]),
      );
    };
    return within([]);
  }
}

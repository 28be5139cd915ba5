/** Translates sequential statements to actions. */
import { literal, type Location, type Term } from '@cosyra/ir';
import { eventOn, type SignalBits } from '../draft';
import { all, any, fold, knownBits, maskOf, slice, YES } from '../logic';
import type { Association, Expression, Statement, StatementOf } from '../parse/syntax';
import { elementsOf } from './aggregates';
import { call } from './calls';
import { addBits } from './code';
import { conditionOf, evaluate, isRange, placeOf, rangeOf, resolve, valueOf } from './expressions';
import { translateLoop } from './loops';
import { matches } from './operators';
import { spanOf, write, type Place } from './places';
import type { Surroundings } from './scope';
import {
  BOOLEAN,
  isBit,
  BIT_VECTOR,
  LOGIC_VECTOR,
  highOf,
  isDiscrete,
  isVector,
  lengthOf,
  LOGIC,
  lowOf,
  refuse,
  TIME,
  widthOf,
  type Type,
} from './types';
import {
  compareDiscrete,
  convert,
  discrete,
  fits,
  typed,
  isValue,
  knownNumber,
  staticNumber,
  type Value,
} from './values';

export function translateAll(statements: Statement[], where: Surroundings): void {
  const { code } = where;
  const { location } = code;
  for (const statement of statements) {
    if (!code.known) break;
    code.location = statement.location;
    translate(statement, where);
  }
  code.location = location;
}

function translate(statement: Statement, where: Surroundings): void {
  const { code, routine, loops } = where;
  const { location } = statement;
  switch (statement.kind) {
    case 'assign':
      return assign(statement, where);
    case 'if':
      return choose(
        statement.arms.map(({ condition, body }) => ({
          test: () => (condition ? conditionOf(condition, where) : YES),
          body,
        })),
        where,
      );
    case 'case':
      return select(statement, where);
    case 'loop':
      return translateLoop(statement, where);
    case 'exit':
    case 'next': {
      const loop = loops.findLast(({ label }) => !statement.loop || label === statement.loop);
      if (!loop)
        refuse(
          `this '${statement.kind}' is not within ${statement.loop ? `the loop '${statement.loop}'` : 'a loop'}`,
          location,
        );
      return code.branch(statement.condition ? conditionOf(statement.condition, where) : YES, () =>
        code.leave(loop[statement.kind]),
      );
    }
    case 'return':
      if (routine?.isFunction !== (statement.value !== undefined))
        refuse(
          'a function returns a value, a procedure none, and a process cannot return',
          location,
        );
      return routine.leave(statement.value && evaluate(statement.value, where), location);
    case 'wait':
      return wait(statement, where);
    case 'call': {
      const [name, associations] =
        statement.call.kind === 'apply'
          ? [statement.call.prefix, statement.call.associations]
          : [statement.call, []];
      if (isPrinting(name, associations, where)) return;
      const callee = resolve(name, where);
      if (callee.kind !== 'overloads')
        refuse("this is not a procedure; an assignment needs '<=' or ':='", location);
      call(callee, associations, where, location, true);
    }
  }
}

/** What `textio` writes is passed over, as a `report` is. */
function isPrinting(name: Expression, [first]: Association[], { scope }: Surroundings): boolean {
  const isText = first?.value.kind === 'name' && scope.find(first.value.name)?.kind === 'text';
  return isText && name.kind === 'name' && /^([hobs]?write|writeline|deallocate)$/.test(name.name);
}

function assign(
  { target, value, isSignal, delay, isWaveform, location }: StatementOf<'assign'>,
  where: Surroundings,
): void {
  const { code } = where;
  if (isWaveform)
    refuse(
      'a waveform of several values cannot be made hardware; assign them between waits',
      location,
    );
  if (delay) where.draft.delays.push(delay);
  const store = (place: Place, given: Value): void => {
    const { kind } = place.holder;
    if (widthOf(place.type) === 0) return;
    if (kind !== 'constant' && isSignal !== (kind === 'signal'))
      refuse(`a ${kind} is assigned with '${isSignal ? ':=' : '<='}'`, location);
    write(place, given, code, location);
  };
  if (target.kind !== 'aggregate') {
    const place = placeOf(target, where);
    return store(place, valueOf(value, where, place.type));
  }
  const whole = valueOf(value, where);
  const places = target.associations.map(({ choices, value: part }) =>
    choices.length === 0
      ? placeOf(part, where)
      : refuse('list the targets by position', part.location),
  );
  const isComposite = whole.type.kind === 'array' || whole.type.kind === 'record';
  if (isComposite && elementsOf(whole).length === places.length && !isVector(whole.type)) {
    const parts = elementsOf({ ...whole, term: code.hold(whole.term, 'parts') });
    return places.forEach((place, at) => store(place, convert(parts[at], place.type, location)));
  }
  let low = places.reduce((sum, { type }) => sum + widthOf(type), 0);
  if (
    low !== whole.term.width ||
    whole.type.kind !== 'array' ||
    places.some(({ type }) => type.kind === 'integer')
  )
    refuse('these targets must be bits or vectors, and as long as the value', location);
  const held = code.hold(whole.term, 'parts');
  for (const place of places)
    store(place, {
      type: place.type,
      term: slice(held, (low -= widthOf(place.type)), widthOf(place.type)),
    });
}

function choose(
  [first, ...others]: { test(): Term; body: Statement[] }[],
  where: Surroundings,
): void {
  if (first)
    where.code.branch(
      first.test(),
      () => translateAll(first.body, where),
      () => choose(others, where),
    );
}

function select(
  { selector, arms, isMatching, location }: StatementOf<'case'>,
  where: Surroundings,
): void {
  const { code } = where;
  const operand = evaluate(selector, where);
  const vector = [LOGIC_VECTOR, BIT_VECTOR].find((each) => fits(operand, each));
  const chosen =
    isValue(operand) || operand.usual || !vector ? typed(operand, location) : operand.as(vector);
  const { type, term } = chosen;
  // A choice may lie outside the range that this value is known to have.
  const family: Type =
    type.kind === 'integer'
      ? { ...type, range: { left: -(2 ** 31), right: 2 ** 31 - 1, ascends: true } }
      : type;
  const choiceOf = (choice: Expression): Value => {
    const value = convert(
      evaluate(choice, where),
      type.kind === 'enumeration'
        ? { ...type, range: { left: 0, right: type.literals!.length - 1, ascends: true } }
        : family,
      choice.location,
    );
    return value.term.kind === 'literal'
      ? value
      : refuse('a choice must be known when the design is compiled', choice.location);
  };
  const isPlain = (choice: Expression): boolean =>
    choice.kind === 'others' || !isRange(choice, where);
  if (
    isMatching ||
    term.kind === 'literal' ||
    !arms.every(({ choices }) => choices.every(isPlain))
  ) {
    const held = { ...chosen, term: code.hold(term, 'selector') };
    const test = (choice: Expression): Term => {
      if (choice.kind === 'others') return YES;
      if (!isRange(choice, where)) {
        const value = choiceOf(choice);
        if (isMatching) return matches(held, value);
        if (value.letters !== held.letters) return literal(1, 0);
        return isDiscrete(type)
          ? compareDiscrete('=', held, value)
          : fold('eq', held.term, value.term);
      }
      const { range } = rangeOf(choice, where, type);
      return all([
        compareDiscrete('>=', held, discrete(lowOf(range))),
        compareDiscrete('<=', held, discrete(highOf(range))),
      ]);
    };
    // The choices of a case cover all values, so the last needs no test.
    const isLast = (at: number): boolean => at === arms.length - 1 && term.kind !== 'literal';
    return choose(
      arms.map(({ choices, body }, at) => ({
        test: () => (isLast(at) ? YES : any(choices.map(test))),
        body,
      })),
      where,
    );
  }
  const seen = new Set<string>();
  const bitsOf = (choice: Expression): string[] => {
    const value = choiceOf(choice);
    const number = type.kind === 'integer' ? knownNumber(value)! : undefined;
    if (
      value.letters ||
      (type.kind === 'integer' && (number! < lowOf(type.range) || number! > highOf(type.range)))
    )
      return [];
    const bits = `${BigInt.asUintN(term.width, knownBits(value.term)!)}`;
    if (seen.has(bits)) refuse('this choice is made twice', choice.location);
    seen.add(bits);
    return [bits];
  };
  const hasOthers = arms.at(-1)!.choices[0].kind === 'others';
  const listed = (hasOthers ? arms.slice(0, -1) : arms)
    .map(({ choices, body }) => ({ values: choices.flatMap(bitsOf), body }))
    .filter(({ values }) => values.length > 0);
  if (
    !hasOthers &&
    type.kind === 'enumeration' &&
    type.base !== LOGIC.base &&
    seen.size < lengthOf(type.range)
  )
    refuse(`this case lacks a value of ${type.name}; add it, or 'when others'`, location);
  const rest =
    hasOthers && seen.size < 2 ** term.width ? arms.at(-1)! : (listed.pop() ?? { body: [] });
  const bodies = code.alternatives(
    [...listed, rest].map(
      ({ body }) =>
        () =>
          translateAll(body, where),
    ),
  );
  code.size++;
  code.append([
    {
      kind: 'switch',
      selector: term,
      arms: listed.map(({ values }, at) => ({ values, body: bodies[at] })),
      otherwise: bodies.at(-1),
      location,
    },
  ]);
}

export function sensitivityOf(names: Expression[], where: Surroundings): SignalBits {
  const bits: SignalBits = new Map();
  for (const name of names) {
    const place = placeOf(name, where);
    if (place.holder.kind === 'variable') refuse('only a signal can be waited on', name.location);
    if (place.holder.kind === 'signal') addBits(bits, place.holder.signal, maskOf(spanOf(place)));
  }
  return bits;
}

function wait(
  { signals, condition, timeout, location }: StatementOf<'wait'>,
  where: Surroundings,
): void {
  const { code } = where;
  if (!where.mayWait)
    refuse('a function, or a process with a sensitivity list, cannot wait', location);
  const emit = (...operands: Term[]): void => code.emit({ kind: 'call', callee: 'wait', operands });
  const undo = code.checkpoint();
  let test = YES;
  let reads: SignalBits = new Map();
  const evaluateTest = (): void => {
    if (!condition) return;
    const value = valueOf(condition, { ...where, isWatching: true });
    if (value.type.base !== BOOLEAN.base || !namesSignals(condition, where))
      where.draft.nonBooleanWaits.push(location);
    test = (isBit(value.type) ? value : convert(value, BOOLEAN, location)).term;
  };
  const calls = code.capture(() => (reads = code.readsOf(evaluateTest)));
  undo();
  code.waits++;
  const event = eventOn(signals.length > 0 ? sensitivityOf(signals, where) : reads);
  if (calls.length === 0)
    return emit(
      fold('and', event, test),
      ...(timeout ? [durationOf(timeout, where, location)] : []),
    );
  if (timeout)
    refuse('a wait with a timeout cannot call a function; put its result on a signal', location);
  code.scope('wait', undefined, (exit) => {
    const actions = code.capture(() => {
      emit(event);
      code.branch(conditionOf(condition!, where), () => code.leave(exit));
    });
    code.append([
      {
        kind: 'loop',
        test: 'before',
        condition: YES,
        body: { kind: 'compound', order: 'serial', actions },
        location,
      },
    ]);
    code.known = undefined;
  });
}

/** Operators are left to the check of forms. */
function namesSignals(expression: Expression, where: Surroundings): boolean {
  if (expression.kind === 'operator')
    return expression.name !== 'or' || expression.operands.every((it) => namesSignals(it, where));
  const meaning = where.code.without(() => resolve(expression, where));
  return meaning.kind === 'place' && meaning.holder.kind !== 'variable';
}

function durationOf(timeout: Expression, where: Surroundings, location: Location): Term {
  return literal(
    96,
    Math.round(staticNumber(valueOf(timeout, where, TIME), 'a timeout', location)),
  );
}

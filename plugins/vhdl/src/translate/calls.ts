/** Chooses among overloads, and expands a call in place, as a compound that is tagged with the subprogram's name. */
import type { Location } from '@cosyra/ir';
import { YES } from '../logic';
import type { Association } from '../parse/syntax';
import { declareAll, newVariable } from './declarations';
import { actualOf, evaluate } from './expressions';
import { constant, isPlace, operandOf, pinned, read, write, type Place } from './places';
import {
  Scope,
  type Actual,
  type Meaning,
  type Overload,
  type Subprogram,
  type Surroundings,
} from './scope';
import { translateAll } from './statements';
import {
  defaultOf,
  isConstrained,
  isDiscrete,
  refuse,
  suits,
  UNIVERSAL,
  widthOf,
  type Type,
} from './types';
import { boolean, convert, describe, fits, isValue, type Operand, type Value } from './values';

const DEEPEST = 64;

interface Argument {
  formal?: string;
  actual: Actual;
}

/** An overload that suits the arguments. */
interface Candidate {
  result?: Type;
  run(): Value;
}

export function call(
  { name, overloads }: Meaning & { kind: 'overloads' },
  associations: Association[],
  where: Surroundings,
  location: Location,
  isProcedure = false,
): Operand {
  const given = associations.map(({ choices: [formal], value }): Argument => {
    if (formal && formal.kind !== 'name') refuse('name a whole parameter here', formal.location);
    return { formal: formal?.name, actual: actualOf(value, where) };
  });
  const own = choose(name, overloads, given, where, location, isProcedure);
  if (own) return own;
  for (const builtin of overloads.filter((overload) => overload.kind === 'builtin')) {
    // Those without named parameters are the procedures, which take any number.
    const takesAny = builtin.parameters.length === 0;
    const actuals = takesAny
      ? given.map(({ actual }) => actual)
      : inOrder(builtin.parameters, given);
    const result =
      takesAny === isProcedure &&
      actuals?.every((actual) => actual !== undefined) &&
      builtin.apply(actuals, where, location);
    if (result) return result;
  }
  const types = given.map(({ actual }) => (isPlace(actual) ? actual.type.name : describe(actual)));
  return refuse(
    `no ${isProcedure ? 'procedure' : 'function'} '${name}' takes (${types.join(', ')})`,
    location,
  );
}

/** Gives nothing if the design has no such operator of its own. */
export function callOperator(
  symbol: string,
  operands: Operand[],
  where: Surroundings,
  location: Location,
): Operand | undefined {
  const meaning = where.scope.find(`"${symbol}"`);
  if (
    meaning?.kind !== 'overloads' ||
    operands.every((operand) => isValue(operand) && operand.type.base === UNIVERSAL.base)
  )
    return undefined;
  return choose(
    meaning.name,
    meaning.overloads,
    operands.map((actual) => ({ actual })),
    where,
    location,
    false,
  );
}

function inOrder(names: string[], given: Argument[]): (Actual | undefined)[] | undefined {
  const actuals: (Actual | undefined)[] = names.map(() => undefined);
  for (const [position, { formal, actual }] of given.entries()) {
    const at = formal === undefined ? position : names.indexOf(formal);
    if (at < 0 || at >= names.length || actuals[at]) return undefined;
    actuals[at] = actual;
  }
  return actuals;
}

function choose(
  name: string,
  overloads: Overload[],
  given: Argument[],
  where: Surroundings,
  location: Location,
  isProcedure: boolean,
): Operand | undefined {
  const candidates = overloads.flatMap((overload): Candidate[] => {
    if (overload.kind === 'literal')
      return given.length === 0 && !isProcedure
        ? [{ result: overload.value.type, run: () => overload.value }]
        : [];
    if (overload.kind === 'builtin' || isProcedure === (overload.result !== undefined)) return [];
    const actuals = inOrder(
      overload.parameters.map((parameter) => parameter.name),
      given,
    );
    const suitsAll = actuals?.every((actual, at) => {
      const { type, value } = overload.parameters[at];
      return actual
        ? isPlace(actual)
          ? suits(actual.type, type)
          : fits(actual, type)
        : value !== undefined;
    });
    return suitsAll
      ? [{ result: overload.result, run: () => expand(overload, actuals!, where, location) }]
      : [];
  });
  // Of those that only their order tells apart, the innermost hides the rest.
  if (candidates.every(({ result }) => result?.base === candidates[0].result?.base))
    return candidates[0]?.run();
  const giving = (type: Type): Candidate | undefined =>
    candidates.find(({ result }) => result!.base === type.base);
  return {
    what: `'${name}'`,
    fits: (type) => giving(type) !== undefined,
    as: (type) => giving(type)!.run(),
  };
}

function expand(
  routine: Subprogram,
  actuals: (Actual | undefined)[],
  caller: Surroundings,
  location: Location,
): Value {
  const {
    declaration: { body, spelling },
    result: declared,
  } = routine;
  const { code } = caller;
  if (!body) refuse(`'${spelling}' has no body; give the file that holds it`, location);
  if (caller.depth >= DEEPEST)
    refuse(
      `this call of '${spelling}' is ${DEEPEST} deep; hardware can recurse only to a depth that is known`,
      location,
    );
  // It may change variables, so it counts as work even if all that it does is known.
  if (routine.declaration.isImpure) code.size++;
  const stem = spelling.startsWith('"') ? 'operator' : spelling;
  const scope = new Scope(routine.scope);
  const where: Surroundings = {
    ...caller,
    scope,
    depth: caller.depth + 1,
    loops: [],
    isWatching: false,
    mayWait: caller.mayWait && !declared,
  };
  const copiesBack: (() => void)[] = [];
  routine.parameters.forEach((parameter, at) => {
    const actual = actuals[at] ?? evaluate(parameter.value!, { ...where, scope: routine.scope });
    scope.declare(
      parameter.name,
      pass(parameter, actual, declared !== undefined, where, copiesBack, location),
      parameter.location,
    );
  });
  let result: Place | undefined;
  const kind = declared ? 'function' : 'procedure';
  code.scope(`${kind}_${stem}`, { kind, name: spelling }, (exit) => {
    where.routine = {
      isFunction: declared !== undefined,
      leave(operand, at) {
        if (operand) {
          const value = convert(operand, result?.type ?? declared!, at);
          result ??= newVariable(`${stem}_result`, value.type, code);
          write(result, value, code, at);
        }
        code.leave(exit);
      },
    };
    declareAll(body.declarations, where, 'subprogram');
    translateAll(body.statements, where);
  });
  copiesBack.forEach((copy) => copy());
  if (!declared) return boolean(YES);
  const value = read(
    result ?? refuse(`'${spelling}' ends without returning a value`, location),
    code,
  );
  // What it knew of its own variables would only burden each later branch.
  for (const meaning of scope.own.values())
    if (meaning.kind === 'place' && meaning.holder.kind === 'variable' && !meaning.isReadOnly)
      code.known?.delete(meaning.holder.name);
  return value;
}

/** Signals, and composites that it may change, go by reference. */
function pass(
  { spelling, type, mode, class: own }: Subprogram['parameters'][number],
  actual: Actual,
  isFunction: boolean,
  { code }: Surroundings,
  copiesBack: (() => void)[],
  location: Location,
): Place {
  if (mode === 'in' && own !== 'signal' && !(isFunction && isPlace(actual) && !isDiscrete(type))) {
    const given = operandOf(actual, code);
    const value = convert(given, type, location);
    // An integer keeps its own range, which may be narrower.
    const kept =
      type.kind === 'integer' && isValue(given) && widthOf(given.type) < widthOf(type)
        ? { ...given, type: { ...given.type, base: type.base } }
        : value;
    const isPlain = isFunction && kept.term.kind === 'signal';
    return constant({ ...kept, term: isPlain ? kept.term : code.hold(kept.term, spelling) });
  }
  if (!isPlace(actual))
    return refuse(`the argument for '${spelling}' must be a ${own ?? 'variable'}`, location);
  const place = pinned(actual, code);
  // A function is sensitive to its arguments, whichever parts of them it reads.
  if (isFunction && place.holder.kind === 'signal') read(place, code);
  if (own === 'signal' || !isDiscrete(type))
    return { ...viewAs(place, type, location), isReadOnly: place.isReadOnly || mode === 'in' };
  const copy = newVariable(spelling, type, code);
  write(
    copy,
    convert(mode === 'out' ? { type, term: defaultOf(type) } : read(place, code), type, location),
    code,
    location,
  );
  copiesBack.push(() =>
    write(place, convert(read(copy, code), place.type, location), code, location),
  );
  return copy;
}

/** The same bits under the bounds of a parameter, a port or an alias. */
export function viewAs(place: Place, type: Type, location: Location): Place {
  if (!suits(place.type, type))
    refuse(`expected ${type.name}, but found ${place.type.name}`, location);
  if (type.kind !== 'array' || !isConstrained(type)) return place;
  if (widthOf(type) !== widthOf(place.type))
    refuse(`expected ${widthOf(type)} bits, but found ${widthOf(place.type)}`, location);
  return { ...place, type };
}

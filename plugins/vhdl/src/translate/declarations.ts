/** Enters declarations into a scope. */
import { InputError } from '@cosyra/core';
import { literal, type Location } from '@cosyra/ir';
import { knownBits } from '../logic';
import type {
  ConcurrentOf,
  Declaration,
  Expression,
  Named,
  ObjectDeclaration,
  SubprogramDeclaration,
} from '../parse/syntax';
import { namesIn } from '../parse/walk';
import { viewAs } from './calls';
import { Code } from './code';
import { asPlace, asActual, rangeOf, resolve, typeOf, valueOf } from './expressions';
import { constant, pinned, placeIn, wordsOfBits, write, type Place } from './places';
import { Scope, type Subprogram, type Surroundings } from './scope';
import { declareType } from './standard';
import {
  arrayOf,
  defaultOf,
  enumeration,
  isBit,
  isConstrained,
  isDiscrete,
  lengthOf,
  refuse,
  widthOf,
  type Type,
} from './types';
import { partOf, type Value } from './values';

/** Those of a subprogram happen at each call, and the others once. */
export type Level = 'package' | 'architecture' | 'process' | 'subprogram';

/** A process's array of this many words is a memory. */
const FEWEST_WORDS = 16;
const WIDEST = 2 ** 16;
const LARGEST_MEMORY = 2 ** 22;

export function declareAll(declarations: Declaration[], where: Surroundings, level: Level): void {
  for (const declaration of declarations) {
    try {
      declare(declaration, where, level);
    } catch (error) {
      // A package may hold much that is not hardware, and it does no harm until it is used.
      if (level !== 'package' || !(error instanceof InputError) || declaration.kind === 'use')
        throw error;
      if (!where.scope.own.has(declaration.name))
        where.scope.declare(declaration.name, { kind: 'fault', error });
    }
  }
}

function declare(declaration: Declaration, where: Surroundings, level: Level): void {
  const { scope } = where;
  const { name, spelling, location } = declaration;
  switch (declaration.kind) {
    case 'object':
      return declareObject(declaration, where, level);
    case 'subprogram':
      return declareSubprogram(declaration, where);
    case 'subtype':
      return scope.declare(
        name,
        { kind: 'type', type: typeOf(declaration.subtype, where) },
        location,
      );
    case 'alias': {
      const named = resolve(declaration.value, where);
      if (named.kind === 'type' || named.kind === 'overloads')
        return scope.declare(name, named, location);
      const place = pinned(asPlace(asActual(named, where, location), location), where.code);
      return scope.declare(
        name,
        declaration.subtype ? viewAs(place, typeOf(declaration.subtype, where), location) : place,
        location,
      );
    }
    case 'component':
      return scope.declare(
        name,
        { kind: 'component', name, outside: declaration, scope },
        location,
      );
    case 'binding':
      for (const label of declaration.labels)
        scope.declare(
          `${label}:${name}`,
          { kind: 'binding', binding: declaration.binding },
          location,
        );
      return;
    case 'configured':
      return scope.declare(`${name}:`, { kind: 'configured', inner: declaration.inner }, location);
    case 'attribute':
      for (const target of declaration.targets)
        scope.own.set(`${target}'${name}`, { kind: 'attribute', value: declaration.value, scope });
      return;
    case 'context':
      return refuse('a context must be named before its unit', location);
    case 'side':
      return;
    case 'library':
      return scope.declare(name, { kind: 'library', name });
    case 'use':
      return use(declaration.path, where, location);
    case 'unsupported':
      return scope.declare(name, {
        kind: 'fault',
        error: new InputError(
          `'${spelling}' is ${declaration.what}, which cannot be made hardware`,
          location,
        ),
      });
    default:
      return declareType(scope, name, newType(declaration, where), location);
  }
}

function newType(
  declaration: Declaration & { kind: 'enumeration' | 'integer' | 'record' | 'array' },
  where: Surroundings,
): Type {
  const { spelling: name, location } = declaration;
  const base = Symbol(name);
  switch (declaration.kind) {
    case 'enumeration':
      return enumeration(name, declaration.literals);
    case 'integer':
      return { ...rangeOf(declaration.range, where), name, base };
    case 'record':
      return {
        kind: 'record',
        name,
        base,
        fields: declaration.fields.map((field) => ({
          name: field.name,
          type: sizedType(field, where),
        })),
      };
    default:
      return declaration.indices.reduceRight(
        (element: Type, index) => {
          if (index.kind === 'constrained' && index.operand.kind === 'open') {
            const type = typeOf(index.prefix, where);
            return arrayOf(
              name,
              element,
              isDiscrete(type) ? type : refuse(`${type.name} cannot index an array`, location),
            );
          }
          const type = rangeOf(index, where);
          // The index keeps the direction, which is that of a concatenation's result.
          return { ...arrayOf(name, element, type), range: type.range };
        },
        typeOf(declaration.element, where),
      );
  }
}

function use([library, name, item]: string[], where: Surroundings, location: Location): void {
  if (name === undefined || name === 'all') return;
  const scope = where.packageNamed(library, name, location);
  if (item === 'all') return void where.scope.used.push(scope);
  const chosen = new Scope();
  // The operators of a built-in package come with its types.
  const meaning = item === undefined ? ({ kind: 'package', scope } as const) : scope.own.get(item);
  if (meaning) chosen.own.set(item ?? name, meaning);
  where.scope.used.push(chosen);
}

function declareSubprogram(declaration: SubprogramDeclaration, where: Surroundings): void {
  const { scope } = where;
  const routine: Subprogram = {
    kind: 'subprogram',
    declaration,
    parameters: declaration.parameters.map((parameter) => ({
      ...parameter,
      type: typeOf(parameter.subtype, where),
    })),
    result: declaration.result && typeOf(declaration.result, where),
    scope,
  };
  const profile = ({ result, parameters }: Subprogram): unknown[] => [
    result?.base,
    ...parameters.map(({ type }) => type.base),
  ];
  const meaning = scope.find(declaration.name);
  const announced = (meaning?.kind === 'overloads' ? meaning.overloads : []).find(
    (other) =>
      other.kind === 'subprogram' &&
      !other.declaration.body &&
      other.parameters.length === routine.parameters.length &&
      profile(other).every((base, at) => base === profile(routine)[at]),
  );
  if (announced) Object.assign(announced, routine);
  else scope.overload(declaration.name, routine, declaration.location);
}

/** Runs what it needs, functions too, in the compiler. */
export function statically<Result>(
  where: Surroundings,
  body: (where: Surroundings) => Result,
): Result {
  return body({ ...where, code: new Code(where.code.names, Infinity) });
}

export function staticValue(expression: Expression, type: Type, where: Surroundings): Value {
  const value = statically(where, (inner) => valueOf(expression, inner, type));
  return value.term.kind === 'literal'
    ? value
    : refuse('this value must be known when the design is compiled', expression.location);
}

export function sizedType(
  { subtype, spelling, location }: ObjectDeclaration,
  where: Surroundings,
): Type {
  const type = typeOf(subtype, where);
  if (!isConstrained(type))
    refuse(`'${spelling}' needs bounds, as in ${type.name}(7 downto 0)`, location);
  if (widthOf(type) > LARGEST_MEMORY)
    refuse(`'${spelling}' has over ${LARGEST_MEMORY} bits`, location);
  return type;
}

export function firstValue({ value }: ObjectDeclaration, type: Type, where: Surroundings): Value {
  return value ? staticValue(value, type, where) : { type, term: defaultOf(type) };
}

function declareObject(declaration: ObjectDeclaration, where: Surroundings, level: Level): void {
  const { name, spelling, value, location } = declaration;
  const { scope, code } = where;
  code.location = location;
  if (declaration.class === 'constant') {
    if (!value) refuse(`the constant '${spelling}' has no value`, location);
    const type = typeOf(declaration.subtype, where);
    const own =
      level === 'subprogram' ? valueOf(value, where, type) : staticValue(value, type, where);
    // A package's body gives the constants that the package deferred.
    const home =
      level === 'package' && scope.parent?.own.get(name)?.kind === 'fault' ? scope.parent : scope;
    return home.declare(name, constant({ ...own, term: code.hold(own.term, spelling) }), location);
  }
  const { subtype } = declaration;
  if (subtype.kind === 'name' && scope.find(subtype.name)?.kind === 'text')
    return scope.declare(name, { kind: 'text' }, location);
  if (declaration.class === 'shared')
    return scope.declare(name, { kind: 'shared', declaration, scope }, location);
  const isSequential = level === 'process' || level === 'subprogram';
  if (isSequential === (declaration.class === 'signal'))
    refuse(`a ${declaration.class} cannot be declared in this ${level}`, location);
  const type = sizedType(declaration, where);
  if (level !== 'subprogram') {
    const first = firstValue(declaration, type, where);
    return scope.declare(
      name,
      isSequential ? lasting(declaration, first, code) : newSignal(declaration, first, where),
      location,
    );
  }
  const place = newVariable(spelling, type, code);
  write(
    place,
    value ? valueOf(value, where, type) : { type, term: defaultOf(type) },
    code,
    location,
  );
  scope.declare(name, place, location);
}

/** Makes the shared variables that a process names its own. */
export function claimShared(process: ConcurrentOf<'process'>, where: Surroundings): void {
  for (const name of namesIn(process)) {
    const shared = where.scope.find(name);
    if (shared?.kind !== 'shared' || process.declarations.some((it) => it.name === name)) continue;
    const { declaration, scope, isClaimed } = shared;
    if (isClaimed)
      refuse(
        `'${declaration.spelling}' is a shared variable of two processes, which hardware cannot order; use it in one`,
        process.location,
      );
    shared.isClaimed = true;
    const home = { ...where, scope };
    where.scope.declare(
      name,
      lasting(declaration, firstValue(declaration, sizedType(declaration, home), home), where.code),
    );
  }
}

export function newVariable(stem: string, type: Type, code: Code): Place {
  const width = widthOf(type);
  return placeIn({ kind: 'variable', name: code.declare(stem, width), width }, type);
}

function checkWidth({ spelling, location }: Named, width: number): void {
  if (width > WIDEST)
    refuse(
      `'${spelling}' has over ${WIDEST} bits; make it an array variable of one process`,
      location,
    );
}

function lasting(named: Named, first: Value, code: Code): Place {
  const { type, term } = first;
  const isMemory =
    type.kind === 'array' && !isBit(type.element) && lengthOf(type.range!) >= FEWEST_WORDS;
  const shape = isMemory
    ? { width: partOf(first, 0, type.element).term.width, depth: lengthOf(type.range!) }
    : { width: term.width };
  checkWidth(named, shape.width);
  const name = code.declare(named.spelling, shape.width, {
    ...shape,
    initial: wordsOfBits(term, shape.width),
  });
  return placeIn({ kind: 'variable', name, ...shape }, type);
}

export function newSignal(
  named: Named,
  { type, term }: Value,
  { draft, prefix }: Surroundings,
  direction?: 'in' | 'out',
): Place {
  const { width } = term;
  if (width === 0) return constant({ type, term });
  checkWidth(named, width);
  if (type.kind === 'real')
    refuse(
      `'${named.spelling}' is a ${type.name}, which cannot be made hardware; use fixed point`,
      named.location,
    );
  const name = direction ? named.spelling : draft.names.fresh(prefix + named.spelling);
  const [old, next] = ['old', 'next'].map((suffix) => draft.names.fresh(`${name}_${suffix}`));
  const signal = {
    name,
    old,
    next,
    width,
    initial: literal(width, knownBits(term)!),
    direction,
    location: named.location,
  };
  draft.signals.push(signal);
  return placeIn({ kind: 'signal', signal }, type);
}

/**
 * A loop is unrolled if it ends after a known number of iterations, never waits, and stays within the
 * budget. Any other is kept, and takes a cycle for each iteration.
 */
import { InputError } from '@cosyra/core';
import { actionsIn, compound, placeOf, type Action, type Term } from '@cosyra/ir';
import { knownBits, not, YES } from '../logic';
import { nameOf, type StatementOf } from '../parse/syntax';
import type { Exit } from './code';
import { newVariable } from './declarations';
import { boundsIn, conditionOf, type Bounds } from './expressions';
import { constant, read, write, type Place } from './places';
import { Scope, type Surroundings } from './scope';
import { translateAll } from './statements';
import {
  boundsOf,
  calculate,
  cast,
  compareDiscrete,
  covering,
  discrete,
  knownNumber,
  type Value,
} from './values';

type Loop = StatementOf<'loop'>;

const MOST_ITERATIONS = 2 ** 17;
/** A `while` that data may end this often is taken to have no known end, though it may count as it goes. */
const MOST_OPEN_TESTS = 256;
/** For a loop that only makes sense unrolled. */
const LARGEST_BUDGET = 200_000;

export function translateLoop(loop: Loop, where: Surroundings): void {
  const { code } = where;
  const bounds = loop.range && boundsIn(loop.range, where);
  const isCounted =
    bounds && [bounds.left, bounds.right].every((bound) => knownNumber(bound) !== undefined);
  const undo = code.checkpoint();
  const attempt = (body: (exit: Exit) => void): InputError | undefined => {
    try {
      return void code.scope(
        loop.label?.spelling ?? 'loop',
        { kind: 'loop', name: nameOf(loop, 'loop') },
        body,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      undo();
      return error;
    }
  };
  const unrolling =
    bounds && !isCounted
      ? new TooLong()
      : attempt((exit) => unroll(loop, bounds, exit, where, code.budget, false));
  if (!unrolling) return;
  const keeping = attempt((exit) => keep(loop, bounds, exit, where));
  if (!keeping) {
    // An index that is out of range in an iteration which certainly comes is an error, however the loop is built.
    if (isCounted && !(unrolling instanceof TooLong)) throw unrolling;
    return;
  }
  // Its body may need a known parameter, as for the length of a slice.
  if (!isCounted || attempt((exit) => unroll(loop, bounds, exit, where, LARGEST_BUDGET, true)))
    throw keeping;
}

class TooLong extends InputError {
  constructor() {
    super('this loop is too long to unroll');
  }
}

function iterate(loop: Loop, parameter: Place | undefined, exit: Exit, where: Surroundings): void {
  const scope = new Scope(where.scope);
  if (parameter) scope.declare(loop.parameter!.name, { ...parameter, isReadOnly: true });
  where.code.scope('iteration', undefined, (next) =>
    translateAll(loop.body, {
      ...where,
      scope,
      loops: [...where.loops, { label: loop.label?.name, exit, next }],
    }),
  );
}

function unroll(
  loop: Loop,
  bounds: Bounds | undefined,
  exit: Exit,
  where: Surroundings,
  budget: number,
  mayWait: boolean,
): void {
  const { code } = where;
  const { size, waits } = code;
  let openTests = 0;
  for (let count = 0; code.known; count++) {
    let parameter: Place | undefined;
    if (bounds) {
      const [first, last] = [bounds.left, bounds.right].map((bound) => knownNumber(bound)!);
      if (count > (bounds.ascends ? last - first : first - last)) return;
      parameter = constant(discrete(first + (bounds.ascends ? count : -count), bounds.type));
    } else if (loop.condition) {
      const condition = conditionOf(loop.condition, where);
      if (knownBits(condition) === 0n) return;
      if (condition.kind !== 'literal' && ++openTests > MOST_OPEN_TESTS) throw new TooLong();
      code.branch(not(condition), () => code.leave(exit));
    }
    const before = !bounds && new Map(code.known);
    iterate(loop, parameter, exit, where);
    // If nothing that is known has changed, no later iteration will be known to be the last.
    const isStuck =
      before && code.known && [...before].every(([name, term]) => code.known!.get(name) === term);
    if (isStuck || (code.waits > waits && !mayWait) || count > MOST_ITERATIONS) throw new TooLong();
    if (code.size - size <= Math.min(budget, LARGEST_BUDGET)) continue;
    code.hasKeptLoop = true;
    throw new TooLong();
  }
}

function keep(loop: Loop, bounds: Bounds | undefined, exit: Exit, where: Surroundings): void {
  const { code } = where;
  if (!bounds)
    return repeat(where, loop, () => {
      let condition = YES;
      const calls = code.capture(
        () => (condition = loop.condition ? conditionOf(loop.condition, where) : YES),
      );
      code.append(calls);
      if (calls.length > 0) code.branch(not(condition), () => code.leave(exit));
      const ending =
        calls.length > 0 || knownBits(condition) ? undefined : code.known && new Map(code.known);
      iterate(loop, undefined, exit, where);
      return ending && { condition, known: ending };
    });
  const { left, right, ascends } = bounds;
  const type = covering([...boundsOf(left), ...boundsOf(right)], bounds.type);
  const last: Value = { ...right, term: code.hold(right.term, 'last') };
  const counter = newVariable(loop.parameter!.spelling, type, code);
  code.branch(compareDiscrete(ascends ? '<=' : '>=', left, last), () => {
    write(counter, cast(left, type), code, loop.location);
    repeat(where, loop, () => {
      iterate(loop, counter, exit, where);
      if (!code.known) return undefined;
      const position = cast(read(counter, code), covering([type.range.left, type.range.right]));
      code.branch(compareDiscrete('=', position, last), () => code.leave(exit));
      write(
        counter,
        cast(calculate(ascends ? '+' : '-', position, discrete(1)), type),
        code,
        loop.location,
      );
      return undefined;
    });
  });
}

/** Emits the loop. `iteration` gives the test before it, if it has one, and what is known there. */
function repeat(
  { code }: Surroundings,
  { location }: Loop,
  iteration: () => { condition: Term; known: Map<string, Term> } | undefined,
): void {
  // What an iteration assigns is not known at the start of the next, and forgetting it may let more be assigned.
  for (;;) {
    const undo = code.checkpoint();
    const before = new Set(code.known?.keys());
    let test: ReturnType<typeof iteration>;
    const body = compound(
      'serial',
      code.capture(() => (test = iteration())),
    );
    const changed = assignedIn(body).filter((name) => before.has(name));
    if (changed.length === 0) {
      code.size++;
      code.append([
        { kind: 'loop', test: 'before', condition: test?.condition ?? YES, body, location },
      ]);
      code.known = test?.known;
      return;
    }
    undo();
    for (const name of changed) code.known!.delete(name);
  }
}

function assignedIn(body: Action): string[] {
  return actionsIn(body).flatMap((action) =>
    action.kind === 'assign' ? placeOf(action.target)!.name : [],
  );
}

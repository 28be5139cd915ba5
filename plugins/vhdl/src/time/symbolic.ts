/** Runs actions that take no time on terms instead of values, which turns them into logic. */
import { InputError } from '@cosyra/core';
import { literal, placeOf, subtermsOf, type Action, type Location, type Term } from '@cosyra/ir';
import { all, any, fold, insert, knownBits, maskOf, not, substitute, YES } from '../logic';

/** Says why a design is not exact to the cycles of a clock. */
export class NotClocked extends InputError {}

/** A variable's value, and the bits of it that have been assigned on every way here. */
export interface Content {
  term: Term;
  assigned: bigint;
}

export type Contents = Map<string, Content>;

interface Way {
  guard: Term;
  contents: Contents;
}

export class SymbolicRun {
  private readonly leaving = new Map<string, Way[]>();

  /** `outside` gives the terms of signals, and `share` names a term so that it is built once. */
  constructor(
    private readonly outside: (name: string) => Term | undefined,
    private readonly share: (term: Term, stem: string, location?: Location) => Term,
  ) {}

  run(body: Action, contents: Contents): Contents {
    return this.perform(body, { guard: YES, contents: new Map(contents) })!.contents;
  }

  private perform(action: Action, way: Way): Way | undefined {
    const end = this.performWithin(action, way);
    const left = action.tag === undefined ? [] : (this.leaving.get(action.tag) ?? []);
    return left.reduceRight(
      (rest: Way | undefined, each) => this.merge(each.guard, each, rest, action.location),
      end,
    );
  }

  private performWithin(action: Action, way: Way): Way | undefined {
    const { location } = action;
    switch (action.kind) {
      case 'assign': {
        const place = placeOf(action.target)!;
        if (place.index)
          throw new NotClocked('this assigns a memory apart from the clock', location);
        const value = this.share(this.evaluate(action.value, way, location), place.name, location);
        const { term, assigned } = way.contents.get(place.name)!;
        way.contents.set(place.name, {
          term: insert(term, place.low, value),
          assigned: assigned | maskOf(place),
        });
        return way;
      }
      case 'compound':
        return action.actions.reduce(
          (rest: Way | undefined, part) => rest && this.perform(part, rest),
          way,
        );
      case 'if':
        return this.choose(
          [{ test: this.evaluate(action.condition, way, location), body: action.body }],
          action.otherwise,
          way,
          location,
        );
      case 'switch': {
        const selector = this.share(
          this.evaluate(action.selector, way, location),
          'selector',
          location,
        );
        const arms = action.arms.map(({ values, body }) => ({
          test: any(values.map((value) => fold('eq', selector, literal(selector.width, value)))),
          body,
        }));
        return this.choose(arms, action.otherwise, way, location);
      }
      case 'leave':
        this.leaving.set(action.scope, [...(this.leaving.get(action.scope) ?? []), way]);
        return undefined;
      default:
        throw new NotClocked(
          'this loop has no known bound, and does not wait for the clock',
          location,
        );
    }
  }

  private choose(
    [arm, ...others]: { test: Term; body: Action }[],
    otherwise: Action | undefined,
    way: Way,
    location?: Location,
  ): Way | undefined {
    if (!arm) return otherwise ? this.perform(otherwise, way) : way;
    const known = knownBits(arm.test);
    if (known !== undefined)
      return known ? this.perform(arm.body, way) : this.choose(others, otherwise, way, location);
    const test = this.share(arm.test, 'test', location);
    const under = (condition: Term): Way => ({
      guard: this.share(all([way.guard, condition]), 'guard', location),
      contents: new Map(way.contents),
    });
    return this.merge(
      test,
      this.perform(arm.body, under(test)),
      this.choose(others, otherwise, under(not(test)), location),
      location,
    );
  }

  private merge(
    test: Term,
    first: Way | undefined,
    second: Way | undefined,
    location?: Location,
  ): Way | undefined {
    if (!first || !second) return first ?? second;
    const contents = new Map(second.contents);
    for (const [name, own] of first.contents) {
      const other = contents.get(name)!;
      if (own !== other)
        contents.set(name, {
          term: this.share(fold('select', test, own.term, other.term), name, location),
          assigned: own.assigned & other.assigned,
        });
    }
    return { guard: this.share(any([first.guard, second.guard]), 'guard', location), contents };
  }

  private evaluate(term: Term, { contents }: Way, location?: Location): Term {
    if (subtermsOf(term).some(({ kind }) => kind === 'word'))
      throw new NotClocked('this reads a memory apart from the clock', location);
    const check = (part: Term): void => {
      const place = placeOf(part);
      if (!place) return 'operands' in part ? part.operands.forEach(check) : undefined;
      if (contents.has(place.name) && maskOf(place) & ~contents.get(place.name)!.assigned)
        throw new NotClocked(`'${place.name}' keeps a value without a clock`, location);
    };
    check(term);
    return substitute(term, (name) => contents.get(name)?.term ?? this.outside(name));
  }
}

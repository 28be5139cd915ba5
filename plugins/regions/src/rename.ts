/** Walks the names in actions. */
import { actionsIn, mapChildActions, mapOwnTerms, mapTerm, namesIn, termsOf } from '@cosyra/ir';
import type { Action, Term } from '@cosyra/ir';

/** Variables, ports and channels, in the order in which they first appear. */
export function namesUsedIn(action: Action): Set<string> {
  return new Set(
    actionsIn(action).flatMap((each) => [
      ...termsOf(each).flatMap(namesIn),
      ...('channel' in each ? [each.channel] : []),
    ]),
  );
}

export function renamed(
  action: Action,
  nameOf: (name: string) => string,
  tagOf: (tag: string) => string,
): Action {
  const rename = (term: Term): Term =>
    term.kind === 'apply' || term.kind === 'literal' ? term : { ...term, name: nameOf(term.name) };
  const own = mapOwnTerms(action, (term) => mapTerm(term, rename));
  if (own.tag !== undefined) own.tag = tagOf(own.tag);
  if (own.kind === 'leave') own.scope = tagOf(own.scope);
  return mapChildActions(own, (child) => renamed(child, nameOf, tagOf));
}

/** Gives the same answer each time that it is asked the same. */
export function memoised<Value>(
  make: (key: string, count: number) => Value,
): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => known.get(key) ?? known.set(key, make(key, known.size)).get(key)!;
}

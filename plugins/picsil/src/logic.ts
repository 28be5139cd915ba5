/** Shorthands for the terms and actions that the generators build. */
import { compound, literal, operate, type Action, type Term, type Waiting } from '@cosyra/ir';

export const LOW = literal(1, 0);
export const HIGH = literal(1, 1);

/** Takes the thread's cycle. */
export const tick = (): Action => ({ kind: 'idle', cycles: 1 });
export const not = (term: Term): Term => operate('not', term);
export const serial = (...actions: Action[]): Action => compound('serial', actions);
export const set = (target: Term, value: Term): Action => ({ kind: 'assign', target, value });
export const equals = (term: Term, value: number): Term =>
  operate('eq', term, literal(term.width, value));

export function when(condition: Term, body: Action, otherwise?: Action): Action {
  return { kind: 'if', condition, body, otherwise };
}

function tree(operator: 'and' | 'or', terms: Term[]): Term {
  const half = terms.length >> 1;
  return half === 0
    ? terms[0]
    : operate(operator, tree(operator, terms.slice(0, half)), tree(operator, terms.slice(half)));
}

export const all = (terms: Term[]): Term => (terms.length > 0 ? tree('and', terms) : HIGH);
export const any = (terms: Term[]): Term => (terms.length > 0 ? tree('or', terms) : LOW);

/** The value whose bit is 1. No more than one may be. */
export function oneHot(choices: [isChosen: Term, value: Term][]): Term {
  if (choices.length === 1) return choices[0][1];
  return any(
    choices.map(([isChosen, value]) => operate('select', isChosen, value, literal(value.width, 0))),
  );
}

export function waitUntil(condition: Term, waiting: Waiting): Action {
  return { kind: 'loop', test: 'before', condition: not(condition), body: serial(), ...waiting };
}

/** Builds and walks the statements of `processes`. */
import { isOneOf, WIRING } from '../operators';
import type { Action, ActionOf, Term } from './model';
import { subtermsOf } from './terms';

/** A compound of one action is that action. Empty compounds do nothing, and are left out. */
export function compound(order: ActionOf<'compound'>['order'], parts: Action[]): Action {
  const actions = parts.filter(
    (part) => part.kind !== 'compound' || part.actions.length > 0 || part.tag !== undefined,
  );
  if (actions.length === 1) return actions[0];
  return { kind: 'compound', order: actions.length === 0 ? 'serial' : order, actions };
}

export function childrenOf(action: Action): Action[] {
  switch (action.kind) {
    case 'compound':
      return action.actions;
    case 'if':
      return action.otherwise ? [action.body, action.otherwise] : [action.body];
    case 'switch':
      return [
        ...action.arms.map(({ body }) => body),
        ...(action.otherwise ? [action.otherwise] : []),
      ];
    case 'loop':
      return [action.body];
    default:
      return [];
  }
}

export function mapChildActions(action: Action, map: (child: Action) => Action): Action {
  const rest =
    'otherwise' in action && action.otherwise
      ? () => ({ otherwise: map(action.otherwise!) })
      : () => ({});
  switch (action.kind) {
    case 'compound':
      return { ...action, actions: action.actions.map((child) => map(child)) };
    case 'if':
    case 'loop':
      return { ...action, body: map(action.body), ...rest() };
    case 'switch':
      return {
        ...action,
        arms: action.arms.map(({ values, body }) => ({ values, body: map(body) })),
        ...rest(),
      };
    default:
      return action;
  }
}

/** An action and all within it, in the source's order. */
export function actionsIn(action: Action, found: Action[] = []): Action[] {
  found.push(action);
  for (const child of childrenOf(action)) actionsIn(child, found);
  return found;
}

const TERM_FIELDS = ['target', 'value', 'condition', 'selector'] as const;

/** Its own, targets included, without those of the actions within it. */
export function termsOf(action: Action): Term[] {
  if (action.kind === 'call') return action.operands;
  return TERM_FIELDS.flatMap(
    (field) => (action as Partial<Record<typeof field, Term>>)[field] ?? [],
  );
}

export function mapOwnTerms(action: Action, map: (term: Term) => Term): Action {
  if (action.kind === 'call')
    return { ...action, operands: action.operands.map((term) => map(term)) };
  const copy: Action & Partial<Record<(typeof TERM_FIELDS)[number], Term>> = { ...action };
  for (const field of TERM_FIELDS) if (copy[field]) copy[field] = map(copy[field]);
  return copy;
}

/** The operators and the statements that do something, without those that only group others or move bits. */
export function countOperations(action: Action): number {
  const isOperator = (term: Term): boolean =>
    term.kind === 'apply' && !isOneOf(WIRING, term.operator);
  return actionsIn(action).reduce(
    (count, each) =>
      count +
      Number(each.kind !== 'compound') +
      termsOf(each).flatMap(subtermsOf).filter(isOperator).length,
    0,
  );
}

/** Replaces the sites in a process by messages, and fills the wait for each answer with what need not wait. */
import { actionsIn, compound, Footprints, mapChildActions } from '@cosyra/ir';
import type { Action, Processes } from '@cosyra/ir';
import type { Exchange } from './child';
import { obstaclesIn, type Host } from './regions';

export function parentBody(
  { expanded }: Host,
  exchanges: Map<Action, Exchange>,
  processes: Processes,
  overlaps: boolean,
): Action {
  const footprints = new Footprints(processes, expanded);
  // A wait of a design that settles is a loop over its ports, which must count as communication here.
  const obstacleTo = obstaclesIn(expanded, { ...processes, settled: undefined });
  const holdsSite = (action: Action): boolean => actionsIn(action).some((it) => exchanges.has(it));

  /** Takes them out of `rest`. Nothing passes a statement that communicates, leaves or calls a child. */
  const takeIndependent = (rest: Action[], { results }: Exchange): Action[] => {
    const [taken, passed]: Action[][] = [[], []];
    while (rest.length > 0 && !obstacleTo(rest[0]) && !holdsSite(rest[0])) {
      const action = rest.shift()!;
      const { reads, writes } = footprints.of(action);
      const mustWait =
        results.some((name) => reads.has(name) || writes.has(name)) ||
        passed.some((earlier) => footprints.depends(earlier, action));
      (mustWait ? passed : taken).push(action);
    }
    rest.unshift(...passed);
    return taken;
  };

  const sequence = (actions: Action[]): Action[] => {
    const [rest, done]: Action[][] = [actions.flatMap(flattened), []];
    while (rest.length > 0) {
      const action = rest.shift()!;
      const exchange = exchanges.get(action);
      if (!exchange) done.push(rewrite(action));
      else {
        const placed = (each: Action): Action => ({ ...each, location: action.location });
        const meanwhile = overlaps ? takeIndependent(rest, exchange) : [];
        done.push(...exchange.sends.map(placed), ...meanwhile, ...exchange.receives.map(placed));
      }
    }
    return done;
  };

  const rewrite = (action: Action): Action => {
    if (exchanges.has(action)) return compound('serial', sequence([action]));
    return action.kind === 'compound' && action.order === 'serial'
      ? { ...action, actions: sequence(action.actions) }
      : mapChildActions(action, rewrite);
  };
  return rewrite(expanded.body);
}

function flattened(action: Action): Action[] {
  const isPlain =
    action.kind === 'compound' && action.order === 'serial' && action.tag === undefined;
  return isPlain ? action.actions.flatMap(flattened) : [action];
}

/**
 * The daisy chain of the thesis's Figure 6.3. A holder keeps its grant for as long as it requests,
 * and a handover has one cycle without a grant.
 */
import type { Action, Term } from '@cosyra/ir';
import type { Circuit, Part } from './circuit';
import { all, any, not, set } from './logic';

export interface Client {
  request: Term;
  /** A register of the part. */
  grant: Term;
}

/** Gives the actions of one cycle, and for each client whether it has the grant after it. */
export function buildArbiter(
  circuit: Circuit,
  part: Part,
  name: string,
  clients: Client[],
  isRoundRobin = false,
): { actions: Action[]; next: Term[] } {
  const share = (role: string, value: Term): Term => circuit.share(part, `${name}_${role}`, value);
  const actions: Action[] = [];
  const isTaken = share('taken', any(clients.map(({ grant }) => grant)));
  let bids = clients.map(({ request }) => request);
  if (isRoundRobin && clients.length > 1) {
    // Those after the last holder bid first, and the others only if none of those does.
    const turns = clients.map(() => part.variable(`${name}_turn`, 1));
    const isOpen = share('open', not(any(bids.map((request, at) => all([request, turns[at]])))));
    bids = bids.map((request, at) => all([request, any([turns[at], isOpen])]));
    turns.forEach((turn, at) => {
      const earlier = clients.slice(0, at).map(({ grant }) => grant);
      actions.push(set(turn, any([...earlier, all([turn, not(isTaken)])])));
    });
  }
  let isFree = not(isTaken);
  const next = clients.map(({ request, grant }, at) => {
    if (at > 0) isFree = share('free', all([isFree, not(bids[at - 1])]));
    return share('next', any([all([request, grant]), all([bids[at], isFree])]));
  });
  return { actions: [...actions, ...clients.map(({ grant }, at) => set(grant, next[at]))], next };
}

/** Two ways to choose which operations are computed early. */
import { TOLERANCE, type Circuit, type Leads } from './circuit';

/**
 * Holland's method. An operation that reads registers alone moves to the end of the iteration before,
 * unless that lengthens the critical path. Ties are kept, so each may move only once.
 */
export function relocateGreedily(circuit: Circuit): Leads {
  const leads = circuit.unmoved();
  const moves: number[] = [];
  let length = circuit.criticalPath(leads);
  for (let known = -1; known < moves.length;) {
    known = moves.length;
    for (const node of leads.keys()) {
      if (leads[node] > 0 || !circuit.isMovable[node]) continue;
      if (circuit.inputs[node].some((wire) => circuit.registersOn(wire, leads) === 0)) continue;
      const trial = circuit.criticalPath(leads.with(node, 1));
      if (trial > length + TOLERANCE) continue;
      [leads[node], length] = [1, trial];
      moves.push(node);
    }
  }
  for (const node of moves.reverse()) {
    if (circuit.outputs[node].some((wire) => circuit.registersOn(wire, leads) === 0)) continue;
    if (circuit.criticalPath(leads.with(node, 0)) <= length + TOLERANCE) leads[node] = 0;
  }
  return leads;
}

/**
 * The shortest period that any leads up to `mostLead` give, after Leiserson and Saxe, "Retiming
 * Synchronous Circuitry". No operation moves further than that period needs.
 */
export function retime(circuit: Circuit, mostLead: number): Leads {
  let best = circuit.unmoved();
  for (;;) {
    const shorter = leadsBelow(circuit, circuit.criticalPath(best) - TOLERANCE, best, mostLead);
    if (!shorter) return best;
    best = shorter;
  }
}

/** Every path of `limit` or more must be cut, and only moving its first operation can do that. */
function leadsBelow(
  circuit: Circuit,
  limit: number,
  start: Leads,
  mostLead: number,
): Leads | undefined {
  const leads = start.slice();
  for (;;) {
    const departures = circuit.departures(leads);
    const late = [...leads.keys()].filter((node) => departures[node] >= limit);
    if (late.length === 0) return limit > 0 ? leads : undefined;
    if (late.some((node) => !circuit.isMovable[node] || leads[node] === mostLead)) return undefined;
    for (const node of late) leads[node]++;
  }
}

/** Two ways to choose which operations are computed early. */
import { TOLERANCE, type Circuit, type Leads, type Wire } from './circuit';
import { Cut } from './cut';

/**
 * Holland's method. An operation that reads registers alone moves to the end of the iteration before,
 * unless that lengthens the critical path. Ties are kept, so each may move only once.
 */
export function relocateGreedily(circuit: Circuit): Leads {
  const cut = new Cut(circuit);
  const { leads } = cut;
  const isChained = (wires: Wire[]): boolean =>
    wires.some((wire) => circuit.registersOn(wire, leads) === 0);
  const moves: number[] = [];
  let length = cut.criticalPath();
  for (let known = -1; known < moves.length;) {
    known = moves.length;
    for (const node of leads.keys()) {
      if (leads[node] > 0 || !circuit.isMovable[node] || isChained(circuit.inputs[node])) continue;
      cut.move(node, 1);
      if (cut.criticalPath() > length + TOLERANCE) {
        cut.move(node, 0);
        continue;
      }
      length = cut.criticalPath();
      moves.push(node);
    }
  }
  for (const node of moves.reverse()) {
    if (isChained(circuit.outputs[node])) continue;
    cut.move(node, 0);
    if (cut.criticalPath() > length + TOLERANCE) cut.move(node, 1);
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

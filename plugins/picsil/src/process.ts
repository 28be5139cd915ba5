/** A primitive process: it waits for its controllers, runs its body, and releases its locks. */
import { mapChildActions, type Action, type Location } from '@cosyra/ir';
import { translateBody, type CheckedDesign, type Unit } from '@cosyra/picsil';
import { makeAbortable } from './abort';
import type { Circuit } from './circuit';
import { Client } from './clients';
import { governorsOf } from './governors';
import type { Lines } from './lines';
import { all, HIGH, LOW, serial, set, waitUntil } from './logic';

export function buildProcess(
  unit: Unit,
  design: CheckedDesign,
  circuit: Circuit,
  lines: Lines,
): void {
  const part = circuit.part(unit);
  const client = new Client(part, lines);
  const { body, variables, constraints } = translateBody(
    unit,
    design.dictionary,
    client,
    design.findings,
  );
  part.variables.push(...variables);
  part.constraints = constraints;
  part.body = withLocatedWaits(body);

  const governors = governorsOf(unit, design);
  const aborts = governors.some((governor) => governor.aborts);
  if (aborts) part.body = makeAbortable(part, part.use(lines.activation(unit, 'stop'), 'in'));
  const held = [...client.locks, ...(aborts ? client.offers : [])];
  part.body = serial(part.body, ...held.map((wire) => set(part.use(wire, 'out'), LOW)));
  if (governors.length === 0) return;

  const idle = part.use(lines.activation(unit, 'idle'), 'out');
  const permits = governors.map(({ controller }) =>
    part.use(lines.activation(unit, 'permit', controller), 'in'),
  );
  const start = part.connect(lines.activation(unit, 'start'), all([idle, ...permits]));
  const waiting = waitUntil(start, { reason: 'to be switched on', mayLast: true });
  part.body = serial(
    set(idle, HIGH),
    { ...waiting, location: part.location },
    set(idle, LOW),
    part.body,
  );
}

/** A protocol waits at the statement that uses it. */
function withLocatedWaits(action: Action, around?: Location): Action {
  const { location = around } = action;
  const own = mapChildActions(action, (child) => withLocatedWaits(child, location));
  return own.kind === 'loop' ? { ...own, location } : own;
}

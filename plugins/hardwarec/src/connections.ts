/**
 * `peek = counter;` at the top of a process shows a register at a port for good, and `o = a ^ b;` is
 * a gate. Such an assignment is a connection: it is the only one to its port, and is plain logic over
 * inputs and over variables that are `static` or `register`.
 */
import {
  actionsIn,
  compound,
  isConnectable,
  namesIn,
  placeOf,
  termsOf,
  type Action,
  type Behaviour,
} from '@cosyra/ir';

/** The assignments of a behaviour's outermost compound that are read as connections. */
export function connectingActions({ kind, terminals, variables, body }: Behaviour): Action[] {
  if (kind !== 'process') return [];
  const mentions = actionsIn(body).flatMap(termsOf).flatMap(namesIn);
  const isSteady = (name: string): boolean =>
    terminals.some(
      (each) => each.name === name && each.direction === 'in' && each.kind === 'port',
    ) || variables.some((each) => each.name === name && each.storage);
  return (body.kind === 'compound' ? body.actions : [body]).filter((action) => {
    if (action.kind !== 'assign' || action.isTimed || action.tag !== undefined) return false;
    const port = terminals.find(
      ({ name, direction }) => name === placeOf(action.target)?.name && direction === 'out',
    );
    const isAlone = mentions.filter((name) => name === port?.name).length === 1;
    return isAlone && isConnectable(action.value) && namesIn(action.value).every(isSteady);
  });
}

/** `drives` are the assignments that the source marks as no connections. */
export function findConnections(behaviour: Behaviour, drives: ReadonlySet<Action>): void {
  const { body } = behaviour;
  const found = connectingActions(behaviour).filter((action) => !drives.has(action));
  if (found.length === 0) return;
  const connections = found.flatMap((action) =>
    action.kind === 'assign'
      ? { target: action.target, value: action.value, location: action.location }
      : [],
  );
  behaviour.connections = [...(behaviour.connections ?? []), ...connections];
  const rest =
    body.kind === 'compound' ? body.actions.filter((action) => !found.includes(action)) : [];
  behaviour.body =
    body.kind === 'compound' && (rest.length > 1 || body.tag !== undefined)
      ? { ...body, actions: rest }
      : compound('serial', rest);
}

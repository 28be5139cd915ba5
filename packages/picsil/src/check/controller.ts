/** Checks a controller's states, tables and transitions, and takes its nested states apart. */
import { adviseName } from '@cosyra/ir/portable';
import type { Findings } from '../findings';
import { nodeId, processesOf, stateId, statesIn, transitionId } from '../ids';
import type { Level } from '../links';
import { RESET, type Activation, type Controller, type State, type Transition } from '../model';

export interface PrimitiveState {
  name: string;
  /** By process, with the state that has the row. */
  table: Map<string, { activation: Activation; owner: State }>;
  /** Its own, then those of the states around it. */
  exits: Transition[];
}

export function primitiveStates({ states, transitions }: Controller): PrimitiveState[] {
  const within = (state: State, around?: PrimitiveState): PrimitiveState[] => {
    const { name } = state;
    const rows = state.table.map(
      ({ process, activation }) => [process, { activation, owner: state }] as const,
    );
    const own = {
      name,
      table: new Map([...(around?.table ?? []), ...rows]),
      exits: [...transitions.filter(({ from }) => from === name), ...(around?.exits ?? [])],
    };
    return state.states?.length ? state.states.flatMap((inner) => within(inner, own)) : [own];
  };
  return states.flatMap((state) => within(state));
}

/** A transition to a nested state enters the first state within it. */
export function stateEntered({ states }: Controller, { to }: Transition): string {
  const target = statesIn(states).find(({ name }) => name === to);
  return statesIn(target && [target]).find((state) => !state.states?.length)?.name ?? to;
}

export function checkController({ id, diagram }: Level, findings: Findings): void {
  const symbol = diagram.nodes.find(({ kind }) => kind === 'controller');
  if (!symbol) return;
  const { controller = { equations: [], states: [], transitions: [] } } = diagram;
  const { transitions } = controller;
  findings.demand(
    transitions.some(({ from }) => from === RESET),
    `the controller needs a first state: add '${RESET} -> STATE;'`,
    nodeId(id, symbol.name),
  );
  const states = statesIn(controller.states);
  const names = states.map(({ name }) => name);
  for (const transition of transitions) {
    const { from, to, event } = transition;
    const demand = (holds: unknown, message: string): boolean =>
      findings.demand(holds, message, transitionId(id, transition));
    for (const name of from === RESET ? [to] : [from, to])
      if (!names.includes(name))
        demand(false, `there is no state '${name}'; ${adviseName(name, names)}`);
    const rivals = transitions.filter((other) => other.from === from && other !== transition);
    if (from === RESET) demand(!event, 'the transition from reset can have no event');
    else if (event)
      demand(
        rivals.every((other) => other.event !== event),
        `two transitions leave '${from}' on '${event}'`,
      );
    demand(
      event || !rivals.length,
      `a transition without an event must be the only one from '${from}'`,
    );
  }

  const processes = processesOf(diagram).map(({ name }) => name);
  for (const { name, table } of states)
    table.forEach(({ process }, at) => {
      if (!processes.includes(process))
        findings.add(
          'error',
          `this diagram has no process '${process}'; ${adviseName(process, processes)}`,
          stateId(id, name),
        );
      const isFirst = table.findIndex((row) => row.process === process) === at;
      findings.demand(isFirst, `'${process}' is in this table twice`, stateId(id, name));
    });
  const entered = new Set(transitions.map((each) => stateEntered(controller, each)));
  for (const { name, table } of primitiveStates(controller)) {
    const missing = processes.filter((process) => !table.has(process));
    findings.demand(
      missing.length === 0,
      `the state '${name}' must say on, once or off for ${missing.join(', ')}`,
      stateId(id, name),
    );
    if (!entered.has(name))
      findings.add('warning', `no transition enters the state '${name}'`, stateId(id, name));
  }
}

/** Whether every trace of a controller, under inputs that the environment allows, is one of the specification. */
import { acceptorOf, type Acceptor, type Automaton } from '@cosyra/ir';
import { FALSE, TransitionSystem, type Bdd } from '@cosyra/solvers';
import type { Driver } from './circuit';
import type { Product } from './product';

export interface CounterExample {
  /** The terminals that are 1 in each cycle. */
  cycles: string[][];
  /** What forbids the last cycle; nothing if the controller has no transition for it. */
  broken?: Acceptor;
}

export function driverOfAutomaton(product: Product, automaton: Automaton): Driver {
  const { manager } = product;
  const monitor = product.monitorAbove(acceptorOf(automaton), false);
  const stuck = manager.not(
    manager.exists(monitor.valid(), manager.set(product.outputVariables())),
  );
  return {
    variables: monitor.variables,
    initial: monitor.initial,
    parts: [monitor.relation()],
    stuck,
  };
}

/** A shortest one. The product must be deterministic. */
export function findCounterExample(product: Product, driver: Driver): CounterExample | undefined {
  const { manager, monitors } = product;
  const assumptions = monitors
    .filter(({ acceptor }) => acceptor.isAssumed)
    .map((monitor) => monitor.valid());
  const allowed = manager.exists(manager.all(assumptions), manager.set(product.outputVariables()));
  const validities = monitors.map((monitor) => monitor.valid());
  const faultIn = (ring: Bdd): { last: Bdd; broken?: Acceptor } | undefined => {
    const offered = manager.and(ring, allowed);
    const stuck = manager.and(offered, driver.stuck);
    if (stuck !== FALSE) return { last: stuck };
    const answered = driver.parts.reduce((moves, part) => manager.and(moves, part), offered);
    const at = validities.findIndex((valid) => manager.without(answered, valid) !== FALSE);
    return at < 0
      ? undefined
      : { last: manager.without(answered, validities[at]), broken: monitors[at].acceptor };
  };
  const state = [...driver.variables, ...monitors.flatMap(({ variables }) => variables)];
  const system = new TransitionSystem(manager, state, [
    ...driver.parts,
    ...monitors.map((monitor) => monitor.relation()),
  ]);
  const { rings } = system.traverse(
    manager.and(driver.initial, product.initialOf(monitors)),
    (ring) => faultIn(ring) !== undefined,
  );
  const fault = faultIn(rings.at(-1)!);
  if (!fault) return undefined;
  const cycles = system
    .runTo(fault.last, rings)
    .map((values) =>
      [...product.terminals].filter(([, variable]) => values.get(variable)).map(([name]) => name),
    );
  return { cycles, broken: fault.broken };
}

/** The reachable and the live states of a product, and the rules that cannot hold together. */
import { CheckError } from '@cosyra/core';
import { FALSE, TRUE, type Bdd } from '@cosyra/solvers';
import type { Monitor } from './monitor';
import type { Product } from './product';

export function reachWhole(product: Product, monitors: readonly Monitor[] = product.monitors): Bdd {
  return product.systemOf(monitors).traverse(product.initialOf(monitors)).reached;
}

/** Adds one automaton at a time. What the others can reach without it is the care set of their relations. */
export function reachIncrementally(product: Product): Bdd {
  return product.monitors.reduce((care, _, at) => {
    const monitors = product.monitors.slice(0, at + 1);
    return product
      .systemOf(monitors, (part) => product.manager.restrict(part, care))
      .traverse(product.initialOf(monitors)).reached;
  }, TRUE);
}

/** The states with an infinite future, and the terminals that are 1 in some infinite trace. */
export function futureOf(
  product: Product,
  monitors: readonly Monitor[],
  reached: Bdd,
): { live: Bdd; canPulse(name: string): boolean } {
  const { manager } = product;
  const system = product.systemOf(monitors);
  const live = system.live(reached);
  // Most pulses show in the state of a monitor that stays where it is without them, which saves an image.
  const isShown = (pulse: Bdd, monitor: Monitor): boolean =>
    monitor.initial === monitor.at(0) &&
    monitor.moves[0].every(
      ({ guard, to }) => to === 0 || manager.without(guard, pulse) === FALSE,
    ) &&
    manager.without(live, monitor.initial) !== FALSE;
  const canPulse = (name: string): boolean =>
    monitors.some(
      (monitor) =>
        monitor.acceptor.terminals.includes(name) && isShown(product.terminal(name), monitor),
    ) ||
    system.preimage(manager.restrict(live, reached), manager.and(live, product.terminal(name))) !==
      FALSE;
  return { live, canPulse };
}

/** Names a least set of automata that leave no infinite trace, or none in which `terminal` is ever 1. */
export function conflictOf(product: Product, terminal?: string): CheckError {
  const conflicts = (monitors: Monitor[]): boolean => {
    const { live, canPulse } = futureOf(product, monitors, reachWhole(product, monitors));
    return terminal === undefined ? live === FALSE : !canPulse(terminal);
  };
  let needed = product.monitors;
  for (let size = Math.ceil(needed.length / 2); size > 0; size >>= 1) {
    for (let at = 0; at < needed.length;) {
      const fewer = needed.toSpliced(at, size);
      if (conflicts(fewer)) needed = fewer;
      else at += size;
    }
  }
  const notes = needed.map(({ acceptor: { name, location } }) => ({
    message: name,
    ...(location && { location }),
  }));
  const message =
    terminal === undefined
      ? 'these rules allow no trace that goes on for ever'
      : `these rules conflict, so that ${terminal} can never occur`;
  return new CheckError(message, notes[0]?.location, notes);
}

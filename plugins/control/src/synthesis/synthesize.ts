/** Picks a small controller from those that a specification allows. */
import { CheckError, InputError } from '@cosyra/core';
import { acceptorOf, acceptorsOf, atMostOne, type Automaton, type Control } from '@cosyra/ir';
import { Product } from '../symbolic/product';
import { Game } from './game';
import { logicOfMachine, type Logic } from './logic';
import { ClosedLoop, keepsUpWith } from './loop';
import { earliestMachine, type Machine } from './machine';
import { reduceMachine } from './reduce';

/** In literals. */
const FLIP_FLOP_COST = 4;

/** `plain` is the given controller, or else the earliest one, without don't-cares. */
export function synthesizeController(
  control: Control,
  name: string,
  usesDontCares: boolean,
): { plain: Logic; best: Logic } {
  const { outputs = [], internal = [], controller } = control;
  if (outputs.length === 0)
    throw new InputError('a controller needs outputs; list them, or skip this step');
  const product = new Product(acceptorsOf(control), outputs, true);
  const loop = new ClosedLoop(new Game(product, product.monitors));
  const machineUnder = (automaton?: Automaton): Machine | undefined =>
    earliestMachine(
      automaton
        ? new Game(product, [
            product.monitorAbove(acceptorOf({ ...automaton, assumed: false }), true),
            ...product.monitors,
          ])
        : loop.game,
    );
  const first = machineUnder(controller);
  if (!first)
    throw new CheckError(
      'no controller keeps these rules under all inputs; bound the delays that the environment decides',
      controller?.location,
    );
  const wanted = loop.close((number) => first[number])!;
  if (!controller) requireProgress(control, wanted.ever);
  const plain = logicOfMachine(loop.game, first, { name, internal, usesDontCares: false });
  if (!usesDontCares) return { plain, best: plain };
  const patience = oneAtATime(control);
  const patient = patience && machineUnder(patience);
  const starts = [
    first,
    ...(patient &&
    keepsUpWith(
      loop.close((number) => patient[number])!,
      wanted,
    )
      ? [patient]
      : []),
  ];
  const candidates = [first, ...starts.map((machine) => reduceMachine(loop, machine, wanted))].map(
    (machine) => logicOfMachine(loop.game, machine, { name, internal, usesDontCares }),
  );
  const costOf = ({ literals, flipFlops }: Logic): number => literals + FLIP_FLOP_COST * flipFlops;
  return {
    plain,
    best: candidates.reduce((best, logic) => (costOf(logic) < costOf(best) ? logic : best), plain),
  };
}

/** Never to start is safe, but no answer. */
function requireProgress({ edges = [], outputs = [] }: Control, pulsed: bigint): void {
  const idle = outputs.find(
    (name, at) => ((pulsed >> BigInt(at)) & 1n) === 0n && edges.some(({ to }) => to === name),
  );
  if (idle === undefined) return;
  const bounds = edges
    .filter(({ most }) => most)
    .map(({ from, to, most, location }) => ({
      message: `${to} must follow ${from} within ${most} cycles`,
      location,
    }));
  throw new CheckError(
    `no controller can ever pulse ${idle}, since the environment could then break a rule`,
    edges.find(({ to }) => to === idle)!.location,
    bounds,
  );
}

/** A controller that waits for one operation of unknown delay at a time need not remember which have ended. */
function oneAtATime({ delays = [], outputs = [] }: Control): Automaton | undefined {
  const waits = delays.filter(
    ({ assumed, from, to, least = 0 }) =>
      assumed && least > 0 && outputs.includes(from) && !outputs.includes(to),
  );
  if (waits.length < 2) return undefined;
  const [starts, ends] = [waits.map(({ from }) => from), waits.map(({ to }) => to)];
  const [starting, ending] = [starts, ends].map((terminals) => `(${terminals.join(' | ')})`);
  const startsOne = `${starting} & ${atMostOne(starts)}`;
  const transitions = [
    { from: 'idle', when: `!${starting}`, to: 'idle' },
    { from: 'idle', when: startsOne, to: 'busy' },
    { from: 'busy', when: `${ending} & !${starting}`, to: 'idle' },
    { from: 'busy', when: `${ending} & ${startsOne} | !${ending} & !${starting}`, to: 'busy' },
  ];
  return { name: 'one at a time', transitions };
}

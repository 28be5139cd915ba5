/**
 * Folds one state into another, for as long as the machine keeps the rules and its progress. The other
 * keeps its answers and takes over the first's where it has none, so both kinds of don't-care are used:
 * inputs that never come, and outputs that may come at another time.
 */
import { FALSE, type BddManager } from '@cosyra/solvers';
import { keepsUpWith, type ClosedLoop, type Closure, type Progress } from './loop';
import type { Machine, MachineState } from './machine';

/** In states visited by all trials together. */
const MOST_EFFORT = 400_000;

export function reduceMachine(loop: ClosedLoop, start: Machine, wanted: Progress): Machine {
  let machine = loop.trim(
    start,
    loop.close((number) => start[number])!,
  );
  let closure = loop.close((number) => machine[number])!;
  let effort = 0;
  const fold = (from: number, into: number): boolean => {
    const { manager } = loop.game;
    const joined = join(manager, machine[into], machine[from]);
    effort++;
    if (![...closure.met.get(from)!].every((position) => loop.suits(joined, position)))
      return false;
    const trial: Machine = [];
    const stateAt = (number: number): MachineState => {
      effort++;
      return (trial[number] ??= redirected(
        manager,
        number === into ? joined : machine[number],
        from,
        into,
      ));
    };
    const result: Closure | undefined = loop.close(stateAt);
    if (!result || !keepsUpWith(result, wanted)) return false;
    machine = loop.trim(trial, result);
    closure = loop.close((number) => machine[number])!;
    return true;
  };
  for (let count = Infinity; machine.length < count;) {
    count = machine.length;
    for (let from = 1; from < machine.length; from++) {
      for (let into = 0; into < machine.length && effort < MOST_EFFORT; into++) {
        if (into === from || !fold(from, into)) continue;
        from--;
        break;
      }
    }
  }
  return machine;
}

function join(manager: BddManager, first: MachineState, second: MachineState): MachineState {
  const moves = new Map(first.moves);
  for (const [to, guard] of second.moves)
    moves.set(to, manager.or(moves.get(to) ?? FALSE, manager.without(guard, first.domain)));
  return {
    domain: manager.or(first.domain, second.domain),
    answers: manager.ite(first.domain, first.answers, second.answers),
    moves,
  };
}

function redirected(
  manager: BddManager,
  state: MachineState,
  from: number,
  into: number,
): MachineState {
  if (!state.moves.has(from)) return state;
  const moves = new Map(state.moves).set(
    into,
    manager.or(state.moves.get(into) ?? FALSE, state.moves.get(from)!),
  );
  moves.delete(from);
  return { ...state, moves };
}

/** Mealy machines, and the one that pulses every output as early as is safe. */
import { BddOverflow, FALSE, TRUE, type Bdd } from '@cosyra/solvers';
import type { Game, Position } from './game';

const MOST_POSITIONS = 4000;

/** Inputs outside `domain` are don't-cares. */
export interface MachineState {
  domain: Bdd;
  /** Relates each input of the domain to one value of the outputs. */
  answers: Bdd;
  /** The inputs that lead to each next state. */
  moves: Map<number, Bdd>;
}

/** It starts in its first state. */
export type Machine = MachineState[];

interface Play {
  answers: Bdd;
  moves: Map<Position, Bdd>;
}

/**
 * Plays greedily, and strikes out each position in which some input leaves no choice, until the
 * positions that it reaches are all safe. Nothing if the first is not.
 */
export function earliestMachine(game: Game): Machine | undefined {
  const plays = new Map<Position, Play>();
  const lost = new Set<Position>();
  let safe = TRUE;
  while (!lost.has(game.first)) {
    const reached = new Set([game.first]);
    const count = lost.size;
    for (const position of reached) {
      const known = plays.get(position);
      const play =
        known && ![...known.moves.keys()].some((target) => lost.has(target))
          ? known
          : playAt(game, position, safe);
      if (play) plays.set(position, play);
      else {
        lost.add(position);
        safe = game.manager.without(safe, position.code);
      }
      for (const target of play?.moves.keys() ?? []) reached.add(target);
      if (reached.size + lost.size > MOST_POSITIONS) throw new BddOverflow();
    }
    if (lost.size === count) return numbered(reached, plays);
  }
  return undefined;
}

function playAt(game: Game, { allowed, choices }: Position, safe: Bdd): Play | undefined {
  const { manager, product } = game;
  let answers = manager.andExists(choices, safe, game.next);
  if (manager.without(allowed, manager.exists(answers, game.outputs)) !== FALSE) return undefined;
  for (const name of product.outputs) {
    const output = product.terminal(name);
    const mayPulse = manager.andExists(answers, output, game.outputs);
    if (mayPulse !== FALSE) answers = manager.and(answers, manager.iff(output, mayPulse));
  }
  const chosen = manager.and(choices, answers);
  const moves = new Map<Position, Bdd>();
  for (const target of game.targetsOf(chosen)) {
    moves.set(target, manager.exists(manager.constrain(chosen, target.code), game.outputs));
    if (moves.size > MOST_POSITIONS) throw new BddOverflow();
  }
  return { answers, moves };
}

function numbered(positions: Set<Position>, plays: Map<Position, Play>): Machine {
  const numbers = new Map([...positions].map((position, at) => [position, at]));
  return [...positions].map((position) => {
    const { answers, moves } = plays.get(position)!;
    return {
      domain: position.allowed,
      answers,
      moves: new Map([...moves].map(([target, guard]) => [numbers.get(target)!, guard])),
    };
  });
}

/** Runs a machine against a game, to see whether it keeps the rules and what it goes on to do. */
import { Digraph, FALSE, stronglyConnected, type Bdd } from '@cosyra/solvers';
import type { Game, Position } from './game';
import type { Machine, MachineState } from './machine';

const MOST_PAIRS = 20_000;

/** Masks with a bit for each output. */
export interface Progress {
  /** Those that can pulse at all, and those that can again, whatever has happened. */
  ever: bigint;
  always: bigint;
}

export interface Closure extends Progress {
  /** For each state of the machine, the positions that it meets. */
  met: Map<number, Set<Position>>;
}

export class ClosedLoop {
  private readonly targets = new Map<string, Position[]>();
  private readonly pulses = new Map<Bdd, bigint>();

  constructor(readonly game: Game) {}

  /** Whether a state answers every allowed input, and as the rules allow. */
  suits({ domain, answers }: MachineState, { allowed, valid }: Position): boolean {
    const { manager } = this.game;
    return (
      manager.without(allowed, domain) === FALSE &&
      manager.without(manager.and(answers, allowed), valid) === FALSE
    );
  }

  /** Nothing if the machine can break a rule. */
  close(stateAt: (number: number) => MachineState): Closure | undefined {
    const pairs: [number, Position][] = [];
    const numbers = new Map<number, Map<Position, number>>();
    const numberOf = (state: number, position: Position): number => {
      if (!numbers.has(state)) numbers.set(state, new Map());
      const own = numbers.get(state)!;
      if (!own.has(position)) own.set(position, pairs.push([state, position]) - 1);
      return own.get(position)!;
    };
    numberOf(0, this.game.first);
    const [sources, targets]: number[][] = [[], []];
    for (const [at, [number, position]] of pairs.entries()) {
      const state = stateAt(number);
      if (at > MOST_PAIRS || !this.suits(state, position)) return undefined;
      for (const [to, guard] of state.moves) {
        for (const target of this.targetsOf(position, state.answers, guard)) {
          sources.push(at);
          targets.push(numberOf(to, target));
        }
      }
    }
    const masks = pairs.map(([number, { allowed }]) =>
      this.pulsesOf(this.game.manager.and(stateAt(number).answers, allowed)),
    );
    const met = new Map([...numbers].map(([state, own]) => [state, new Set(own.keys())]));
    return {
      met,
      ...progressOf(
        new Digraph(pairs.length, Int32Array.from(sources), Int32Array.from(targets)),
        masks,
      ),
    };
  }

  /** Without the states that are never reached, and the inputs that never come. */
  trim(machine: Machine, { met }: Closure): Machine {
    const { manager } = this.game;
    const numbers = new Map([...met.keys()].map((state, at) => [state, at]));
    return [...met].map(([state, positions]) => {
      const domain = manager.any([...positions].map(({ allowed }) => allowed));
      const moves = [...machine[state].moves].map(([to, guard]): [number, Bdd] => [
        numbers.get(to)!,
        manager.and(guard, domain),
      ]);
      return {
        domain,
        answers: manager.and(machine[state].answers, domain),
        moves: new Map(moves.filter(([, guard]) => guard !== FALSE)),
      };
    });
  }

  private targetsOf(position: Position, answers: Bdd, guard: Bdd): Position[] {
    const key = `${position.code} ${answers} ${guard}`;
    if (!this.targets.has(key))
      this.targets.set(key, [
        ...this.game.targetsOf(this.game.manager.all([position.choices, answers, guard])),
      ]);
    return this.targets.get(key)!;
  }

  private pulsesOf(answers: Bdd): bigint {
    const { manager, product } = this.game;
    if (!this.pulses.has(answers)) {
      // Answers fix every output, so each path to 1 passes a node of each.
      const bits = new Map(
        product.outputVariables().map((variable, at) => [variable, 1n << BigInt(at)]),
      );
      const mask = manager.fold<bigint | undefined>(
        answers,
        undefined,
        0n,
        (variable, low, high) =>
          (low ?? 0n) | (high === undefined ? 0n : high | (bits.get(variable) ?? 0n)),
      );
      this.pulses.set(answers, mask ?? 0n);
    }
    return this.pulses.get(answers)!;
  }
}

function progressOf(graph: Digraph, masks: bigint[]): Progress {
  const unite = (nodes: number[]): bigint => nodes.reduce((mask, node) => mask | masks[node], 0n);
  const components = stronglyConnected(graph);
  const isFinal = (nodes: number[]): boolean => {
    const members = new Set(nodes);
    return nodes.every((node) =>
      graph.edgesFrom(node).every((edge) => members.has(graph.targets[edge])),
    );
  };
  const ever = unite(components.flat());
  return {
    ever,
    always: components.filter(isFinal).reduce((mask, nodes) => mask & unite(nodes), ever),
  };
}

export function keepsUpWith(ours: Progress, theirs: Progress): boolean {
  return (theirs.ever & ~ours.ever) === 0n && (theirs.always & ~ours.always) === 0n;
}

/** An automaton as a monitor circuit: its state in flip-flops, and its transitions as BDDs. */
import { bitLength, evaluateGuard, type Acceptor } from '@cosyra/ir';
import { BddOverflow, FALSE, TRUE, type Bdd, type BddManager } from '@cosyra/solvers';

const MOST_SUBSETS = 10_000;

export interface Move {
  guard: Bdd;
  to: number;
}

/** The flip-flops that so many states need; none for one. */
export function bitsFor(states: number): number {
  return bitLength(BigInt(states - 1));
}

export function codeOf(manager: BddManager, variables: readonly number[], state: number): Bdd {
  return manager.cube(variables.map((variable, at) => [variable, ((state >> at) & 1) === 1]));
}

export interface MonitorOptions {
  terminal(name: string): Bdd;
  /** Makes a state variable, whose next value is the variable after it. */
  allocate(): number;
  /** Whether to make one state of all those that the automaton may be in. */
  isDeterministic?: boolean;
}

export class Monitor {
  readonly moves: Move[][];
  readonly variables: number[];
  readonly initial: Bdd;
  private readonly steps: Bdd[];

  constructor(
    private readonly manager: BddManager,
    readonly acceptor: Acceptor,
    { terminal, allocate, isDeterministic }: MonitorOptions,
  ) {
    const logic = {
      terminal,
      not: (node: Bdd) => manager.not(node),
      all: (nodes: Bdd[]) => manager.all(nodes),
      any: (nodes: Bdd[]) => manager.any(nodes),
    };
    const moves = acceptor.moves.map((own) =>
      own.map(({ guard, to }) => ({ guard: evaluateGuard(guard, logic), to })),
    );
    this.moves = isDeterministic ? determinise(manager, moves, acceptor.initial) : moves;
    this.variables = Array.from({ length: bitsFor(this.moves.length) }, allocate);
    this.initial = manager.any(
      (isDeterministic ? [0] : acceptor.initial).map((state) => this.at(state)),
    );
    const next = this.variables.map((variable) => variable + 1);
    this.steps = this.moves.map((own) =>
      manager.any(own.map(({ guard, to }) => manager.and(guard, codeOf(manager, next, to)))),
    );
  }

  at(state: number): Bdd {
    return codeOf(this.manager, this.variables, state);
  }

  /** The symbols and the next states that one state allows. */
  stepFrom(state: number): Bdd {
    return this.steps[state];
  }

  relation(): Bdd {
    return this.manager.any(
      this.steps.map((step, state) => this.manager.and(this.at(state), step)),
    );
  }

  /** The circuit's output: whether its state allows the symbol. */
  valid(): Bdd {
    return this.manager.exists(
      this.relation(),
      this.manager.set(this.variables.map((variable) => variable + 1)),
    );
  }
}

/** The subset construction. The first state is the initial one. */
function determinise(manager: BddManager, moves: Move[][], initial: number[]): Move[][] {
  const subsets = new Map<string, { number: number; states: number[] }>();
  const numberOf = (members: number[]): number => {
    const states = [...new Set(members)].sort((left, right) => left - right);
    if (!subsets.has(`${states}`)) subsets.set(`${states}`, { number: subsets.size, states });
    if (subsets.size > MOST_SUBSETS) throw new BddOverflow();
    return subsets.get(`${states}`)!.number;
  };
  numberOf(initial);
  const result: Move[][] = [];
  // The map grows while it is walked.
  for (const { states } of subsets.values()) {
    let regions = [{ guard: TRUE, targets: [] as number[] }];
    for (const move of states.flatMap((state) => moves[state])) {
      regions = regions
        .flatMap(({ guard, targets }) => [
          { guard: manager.and(guard, move.guard), targets: [...targets, move.to] },
          { guard: manager.without(guard, move.guard), targets },
        ])
        .filter(({ guard }) => guard !== FALSE);
    }
    result.push(
      regions
        .filter(({ targets }) => targets.length > 0)
        .map(({ guard, targets }) => ({ guard, to: numberOf(targets) })),
    );
  }
  return result;
}

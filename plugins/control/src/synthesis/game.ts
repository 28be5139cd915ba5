/** A specification as a game: in each cycle the environment picks the inputs, and then the controller the outputs. */
import { FALSE, type Bdd, type BddManager } from '@cosyra/solvers';
import type { Monitor } from '../symbolic/monitor';
import type { Product } from '../symbolic/product';

/** A state of each monitor. */
export interface Position {
  /** The same, as a cube over the variables of the next state. */
  code: Bdd;
  /** The inputs that the environment may give. */
  allowed: Bdd;
  /** The inputs, outputs and next positions that every rule allows. */
  choices: Bdd;
  /** The same, without the next positions. */
  valid: Bdd;
}

export class Game {
  readonly manager: BddManager;
  readonly first: Position;
  /** Sets of variables. */
  readonly outputs: Bdd;
  readonly terminals: Bdd;
  readonly next: Bdd;
  private readonly variables: number[];
  private readonly positions = new Map<Bdd, Position>();

  /** The monitors must be deterministic. */
  constructor(
    readonly product: Product,
    private readonly monitors: readonly Monitor[],
  ) {
    const { manager } = product;
    this.manager = manager;
    this.variables = monitors.flatMap(({ variables }) => variables.map((variable) => variable + 1));
    this.outputs = manager.set(product.outputVariables());
    this.terminals = manager.set(product.terminals.values());
    this.next = manager.set(this.variables);
    this.first = this.positionAt(new Map(this.variables.map((variable) => [variable, false])));
  }

  /** Where some of a position's choices lead. */
  *targetsOf(choices: Bdd): Generator<Position> {
    const { manager } = this;
    for (let rest = manager.exists(choices, this.terminals); rest !== FALSE;) {
      const position = this.positionAt(manager.pick(rest, this.variables));
      yield position;
      rest = manager.without(rest, position.code);
    }
  }

  private positionAt(values: Map<number, boolean>): Position {
    const { manager, monitors } = this;
    const code = manager.cube(values);
    if (!this.positions.has(code)) {
      const steps = monitors.map((monitor) =>
        monitor.stepFrom(
          monitor.variables.reduce(
            (state, variable, at) => state | (Number(values.get(variable + 1)) << at),
            0,
          ),
        ),
      );
      const assumptions = manager.all(steps.filter((_, at) => monitors[at].acceptor.isAssumed));
      const choices = manager.all(steps);
      const allowed = manager.exists(manager.exists(assumptions, this.next), this.outputs);
      this.positions.set(code, {
        code,
        allowed,
        choices,
        valid: manager.exists(choices, this.next),
      });
    }
    return this.positions.get(code)!;
  }
}

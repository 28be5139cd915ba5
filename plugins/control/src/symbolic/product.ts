/** The monitors of some automata, over variables in an order that keeps neighbours near. */
import type { Acceptor } from '@cosyra/ir';
import { BddManager, TransitionSystem, type Bdd } from '@cosyra/solvers';
import { Monitor } from './monitor';

/** The variables before this one are for a controller, which bears on all the others. */
const FIRST_VARIABLE = 1 << 20;

const MOST_NODES = 1 << 22;

export class Product {
  readonly manager = new BddManager(MOST_NODES);
  readonly terminals = new Map<string, number>();
  readonly monitors: Monitor[];
  private count = 0;
  private countAbove = 0;

  /** `outputs` are best given in the order in which they pulse. */
  constructor(
    acceptors: readonly Acceptor[],
    readonly outputs: readonly string[],
    isDeterministic = false,
  ) {
    const users = usersOf(acceptors);
    // An automaton stands by its least connected terminal, so the branches of a fork stay apart.
    const anchorOf = ({ terminals }: Acceptor): string | undefined =>
      terminals.reduce(
        (best, name) => (users.get(name)!.length <= users.get(best)!.length ? name : best),
        terminals[0],
      );
    const anchors = new Map(acceptors.map((acceptor) => [acceptor, anchorOf(acceptor)]));
    const allocate = (): number => FIRST_VARIABLE + 2 * this.count++;
    const places: { acceptor: Acceptor; first: number }[] = [];
    for (const name of orderTerminals(users, outputs)) {
      this.terminals.set(name, allocate());
      for (const acceptor of users.get(name)!.filter((each) => anchors.get(each) === name)) {
        places.push({ acceptor, first: allocate() });
        // Room for its state, which may come to a bit for each state once it is deterministic.
        this.count += Math.min(acceptor.moves.length, 16);
      }
    }
    this.monitors = places.map(({ acceptor, first }) => {
      let taken = 0;
      return new Monitor(this.manager, acceptor, {
        terminal: (name) => this.terminal(name),
        allocate: () => first + 2 * taken++,
        isDeterministic,
      });
    });
    for (const acceptor of acceptors)
      if (acceptor.terminals.length === 0)
        this.monitors.push(this.monitorAbove(acceptor, isDeterministic));
  }

  terminal(name: string): Bdd {
    return this.manager.variable(this.terminals.get(name)!);
  }

  outputVariables(): number[] {
    return this.outputs.flatMap((name) => this.terminals.get(name) ?? []);
  }

  allocateAbove(): number {
    return 2 * this.countAbove++;
  }

  /** For an automaton that is not part of the product. */
  monitorAbove(acceptor: Acceptor, isDeterministic: boolean): Monitor {
    return new Monitor(this.manager, acceptor, {
      terminal: (name) => this.terminal(name),
      allocate: () => this.allocateAbove(),
      isDeterministic,
    });
  }

  systemOf(
    monitors: readonly Monitor[],
    simplify: (part: Bdd) => Bdd = (part) => part,
  ): TransitionSystem {
    return new TransitionSystem(
      this.manager,
      monitors.flatMap(({ variables }) => variables),
      monitors.map((monitor) => simplify(monitor.relation())),
    );
  }

  initialOf(monitors: readonly Monitor[]): Bdd {
    return this.manager.all(monitors.map(({ initial }) => initial));
  }
}

function usersOf(acceptors: readonly Acceptor[]): Map<string, Acceptor[]> {
  const users = new Map<string, Acceptor[]>();
  for (const acceptor of acceptors) {
    for (const name of acceptor.terminals) {
      if (!users.has(name)) users.set(name, []);
      users.get(name)!.push(acceptor);
    }
  }
  return users;
}

/** Each output, and then the inputs that it leads to, depth first. */
function orderTerminals(users: Map<string, Acceptor[]>, outputs: readonly string[]): Set<string> {
  const order = new Set<string>();
  const isOutput = new Set(outputs);
  for (const seed of [...outputs.filter((name) => users.has(name)), ...users.keys()]) {
    for (const pending = [seed]; pending.length > 0;) {
      const name = pending.pop()!;
      if (order.has(name)) continue;
      order.add(name);
      pending.push(
        ...users
          .get(name)!
          .flatMap(({ terminals }) => terminals)
          .filter((other) => !isOutput.has(other))
          .reverse(),
      );
    }
  }
  return order;
}

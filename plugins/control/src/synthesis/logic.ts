/** Two-level logic for a machine, and for the monitors of a specification. */
import { allOf, apply, assign, bitsOf, literal, NameSupply, signal } from '@cosyra/ir';
import type { Expression, Module, Port, Signal } from '@cosyra/ir';
import { coverBetween, FALSE, type Bdd } from '@cosyra/solvers';
import { bitsFor, codeOf } from '../symbolic/monitor';
import type { Product } from '../symbolic/product';
import type { Game } from './game';
import type { Machine } from './machine';

export interface Logic {
  module: Module;
  states: number;
  flipFlops: number;
  literals: number;
}

class ModuleWriter {
  readonly module: Module;
  readonly names: NameSupply;
  literals = 0;
  private readonly signals = new Map<number, Expression>();

  constructor(
    private readonly product: Product,
    name: string,
    inputs: string[],
  ) {
    const ports = inputs.map((input): Port => ({ name: input, direction: 'input', width: 1 }));
    this.module = {
      name,
      ports,
      wires: [],
      registers: [],
      memories: [],
      instances: [],
      clocked: [],
    };
    this.names = new NameSupply(product.terminals.keys(), '_');
    for (const [terminal, variable] of product.terminals)
      this.signals.set(variable, signal(terminal, 1));
  }

  /** A register of the variables, with a way to give each its next value. */
  register(
    stem: string,
    variables: number[],
    nextOf: (bit: number) => Expression,
    comment?: string,
  ): void {
    if (variables.length === 0) return;
    const register = signal(this.names.fresh(stem), variables.length);
    variables.forEach((variable, bit) => this.signals.set(variable, bitsOf(register, bit, 1)));
    this.module.registers.push({
      name: register.name,
      width: register.width,
      reset: '0',
      ...(comment && { comment }),
    });
    const bits = variables.map((_, bit) => nextOf(bit)).reverse();
    this.module.clocked.push(
      assign(register, bits.length === 1 ? bits[0] : apply('concat', bits.length, bits)),
    );
  }

  wire(name: string, value: Expression, isPort: boolean): Signal {
    this.module.wires.push({ name, value });
    if (isPort) this.module.ports.push({ name, direction: 'output', width: 1 });
    return signal(name, 1);
  }

  /** Equal to `value` wherever `care` is 1. */
  sum(value: Bdd, care: Bdd): Expression {
    const { manager } = this.product;
    const cubes = coverBetween(
      manager,
      manager.and(value, care),
      manager.or(value, manager.not(care)),
    );
    this.literals += cubes.reduce((count, cube) => count + cube.size, 0);
    const products = cubes.map((cube) =>
      allOf(
        [...cube].map(([variable, isOne]) =>
          isOne ? this.signals.get(variable)! : apply('not', 1, [this.signals.get(variable)!]),
        ),
      ),
    );
    return anyOf(products);
  }
}

function anyOf(terms: Expression[]): Expression {
  if (terms.length < 2) return terms[0] ?? literal(1, 0);
  return apply('or', 1, [
    anyOf(terms.slice(0, terms.length >> 1)),
    anyOf(terms.slice(terms.length >> 1)),
  ]);
}

/** Without don't-cares, a state still ignores the inputs that it has no use for, but each function is exact. */
export function logicOfMachine(
  game: Game,
  machine: Machine,
  {
    name,
    internal,
    usesDontCares,
  }: { name: string; internal: readonly string[]; usesDontCares: boolean },
): Logic {
  const { manager, product } = game;
  const variables = Array.from({ length: bitsFor(machine.length) }, () => product.allocateAbove());
  const codes = machine.map((_, state) => codeOf(manager, variables, state));
  const byState = (valueIn: (state: Machine[number]) => Bdd): Bdd =>
    manager.any(
      machine.map((state, at) =>
        manager.and(codes[at], manager.restrict(valueIn(state), state.domain)),
      ),
    );
  const care = usesDontCares
    ? manager.any(machine.map(({ domain }, at) => manager.and(codes[at], domain)))
    : manager.not(FALSE);
  const writer = new ModuleWriter(
    product,
    name,
    [...product.terminals.keys()].filter((terminal) => !product.outputs.includes(terminal)),
  );
  writer.register('state', variables, (bit) =>
    writer.sum(
      byState(({ moves }) =>
        manager.any([...moves].filter(([to]) => (to >> bit) & 1).map(([, guard]) => guard)),
      ),
      care,
    ),
  );
  let { literals } = writer;
  for (const output of product.outputs) {
    const before = writer.literals;
    writer.wire(
      output,
      writer.sum(
        byState(({ answers }) =>
          manager.andExists(answers, product.terminal(output), game.outputs),
        ),
        care,
      ),
      !internal.includes(output),
    );
    // Nothing reads an internal wire but the containment check, so it costs nothing.
    if (!internal.includes(output)) literals += writer.literals - before;
  }
  return { module: writer.module, states: machine.length, flipFlops: variables.length, literals };
}

/** Its output `valid` is 1 in each cycle that every rule allows, up to the first that one does not. */
export function logicOfMonitors(product: Product, name: string): Module {
  const { manager } = product;
  const writer = new ModuleWriter(product, name, [...product.terminals.keys()]);
  const valid = writer.names.fresh('valid');
  const validities = product.monitors.map((monitor) => {
    const { variables, moves, acceptor } = monitor;
    const next = manager.set(variables.map((variable) => variable + 1));
    writer.register(
      'state',
      variables,
      (bit) =>
        writer.sum(
          manager.andExists(monitor.relation(), manager.variable(variables[bit] + 1), next),
          monitor.valid(),
        ),
      acceptor.name,
    );
    return writer.wire(
      writer.names.fresh('valid'),
      writer.sum(monitor.valid(), manager.any(moves.map((_, state) => monitor.at(state)))),
      false,
    );
  });
  writer.wire(
    valid,
    validities.length === 1
      ? validities[0]
      : apply('eq', 1, [
          apply('concat', validities.length, validities),
          literal(validities.length, -1),
        ]),
    true,
  );
  return writer.module;
}

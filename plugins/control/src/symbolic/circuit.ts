/** A module of the view `hardware` as a relation between its state, a product's terminals and its next state. */
import { InputError } from '@cosyra/core';
import {
  bitNamedBy,
  orderWires,
  type Expression,
  type Literal,
  type Module,
  type Statement,
} from '@cosyra/ir';
import { FALSE, TRUE, type Bdd } from '@cosyra/solvers';
import { bitsOfValue, blast, choose, equal } from './blast';
import type { Product } from './product';

/** Whatever drives the outputs of a specification. */
export interface Driver {
  variables: number[];
  initial: Bdd;
  /** The relation is their conjunction. */
  parts: Bdd[];
  /** The states and inputs for which it has no transition. */
  stuck: Bdd;
}

export function driverOfModule(product: Product, module: Module): Driver {
  if (module.memories.length + module.instances.length > 0)
    throw new InputError('a controller can have neither memories nor instances', module.location);
  return new CircuitReader(product, module).read();
}

class CircuitReader {
  private readonly signals = new Map<string, Bdd[]>();
  private readonly next = new Map<string, Bdd[]>();

  constructor(
    private readonly product: Product,
    private readonly module: Module,
  ) {}

  read(): Driver {
    const { product, module, signals, next } = this;
    const { manager } = product;
    const bits = module.registers.map(({ name, width }) => {
      const variables = Array.from({ length: width }, () => product.allocateAbove());
      signals.set(
        name,
        variables.map((variable) => manager.variable(variable)),
      );
      next.set(name, signals.get(name)!);
      return variables;
    });
    for (const { name, width, direction } of module.ports)
      if (direction === 'input')
        signals.set(
          name,
          Array.from({ length: width }, (_, bit) => this.input(name, bit)),
        );
    for (const { name, value } of orderWires(module)) signals.set(name, this.evaluate(value));
    this.perform(module.clocked, TRUE);
    const updates = module.registers.flatMap(({ name }, at) =>
      bits[at].map((variable, bit) =>
        manager.iff(manager.variable(variable + 1), next.get(name)![bit]),
      ),
    );
    return {
      variables: bits.flat(),
      initial: manager.all(
        module.registers.map(({ name, width, reset }) =>
          equal(manager, signals.get(name)!, bitsOfValue(reset, width)),
        ),
      ),
      parts: [
        ...product.outputs.map((name) => manager.iff(product.terminal(name), this.output(name))),
        ...updates,
      ],
      stuck: FALSE,
    };
  }

  private input(port: string, bit: number): Bdd {
    const { product } = this;
    const name = [`${port}[${bit}]`, ...(bit === 0 ? [port] : [])].find((each) =>
      product.terminals.has(each),
    );
    return name === undefined
      ? product.manager.variable(product.allocateAbove())
      : product.terminal(name);
  }

  private output(name: string): Bdd {
    const { port, bit } = bitNamedBy(name);
    const value = this.signals.get(name)?.[0] ?? this.signals.get(port)?.[bit];
    if (value === undefined)
      throw new InputError(`the controller has no signal '${name}'`, this.module.location);
    return value;
  }

  private evaluate(expression: Expression): Bdd[] {
    const { manager } = this.product;
    if (expression.kind === 'signal') return this.signals.get(expression.name)!;
    if (expression.kind === 'literal') return bitsOfValue(expression.value, expression.width);
    if (expression.kind === 'choice') {
      return expression.arms.reduce(
        (rest, { when, value }) =>
          choose(manager, this.matches(expression.selector, when), this.evaluate(value), rest),
        this.evaluate(expression.otherwise),
      );
    }
    const bits = blast(
      manager,
      expression,
      expression.operands.map((operand) => this.evaluate(operand)),
    );
    if (!bits)
      throw new InputError('a controller can neither multiply nor divide', this.module.location);
    return bits;
  }

  private matches(selector: Expression, values: Literal[]): Bdd {
    const [{ manager }, bits] = [this.product, this.evaluate(selector)];
    return manager.any(values.map((value) => equal(manager, bits, this.evaluate(value))));
  }

  private perform(statements: Statement[], condition: Bdd): void {
    const { manager } = this.product;
    for (const statement of statements) {
      if (statement.kind === 'print') continue;
      if (statement.kind === 'assign') {
        this.next.set(
          statement.register,
          choose(
            manager,
            condition,
            this.evaluate(statement.value),
            this.next.get(statement.register)!,
          ),
        );
        continue;
      }
      const arms =
        statement.kind === 'if'
          ? [{ test: this.evaluate(statement.condition)[0], body: statement.body }]
          : statement.arms.map(({ when, body }) => ({
              test: this.matches(statement.selector, when),
              body,
            }));
      for (const { test, body } of arms) this.perform(body, manager.and(condition, test));
      this.perform(
        statement.otherwise,
        manager.without(condition, manager.any(arms.map(({ test }) => test))),
      );
    }
  }
}

/** Builds a module from expressions. */
import { allOf, apply, literal, NameSupply, signal } from '@cosyra/ir';
import type { Expression, Module, Signal, Statement } from '@cosyra/ir';

export const [LOW, HIGH] = [literal(1, 0), literal(1, 1)];

export const not = (bit: Expression): Expression => apply('not', 1, [bit]);
export const all = (...bits: Expression[]): Expression => allOf(bits);

export function any(...bits: Expression[]): Expression {
  return bits.length === 0 ? LOW : bits.reduce((one, other) => apply('or', 1, [one, other]));
}

export function equals(value: Expression, number: number): Expression {
  return apply('eq', 1, [value, literal(value.width, number)]);
}

export function select(test: Expression, yes: Expression, no: Expression): Expression {
  return apply('select', yes.width, [test, yes, no]);
}

export function plus(value: Expression, number: number): Expression {
  return apply(number < 0 ? 'sub' : 'add', value.width, [
    value,
    literal(value.width, Math.abs(number)),
  ]);
}

export function widened(value: Expression, width: number): Expression {
  return value.width === width ? value : apply('zext', width, [value]);
}

/** The high part first. */
export function joined(parts: Expression[]): Expression {
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  return parts.length === 1 ? parts[0] : apply('concat', width, parts);
}

export class Netlist {
  readonly module: Module;
  private readonly names: NameSupply;

  /** `reserved` are the names of ports that are yet to come. */
  constructor(name: string, comment: string, reserved: Iterable<string> = []) {
    const parts = { ports: [], wires: [], registers: [], memories: [], instances: [], clocked: [] };
    this.module = { name, comment, ...parts };
    this.names = new NameSupply(reserved, '_');
  }

  fresh(wish: string): string {
    return this.names.fresh(wish);
  }

  /** A port takes the very name. */
  input(name: string, width: number): Signal {
    this.module.ports.push({ name, direction: 'input', width });
    return signal(name, width);
  }

  output(name: string, value: Expression): Signal {
    this.module.ports.push({ name, direction: 'output', width: value.width });
    return this.define(signal(name, value.width), value);
  }

  /** A wire that can be used before `define` gives its value. */
  declare(wish: string, width: number): Signal {
    return signal(this.fresh(wish), width);
  }

  define(wire: Signal, value: Expression): Signal {
    this.module.wires.push({ name: wire.name, value });
    return wire;
  }

  wire(wish: string, value: Expression): Signal {
    return this.define(this.declare(wish, value.width), value);
  }

  register(wish: string, width: number, reset = '0'): Signal {
    const register = this.declare(wish, width);
    this.module.registers.push({ name: register.name, width, reset });
    return register;
  }

  /** A later update wins. */
  update(register: Signal, condition: Expression, value: Expression): Signal {
    const body: Statement[] = [{ kind: 'assign', register: register.name, value }];
    this.module.clocked.push({ kind: 'if', condition, body, otherwise: [] });
    return register;
  }

  /** Gives the signals of its outputs. The inputs can be connected later. */
  instance(
    wish: string,
    { name: module, ports }: Module,
  ): { inputs: Record<string, Expression>; outputs: Map<string, Signal> } {
    const outputs = new Map(
      ports
        .filter(({ direction }) => direction === 'output')
        .map(({ name, width }) => [name, this.declare(`${wish}_${name}`, width)]),
    );
    const inputs = {};
    const wires = Object.fromEntries([...outputs].map(([port, { name }]) => [port, name]));
    this.module.instances.push({ name: this.fresh(wish), module, inputs, outputs: wires });
    return { inputs, outputs };
  }
}

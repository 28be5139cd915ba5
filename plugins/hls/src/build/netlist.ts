import { NameSupply, signal } from '@cosyra/ir';
import type { Expression, Location, Module, Register, Signal, Traced } from '@cosyra/ir';

/** The module under construction, and its free names. */
export class Netlist {
  private readonly names: NameSupply;
  private readonly registers = new Map<string, Register>();
  private readonly built = new Map<string, Signal>();

  constructor(readonly module: Module) {
    this.names = new NameSupply(['clk', 'rst', ...module.ports.map(({ name }) => name)], '_');
  }

  fresh(stem: string): string {
    return this.names.fresh(stem);
  }

  /** Of a name that is already reserved for it. */
  declare(register: Register): Signal {
    this.module.registers.push(register);
    this.registers.set(register.name, register);
    return signal(register.name, register.width);
  }

  register(stem: string, width: number, details: Partial<Register> = {}): Signal {
    return this.declare({ name: this.fresh(stem), width, reset: '0', ...details });
  }

  /** A register that holds several values is traced to the first. */
  locate({ name }: Signal, location: Location | undefined): void {
    if (location) this.registers.get(name)!.location ??= location;
  }

  /** Like `wire`, but equal expressions share one. */
  logic(stem: string, value: Expression, trace: Traced = {}): Signal {
    const key = JSON.stringify(value);
    if (!this.built.has(key)) this.built.set(key, this.wire(stem, value, trace));
    return this.built.get(key)!;
  }

  wire(stem: string, value: Expression, trace: Traced = {}): Signal {
    const name = this.fresh(stem);
    this.module.wires.push({ name, value, ...trace });
    return signal(name, value.width);
  }
}

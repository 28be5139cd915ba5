import { NameSupply, signal } from '@cosyra/ir';
import type { Expression, Module, Register, Signal, Traced } from '@cosyra/ir';

/** The module under construction, and its free names. */
export class Netlist {
  private readonly names: NameSupply;

  constructor(readonly module: Module) {
    this.names = new NameSupply(['clk', 'rst', ...module.ports.map(({ name }) => name)], '_');
  }

  fresh(stem: string): string {
    return this.names.fresh(stem);
  }

  /** Of a name that is already reserved for it. */
  declare(register: Register): Signal {
    this.module.registers.push(register);
    return signal(register.name, register.width);
  }

  register(stem: string, width: number, details: Partial<Register> = {}): Signal {
    return this.declare({ name: this.fresh(stem), width, reset: '0', ...details });
  }

  wire(stem: string, value: Expression, trace: Traced = {}): Signal {
    const name = this.fresh(stem);
    this.module.wires.push({ name, value, ...trace });
    return signal(name, value.width);
  }
}

/** The top module of a mixed design: the source's ports, the hardware's processes, and the processor's bus. */
import { axiLiteSlave } from '@cosyra/bus';
import { apply, bitsOf, literal, mapTerm, multiplexer } from '@cosyra/ir';
import type { Expression, Hardware, Literal, Module, ProcessSystem, Signal } from '@cosyra/ir';
import type { Wiring } from '../analysis/wiring';
import type { AddressMap, Register } from './address-map';
import { all, equals, HIGH, joined, LOW, Netlist, not, widened } from './netlist';

/** The hardware's processes, and the system that they were built from. */
export interface Core {
  module: Module;
  system: ProcessSystem;
}

export interface Interface {
  hardware: Hardware;
  /** What the processor's ports have in front. */
  port: string;
  /** The output that says when a cycle of the source passes. */
  step?: string;
  /** The interrupt line of each queue and timer that has one. */
  lines: Map<string, string>;
  /** The queues, in their language. */
  description?: string;
}

export class Shell {
  readonly netlist: Netlist;
  readonly port: string;
  /** What stands for each variable of the software. Any other keeps its first value. */
  readonly variables = new Map<string, Expression>();
  private readonly modules: Module[] = [];
  private readonly inner?: ReturnType<Netlist['instance']>;
  private readonly nets = new Map<string, Expression>();
  private readonly slave: ReturnType<Netlist['instance']>;
  private readonly answers: { when: Literal; value: Expression }[] = [];
  private readonly allowed = { read: [] as Shell['answers'], write: [] as Shell['answers'] };

  constructor(
    private readonly wiring: Wiring,
    private readonly map: AddressMap,
    private readonly core?: Core,
  ) {
    const { name, inputs, outputs, location } = wiring.system;
    const names = [...inputs, ...outputs].map((net) => net.name);
    const slave = axiLiteSlave(`${name}_slave`, map.bits + 2);
    const pins = slave.ports.filter((pin) => pin.name.startsWith('s_axi_'));
    const claimed = [...pins.map((pin) => pin.name), 'interrupt'];
    for (this.port = ''; claimed.some((pin) => names.includes(this.port + pin));)
      this.port += 'cpu_';
    const reserved = [...names, ...claimed.map((pin) => this.port + pin)];
    const netlist = (this.netlist = new Netlist(
      name,
      `${name}, with part of it in software`,
      reserved,
    ));
    if (location) netlist.module.location = location;
    for (const input of inputs) this.nets.set(input.name, netlist.input(input.name, input.width));
    this.slave = this.add('bus', slave);
    for (const { name: pin, direction, width } of pins) {
      if (direction === 'input') this.slave.inputs[pin] = netlist.input(this.port + pin, width);
      else netlist.output(this.port + pin, this.bus(pin));
    }
    if (!core) return;
    this.inner = this.add('core', { ...core.module, name: `${name}_core` });
    for (const { name: output, shows = output } of core.system.outputs)
      this.nets.set(shows, this.inner.outputs.get(output)!);
  }

  /** Present if the hardware's processes stretch some of their cycles. */
  get coreStep(): Signal | undefined {
    return this.inner?.outputs.get(this.core!.module.stepPort!);
  }

  add(wish: string, module: Module): ReturnType<Netlist['instance']> {
    this.modules.push(module);
    return this.netlist.instance(wish, module);
  }

  /** A net that no process in hardware bears on goes past them, and does not wait for their steps. */
  valueOf(name: string): Expression {
    const net = this.wiring.nets.get(name);
    if (!net) {
      const { width, initial: [first = '0'] = [] } = this.wiring.variables.get(name)!;
      return this.variables.get(name) ?? literal(width, first);
    }
    if (!this.nets.has(name)) {
      const value = mapTerm(net.value!, (it) =>
        it.kind === 'signal' ? (this.valueOf(it.name) as Signal) : it,
      );
      this.nets.set(name, this.netlist.wire(`${name}_net`, value as Expression));
    }
    return this.nets.get(name)!;
  }

  /** Gives the bit that is 1 when the last word is read. With `changes`, the first word's read holds the others. */
  readable(
    register: Register,
    value: Expression,
    { isAllowed = HIGH as Expression, changes = false } = {},
  ): Expression {
    const { name, words, width } = register;
    const live = value.kind === 'signal' ? value : this.netlist.wire(`${name}_value`, value);
    let held = live;
    if (changes && words > 1)
      held = this.netlist.update(
        this.netlist.register(`${name}_held`, width),
        this.hit('read', register, 0),
        live,
      );
    for (let at = 0; at < words; at++) {
      const when = this.wordOf(register, at);
      const part = bitsOf(at === 0 ? live : held, 32 * at, Math.min(32, width - 32 * at));
      this.answers.push({ when, value: widened(part, 32) });
      this.allowed.read.push({ when, value: isAllowed });
    }
    return this.hit('read', register, words - 1);
  }

  /** The value is whole in the cycle in which its last word is written. */
  writable(
    register: Register,
    isAllowed: Expression = HIGH,
  ): { isWritten: Expression; value: Expression } {
    const { name, words, width } = register;
    const parts = Array.from({ length: words }, (_, at): Expression => {
      const part = bitsOf(this.bus('write_data'), 0, Math.min(32, width - 32 * at));
      this.allowed.write.push({ when: this.wordOf(register, at), value: isAllowed });
      if (at === words - 1) return part;
      return this.netlist.update(
        this.netlist.register(`${name}_word${at}`, 32),
        this.hit('write', register, at),
        part,
      );
    });
    const isWritten = this.netlist.wire(`${name}_written`, this.hit('write', register, words - 1));
    return { isWritten, value: joined(parts.reverse()) };
  }

  /** Gives each variable that software shows a register. */
  addVariables(): void {
    for (const register of this.map.all('out')) {
      const { subject, width } = register;
      const { isWritten, value } = this.writable(register);
      const first = this.wiring.variables.get(subject)?.initial?.[0];
      this.variables.set(
        subject,
        this.netlist.update(this.netlist.register(subject, width, first), isWritten, value),
      );
    }
  }

  /** `further` feeds the inputs that were added to the core. */
  finish(interrupt: Expression, further: Record<string, Expression> = {}): Hardware {
    const { netlist, core, inner, slave } = this;
    netlist.output(`${this.port}interrupt`, interrupt);
    for (const { name } of core?.system.inputs ?? []) inner!.inputs[name] = this.valueOf(name);
    if (inner) Object.assign(inner.inputs, further);
    const word = this.bus('word');
    const [mayRead, mayWrite] = [this.allowed.read, this.allowed.write].map((arms) =>
      multiplexer(word, arms, LOW),
    );
    slave.inputs.read_data = multiplexer(word, this.answers, literal(32, 0));
    slave.inputs.refuse = not(apply('select', 1, [this.bus('is_write'), mayWrite, mayRead]));
    // A view is a tree, and expressions here are shared.
    return JSON.parse(
      JSON.stringify({ top: netlist.module.name, modules: [netlist.module, ...this.modules] }),
    );
  }

  private bus(output: string): Signal {
    return this.slave.outputs.get(output)!;
  }

  private wordOf({ address }: Register, at: number): Literal {
    return literal(this.map.bits, address / 4 + at);
  }

  private hit(kind: 'read' | 'write', { address }: Register, at: number): Expression {
    return all(this.bus(kind), equals(this.bus('word'), address / 4 + at));
  }
}

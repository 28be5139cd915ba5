/** Flattens the blocks of a checked view into machines and the nets between them. */
import { InputError, type Location } from '../diagnostics';
import { NameSupply } from '../functions/values';
import { literal, signal } from '../hardware/build';
import { actionsIn } from './actions';
import { bindingOf, translate, type Binding, type Bindings, type Sink } from './bindings';
import { cutOut, showMarks } from './cut';
import { behaviourNamed } from './effects';
import { MachineBuilder } from './machine-builder';
import type { Behaviour, Processes, Term, Terminal } from './model';
import type { Net, ProcessSystem } from './system';
import { namesIn, operate, placeOf, resizeTerm } from './terms';

const MOST_MACHINES = 10_000;

/** Throws a located error for what only the whole design shows, such as a loop of connections. */
export function elaborateProcesses(processes: Processes): ProcessSystem {
  const system = new Elaborator(processes).run();
  if (processes.elsewhere) {
    showMarks(system);
    cutOut(system, processes.elsewhere);
  }
  return system;
}

class Elaborator {
  private readonly names = new NameSupply([], '_');
  private readonly nets = new Map<string, Net>();
  private readonly system: ProcessSystem;

  constructor(private readonly processes: Processes) {
    const { name, location } = behaviourNamed(processes, processes.top);
    const { settled } = processes;
    this.system = { name, inputs: [], outputs: [], nets: [], machines: [], settled, location };
  }

  run(): ProcessSystem {
    const top = behaviourNamed(this.processes, this.processes.top);
    // The terminals' own names come first, so that no derived name takes one.
    const names = top.terminals.map(({ name }) => this.names.fresh(name));
    this.instantiate(
      top,
      '',
      new Map(
        top.terminals.map((terminal, at) => [terminal.name, this.expose(terminal, names[at])]),
      ),
    );
    this.system.nets = this.orderNets();
    return this.system;
  }

  private net(name: string, width: number, location?: Location): Binding {
    this.nets.set(name, { name, width, location });
    return { read: signal(name, width), writes: [{ name, low: 0 }], isPort: true };
  }

  private expose(terminal: Terminal, name: string): Binding {
    const { direction, kind, width, location } = terminal;
    const port = (own: string, bits: number, isInput: boolean, isHandshake = false): Binding => {
      const binding = this.net(own, bits, location);
      this.system[isInput ? 'inputs' : 'outputs'].push(
        Object.assign(this.nets.get(own)!, isHandshake && { isHandshake }),
      );
      return binding;
    };
    const further = (suffix: string): string => this.names.fresh(`${name}_${suffix}`);
    const isInput = direction === 'in';
    const main = port(name, width, isInput, terminal.isHandshake);
    if (kind === 'channel') {
      const [valid, ready] = [further('valid'), further('ready')];
      this.nets.get(name)!.channel = { valid, ready };
      return {
        ...main,
        channel: { valid: port(valid, 1, isInput, true), ready: port(ready, 1, !isInput, true) },
      };
    }
    if (direction !== 'inout') return main;
    const { read } = port(further('in'), width, true);
    const [enable] = port(further('enable'), 1, false).writes;
    this.system.inputs.at(-1)!.outwards = [name, enable.name];
    return { ...main, read, enable };
  }

  private instantiate(behaviour: Behaviour, prefix: string, outside: Bindings): void {
    const bindings =
      behaviour.kind === 'block'
        ? this.addBlock(behaviour, prefix, outside)
        : this.addMachine(behaviour, prefix, outside);
    for (const { target, value } of behaviour.connections ?? []) {
      const { name, low } = placeOf(target)!;
      const [net] = (outside.get(name) ?? bindings.get(name)!).writes;
      this.drive({ name: net.name, low: net.low + low }, translate(value, bindings));
    }
  }

  private addBlock({ variables, body }: Behaviour, prefix: string, outside: Bindings): Bindings {
    const bindings = new Map(outside);
    for (const { name, width, storage, location } of variables) {
      const part = (suffix: string, bits: number): Binding =>
        this.net(this.names.fresh(prefix + name + suffix), bits, location);
      bindings.set(name, {
        ...part('', width),
        ...(storage === 'channel' && {
          channel: { valid: part('_valid', 1), ready: part('_ready', 1) },
        }),
      });
    }
    const instances = new NameSupply([], '_');
    for (const call of actionsIn(body).filter((action) => action.kind === 'call')) {
      const callee = behaviourNamed(this.processes, call.callee);
      const inner = new Map(
        callee.terminals.map(({ name }, at) => [name, bindingOf(call.operands[at], bindings)]),
      );
      this.instantiate(callee, `${prefix}${instances.fresh(call.tag ?? callee.name)}_`, inner);
    }
    return bindings;
  }

  /** A machine reads nets directly, and drives each through a register of its own. */
  private addMachine(behaviour: Behaviour, prefix: string, outside: Bindings): Bindings {
    if (this.system.machines.length >= MOST_MACHINES)
      throw new InputError(`the design has over ${MOST_MACHINES} processes`, behaviour.location);
    const builder = new MachineBuilder(this.processes, behaviour, prefix, this.names);
    const driving = (
      { writes: [net] }: Binding,
      { name, location }: Terminal,
      width: number,
      suffix = 'out',
    ): Binding => {
      const register = builder.declare({ name: `${name}_${suffix}`, width, location });
      this.drive(net, register.read);
      return { ...register, isPort: true };
    };
    const bind = (terminal: Terminal): Binding => {
      const { direction, width, name } = terminal;
      const outer = outside.get(name)!;
      if (outer.channel) {
        const side = direction === 'in' ? 'ready' : 'valid';
        this.claim(outer.channel[side], terminal);
        const data = direction === 'in' ? outer : driving(outer, terminal, width);
        return {
          ...data,
          channel: {
            ...outer.channel,
            [side]: driving(outer.channel[side], terminal, 1, `${side}_out`),
          },
        };
      }
      if (
        direction === 'in' ||
        behaviour.connections?.some(({ target }) => placeOf(target)!.name === name)
      )
        return { ...outer, writes: [], isPort: true };
      if (direction === 'out') return driving(outer, terminal, width);
      const enable =
        outer.enable &&
        driving({ ...outer, writes: [outer.enable] }, terminal, 1, 'drives').writes[0];
      return { ...driving(outer, terminal, width), read: outer.read, enable };
    };
    const { machine, bindings } = builder.build(
      new Map(behaviour.terminals.map((terminal) => [terminal.name, bind(terminal)])),
    );
    this.system.machines.push(machine);
    return bindings;
  }

  private claim({ writes: [{ name }] }: Binding, terminal: Terminal): void {
    const { value, location } = this.nets.get(name)!;
    if (!value) return;
    const role = terminal.direction === 'in' ? 'receiver' : 'sender';
    throw new InputError(`this channel has more than one ${role}; give each its own`, location, [
      { message: `the second ${role} is here`, location: terminal.location },
    ]);
  }

  /** The drivers of a net are ORed. */
  private drive({ name, low }: Sink, value: Term): void {
    const net = this.nets.get(name)!;
    const placed = resizeTerm(
      low > 0 ? operate('concat', value, literal(low, 0)) : value,
      net.width,
    );
    net.value = net.value ? operate('or', net.value, placed) : placed;
  }

  private orderNets(): Net[] {
    const done = new Set(this.system.inputs);
    const ordered: Net[] = [];
    const visit = (net: Net, path: Net[]): void => {
      if (done.has(net)) return;
      if (path.includes(net)) {
        const ring = [...path.slice(path.indexOf(net)), net].map(({ name }) => name).join(' -> ');
        throw new InputError(
          `the connections ${ring} form a loop; break it with a write`,
          net.location,
        );
      }
      net.value ??= literal(net.width, 0);
      for (const name of namesIn(net.value))
        if (this.nets.has(name)) visit(this.nets.get(name)!, [...path, net]);
      done.add(net);
      ordered.push(net);
    };
    for (const net of this.nets.values()) visit(net, []);
    return ordered;
  }
}

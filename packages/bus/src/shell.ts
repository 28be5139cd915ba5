/** A module around another, which is written in the text form of `hardware`. */
import {
  parseHardware,
  portsOfRam,
  type Expression,
  type Module,
  type Port,
  type Ram,
  type Signal,
} from '@cosyra/ir';

export function moduleFromText(name: string, body: string): Module {
  const text = `top ${quote(name)} module ${quote(name)} { ${body} }`;
  return parseHardware(text, { file: `${name} (generated)`, line: 1 }).modules[0];
}

export function quote(name: string): string {
  return JSON.stringify(name);
}

export function resize(value: string, from: number, to: number): string {
  if (from === to) return value;
  return from < to ? `zext i${to}(${value})` : `slice i${to} from 0(${value})`;
}

export function portLine({ direction, name, width }: Port): string {
  return `${direction} ${quote(name)}: i${width}`;
}

/** How the shell itself uses a RAM, while the inner module is not running. */
export interface SideDoor {
  address: string;
  write?: { enable: string; data: string };
  /** Whether it needs the word at the address. */
  reads: boolean;
}

export class Shell {
  readonly lines: string[] = [];
  readonly clocked: string[] = [];
  /** The output ports that are valid with `done`. */
  readonly results: Port[];
  readonly arguments: Port[];
  /** What drives the inner module's inputs. */
  private readonly inputs = new Map<string, string>();
  private readonly held = new Set<Ram>();

  /** The shell must define `running`, and may use each output `x` of the inner module as `core_x`. */
  constructor(private readonly inner: Module) {
    const isData = ({ name }: Port): boolean => name === 'result' || name === 'overflow';
    const pins = new Set(inner.externalMemories?.flatMap(portsOfRam));
    this.results = inner.ports.filter(isData);
    this.arguments = inner.ports.filter(({ name }) => name.startsWith('arg_') && !pins.has(name));
  }

  drive(port: string, value: string): void {
    this.inputs.set(port, value);
  }

  /** Keeps each result, from `done` on, in a register of its name. */
  latchResults(): void {
    for (const { name, width } of this.results) {
      this.lines.push(`register ${name}: i${width} = 0`);
      this.clocked.push(`if core_done { ${name} <= core_${name} }`);
    }
  }

  /** Builds an external RAM of the inner module. Returns the signal that the side door reads. */
  hold(ram: Ram, side: SideDoor): string {
    const core = (pin: Expression): string => quote(`core_${(pin as Signal).name}`);
    const reader = Math.max(
      0,
      ram.ports.findIndex(({ readData }) => readData),
    );
    const writer = Math.max(
      0,
      ram.ports.findIndex(({ write }) => write),
    );
    const wordOf = (port: number): string => quote(`${ram.name}_word${port}`);
    const ports = ram.ports.map(({ address, readData, write }, at) => {
      const parts = [`port select(running, ${core(address)}, ${side.address})`];
      if (readData) this.drive(readData, wordOf(at));
      if (readData || (side.reads && at === reader)) parts.push(`read ${wordOf(at)}`);
      const own = write && { enable: core(write.enable), data: core(write.data) };
      const other = at === writer ? side.write : undefined;
      const either = (field: 'enable' | 'data'): string | undefined =>
        own && other ? `select(running, ${own[field]}, ${other[field]})` : (own ?? other)?.[field];
      if (own || other) parts.push(`write ${either('data')} if ${either('enable')}`);
      return parts.join(' ');
    });
    this.lines.push(
      `memory ${quote(ram.name)}: i${ram.width}[${2 ** ram.addressWidth}] { ${ports.join('\n')} }`,
    );
    this.held.add(ram);
    return wordOf(reader);
  }

  /** The inner module's ports that nothing has claimed become the shell's own. */
  finish(name: string, comment: string): Module {
    const { inner } = this;
    const claimed = new Set([
      'done',
      ...this.results.map((port) => port.name),
      ...[...this.held].flatMap(portsOfRam),
    ]);
    const connections = inner.ports.map((port) => {
      const [own, isOpen] = [
        quote(port.name),
        !claimed.has(port.name) && !this.inputs.has(port.name),
      ];
      if (isOpen) this.lines.push(portLine(port));
      if (port.direction === 'input') return `input ${own} = ${this.inputs.get(port.name) ?? own}`;
      const signal = quote(`core_${port.name}`);
      if (isOpen) this.lines.push(`wire ${own}: i${port.width} = ${signal}`);
      return `output ${own} -> ${signal}: i${port.width}`;
    });
    const instance = `instance core: ${quote(inner.name)} { ${connections.join('\n')} }`;
    const module = moduleFromText(
      name,
      [...this.lines, instance, `clocked { ${this.clocked.join('\n')} }`].join('\n'),
    );
    const passed = inner.externalMemories?.filter((ram) => !this.held.has(ram)) ?? [];
    return {
      ...module,
      comment,
      ...(passed.length > 0 && { externalMemories: structuredClone(passed) }),
    };
  }
}

/** Builds each memory as a register or a block RAM, whose ports the state switches between the accesses. */
import { indexWidth, isRegister, literal, multiplexer, signal, stemOf } from '@cosyra/ir';
import type { Expression, Literal, Memory, Module, RamPort, Signal } from '@cosyra/ir';
import type { Netlist } from './netlist';

interface PortUse {
  when: Literal;
  address: Expression;
  write?: RamPort['write'];
}

interface Port {
  number: string;
  uses: PortUse[];
  readData?: Signal;
}

export class Memories {
  private readonly registers = new Map<string, Signal>();
  private readonly rams = new Map<
    string,
    { memory: Memory; name: string; ports: Map<string, Port> }
  >();

  constructor(
    memories: Memory[],
    private readonly netlist: Netlist,
  ) {
    // External memories choose first, since their ports are named after them.
    for (const memory of memories.toSorted((left, right) => +!left.external - +!right.external)) {
      const { width, contents, port } = memory;
      const name = port ?? netlist.fresh(stemOf(memory.name));
      if (isRegister(memory))
        this.registers.set(
          memory.name,
          netlist.declare({ name, width, reset: contents[0] ?? '0', origin: memory.name }),
        );
      else this.rams.set(memory.name, { memory, name, ports: new Map() });
    }
  }

  registerOf(memory: string): Signal | undefined {
    return this.registers.get(memory);
  }

  use(memory: string, resource: string, use: PortUse): void {
    this.port(memory, resource).uses.push(use);
  }

  readData(memory: string, resource: string): Signal {
    const {
      name,
      memory: { width },
    } = this.rams.get(memory)!;
    const port = this.port(memory, resource);
    return (port.readData ??= signal(this.netlist.fresh(`${name}_read${port.number}`), width));
  }

  finish(state: Signal): void {
    for (const { memory, name, ports } of this.rams.values()) {
      if (ports.size === 0) continue;
      const { width, depth, contents, location } = memory;
      const built = [...ports.values()]
        .sort((left, right) => left.number.localeCompare(right.number))
        .map((port) => this.buildPort(name, port, state));
      const { module } = this.netlist;
      if (memory.external) module.ports.push(...built.flatMap((port) => pinsOf(port, width)));
      (memory.external ? (module.externalMemories ??= []) : module.memories).push({
        name,
        width,
        addressWidth: indexWidth(depth),
        contents: [...contents],
        ports: built,
        origin: memory.name,
        ...(location && { location }),
      });
    }
  }

  private port(memory: string, resource: string): Port {
    const {
      ports,
      memory: { external },
    } = this.rams.get(memory)!;
    // The caller sees the ports that are in use, numbered without a gap.
    const number = external ? `${ports.size}` : numberOf(resource);
    if (!ports.has(resource)) ports.set(resource, { number, uses: [] });
    return ports.get(resource)!;
  }

  private buildPort(name: string, { number, uses, readData }: Port, state: Signal): RamPort {
    const wire = (
      role: string,
      inputs: { when: Literal; value: Expression }[],
      otherwise?: Expression,
    ): Signal =>
      this.netlist.wire(`${name}_${role}${number}`, multiplexer(state, inputs, otherwise));
    const port: RamPort = {
      address: wire(
        'address',
        uses.map(({ when, address }) => ({ when, value: address })),
      ),
    };
    if (readData) port.readData = readData.name;
    const writes = uses.flatMap(({ when, write }) => (write ? [{ when, ...write }] : []));
    if (writes.length === 0) return port;
    const enable = wire(
      'write',
      writes.map(({ when, enable }) => ({ when, value: enable })),
      literal(1, 0),
    );
    return {
      ...port,
      write: {
        enable,
        data: wire(
          'data',
          writes.map(({ when, data }) => ({ when, value: data })),
        ),
      },
    };
  }
}

function pinsOf({ address, readData, write }: RamPort, width: number): Module['ports'] {
  const driven = (write ? [address, write.enable, write.data] : [address]) as Signal[];
  return [
    ...driven.map((it) => ({ name: it.name, direction: 'output' as const, width: it.width })),
    ...(readData ? [{ name: readData, direction: 'input' as const, width }] : []),
  ];
}

function numberOf(resource: string): string {
  return resource.slice(resource.lastIndexOf(':') + 1);
}

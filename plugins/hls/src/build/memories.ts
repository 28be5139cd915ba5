/** Builds each memory as a register or a block RAM, whose ports the state switches between the accesses. */
import { indexWidth, isRegister, literal, multiplexer, signal, stemOf } from '@cosyra/ir';
import type { Expression, Literal, Memory, RamPort, Signal } from '@cosyra/ir';
import type { Netlist } from './netlist';

interface PortUse {
  when: Literal;
  address: Expression;
  write?: RamPort['write'];
}

interface Port {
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
    for (const memory of memories) {
      const { name, width, contents } = memory;
      if (isRegister(memory))
        this.registers.set(
          name,
          netlist.register(stemOf(name), width, { reset: contents[0] ?? '0', origin: name }),
        );
      else this.rams.set(name, { memory, name: netlist.fresh(stemOf(name)), ports: new Map() });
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
    return (this.port(memory, resource).readData ??= signal(
      this.netlist.fresh(`${name}_read${numberOf(resource)}`),
      width,
    ));
  }

  finish(state: Signal): void {
    for (const { memory, name, ports } of this.rams.values()) {
      if (ports.size === 0) continue;
      const { width, depth, contents, location } = memory;
      const built = [...ports.keys()]
        .sort()
        .map((resource) => this.buildPort(name, numberOf(resource), ports.get(resource)!, state));
      this.netlist.module.memories.push({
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
    const { ports } = this.rams.get(memory)!;
    if (!ports.has(resource)) ports.set(resource, { uses: [] });
    return ports.get(resource)!;
  }

  private buildPort(
    name: string,
    number: string,
    { uses, readData }: Port,
    state: Signal,
  ): RamPort {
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

function numberOf(resource: string): string {
  return resource.slice(resource.lastIndexOf(':') + 1);
}

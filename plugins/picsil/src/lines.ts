/** The wires of every protocol, and the ports of the design. */
import { InputError } from '@cosyra/core';
import { indexWidth, type Location } from '@cosyra/ir';
import {
  lineageOf,
  pinAt,
  type CheckedDesign,
  type Net,
  type Pin,
  type Unit,
} from '@cosyra/picsil';
import type { Circuit, Wire } from './circuit';
import { governorsOf } from './governors';

export const plainName = (name: string): string => name.replaceAll('\\', '_');

export class Lines {
  private readonly portNames = new Map<string, Location | undefined>();

  constructor(
    private readonly circuit: Circuit,
    private readonly design: CheckedDesign,
  ) {
    const pins = design.root.children.flatMap((unit) =>
      unit.node.kind === 'entity' ? unit.pins : [],
    );
    // The ports come first, so that no other wire takes their names.
    const ports = pins.map((pin) => this.expose(pin));
    pins.forEach(({ net, direction }, at) => {
      if (this.isPort(net)) return;
      const [port, inner] = [ports[at], this.data(net)];
      circuit.joints.push(
        direction === 'in' ? { target: port, source: inner } : { target: inner, source: port },
      );
    });
  }

  /** A channel can pass neither through a crossbar nor into a process that may stop waiting. */
  isChannel({ kind, pins }: Net): boolean {
    const needsWires = ({ unit }: Pin): boolean =>
      unit.node.kind === 'router' ||
      (unit.node.kind === 'process' && governorsOf(unit, this.design).some(({ aborts }) => aborts));
    return kind === 'discrete' && !pins.some(needsWires);
  }

  /** The value of a flow, or what a store has read. A process reports an event by inverting it. */
  data(net: Net): Wire {
    const name = plainName(net.name) + (net.kind === 'store' ? '_word' : '');
    return this.circuit.wire(net, 'data', {
      name,
      width: net.type.width,
      isChannel: this.isChannel(net),
      location: this.locate(net),
    });
  }

  handshake(net: Net, role: 'valid' | 'ready'): Wire {
    return this.circuit.wire(net, role, { name: `${plainName(net.name)}_${role}`, width: 1 });
  }

  /** Between a process and the store or router that its pin leads to. For a router, `address` numbers an output. */
  client(pin: Pin, role: 'request' | 'grant' | 'address' | 'write' | 'data'): Wire {
    const { net, unit } = pin;
    const places = net.words ?? outputsOf(pinAt(net, 'router', 'in')!.unit).length;
    const width = role === 'data' ? net.type.width : role === 'address' ? indexWidth(places) : 1;
    const owner = net.kind === 'store' ? `${unit.name}_` : '';
    return this.circuit.wire(pin, role, { name: `${owner}${plainName(net.name)}_${role}`, width });
  }

  /** Between a process or a controller and the controllers above it. Each of those has its own `permit`. */
  activation(unit: Unit, role: 'idle' | 'start' | 'stop' | 'permit', controller?: Unit): Wire {
    return this.circuit.wire(unit, `${role} ${controller?.id}`, {
      name: `${unit.name}_${role}`,
      width: 1,
    });
  }

  private locate({ definition }: Net): Location | undefined {
    return this.design.findings.spotOf(definition).location;
  }

  /** Whether the flow and its one port can be the same wire. */
  private isPort({ pins }: Net): boolean {
    const [port, other] = pins.filter(({ unit }) => unit.node.kind === 'entity');
    return (
      !other &&
      (port.direction !== 'out' || pins.every((pin) => pin === port || pin.direction === 'in'))
    );
  }

  private expose({ name: own, unit, net, direction: outside }: Pin): Wire {
    const location = this.locate(net);
    const name = plainName(own) + unit.name.slice(unit.node.name.length);
    const claim = (suffix: string): string => {
      const wanted = name + suffix;
      if (this.portNames.has(wanted))
        throw new InputError(`two flows make a port '${wanted}'; rename one`, location, [
          { message: 'the other is here', location: this.portNames.get(wanted) },
        ]);
      this.portNames.set(wanted, location);
      return wanted;
    };
    const direction = ({ in: 'out', out: 'in', both: 'inout' } as const)[outside];
    const isChannel = this.isChannel(net);
    const wire: Wire = {
      name: claim(''),
      width: net.type.width,
      isChannel,
      port: { direction },
      location,
    };
    const port = this.isPort(net)
      ? this.circuit.wire(net, 'data', wire)
      : this.circuit.newWire(wire);
    if (direction === 'inout') ['_in', '_enable'].forEach(claim);
    for (const role of net.kind === 'discrete' ? ['valid', 'ready'] : []) {
      const line = { name: claim(`_${role}`), width: 1, location };
      const way = role === 'valid' ? direction : direction === 'in' ? 'out' : 'in';
      if (!isChannel)
        this.circuit.wire(net, role, { ...line, port: { direction: way, isHandshake: true } });
    }
    return port;
  }
}

export function outputsOf(router: Unit): Pin[] {
  return router.pins.filter(({ direction }) => direction === 'out');
}

/** The pins of a store's or a router's clients, the highest priority first. */
export function byPriority(server: Unit, clients: Pin[]): Pin[] {
  const { node, parent } = server;
  const listed = ('priority' in node && node.priority) || [];
  const rank = ({ unit }: Pin): number => {
    const sibling = lineageOf(unit).find((each) => each.parent === parent);
    const at = sibling ? listed.indexOf(sibling.node.name) : -1;
    return at >= 0
      ? at
      : listed.length + (sibling ? parent!.children.indexOf(sibling) : parent!.children.length);
  };
  return clients.toSorted((first, second) => rank(first) - rank(second));
}

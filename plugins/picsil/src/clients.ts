/** A process's side of each protocol. What it puts on a wire shows in the next cycle. */
import { literal, type Action, type Term } from '@cosyra/ir';
import { pinAt, type Pin, type Protocols } from '@cosyra/picsil';
import type { Part, Wire } from './circuit';
import { outputsOf, plainName, type Lines } from './lines';
import { HIGH, LOW, not, serial, set, tick, waitUntil } from './logic';

export class Client implements Protocols {
  /** The wires by which it may hold a lock when a run ends, and those that only an abort leaves high. */
  readonly locks = new Set<Wire>();
  readonly offers = new Set<Wire>();

  constructor(
    private readonly part: Part,
    private readonly lines: Lines,
  ) {}

  fresh(stem: string): string {
    return this.part.names.fresh(plainName(stem));
  }

  port({ name, net, direction }: Pin): Term & { name: string } {
    const wire = this.lines.data(net);
    const isTwoWay =
      direction === 'both' || (direction === 'out' && wire.port?.direction === 'inout');
    return this.part.use(wire, isTwoWay ? 'inout' : direction, plainName(name));
  }

  waiting(pin: Pin): Term {
    const { lines, part } = this;
    if (lines.isChannel(pin.net)) return { kind: 'waiting', width: 1, name: this.port(pin).name };
    return part.use(lines.handshake(pin.net, 'valid'), 'in');
  }

  send(pin: Pin, value: Term): Action {
    const port = this.port(pin);
    if (this.lines.isChannel(pin.net)) return { kind: 'send', channel: port.name, value };
    return serial(tick(), set(port, value), this.meet(pin, 'valid', 'ready', 'send'));
  }

  receive(pin: Pin, target: Term): Action {
    const port = this.port(pin);
    if (this.lines.isChannel(pin.net)) return { kind: 'receive', channel: port.name, target };
    return serial(tick(), this.meet(pin, 'ready', 'valid', 'receive'), set(target, port));
  }

  load(pin: Pin, address: Term, target: Term): Action {
    return this.access(
      pin,
      address,
      serial(),
      set(target, this.part.use(this.lines.data(pin.net), 'in')),
    );
  }

  store(pin: Pin, address: Term, value: Term): Action {
    const data = set(this.part.use(this.lines.client(pin, 'data'), 'out'), value);
    if (pin.direction === 'out') return this.access(pin, address, data, serial());
    const write = this.raised(this.lines.client(pin, 'write'), this.offers);
    return this.access(pin, address, serial(data, set(write, HIGH)), set(write, LOW));
  }

  lock(pin: Pin, output: Pin): Action {
    const address = this.part.use(this.lines.client(pin, 'address'), 'out');
    const number = literal(address.width, outputsOf(output.unit).indexOf(output));
    const lines = serial(set(address, number), this.keepOrder(pin));
    return this.acquire(
      pin,
      this.locks,
      lines,
      `for '${output.name}' of the router '${output.unit.name}'`,
    );
  }

  /** The request stays low for a cycle at least, which gives the other clients their chance. */
  unlock(pin: Pin): Action {
    const request = this.part.use(this.lines.client(pin, 'request'), 'out');
    return serial(
      tick(),
      set(request, LOW),
      pinAt(pin.net, 'router') ? this.keepOrder(pin) : serial(),
    );
  }

  report(pin: Pin): Action {
    const target = this.port(pin);
    return { kind: 'assign', target, value: not(target), isTimed: true };
  }

  private raised(wire: Wire, among: Set<Wire>): Term {
    among.add(wire);
    return this.part.use(wire, 'out');
  }

  /** Touches a wire of `send`, so that a data-parallel block keeps sends between lock and unlock. */
  private keepOrder({ net }: Pin): Action {
    return set(this.part.use(this.lines.handshake(net, 'valid'), 'out'), LOW);
  }

  /** A channel's handshake, cycle for cycle. */
  private meet(
    { name, net }: Pin,
    own: 'valid' | 'ready',
    other: 'valid' | 'ready',
    verb: string,
  ): Action {
    const offer = this.raised(this.lines.handshake(net, own), this.offers);
    const answer = this.part.use(this.lines.handshake(net, other), 'in');
    return serial(
      set(offer, HIGH),
      waitUntil(answer, { reason: `to ${verb} on '${name}'` }),
      set(offer, LOW),
    );
  }

  /** The grant is tested two cycles later, when it is the answer to these very lines. */
  private acquire(pin: Pin, among: Set<Wire>, lines: Action, reason: string): Action {
    const request = this.raised(this.lines.client(pin, 'request'), among);
    const grant = this.part.use(this.lines.client(pin, 'grant'), 'in');
    return serial(tick(), set(request, HIGH), lines, tick(), waitUntil(grant, { reason }));
  }

  private access(pin: Pin, address: Term, before: Action, after: Action): Action {
    const keepsLock = pin.direction === 'both';
    const addressing =
      pin.net.words! > 1
        ? set(this.part.use(this.lines.client(pin, 'address'), 'out'), address)
        : serial();
    return serial(
      this.acquire(
        pin,
        keepsLock ? this.locks : this.offers,
        serial(addressing, before),
        `for the store '${pin.name}'`,
      ),
      after,
      keepsLock ? serial() : this.unlock(pin),
    );
  }
}

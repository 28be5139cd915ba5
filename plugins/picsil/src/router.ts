/** A router is an arbiter for each output, and a crossbar that their grants set. A message takes no cycle to cross it. */
import { isPrimitive, type NodeOf, type Pin, type Unit } from '@cosyra/picsil';
import type { Term } from '@cosyra/ir';
import { buildArbiter } from './arbiter';
import type { Circuit, Wire } from './circuit';
import { byPriority, outputsOf, plainName, type Lines } from './lines';
import { all, any, equals, oneHot, serial } from './logic';

export function buildRouter(unit: Unit, circuit: Circuit, lines: Lines): void {
  const part = circuit.part(unit);
  const read = (wire: Wire): Term => part.use(wire, 'in');
  const senderAt = ({ net }: Pin): Pin => net.pins.find((pin) => isPrimitive(pin.unit))!;
  const senders = byPriority(
    unit,
    unit.pins.filter(({ direction }) => direction === 'in').map(senderAt),
  );
  const outputs = outputsOf(unit).map(({ name, net }, number) => {
    const stem = `${unit.name}_${plainName(name)}`;
    const clients = senders.map((pin) => ({
      request: all([
        read(lines.client(pin, 'request')),
        equals(read(lines.client(pin, 'address')), number),
      ]),
      grant: part.variable(`${plainName(pin.name)}_holds_${plainName(name)}`, 1),
    }));
    const { actions } = buildArbiter(
      circuit,
      part,
      stem,
      clients,
      (unit.node as NodeOf<'router'>).isRoundRobin,
    );
    const grants = clients.map(({ grant }) => grant);
    part.connect(
      lines.data(net),
      oneHot(senders.map((pin, at) => [grants[at], read(lines.data(pin.net))])),
    );
    part.connect(
      lines.handshake(net, 'valid'),
      any(senders.map((pin, at) => all([grants[at], read(lines.handshake(pin.net, 'valid'))]))),
    );
    return { actions, grants, ready: read(lines.handshake(net, 'ready')) };
  });
  senders.forEach((pin, at) => {
    part.connect(lines.client(pin, 'grant'), any(outputs.map(({ grants }) => grants[at])));
    part.connect(
      lines.handshake(pin.net, 'ready'),
      any(outputs.map(({ grants, ready }) => all([grants[at], ready]))),
    );
  });
  part.body = serial(...outputs.flatMap(({ actions }) => actions));
}

/** A store is an arbiter and a memory. The memory serves a client in the cycle in which it wins. */
import { indexWidth, type Term } from '@cosyra/ir';
import { isPrimitive, type NodeOf, type Pin, type StoreEntry, type Unit } from '@cosyra/picsil';
import { buildArbiter } from './arbiter';
import type { Circuit } from './circuit';
import { byPriority, type Lines } from './lines';
import { all, any, oneHot, serial, set, when } from './logic';

export function buildStore(
  unit: Unit,
  { type, words, contents }: StoreEntry,
  circuit: Circuit,
  lines: Lines,
): void {
  const net = unit.pins[0]?.net;
  const clients = byPriority(unit, net?.pins.filter((pin) => isPrimitive(pin.unit)) ?? []);
  if (clients.length === 0) return;
  const arbiter = circuit.part(unit, '_arbiter');
  const { actions, next } = buildArbiter(
    circuit,
    arbiter,
    unit.name,
    clients.map((pin) => ({
      request: arbiter.use(lines.client(pin, 'request'), 'in'),
      grant: arbiter.use(lines.client(pin, 'grant'), 'out'),
    })),
    (unit.node as NodeOf<'store'>).isRoundRobin,
  );
  arbiter.body = serial(...actions);

  const memory = circuit.part(unit);
  const wins = (pin: Pin): Term => memory.use(arbiter.wireOf(next[clients.indexOf(pin)]), 'in');
  const lineOf = (pin: Pin, role: 'address' | 'write' | 'data'): Term =>
    memory.use(lines.client(pin, role), 'in');
  const chosen = (pins: Pin[], role: 'address' | 'data'): Term =>
    oneHot(pins.map((pin) => [wins(pin), lineOf(pin, role)]));
  const { width } = type;
  const array = memory.variable('words', width, {
    initial: contents?.map(String),
    ...(words > 1 && { depth: words }),
  });
  const address = words > 1 && memory.variable('address', indexWidth(words));
  const word: Term = address
    ? { kind: 'word', name: array.name, width, operands: [address] }
    : array;
  const writers = clients.filter(({ direction }) => direction !== 'in');
  const writes = writers.map((pin) =>
    pin.direction === 'out' ? wins(pin) : all([wins(pin), lineOf(pin, 'write')]),
  );
  memory.body = serial(
    address ? set(address, chosen(clients, 'address')) : serial(),
    set(memory.use(lines.data(net), 'out'), word),
    writers.length > 0 ? when(any(writes), set(word, chosen(writers, 'data'))) : serial(),
  );
}

/**
 * A design whose processes meet only in `send` and `receive`. A signal becomes a channel to each of its
 * receivers. A send ends when all have taken the value, and the signals of one call pass on their own.
 */
import { InputError } from '@cosyra/core';
import {
  actionsIn,
  compound,
  mapChildActions,
  namesIn,
  signal,
  type Action,
  type Processes,
  type Term,
} from '@cosyra/ir';
import { isCall, type Draft, type DraftProcess, type Signal } from '../draft';
import { knownBits, YES } from '../logic';
import { assemble, memberOf, Netlist, serial, type Member } from './netlist';

export function passesMessages({ processes }: Draft): boolean {
  return processes.some(({ body }) =>
    actionsIn(body).some((action) => isCall(action, 'send', 'receive')),
  );
}

function uses({ body }: DraftProcess, callee: string, { name }: Signal): boolean {
  const isChannel = (operand: Term, at: number): boolean =>
    operand.kind === 'signal' && operand.name === name && (callee === 'receive' || at % 2 === 0);
  return actionsIn(body).some(
    (action) => isCall(action, callee) && action.operands.some(isChannel),
  );
}

export function byMessages(draft: Draft): Processes {
  const netlist = new Netlist(draft);
  const drivers = netlist.drivers();
  const members = new Map(
    draft.processes.map((process) => [
      process,
      { ...memberOf(process, process.body, drivers), channels: [] } as Member,
    ]),
  );
  const plain = new Map<string, Term>();
  for (const process of draft.processes) {
    const wait = actionsIn(process.body).find(
      (action) =>
        isCall(action, 'wait') &&
        (action.operands.length > 1 || knownBits(action.operands[0]) !== 0n),
    );
    if (wait || process.sensitivity)
      throw new InputError(
        "in a design that passes messages, a process may wait only in 'send' and 'receive', or for ever",
        (wait ?? process).location,
      );
  }
  if (draft.delays.length > 0)
    throw new InputError("a design that passes messages has no time for 'after'", draft.delays[0]);
  const forwarders: Member[] = [];
  for (const [each, driven] of assemble(draft.signals, drivers)) {
    const [senders, receivers] = ['send', 'receive'].map((callee) =>
      draft.processes.filter((process) => uses(process, callee, each)),
    );
    const isChannel = senders.length + receivers.length > 0;
    if (each.direction) netlist.addPort(each, isChannel ? 'channel' : 'port');
    checkUse(each, senders, receivers, draft);
    if (isChannel)
      forwarders.push(
        ...link(
          each,
          members.get(senders[0]),
          receivers.map((process) => members.get(process)!),
          netlist,
        ),
      );
    else if (each.direction === 'out') netlist.connect(signal(each.name, each.width), driven);
    plain.set(each.name, each.direction === 'in' ? signal(each.name, each.width) : driven);
  }
  for (const member of [...members.values(), ...forwarders])
    netlist.addProcess({ ...member, body: spellOut(member.body, member) }, (name) =>
      plain.get(name)!,
    );
  return netlist.finish();
}

function checkUse(
  used: Signal,
  senders: DraftProcess[],
  receivers: DraftProcess[],
  { processes }: Draft,
): void {
  const { name, direction, location, edge } = used;
  const refuse = (message: string, place = location): never => {
    throw new InputError(`'${name}' ${message}`, place);
  };
  const driver = processes.find(({ drives }) => drives.has(used));
  const reader = processes.find(
    (process) => process.reads.has(used) && !receivers.includes(process),
  );
  if (edge) refuse('has no events in a design that passes messages', edge);
  if (senders.length + receivers.length === 0) {
    if (driver && reader)
      refuse(
        "is assigned and read, but nothing orders the two; use 'send' and 'receive'",
        reader.location,
      );
    return;
  }
  if (driver) refuse('carries messages, so it cannot be assigned as well', driver.location);
  if (reader) refuse('is read by a process that never receives it', reader.location);
  if (senders.length > 1) refuse('has two senders; give each its own signal', senders[1].location);
  if (receivers.includes(senders[0]))
    refuse('is sent and received by one process, which would wait for ever', senders[0].location);
  if (senders.length === 0 && direction !== 'in') refuse('is received, but no process sends it');
  if (receivers.length === 0 && direction !== 'out') refuse('is sent, but no process receives it');
}

/** Gives the process that hands an input to several receivers, if one is needed. */
function link(
  carried: Signal,
  sender: Member | undefined,
  receivers: Member[],
  netlist: Netlist,
): Member[] {
  const { name, width, direction, initial, location } = carried;
  const { names } = netlist.draft;
  const attach = (member: Member, side: 'in' | 'out', outer: string): void => {
    member.channels!.push({
      name: names.fresh(`${name}_channel`),
      direction: side,
      kind: 'channel',
      width,
      location,
      outer,
      carries: name,
    });
    if (side === 'in')
      member.variables.push({ name, width, initial: [`${knownBits(initial)}`], location });
  };
  if (!sender && receivers.length === 1) {
    attach(receivers[0], 'in', name);
    return [];
  }
  const value = signal(name, width);
  const relay = serial(
    { kind: 'call', callee: 'receive', operands: [value] },
    { kind: 'call', callee: 'send', operands: [value, value] },
  );
  const source = sender ?? {
    name: names.fresh(`${name}_relay`),
    variables: [],
    body: relay,
    isImplicit: true,
    location,
    shows: [],
    channels: [],
  };
  if (direction) attach(source, direction, name);
  for (const receiver of receivers) {
    const outer = names.fresh(`${name}_to_${receiver.name}`);
    netlist.variables.push({ name: outer, width, storage: 'channel', location });
    attach(source, 'out', outer);
    attach(receiver, 'in', outer);
  }
  return sender ? [] : [source];
}

function spellOut(action: Action, member: Member): Action {
  if (action.kind !== 'call') return mapChildActions(action, (child) => spellOut(child, member));
  const { callee, operands, location } = action;
  if (callee === 'wait')
    return { kind: 'loop', test: 'before', condition: YES, body: serial(), location };
  const transfers = operands.flatMap((operand, at): Action[] => {
    if (callee === 'send' && at % 2 === 1) return [];
    const own = member.channels!.filter(
      ({ carries, direction }) =>
        carries === namesIn(operand)[0] && (direction === 'out') === (callee === 'send'),
    );
    return own.map(({ name: channel }) =>
      callee === 'send'
        ? { kind: 'send', channel, value: operands[at + 1], location }
        : { kind: 'receive', channel, target: operand, location },
    );
  });
  return { ...compound('parallel', transfers), location };
}

/**
 * Early HardwareC has no blocks: a process names another in `send` and `receive`, and ports of one
 * name are one net. This gives such processes channels, and builds the block that joins them.
 */
import { InputError } from '@cosyra/core';
import {
  compound,
  NameSupply,
  signal,
  type Action,
  type Behaviour,
  type Location,
  type Terminal,
} from '@cosyra/ir';
import type { Scope } from './scope';
import type { ExpressionOf } from './syntax';

interface End {
  sender: string;
  receiver: string;
  terminal: Terminal;
  /** Until a message gives the channel its width. */
  isOpen: boolean;
}

export class Peers {
  private readonly ends: End[] = [];

  get exist(): boolean {
    return this.ends.length > 0;
  }

  channelOf(
    owner: Behaviour,
    peer: ExpressionOf<'name'>,
    direction: 'in' | 'out',
    scope: Scope,
    widthOf?: () => number,
  ): Terminal {
    const [sender, receiver] =
      direction === 'out' ? [owner.name, peer.name] : [peer.name, owner.name];
    let end = this.ends.find(
      (each) =>
        each.sender === sender &&
        each.receiver === receiver &&
        each.terminal.direction === direction,
    );
    if (!end) {
      const name = scope.reserve(`${direction === 'out' ? 'to' : 'from'}_${peer.name}`);
      end = {
        sender,
        receiver,
        terminal: { name, direction, kind: 'channel', width: 1, location: peer.location },
        isOpen: true,
      };
      this.ends.push(end);
      owner.terminals.push(end.terminal);
    }
    if (end.isOpen && widthOf) [end.terminal.width, end.isOpen] = [widthOf(), false];
    return end.terminal;
  }

  /** A port that some process drives is an output of the block. */
  join(processes: Behaviour[], name: string, location: Location): Behaviour {
    const block: Behaviour = {
      kind: 'block',
      name,
      terminals: [],
      variables: [],
      body: compound('serial', []),
      location,
    };
    const names = new NameSupply(
      processes.flatMap(({ terminals }) => terminals.map((terminal) => terminal.name)),
      '_',
    );
    const nets = new Map<string, { name: string; width: number }>();
    const netOf = (terminal: Terminal): { name: string; width: number } => {
      const end = this.ends.find((each) => each.terminal === terminal);
      const key = end ? `${end.sender} ${end.receiver}` : terminal.name;
      if (!nets.has(key) && end)
        block.variables.push({
          name: names.fresh(`${end.sender}_to_${end.receiver}`),
          width: terminal.width,
          storage: 'channel',
          location,
        });
      else if (!nets.has(key)) block.terminals.push({ ...terminal });
      if (!nets.has(key)) nets.set(key, (end ? block.variables : block.terminals).at(-1)!);
      const net = nets.get(key)!;
      if (net.width !== terminal.width)
        throw new InputError(
          `'${terminal.name}' has ${terminal.width} bits here, and ${net.width} in another process`,
          terminal.location,
        );
      const port = block.terminals.find((each) => each === net);
      if (port && port.direction !== 'inout' && terminal.direction !== 'in')
        port.direction = terminal.direction;
      return net;
    };
    const calls = processes.map((process): Action => {
      const operands = process.terminals.map(netOf).map((net) => signal(net.name, net.width));
      return { kind: 'call', callee: process.name, operands, location: process.location };
    });
    return { ...block, body: compound('parallel', calls) };
  }
}

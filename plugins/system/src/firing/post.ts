/** The code that sends and takes messages, on a processor or in a kernel. */
import { TILE_ADDRESSES } from '@cosyra/bus';
import { indexPlus, type Routine, type Value } from '@cosyra/firmware';
import type { Channel, Memory, NameSupply, Operand, Program } from '@cosyra/ir';
import { CREDIT_WORDS, SLOT_BITS, type Wires } from './layout';
import { Payloads, payloadWords } from './payload';

/** How code reaches the boxes of its tile. */
export interface Mailbox {
  read(routine: Routine, index: Value): Operand;
  /** Waits until the outbox can be written. */
  open(routine: Routine): void;
  write(routine: Routine, index: Value, word: Value, isLast?: boolean): void;
  send(routine: Routine, words: number): void;
}

export const PROCESSOR_MAILBOX: Mailbox = {
  read: (routine, index) => routine.primitive('cosyra_read', TILE_ADDRESSES.inbox, index),
  open: (routine) =>
    routine.while(() =>
      routine.code.binary('ne', routine.primitive('cosyra_read', TILE_ADDRESSES.send, 0), 0),
    ),
  write: (routine, index, word, isLast) =>
    void routine.primitive(
      'cosyra_write',
      TILE_ADDRESSES[isLast ? 'outboxLast' : 'outbox'],
      index,
      word,
    ),
  send: (routine, words) => void routine.primitive('cosyra_write', TILE_ADDRESSES.send, 0, words),
};

/** The tile sends between the calls of a kernel. */
export function kernelMailbox(inbox: Memory, outbox: Memory): Mailbox {
  return {
    read: (routine, index) => routine.load(inbox, index),
    open() {},
    write: (routine, index, word, isLast = false) =>
      routine.store(
        outbox,
        routine.code.concat([routine.fit(Number(isLast), 1), routine.fit(word, 32)]),
        index,
      ),
    send() {},
  };
}

export type Wiring = (channel: Channel, field: keyof Wires) => Value;

/** Messages are counted from 0, in 32 bits that may wrap around. */
export class Post {
  private readonly payloads: Payloads;

  constructor(
    private readonly program: Program,
    names: NameSupply,
    readonly mailbox: Mailbox,
    private readonly wiring: Wiring,
  ) {
    this.payloads = new Payloads(program, names);
  }

  hasCome(routine: Routine, channel: Channel, number: Value): Operand {
    const slot = this.slotOf(routine, channel, 'slots', number);
    const stamp = this.mailbox.read(routine, indexPlus(routine, slot, this.sizeOf(channel)));
    return isBefore(routine, number, stamp);
  }

  hasRoom(routine: Routine, channel: Channel, number: Value): Operand {
    const { code } = routine;
    const taken = this.mailbox.read(routine, this.wiring(channel, 'credit'));
    const pending = code.binary('sub', routine.fit(number, 32), taken);
    return code.binary('ule', pending, routine.fit(this.wiring(channel, 'mask'), 32));
  }

  take(routine: Routine, channel: Channel, number: Value): void {
    if (this.sizeOf(channel) === 0) return;
    const slot = this.slotOf(routine, channel, 'slots', number);
    this.payloads.unpack(routine, channel, slot, (place) => this.mailbox.read(routine, place));
  }

  /** Puts a packet in the outbox from `start` on, and returns where the next can begin. */
  put(routine: Routine, channel: Channel, number: Value, start: number): number {
    const { mailbox } = this;
    const last = start + 1 + this.sizeOf(channel);
    mailbox.write(routine, start, this.slotOf(routine, channel, 'slotsHead', number));
    this.payloads.pack(routine, channel, start + 1, (place, word) =>
      mailbox.write(routine, place, word),
    );
    mailbox.write(routine, last, indexPlus(routine, number, 1), true);
    return last + 1;
  }

  putCredit(routine: Routine, channel: Channel, taken: Value, start: number): number {
    this.mailbox.write(routine, start, this.wiring(channel, 'creditHead'));
    this.mailbox.write(routine, start + 1, taken, true);
    return start + CREDIT_WORDS;
  }

  /** For a channel from or to the host. Returns the words. */
  sendOnly(routine: Routine, channel: Channel): number {
    this.mailbox.open(routine);
    const words = this.put(routine, channel, 0, 0);
    this.mailbox.send(routine, words);
    return words;
  }

  private sizeOf(channel: Channel): number {
    return payloadWords(channel, this.program);
  }

  private slotOf(
    routine: Routine,
    channel: Channel,
    field: 'slots' | 'slotsHead',
    number: Value,
  ): Operand {
    const { code } = routine;
    const first = routine.fit(this.wiring(channel, field), 32);
    if (number === 0) return first;
    const slot = code.binary(
      'and',
      routine.fit(number, SLOT_BITS),
      routine.fit(this.wiring(channel, 'mask'), SLOT_BITS),
    );
    return code.binary(
      'add',
      code.binary('mul', routine.fit(slot, 32), this.sizeOf(channel) + 1),
      first,
    );
  }
}

function isBefore(routine: Routine, number: Value, other: Operand): Operand {
  return routine.code.signBit(routine.code.binary('sub', routine.fit(number, 32), other));
}

/**
 * Where messages go. A channel has a ring of slots in its receiver's inbox. A slot ends in the number
 * of its message, counted from 1, which arrives last. The receiver writes back how many it has taken,
 * and the sender waits for a free slot.
 */
import { ADDRESS_BITS, LARGEST_BOX, type Boxes } from '@cosyra/bus';
import { InputError } from '@cosyra/core';
import { sumOf, type Channel, type Stream } from '@cosyra/ir';
import { payloadWords } from './payload';

/** What the two ends of a channel must know of each other. */
export interface Wires {
  /** The first slot: as an index of the receiver's inbox, and as the head of a packet. */
  slots: number;
  slotsHead: number;
  /** The number of slots, which is a power of two, less one. */
  mask: number;
  /** The count of taken messages, in the sender's inbox: in the same two ways. */
  credit: number;
  creditHead: number;
}

export interface Layout {
  wires: Map<Channel, Wires>;
  /** By the tile's number. */
  boxes: Boxes[];
}

export const SLOT_BITS = 8;
export const MOST_SLOTS = 2 ** SLOT_BITS;

/** A packet has a head, and a message also ends in its number. */
export const CREDIT_WORDS = 2;

export function isRepeated({ from, to }: Channel): boolean {
  return from !== undefined && to !== undefined;
}

export function wordsOf(stream: Stream, channel: Channel): number {
  const task = stream.tasks.find(({ name }) => name === (channel.from ?? channel.to))!;
  return payloadWords(channel, task.program);
}

export function packetWords(stream: Stream, channel: Channel): number {
  return wordsOf(stream, channel) + 2;
}

/** What a task sends in each firing. */
export function firingWords(stream: Stream, task: string): number {
  return sumOf(stream.channels.filter(isRepeated), (channel) => {
    if (channel.from === task) return packetWords(stream, channel);
    return channel.to === task ? CREDIT_WORDS : 0;
  });
}

/** `tileOf` gives the host's tile for no task. */
export function layOut(
  stream: Stream,
  tileOf: (task?: string) => number,
  slotsOf: (channel: Channel) => number,
): Layout {
  const boxes: Boxes[] = [];
  const boxesOf = (task?: string): Boxes => (boxes[tileOf(task)] ??= { inbox: 0, outbox: 0 });
  const reserve = (task: string | undefined, words: number): number[] => {
    const index = (boxesOf(task).inbox += words) - words;
    return [index, tileOf(task) * 2 ** ADDRESS_BITS + index];
  };
  const wires = new Map<Channel, Wires>();
  for (const channel of stream.channels) {
    const { from, to } = channel;
    const count = isRepeated(channel) ? slotsOf(channel) : 1;
    const [slots, slotsHead] = reserve(to, count * (wordsOf(stream, channel) + 1));
    const [credit, creditHead] = reserve(from, Number(isRepeated(channel)));
    wires.set(channel, { slots, slotsHead, mask: count - 1, credit, creditHead });
    const sent = Math.max(
      packetWords(stream, channel),
      from === undefined ? 0 : firingWords(stream, from),
    );
    boxesOf(from).outbox = Math.max(boxesOf(from).outbox, sent);
  }
  if (boxes.some(({ inbox, outbox }) => Math.max(inbox, outbox) > LARGEST_BOX))
    throw new InputError(
      `the messages of one tile take more than ${LARGEST_BOX} words; pass smaller blocks of data between the steps of this loop`,
      stream.location,
    );
  return { wires, boxes };
}

/**
 * Wormhole switches with finite input queues and back-pressure, after the behavioural graphs of
 * Ascia, Catania and Palesi, "Mapping Cores on Network-on-Chip". Queues are numbered: one at the end
 * of each channel, one for what each tile sends, and one for what it receives. A flit takes its place
 * in the next queue when it starts to move, and gives up its old one when it has arrived.
 */
import type { Topology } from '@cosyra/ir';
import { Events } from './events';
import type { SwitchOptions } from './settings';

/** A flit is its message's number, above these flags. */
export const TAIL = 1;
export const LAST = 2;
export const FLAG_BITS = 2;

export class Fabric {
  readonly events: Events;
  /** The numbers of tile 0's queues. */
  readonly firstSending: number;
  readonly firstReceiving: number;
  readonly counts: Int32Array;
  /** For each tile, the time that its switch has worked. */
  readonly busyTimes: Float64Array;
  hops = 0;
  /** The queues on each message's way, end to end. */
  ways: Int32Array = new Int32Array();
  now = 0;

  private readonly depth: number;
  private readonly isSerial: boolean;
  private readonly flits: Int32Array;
  /** For each waiting flit, the place in `ways` of its next queue. */
  private readonly cursors: Int32Array;
  private readonly fronts: Int32Array;
  /** For each queue: the one that its first flit wants, or -1 while it has none or that one is moving. */
  private readonly wishes: Int32Array;
  /** For each queue: the one whose packet is entering it, or -1. */
  private readonly holders: Int32Array;
  private readonly lastHolders: Int32Array;
  private readonly serviceTimes: Float64Array;
  private readonly tileOf: Int32Array;
  /** The queues of one switch form a ring, for taking turns. */
  private readonly nextInputs: Int32Array;
  private readonly isWorking: Uint8Array;

  /** With `widths`, a link narrower than a flit takes longer in proportion. */
  constructor(
    private readonly topology: Topology,
    { depth, ports, routingTime, transmitTime, flitBytes }: SwitchOptions,
    widths?: number[],
  ) {
    const { tileCount, targets } = topology;
    this.firstSending = targets.length;
    this.firstReceiving = targets.length + tileCount;
    const queues = this.firstReceiving + tileCount;
    [this.depth, this.isSerial] = [depth, ports === 'serial'];
    this.events = new Events(queues);
    [this.flits, this.cursors] = [0, 1].map(() => new Int32Array(queues * depth));
    [this.counts, this.fronts] = [0, 1].map(() => new Int32Array(queues));
    [this.wishes, this.holders, this.lastHolders] = [0, 1, 2].map(() =>
      new Int32Array(queues).fill(-1),
    );
    this.serviceTimes = Float64Array.from(
      this.counts,
      (_, queue) =>
        routingTime + transmitTime * Math.max(1, (8 * flitBytes) / (widths?.[queue] || Infinity)),
    );
    this.tileOf = this.counts.map((_, queue) =>
      queue < targets.length ? targets[queue] : (queue - targets.length) % tileCount,
    );
    this.nextInputs = this.counts.map((_, queue) => queue);
    targets.forEach((tile, channel) => {
      this.nextInputs[channel] = this.nextInputs[this.firstSending + tile];
      this.nextInputs[this.firstSending + tile] = channel;
    });
    this.isWorking = new Uint8Array(tileCount);
    this.busyTimes = new Float64Array(tileCount);
  }

  hasRoom(queue: number): boolean {
    return this.counts[queue] < this.depth;
  }

  firstFlit(queue: number): number {
    return this.flits[queue * this.depth + this.fronts[queue]];
  }

  add(queue: number, flit: number, cursor: number): void {
    const { depth } = this;
    const behind = this.fronts[queue] + this.counts[queue]++;
    const place = queue * depth + (behind < depth ? behind : behind - depth);
    this.flits[place] = flit;
    this.cursors[place] = cursor;
    if (this.counts[queue] === 1 && queue < this.firstReceiving)
      this.wishes[queue] = this.ways[cursor];
  }

  /** Drops a queue's first flit. */
  remove(queue: number): void {
    if (++this.fronts[queue] === this.depth) this.fronts[queue] = 0;
    if (--this.counts[queue] > 0 && queue < this.firstReceiving)
      this.wishes[queue] = this.ways[this.cursors[queue * this.depth + this.fronts[queue]]];
  }

  /** Ends the move of an input's first flit. Returns the queue that it is now in. */
  arrive(input: number): number {
    const place = input * this.depth + this.fronts[input];
    const [flit, cursor] = [this.flits[place], this.cursors[place]];
    const target = this.ways[cursor];
    this.remove(input);
    this.add(target, flit, cursor + 1);
    if (flit & TAIL) {
      this.holders[target] = -1;
      this.lastHolders[target] = input;
    }
    this.isWorking[this.tileOf[input]] = 0;
    this.hops++;
    return target;
  }

  /** Starts what can move in the switch of a queue. The input after that queue has the first turn. */
  arbitrate(last: number): void {
    const { wishes, nextInputs } = this;
    let input = last;
    do {
      input = nextInputs[input];
      if (wishes[input] >= 0 && this.offer(input) && this.isSerial) return;
    } while (input !== last);
  }

  /** Starts the first flit of an input if it can move, and says whether it did. */
  offer(input: number): boolean {
    const { holders } = this;
    const target = this.wishes[input];
    const tile = this.tileOf[input];
    if (
      target < 0 ||
      this.counts[target] >= this.depth ||
      (holders[target] >= 0 && holders[target] !== input)
    )
      return false;
    if (this.isSerial && this.isWorking[tile]) return false;
    holders[target] = input;
    this.wishes[input] = -1;
    this.isWorking[tile] = 1;
    this.busyTimes[tile] += this.serviceTimes[target];
    this.events.push(this.now + this.serviceTimes[target], input);
    return true;
  }

  /** Lets the switch that feeds a queue use the place that has come free there. */
  wakeFeeder(queue: number): void {
    if (this.counts[queue] !== this.depth - 1) return;
    if (this.holders[queue] >= 0) return void this.offer(this.holders[queue]);
    const tile = queue < this.firstSending ? this.topology.sources[queue] : this.tileOf[queue];
    this.arbitrate(
      this.lastHolders[queue] < 0 ? this.firstSending + tile : this.lastHolders[queue],
    );
  }
}

/** Runs a workload on a placement: the cores that send and receive, around the switches of `Fabric`. */
import { CheckError } from '@cosyra/core';
import type { Core, Topology } from '@cosyra/ir';
import { Fabric, FLAG_BITS, LAST, TAIL } from './fabric';
import type { SwitchOptions } from './settings';
import type { Message } from './workload';

export interface Setup {
  topology: Topology;
  cores: readonly Core[];
  options: SwitchOptions;
  /** For each core; -1 if it is not placed, which drops its messages. */
  tiles: ArrayLike<number>;
  /** The tiles between two cores. The topology's own route serves where this gives none. */
  routeOf?(from: number, to: number): number[] | undefined;
  /** In bits, for each channel. */
  widths?: number[];
}

export interface Outcome {
  /** When the last message has been processed. */
  completionTime: number;
  energy: number;
  flitsDelivered: number;
  /** Each flit counts once for each switch that it crosses. */
  flitHops: number;
  /** For each message that was sent: when it was ready, and when its last flit reached its tile. */
  starts: Float64Array;
  arrivals: Float64Array;
}

export function simulate(setup: Setup, workload: readonly Message[]): Outcome {
  return new Simulation(setup, placedPart(workload, setup.tiles)).run();
}

/** A trace whose first message is dropped starts with the next. */
function placedPart(workload: readonly Message[], tiles: ArrayLike<number>): Message[] {
  const kept: Message[] = [];
  let release: number | undefined;
  for (const message of workload) {
    release = message.release ?? release;
    if (tiles[message.from] < 0 || tiles[message.to] < 0) continue;
    kept.push(release === message.release ? message : { ...message, release });
    release = undefined;
  }
  return kept;
}

class Simulation {
  private readonly fabric: Fabric;
  /** For each message. */
  private readonly wayOf: Int32Array;
  private readonly lengths: Int32Array;
  private readonly receivers: Int32Array;
  /** Each tile's messages that wait to be sent, as a linked list, and the flits of the first that have gone. */
  private readonly firsts: Int32Array;
  private readonly lasts: Int32Array;
  private readonly nexts: Int32Array;
  private readonly sent: Int32Array;
  private readonly isReceiving: Uint8Array;
  /** For each core: its time for an ordinary flit and for a last one, and the time that it has spent on each. */
  private readonly handling: Float64Array;
  private readonly spent: Float64Array;
  private readonly starts: Float64Array;
  private readonly arrivals: Float64Array;
  private delivered = 0;
  private flitsDelivered = 0;

  constructor(
    private readonly setup: Setup,
    private readonly messages: Message[],
  ) {
    const { topology, options, widths, cores } = setup;
    this.fabric = new Fabric(topology, options, widths);
    this.wayOf = this.findWays();
    this.lengths = this.wayOf.map((_, message) => messages[message].flits);
    this.receivers = this.wayOf.map((_, message) => messages[message].to);
    [this.firsts, this.lasts] = [0, 1].map(() => new Int32Array(topology.tileCount).fill(-1));
    this.nexts = new Int32Array(messages.length).fill(-1);
    this.sent = new Int32Array(topology.tileCount);
    this.isReceiving = new Uint8Array(topology.tileCount);
    this.handling = Float64Array.from(
      cores.flatMap(({ behaviour }) => [behaviour?.bufferTime ?? 0, behaviour?.processTime ?? 0]),
    );
    this.spent = new Float64Array(2 * cores.length);
    [this.starts, this.arrivals] = [0, 1].map(() => new Float64Array(messages.length));
  }

  run(): Outcome {
    const { fabric, messages, starts, arrivals } = this;
    const { events } = fabric;
    for (const [number, { release }] of messages.entries()) {
      if (release === undefined) continue;
      while (events.nextTime <= release) this.step();
      fabric.now = release;
      this.release(number);
    }
    while (events.nextTime < Infinity) this.step();
    if (this.delivered < messages.length) {
      throw new CheckError(
        `the network deadlocks at time ${fabric.now}, since its routes wait for one another in a cycle; xy routes on a mesh cannot`,
      );
    }
    return {
      completionTime: fabric.now,
      energy: this.energy(),
      flitsDelivered: this.flitsDelivered,
      flitHops: fabric.hops,
      starts,
      arrivals,
    };
  }

  private findWays(): Int32Array {
    const { topology, tiles, routeOf, cores } = this.setup;
    const known = new Map<number, number>();
    const queues: number[] = [];
    const wayOf = Int32Array.from(this.messages, ({ from, to }) => {
      const key = from * cores.length + to;
      if (known.has(key)) return known.get(key)!;
      known.set(key, queues.length);
      const route = routeOf?.(from, to) ?? topology.route(tiles[from], tiles[to]);
      for (let at = 1; at < route.length; at++)
        queues.push(topology.channelBetween(route[at - 1], route[at]));
      queues.push(this.fabric.firstReceiving + tiles[to]);
      return known.get(key)!;
    });
    this.fabric.ways = Int32Array.from(queues);
    return wayOf;
  }

  private step(): void {
    const { fabric } = this;
    fabric.now = fabric.events.nextTime;
    const queue = fabric.events.pop();
    if (queue >= fabric.firstReceiving) return this.consume(queue);
    const flit = fabric.firstFlit(queue);
    const target = fabric.arrive(queue);
    if (queue >= fabric.firstSending) this.send(queue - fabric.firstSending);
    else fabric.wakeFeeder(queue);
    fabric.arbitrate(queue);
    if (target < fabric.firstReceiving) {
      if (fabric.counts[target] === 1) fabric.offer(target);
      return;
    }
    if (flit & LAST) this.arrivals[flit >> FLAG_BITS] = fabric.now;
    this.receive(target);
  }

  private release(message: number): void {
    const tile = this.setup.tiles[this.messages[message].from];
    this.starts[message] = this.fabric.now;
    if (this.firsts[tile] < 0) this.firsts[tile] = message;
    else this.nexts[this.lasts[tile]] = message;
    this.lasts[tile] = message;
    this.send(tile);
    this.fabric.arbitrate(this.fabric.firstSending + tile);
  }

  /** Fills a tile's sending queue from its waiting messages. */
  private send(tile: number): void {
    const { fabric, firsts, sent } = this;
    const queue = fabric.firstSending + tile;
    while (firsts[tile] >= 0 && fabric.hasRoom(queue)) {
      const message = firsts[tile];
      const isLast = ++sent[tile] === this.lengths[message];
      const flags = isLast
        ? LAST | TAIL
        : sent[tile] % this.setup.options.packetFlits === 0
          ? TAIL
          : 0;
      fabric.add(queue, (message << FLAG_BITS) | flags, this.wayOf[message]);
      if (!isLast) continue;
      firsts[tile] = this.nexts[message];
      sent[tile] = 0;
    }
  }

  /** Has the core start on the first flit that waits for it. */
  private receive(queue: number): void {
    const { fabric } = this;
    const tile = queue - fabric.firstReceiving;
    if (this.isReceiving[tile] || fabric.counts[queue] === 0) return;
    const flit = fabric.firstFlit(queue);
    const state = 2 * this.receivers[flit >> FLAG_BITS] + (flit & LAST ? 1 : 0);
    this.isReceiving[tile] = 1;
    this.spent[state] += this.handling[state];
    if (this.handling[state] > 0) fabric.events.push(fabric.now + this.handling[state], queue);
    else this.consume(queue);
  }

  private consume(queue: number): void {
    const { fabric, messages } = this;
    const flit = fabric.firstFlit(queue);
    fabric.remove(queue);
    fabric.wakeFeeder(queue);
    this.isReceiving[queue - fabric.firstReceiving] = 0;
    this.flitsDelivered++;
    if (flit & LAST) {
      this.delivered++;
      const next = (flit >> FLAG_BITS) + 1;
      if (next < messages.length && messages[next].release === undefined) this.release(next);
    }
    this.receive(queue);
  }

  /** Each state pays its time by its power, and whatever is idle pays until the end. */
  private energy(): number {
    const { options, cores, tiles } = this.setup;
    const { now, hops, busyTimes } = this.fabric;
    const routing = hops * options.routingTime;
    let energy = routing * (options.routingPower - options.transmitPower);
    for (const busy of busyTimes)
      energy += busy * options.transmitPower + Math.max(0, now - busy) * options.idlePower;
    cores.forEach(
      ({ behaviour: { idlePower = 0, bufferPower = 0, processPower = 0 } = {} }, core) => {
        const [buffering, processing] = this.spent.subarray(2 * core);
        if (tiles[core] >= 0)
          energy +=
            buffering * bufferPower +
            processing * processPower +
            (now - buffering - processing) * idlePower;
      },
    );
    return energy;
  }
}

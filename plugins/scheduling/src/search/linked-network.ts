/**
 * Any links, buses among them. A task's inputs take their links in the order in which they are
 * ready, each on the link that delivers it first, in the earliest gap that holds it.
 */
import type { Transfer } from '@cosyra/timetable';
import { ANY, type Instance } from './instance';
import type { Network } from './network';

/** How many of a bus's latest transfers are searched for a gap, which keeps decoding linear. */
const LOOK_BACK = 48;
/** Sorting by insertion is quickest for the usual few inputs, and quadratic for many. */
const MOST_TO_INSERT = 32;

/** A bus's transfers, by rising time. */
class BusTable {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** The position of the receiving task, and the edge's place among the instance's inputs. */
  readonly positions: number[] = [];
  readonly places: number[] = [];
  count = 0;
  /** Where the gap that `earliestStart` last found lies. */
  gap = 0;

  earliestStart(ready: number, duration: number): number {
    const { starts, ends, count } = this;
    let at = count;
    while (at > 0 && at > count - LOOK_BACK && ends[at - 1] > ready) at--;
    let start = at > 0 && ends[at - 1] > ready ? ends[at - 1] : ready;
    while (at < count && start + duration > starts[at]) start = ends[at++];
    this.gap = at;
    return start;
  }

  insert(at: number, start: number, end: number, position: number, place: number): void {
    for (let to = this.count++; to > at; to--) this.copy(this, to - 1, to);
    this.starts[at] = start;
    this.ends[at] = end;
    this.positions[at] = position;
    this.places[at] = place;
  }

  /** Takes over the transfers from index `first` on that go to tasks before `position`. */
  filter(source: BusTable, position: number, first: number): void {
    const { count } = source;
    let to = first;
    for (let at = first; at < count; at++) {
      if (source.positions[at] < position) this.copy(source, at, to++);
    }
    this.count = to;
  }

  private copy(source: BusTable, from: number, to: number): void {
    this.starts[to] = source.starts[from];
    this.ends[to] = source.ends[from];
    this.positions[to] = source.positions[from];
    this.places[to] = source.places[from];
  }
}

/** Stands for the position of a task that is only being tried on a processor. */
const PROBING = 2 ** 30;

export class LinkedNetwork implements Network {
  private kept: BusTable[];
  private trial: BusTable[];
  /** For each bus, the first index that the present probe has touched. */
  private readonly touched: Int32Array;
  private readonly linksAt: number[][];
  /** The places of the prepared task's inputs, in the order in which they are ready. */
  private readonly queue: number[] = [];

  /** Data that no link can carry takes `unlinkedDelay`, so that a search can find its way out. */
  constructor(
    private readonly instance: Instance,
    private readonly processors: Int32Array,
    private readonly ends: Float64Array,
    private readonly unlinkedDelay: number,
  ) {
    const { links, processorCount } = instance;
    this.kept = links.map(() => new BusTable());
    this.trial = links.map(() => new BusTable());
    this.touched = new Int32Array(links.length).fill(PROBING);
    this.linksAt = Array.from({ length: processorCount }, (_, processor) =>
      [...links.keys()].filter((link) => links[link].members[processor]),
    );
  }

  rewind(position: number): void {
    this.trial.forEach((table, link) => table.filter(this.kept[link], position, 0));
  }

  keep(): void {
    [this.kept, this.trial] = [this.trial, this.kept];
  }

  prepare(task: number): void {
    const { queue, ends } = this;
    const { offsets, tasks } = this.instance.inputs;
    const count = offsets[task + 1] - offsets[task];
    if (count > MOST_TO_INSERT) {
      const places = Array.from({ length: count }, (_, at) => offsets[task] + at);
      places
        .sort((a, b) => ends[tasks[a]] - ends[tasks[b]])
        .forEach((place, at) => (queue[at] = place));
      return;
    }
    for (let place = offsets[task]; place < offsets[task + 1]; place++) {
      let at = place - offsets[task];
      for (; at > 0 && ends[tasks[queue[at - 1]]] > ends[tasks[place]]; at--)
        queue[at] = queue[at - 1];
      queue[at] = place;
    }
  }

  probe(task: number, processor: number): number {
    const arrival = this.deliverAll(task, processor, PROBING);
    for (const link of this.linksAt[processor]) {
      if (this.touched[link] === PROBING) continue;
      this.trial[link].filter(this.trial[link], PROBING, this.touched[link]);
      this.touched[link] = PROBING;
    }
    return arrival;
  }

  book(task: number, processor: number, position: number): number {
    this.prepare(task);
    return this.deliverAll(task, processor, position);
  }

  transfers(): Transfer[] {
    const { edges } = this.instance.inputs;
    return this.kept.flatMap(({ count, places, starts, ends }, link) =>
      places
        .slice(0, count)
        .map((place, at) => ({ edge: edges[place], link, start: starts[at], end: ends[at] })),
    );
  }

  private deliverAll(task: number, processor: number, position: number): number {
    const { offsets } = this.instance.inputs;
    let last = 0;
    for (let at = 0; at < offsets[task + 1] - offsets[task]; at++) {
      last = Math.max(last, this.deliver(this.queue[at], processor, position));
    }
    return last;
  }

  private deliver(place: number, processor: number, position: number): number {
    const { inputs, links, givenLinks } = this.instance;
    const sender = this.processors[inputs.tasks[place]];
    const ready = this.ends[inputs.tasks[place]];
    const volume = inputs.volumes[place];
    if (sender === processor || volume === 0) return ready;

    const given = givenLinks[inputs.edges[place]];
    let arrival = Infinity;
    let bus = -1;
    let busStart = 0;
    for (const link of this.linksAt[processor]) {
      const { members, latency, bandwidth, isBus } = links[link];
      if (!members[sender] || (given !== ANY && given !== link)) continue;
      const duration = latency + volume / bandwidth;
      const start = isBus ? this.trial[link].earliestStart(ready, duration) : ready;
      // On a tie an ideal link wins, since it holds up nothing else.
      if (isBus ? start + duration >= arrival : start + duration > arrival) continue;
      arrival = start + duration;
      bus = isBus ? link : -1;
      busStart = start;
    }
    if (bus >= 0) {
      const table = this.trial[bus];
      table.insert(table.gap, busStart, arrival, position, place);
      if (position === PROBING) this.touched[bus] = Math.min(this.touched[bus], table.gap);
    }
    return arrival < Infinity ? arrival : ready + this.unlinkedDelay;
  }
}

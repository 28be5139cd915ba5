/** When a task's data can be at a processor, as the list decoder reckons it. */
import type { Instance } from './instance';

/** Tasks are placed in their plan's order. */
export interface Network {
  /** Starts a trial that drops the transfers into the tasks from this position on. */
  rewind(position: number): void;
  /** Makes the trial the state that later ones start from. */
  keep(): void;
  /** Comes before a task's calls of `probe`. */
  prepare(task: number): void;
  probe(task: number, processor: number): number;
  /** As `probe`, but the transfers stay. */
  book(task: number, processor: number, position: number): number;
}

/** One ideal link joins all processors, so that probing each of them takes constant time. */
export class UniformNetwork implements Network {
  private readonly offsets: Int32Array;
  private readonly senders: Int32Array;
  private readonly delays: Float64Array;
  /** Only on the processor that sends the last input can the data be complete sooner. */
  private lastSender = 0;
  private lastArrival = 0;

  constructor(
    { inputs, links: [link] }: Instance,
    private readonly processors: Int32Array,
    private readonly ends: Float64Array,
  ) {
    this.offsets = inputs.offsets;
    this.senders = inputs.tasks;
    this.delays = inputs.volumes.map((volume) => volume && link.latency + volume / link.bandwidth);
  }

  rewind(): void {}

  keep(): void {}

  prepare(task: number): void {
    const { offsets, senders, delays, processors, ends } = this;
    let sender = -1;
    let last = 0;
    for (let edge = offsets[task]; edge < offsets[task + 1]; edge++) {
      const arrival = ends[senders[edge]] + delays[edge];
      if (arrival <= last) continue;
      last = arrival;
      sender = delays[edge] > 0 ? processors[senders[edge]] : -1;
    }
    this.lastSender = sender;
    this.lastArrival = last;
  }

  probe(task: number, processor: number): number {
    return processor === this.lastSender ? this.book(task, processor) : this.lastArrival;
  }

  book(task: number, processor: number): number {
    const { offsets, senders, delays, processors, ends } = this;
    let last = 0;
    for (let edge = offsets[task]; edge < offsets[task + 1]; edge++) {
      const sender = senders[edge];
      const arrival = processors[sender] === processor ? ends[sender] : ends[sender] + delays[edge];
      if (arrival > last) last = arrival;
    }
    return last;
  }
}

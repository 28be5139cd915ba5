/** List scheduling that opens pipeline stages as it goes. An element is held while it receives. */
import { sum, type Digraph } from '@cosyra/solvers';
import { orderWhenReady } from '@cosyra/timetable';
import type { Element, Part } from './selection';

export interface Workload {
  precedence: Digraph;
  parts: Part[];
  /** For each edge, its time over one link. */
  delays: number[];
  volumes: ArrayLike<number>;
  /** For each task, the edges into it. */
  inputs: Int32Array[];
}

/** Times count from the start of a task's stage. */
export interface Slot {
  element: number;
  stage: number;
  finish: number;
}

export const PRIORITIES = {
  minimum: (times: number[]): number => Math.min(...times),
  mean: (times: number[]): number => sum(times) / times.length,
  median: (times: number[]): number =>
    (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2,
};

/** The transfer time from each element to each other. */
export function trafficOf(
  { precedence, delays }: Workload,
  elements: Element[],
  slots: Pick<Slot, 'element'>[],
): number[][] {
  const traffic = elements.map(() => elements.map(() => 0));
  delays.forEach((delay, edge) => {
    const [from, to] = [precedence.sources, precedence.targets].map(
      (ends) => slots[ends[edge]].element,
    );
    if (from !== to) traffic[from][to] += delay;
  });
  return traffic;
}

export class Staging {
  private readonly order: number[];
  /** For each task, the elements that may run it. */
  private readonly hosts: number[][];

  constructor(
    private readonly workload: Workload,
    private readonly elements: Element[],
    priority: keyof typeof PRIORITIES,
  ) {
    const { precedence, parts } = workload;
    const processors = [...elements.keys()].filter((element) => !elements[element].tasks);
    this.hosts = parts[0].times.map(() => [...processors]);
    elements.forEach(({ tasks = [] }, core) =>
      tasks.forEach((task) => this.hosts[task].push(core)),
    );
    const timesOf = (task: number) =>
      this.hosts[task].map((element) => this.timeOf(task, element)).sort((a, b) => a - b);
    this.order = orderWhenReady(
      precedence,
      precedence.longestPathsFrom(
        (task) => PRIORITIES[priority](timesOf(task)),
        () => 0,
      ),
    );
  }

  timeOf(task: number, element: number): number {
    return this.workload.parts[this.elements[element].type].times[task];
  }

  /** On a full network. If `isEager`, a stage also opens whenever the task then ends sooner. */
  allocate(period: number, isEager: boolean): Slot[] | undefined {
    const slots = new Array<Slot>(this.order.length);
    const busy = this.elements.map(() => 0);
    let current = 0;
    for (const task of this.order) {
      const bestIn = (stage: number) =>
        this.hosts[task]
          .map((element) => this.slotOn(task, element, stage, slots, busy, () => 1))
          .reduce((best, slot) => (slot.finish < best.finish ? slot : best));
      let slot = bestIn(current);
      if (isEager || slot.finish > period) {
        const later = bestIn(current + 1);
        if (later.finish < slot.finish) slot = later;
      }
      if (slot.finish > period) return undefined;
      [slots[task], busy[slot.element], current] = [slot, slot.finish, slot.stage];
    }
    return slots;
  }

  /** With the same elements and stages, and each transfer multiplied by its hops. */
  reschedule(given: Slot[], hops: (from: number, to: number) => number): Slot[] {
    const slots = new Array<Slot>(given.length);
    const busy = this.elements.map(() => 0);
    for (const task of this.order) {
      const { element, stage } = given[task];
      slots[task] = this.slotOn(task, element, stage, slots, busy, hops);
      busy[element] = slots[task].finish;
    }
    return slots;
  }

  private slotOn(
    task: number,
    element: number,
    stage: number,
    slots: Slot[],
    busy: number[],
    hops: (from: number, to: number) => number,
  ): Slot {
    const { precedence, delays, inputs } = this.workload;
    let start = busy[element];
    let receiving = 0;
    for (const edge of inputs[task]) {
      const sender = slots[precedence.sources[edge]];
      if (sender.stage === stage) start = Math.max(start, sender.finish);
      if (sender.element !== element) receiving += delays[edge] * hops(sender.element, element);
    }
    return { element, stage, finish: start + receiving + this.timeOf(task, element) };
  }
}

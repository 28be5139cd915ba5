/**
 * Levman's constructive co-synthesis of hypercubes, as Ahmed's thesis outlines it: buy by speed for
 * area, balance the load, move tasks to save transfers, and pipeline as deeply as helps.
 */
import { sum } from '@cosyra/solvers';
import { leastBy, range } from '../range';
import { Retiming } from './retiming';
import type { Element } from './selection';
import { trafficOf, type Workload } from './staging';
import { mostProcessors, type Synthesis } from './synthesis';
import { seat, weighSeating, type Seating } from './topologies';

const MOST_SWEEPS = 8;
/** Loads are compared by the sum of this power, which follows the greatest and still sees the others. */
const POWER = 8;

/** From one processor of the type `seed`. Gives up once the area passes `areaLimit`. */
export function buildHypercube(
  workload: Workload,
  period: number,
  seed: number,
  areaLimit: number,
  checkClock: () => void,
): Synthesis | undefined {
  let elements: Element[] | undefined = [{ type: seed }];
  for (; elements; elements = buyNext(workload, elements, period)) {
    checkClock();
    const area = sum(elements.map(({ type }) => workload.parts[type].area));
    if (area > areaLimit || processorsOf(elements).length > mostProcessors(workload, seed, period))
      break;
    const mapping = new Mapping(workload, elements, period);
    const retiming = new Retiming(workload, { ...mapping.finish(), elements, sharesBus: false });
    if (retiming.leastPeriod > period) continue;
    const pipeline = retiming.run(0, checkClock);
    if (pipeline.period > period) continue;
    const traffic = trafficOf(workload, elements, pipeline.slots);
    const seating = weighSeating(mapping.seating, traffic);
    return { ...pipeline, elements, area, seating, seatings: [seating], extraElements: 0 };
  }
  return undefined;
}

function processorsOf(elements: Element[]): Element[] {
  return elements.filter(({ tasks }) => !tasks);
}

/** Adds the part that saves most time for its area. A core serves one task. */
function buyNext({ parts }: Workload, elements: Element[], period: number): Element[] | undefined {
  const cored = new Set(elements.flatMap(({ tasks = [] }) => tasks));
  const software = range(parts[0].times.length).filter((task) => !cored.has(task));
  const present = processorsOf(elements).map(({ type }) => type);
  // Its share of a period if all could help with it, and by how much it alone outlasts one.
  const burdenOf = (task: number, types: number[]) => {
    const times = types.map((type) => parts[type].times[task]);
    return 1 / sum(times.map((time) => 1 / time)) + Math.max(0, Math.min(...times) - period);
  };
  const burdens = new Map(software.map((task) => [task, burdenOf(task, present)]));
  const offers = parts.flatMap(({ isCore, times, stock, area }, type) => {
    if (elements.filter((element) => element.type === type).length >= stock) return [];
    if (!isCore) {
      const gains = software.map((task) => burdens.get(task)! - burdenOf(task, [...present, type]));
      return { element: { type } as Element, worth: sum(gains) / area };
    }
    const able = software.filter((task) => times[task] <= period);
    const task = leastBy(able, (each) => -burdens.get(each)!);
    if (task === undefined) return [];
    return { element: { type, tasks: [task] }, worth: burdens.get(task)! / area };
  });
  const best = leastBy(
    offers.filter(({ worth }) => worth > 0),
    ({ worth }) => -worth,
  );
  return best && [...elements, best.element];
}

class Mapping {
  readonly seating: Seating;
  private readonly hosts: number[];
  /** For each task, the elements that may run it. */
  private readonly choices: number[][];
  /** Between elements. */
  private readonly hops: number[][];
  private readonly loads: number[];

  /** Longest first, each task goes where the load stays least. */
  constructor(
    private readonly workload: Workload,
    private readonly elements: Element[],
    private readonly period: number,
  ) {
    const tasks = range(workload.inputs.length);
    this.choices = tasks.map((task) =>
      range(elements.length).filter((at) => elements[at].tasks?.includes(task) ?? true),
    );
    this.hosts = tasks.map(() => 0);
    this.loads = elements.map(() => 0);
    for (const task of tasks.sort((a, b) => this.timeOf(b, 0) - this.timeOf(a, 0))) {
      const host = leastBy(this.choices[task], (at) => this.loads[at] + this.timeOf(task, at))!;
      this.hosts[task] = host;
      this.loads[host] += this.timeOf(task, host);
    }
    const placed = this.hosts.map((element) => ({ element }));
    this.seating = seat('hypercube', trafficOf(workload, elements, placed));
    const { nodeOf, hops } = this.seating;
    this.hops = nodeOf.map((from) => nodeOf.map((to) => hops(from, to)));
  }

  /** Moves single tasks for as long as that evens the loads, which now include the transfers. */
  finish(): { hosts: number[]; delays: number[] } {
    const { hosts, loads, workload } = this;
    const isHopeless = sum(loads) > loads.length * this.period;
    workload.precedence.targets.forEach((to, edge) => (loads[hosts[to]] += this.delayOf(edge)));
    for (let sweep = 0; sweep < MOST_SWEEPS && !isHopeless; sweep++)
      if (range(hosts.length).filter((task) => this.move(task)).length === 0) break;
    return { hosts, delays: workload.delays.map((_, edge) => this.delayOf(edge)) };
  }

  private move(task: number): boolean {
    const present = this.hosts[task];
    this.charge(task, -1);
    this.hosts[task] = leastBy([present, ...this.choices[task]], (host) => {
      this.hosts[task] = host;
      this.charge(task, 1);
      const strain = sum(this.loads.map((load) => (load / this.period) ** POWER));
      this.charge(task, -1);
      return host === present ? strain * (1 - 1e-9) : strain;
    })!;
    this.charge(task, 1);
    return this.hosts[task] !== present;
  }

  /** Adds the task and its transfers to the loads, or takes them off. */
  private charge(task: number, sign: number): void {
    const { hosts, loads } = this;
    const { precedence, inputs } = this.workload;
    loads[hosts[task]] += sign * this.timeOf(task, hosts[task]);
    for (const edges of [inputs[task], precedence.edgesFrom(task)])
      for (const edge of edges) loads[hosts[precedence.targets[edge]]] += sign * this.delayOf(edge);
  }

  private timeOf(task: number, element: number): number {
    return this.workload.parts[this.elements[element].type].times[task];
  }

  private delayOf(edge: number): number {
    const { precedence, delays } = this.workload;
    const { hosts, hops } = this;
    return delays[edge] * hops[hosts[precedence.sources[edge]]][hosts[precedence.targets[edge]]];
  }
}

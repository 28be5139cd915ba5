/** Buys processors and cores one at a time, by a weighted score of speed and area. */
import { sum } from '@cosyra/solvers';
import { leastBy } from '../range';

export interface Part {
  area: number;
  /** For each task; infinite where it cannot run it. */
  times: number[];
  isCore: boolean;
  stock: number;
}

export interface Element {
  type: number;
  /** Of a core: the tasks that it was bought for. */
  tasks?: number[];
}

export interface SelectionRules {
  /** Of speed, from 0 to 1. Area has the rest. */
  weight: number;
  areaLimit: number;
  shareCores: boolean;
  removal: 'slowest' | 'largest';
}

export class Selection {
  elements: Element[];
  /** Types that were removed, and are never bought again. */
  private readonly dirty = new Set<number>();

  /** The score needs a processor to compare with, so the type `seed` is bought first. */
  constructor(
    private readonly parts: Part[],
    private readonly rules: SelectionRules,
    seed: number,
  ) {
    this.elements = [{ type: seed }];
  }

  get area(): number {
    return sum(this.elements.map(({ type }) => this.parts[type].area));
  }

  /** False if nothing more can be bought. */
  grow(): boolean {
    const isFull = this.processors().length >= this.softwareTasks().length;
    const [offers, cores] = [this.offers(), this.offers().filter(({ tasks }) => tasks)];
    const best = leastBy(isFull ? cores : offers, ({ score }) => -score);
    if (!isFull || (best && this.processors().length === 1)) return this.add(best);
    // More processors than tasks are of no use, so one makes way.
    const present = this.elements;
    this.removeOne();
    const next = leastBy(this.offers(), ({ score }) => -score);
    if (next && (!next.tasks || this.processors().length > 0)) return this.add(next);
    this.elements = present;
    return false;
  }

  /** What could be bought next within the area limit, with its score. */
  offers(): (Element & { score: number })[] {
    const { parts, rules, elements } = this;
    const [processors, software] = [this.processors(), this.softwareTasks()];
    const count = processors.length;
    const timeOf = (type: number, tasks: number[]) =>
      sum(tasks.map((task) => parts[type].times[task]));
    const soft = sum(processors.map(({ type }) => timeOf(type, software)));
    const hard = sum(elements.map(({ type, tasks = [] }) => timeOf(type, tasks)));
    const before = soft / Math.max(count, 1) ** 2 + hard || 1;
    const largest = Math.max(...parts.map(({ area }) => area)) || 1;
    const room = rules.areaLimit - this.area;
    return parts.flatMap(({ area, times, isCore, stock }, type) => {
      const owned = elements.filter((element) => element.type === type).length;
      if (this.dirty.has(type) || owned >= stock || area > room) return [];
      const scoreOf = (after: number) =>
        rules.weight * (1 - after / before) + (1 - rules.weight) * (1 - area / largest);
      if (!isCore)
        return { type, score: scoreOf((soft + timeOf(type, software)) / (count + 1) ** 2 + hard) };
      const gainOf = (task: number) =>
        sum(processors.map((each) => parts[each.type].times[task])) / count - times[task];
      const able = software.filter((task) => times[task] < Infinity);
      if (able.length === 0 || count === 0) return [];
      const tasks = rules.shareCores ? able : [leastBy(able, (task) => -gainOf(task))!];
      return { type, tasks, score: scoreOf(before - sum(tasks.map(gainOf))) };
    });
  }

  private add(element?: Element): boolean {
    if (element) this.elements = [...this.elements, element];
    return element !== undefined;
  }

  private removeOne(): void {
    const software = this.softwareTasks();
    const worst = leastBy(this.processors(), ({ type }) => {
      const { area, times } = this.parts[type];
      return this.rules.removal === 'largest' ? -area : -sum(software.map((task) => times[task]));
    })!;
    this.dirty.add(worst.type);
    this.elements = this.elements.filter((element) => element !== worst);
  }

  private processors(): Element[] {
    return this.elements.filter(({ tasks }) => !tasks);
  }

  private softwareTasks(): number[] {
    const cored = new Set(this.elements.flatMap(({ tasks = [] }) => tasks));
    return [...this.parts[0].times.keys()].filter((task) => !cored.has(task));
  }
}

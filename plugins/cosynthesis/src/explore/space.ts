/** What the search may choose: parts, and for each task a processor, a level and a place in the order. */
import { isLibrary, oneOfEach, type Candidate, type Workshop } from '@cosyra/architecture';
import { ROUTING, type Context } from '@cosyra/core';
import { EnergyPrices, executionTime, levelCount, timeAtLevel } from '@cosyra/ir';
import type { LinkType, ProcessorType, ResourceGraph } from '@cosyra/ir';
import type { Digraph } from '@cosyra/solvers';
import { dependenceGraph, orderWhenReady, SchedulingProblem } from '@cosyra/timetable';

/** A link that is bought. Without `ends` it joins all processors. */
export interface Wire {
  type: number;
  ends?: number[];
}

/** Its arrays are shared between plans, so a change replaces them. */
export interface Plan {
  /** For each processor, the number of its type. */
  hosts: number[];
  wires: Wire[];
  /** For each task; -1 leaves the choice to the decoder. */
  mapping: number[];
  levels: number[];
  order: number[];
  /** As for a `ModuloTable`. */
  packs: boolean;
}

export interface Layout {
  architecture: ResourceGraph;
  problem: SchedulingProblem;
  /** For each link of the problem. */
  linkTypes: LinkType[];
}

/** The tasks, over all layouts, that are kept in memory. */
const MOST_CACHED = 20_000;

export class Space {
  readonly isOpen: boolean;
  readonly types: ProcessorType[];
  readonly linkTypes: LinkType[];
  /** For each link type, how many may be bought. */
  readonly linkStock: number[];
  readonly survey: SchedulingProblem;
  /** With the edges that have a distance. */
  readonly graph: Digraph;
  readonly prices: EnergyPrices;
  /** By task, type and level; no levels if the type cannot run the task. */
  readonly ways: { time: number; energy: number }[][][];
  private readonly hasConditions: boolean;
  private readonly layouts = new Map<string, Layout>();

  constructor(
    readonly workshop: Workshop,
    context: Pick<Context, 'service'>,
  ) {
    const { application, platform } = workshop;
    this.isOpen = isLibrary(platform);
    this.types = platform.processorTypes;
    this.linkTypes = platform.linkTypes;
    this.linkStock = this.linkTypes.map(({ name, kind, ports = 2, limit = Infinity }) =>
      !this.isOpen || kind === 'network' || ports < 2
        ? 0
        : limit - platform.links.filter(({ type }) => type === name).length,
    );
    this.survey = new SchedulingProblem(
      application,
      this.isOpen ? oneOfEach(platform) : platform,
      platform.links.some(({ network }) => network) ? context.service(ROUTING) : undefined,
    );
    this.graph = dependenceGraph(this.survey);
    this.hasConditions = this.survey.edges.some(({ when }) => when !== undefined);
    this.prices = new EnergyPrices(workshop);
    this.ways = this.survey.tasks.map((task) =>
      this.types.map((type) => {
        const nominal = executionTime(task, type);
        return Array.from({ length: nominal < Infinity ? levelCount(type) : 0 }, (_, level) => ({
          time: timeAtLevel(task, type, level, nominal),
          energy: this.prices.atLevel(task, type, level, nominal),
        }));
      }),
    );
  }

  canRun({ hosts }: Pick<Plan, 'hosts'>, task: number, host: number): boolean {
    return this.isOpen
      ? this.ways[task][hosts[host]].length > 0
      : this.survey.time(task, host) < Infinity;
  }

  /** Where switches cost something, or alternatives share slots, finer levels are left to `dvs`. */
  keepsOneLevel(type: number): boolean {
    return (
      this.hasConditions || Boolean(this.types[type].switchTime || this.types[type].switchEnergy)
    );
  }

  layoutOf({ hosts, wires }: Plan): Layout {
    const key = this.isOpen
      ? `${hosts.join()}/${wires.map(({ type, ends }) => `${type}:${ends?.join()}`).join(' ')}`
      : '';
    let layout = this.layouts.get(key);
    if (layout) return layout;
    if (this.layouts.size * (this.ways.length + 10) > MOST_CACHED) this.layouts.clear();
    const { application, platform } = this.workshop;
    const architecture = this.isOpen ? this.build(hosts, wires) : platform;
    layout = {
      architecture,
      problem: this.isOpen
        ? new SchedulingProblem(application, { ...platform, ...architecture })
        : this.survey,
      linkTypes: architecture.links.map(({ type }) =>
        this.linkTypes.find(({ name }) => name === type)!,
      ),
    };
    this.layouts.set(key, layout);
    return layout;
  }

  /** The choices behind another method's design. Links that are not for sale are left out. */
  planOf({
    architecture: { processors, links },
    implementation,
  }: Pick<Candidate, 'architecture' | 'implementation'>): Plan {
    const { tasks, graphOf, precedence } = this.survey;
    const numbers = new Map(processors.map(({ name }, host) => [name, host]));
    const hosts = processors.map(({ type }) => this.types.findIndex(({ name }) => name === type));
    const entryOf = new Map(
      implementation.tasks.map((entry) => [
        JSON.stringify([entry.graph ?? graphOf[0].name, entry.instance ?? 0, entry.task]),
        entry,
      ]),
    );
    const entries = tasks.map(({ name }, task) =>
      entryOf.get(JSON.stringify([graphOf[task].name, graphOf[task].instance, name]))!,
    );
    const wires = links.flatMap(({ name, type: typeName, connects }): Wire[] => {
      const type = this.linkTypes.findIndex((each) => each.name === typeName);
      const isGiven = this.workshop.platform.links.some((link) => link.name === name);
      if (isGiven || !(this.linkStock[type] > 0)) return [];
      const ends = connects?.map((end) => numbers.get(end)!);
      return [ends && ends.length < hosts.length ? { type, ends } : { type }];
    });
    const mapping = entries.map(({ processor }) => numbers.get(processor)!);
    const levelOf = (type: number, task: number) =>
      this.types[type].levels?.findIndex(({ name }) => name === entries[task].level) ?? 0;
    return {
      hosts,
      wires,
      mapping,
      levels: mapping.map((host, task) => Math.max(0, levelOf(hosts[host], task))),
      order: orderWhenReady(
        precedence,
        Float64Array.from(entries, ({ start }) => -start),
      ),
      packs: false,
    };
  }

  private build(hosts: number[], wires: Wire[]): ResourceGraph {
    const given = this.workshop.platform.links;
    const taken = new Set(given.map(({ name }) => name));
    const nameAfter = (stem: string) => {
      let number = 0;
      while (taken.has(stem + number)) number++;
      taken.add(stem + number);
      return stem + number;
    };
    const processors = hosts.map((host) => {
      const type = this.types[host].name;
      return { name: nameAfter(`${type}.`), type };
    });
    const bought = wires.map((wire) => {
      const type = this.linkTypes[wire.type].name;
      const connects = (wire.ends ?? [...hosts.keys()]).map((end) => processors[end].name);
      return { name: nameAfter(`${type}-`), type, connects };
    });
    return { processors, links: [...given, ...bought] };
  }
}

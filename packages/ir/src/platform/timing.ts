/** How long things take on a platform. No scheduler may use `PlatformTiming`, which is the checkers'. */
import type { Task } from '../application/model';
import type { Position } from '../noc/model';
import { Topology } from '../noc/topology';
import type { LinkType, Platform, ProcessorType } from './model';

export interface TypedLink {
  name: string;
  type: LinkType;
  ports: number;
  /** Of a network. */
  topology?: Topology;
  joins(processor: string): boolean;
}

/** Looks things up in a platform that has passed its check. */
export class PlatformTiming {
  /** By processor name. */
  readonly typeOf: Map<string, ProcessorType>;
  readonly tileOf: Map<string, Position | undefined>;
  readonly links: Map<string, TypedLink>;
  private readonly typesInUse: ProcessorType[];
  private readonly linksOf = new Map<string, TypedLink[]>();

  constructor({ processorTypes, linkTypes, processors, links }: Platform) {
    const typeNamed = new Map(processorTypes.map((type) => [type.name, type]));
    const linkTypeNamed = new Map(linkTypes.map((type) => [type.name, type]));
    this.typeOf = new Map(processors.map(({ name, type }) => [name, typeNamed.get(type)!]));
    this.tileOf = new Map(processors.map(({ name, tile }) => [name, tile]));
    this.typesInUse = [...new Set(this.typeOf.values())];
    this.links = new Map();
    for (const { name } of processors) this.linksOf.set(name, []);
    for (const { name, type, connects, network } of links) {
      const ends = new Set(connects ?? this.typeOf.keys());
      const link = {
        name,
        type: linkTypeNamed.get(type)!,
        ports: ends.size,
        topology: network && new Topology(network),
        joins: (end: string) => ends.has(end),
      };
      this.links.set(name, link);
      for (const end of ends) this.linksOf.get(end)!.push(link);
    }
  }

  /** The types of the processors that the task may be given to, whether or not they can run it. */
  candidateTypes(task: Task): ProcessorType[] {
    return task.processor === undefined ? this.typesInUse : [this.typeOf.get(task.processor)!];
  }

  /** Whether a processor or a link does one thing at a time. */
  isSerial(resource: string): boolean {
    const type = this.typeOf.get(resource);
    return type ? type.kind !== 'hardware' : this.links.get(resource)!.type.kind === 'bus';
  }

  linksBetween(first: string, second: string): TypedLink[] {
    return this.linksOf.get(first)!.filter((link) => link.joins(second));
  }
}

/** Infinite if the type cannot run the task. */
export function executionTime({ time, costs, processor }: Task, type: ProcessorType): number {
  if (costs && Object.hasOwn(costs, type.name)) return costs[type.name].time;
  if (type.operations || (type.kind === 'hardware' && processor === undefined)) return Infinity;
  return time === undefined ? Infinity : time / (type.speed ?? 1);
}

export function transferTime(
  volume: number,
  { latency = 0, bandwidth = 1, instant, accessTimes = [], packetSize }: LinkType,
  ports = 2,
): number {
  const access = latency + (accessTimes[ports - 2] ?? accessTimes.at(-1) ?? 0);
  const sent = packetSize ? Math.ceil(volume / packetSize) * packetSize : volume;
  return instant ? access : access + sent / bandwidth;
}

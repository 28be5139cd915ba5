/** The `platform` view: a library of types, and the resources that are built from them. */
import type { Attributes, Units } from '../application/model';
import type { Location } from '../diagnostics';
import type { Network, Position } from '../noc/model';

export interface Platform extends ResourceLibrary, ResourceGraph {
  units?: Units;
  attributes?: Attributes;
}

/** What could be built. A type need not be in use. */
export interface ResourceLibrary {
  processorTypes: ProcessorType[];
  linkTypes: LinkType[];
}

/** What is built. No two resources share a name, even a processor and a link. */
export interface ResourceGraph {
  processors: Processor[];
  links: Link[];
}

export const PROCESSOR_KINDS = ['programmable', 'hardware'] as const;

export interface ProcessorType {
  name: string;
  /**
   * A `programmable` processor, the default, runs one task at a time. A `hardware` one runs any
   * number at once, but only those that have a cost for its type or are given to it.
   */
  kind?: (typeof PROCESSOR_KINDS)[number];
  /** Divides a task's `time`; 1 if absent. */
  speed?: number;
  /** Its area if absent, and 1 without that. */
  price?: number;
  area?: number;
  /** The most that an architecture may have. */
  limit?: number;
  idlePower?: number;
  /** The first is the fastest, and the one for which times and energies are given. */
  levels?: VoltageLevel[];
  /** A programmable processor runs nothing for this long between tasks at different levels. */
  switchTime?: number;
  switchEnergy?: number;
  /** What each interruption adds to a task's time. Without it here or in its cost, a task has none. */
  preemptionTime?: number;
  description?: string;
  attributes?: Attributes;
  location?: Location;
}

/** Time goes with the inverse of the frequency, and energy with the square of the voltage. */
export interface VoltageLevel {
  name: string;
  /** Only ratios to the first level count. Either figure stands in for the other. */
  voltage?: number;
  frequency?: number;
}

export const LINK_KINDS = ['ideal', 'bus', 'network'] as const;

/** A transfer takes `latency + volume / bandwidth`. Processors go on computing meanwhile. */
export interface LinkType {
  name: string;
  /**
   * An `ideal` link joins each pair of its processors directly, and carries any number of transfers
   * at once. A `bus` carries one at a time, which holds it for its latency too. On a
   * `network`, a transfer holds every channel of its route for that whole time, as a wormhole does.
   */
  kind: (typeof LINK_KINDS)[number];
  /** Volume per unit of time; 1 if absent. */
  bandwidth?: number;
  /** Volume takes no time, as through a shared register. It excludes a bandwidth. */
  instant?: boolean;
  /** 0 if absent. */
  latency?: number;
  /** How long it takes to tell all its processors the outcome of a fork; the latency if absent. */
  broadcastTime?: number;
  /** Its area if absent. */
  price?: number;
  /** Added for each processor that it joins. */
  portPrice?: number;
  area?: number;
  /** The most processors that one link may join. */
  ports?: number;
  /** The most that an architecture may have. */
  limit?: number;
  /** While it carries data. */
  power?: number;
  description?: string;
  attributes?: Attributes;
  location?: Location;
}

export interface Processor {
  name: string;
  type: string;
  /** Where it sits, if a network joins it. */
  tile?: Position;
  location?: Location;
}

/** Data crosses one link; no processor forwards it. */
export interface Link {
  name: string;
  type: string;
  /** The processors that it joins; all of them if absent. */
  connects?: string[];
  /** The tiles and channels of a link of the kind `network`. */
  network?: Network;
  location?: Location;
}

/** The link between processors of which nothing else is said: a unit of volume takes one of time. */
export function idealNetwork(): Pick<Platform, 'linkTypes' | 'links'> {
  return {
    linkTypes: [{ name: 'ideal', kind: 'ideal' }],
    links: [{ name: 'network', type: 'ideal' }],
  };
}

/** Fully connected processors `P0`, `P1` and so on, all of the type `processor`. */
export function identicalProcessors(count: number): Platform {
  return {
    processorTypes: [{ name: 'processor' }],
    processors: Array.from({ length: count }, (_, at) => ({ name: `P${at}`, type: 'processor' })),
    ...idealNetwork(),
  };
}

/** The platform, with those of a library's types and attributes whose names it does not have. */
export function addTypes(platform: Platform, library: Platform): Platform {
  const unite = <Type extends { name: string }>(own: Type[], more: Type[]) => [
    ...own,
    ...more.filter(({ name }) => own.every((type) => type.name !== name)),
  ];
  return {
    ...platform,
    ...(library.attributes && { attributes: { ...library.attributes, ...platform.attributes } }),
    processorTypes: unite(platform.processorTypes, library.processorTypes),
    linkTypes: unite(platform.linkTypes, library.linkTypes),
  };
}

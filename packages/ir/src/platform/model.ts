/** The `platform` view: a library of types, and the resources that are built from them. */
import type { Units } from '../application/model';
import type { Location } from '../diagnostics';

export interface Platform extends ResourceLibrary, ResourceGraph {
  units?: Units;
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

export interface ProcessorType {
  name: string;
  /** Divides a task's `time`; 1 if absent. */
  speed?: number;
  location?: Location;
}

export const LINK_KINDS = ['ideal', 'bus'] as const;

/** A transfer takes `latency + volume / bandwidth`. Processors go on computing meanwhile. */
export interface LinkType {
  name: string;
  /**
   * An `ideal` link joins each pair of its processors directly, and carries any number of transfers
   * at once. A `bus` carries one at a time, which holds it for its latency too.
   */
  kind: (typeof LINK_KINDS)[number];
  /** Volume per unit of time; 1 if absent. */
  bandwidth?: number;
  /** 0 if absent. */
  latency?: number;
  location?: Location;
}

/** Runs one task at a time. */
export interface Processor {
  name: string;
  type: string;
  location?: Location;
}

/** Data crosses one link; no processor forwards it. */
export interface Link {
  name: string;
  type: string;
  /** The processors that it joins; all of them if absent. */
  connects?: string[];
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

/** The `platform` view: a library of types, and the resources that are built from them. */
import type { Amounts, Attributes, LevelCost, Units } from '../application/model';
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
  interfaceTypes?: InterfaceType[];
  wiring?: WireProcess;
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
  /** The most that the tasks on one processor, or in one of its modes, may need in all. */
  capacity?: Amounts;
  /** The share of a capacity that may be used: all, but 0.7 of a configurable device's `logic` and 0.8 of its `pins`. */
  usable?: Amounts;
  /** Makes hardware a configurable device, such as an FPGA. */
  configuration?: Configuration;
  /** Failures in 10^9 hours. */
  failureRate?: number;
  /** The mean, in hours; 2 if absent. */
  repairTime?: number;
  /** Makes it a functional unit: what one operation of each kind takes. It runs no other task. */
  operations?: Record<string, LevelCost>;
  /** It can be shut down, and then draws no idle power. */
  sleep?: Sleep;
  /** Of its core on a chip, in millimetres. */
  width?: number;
  height?: number;
  description?: string;
  attributes?: Attributes;
  location?: Location;
}

export interface Configuration {
  /** The size of one image. */
  bits: number;
  /** A reboot loads only the `logic` that is not in every mode, while the rest goes on working. */
  partial?: boolean;
  /** The interface types that can load it; all if absent. */
  interfaces?: string[];
}

/** A way to load configurable devices. It moves `width * clock` bits in a unit of time. */
export interface InterfaceType {
  name: string;
  /** 1 if absent. */
  width?: number;
  clock: number;
  /** A programmable processor drives it, so the design needs one. Otherwise it reads a PROM itself. */
  slave?: boolean;
  /** The most devices that share one; 1 if absent. */
  devices?: number;
  /** Of one chain. */
  price?: number;
  /** For each bit of the stored images. */
  bitPrice?: number;
  location?: Location;
}

/** All are 0 if absent. */
export interface Sleep {
  stopTime?: number;
  restartTime?: number;
  stopEnergy?: number;
  restartEnergy?: number;
}

/** The wires of a process. A resistance times a capacitance is in the unit of time. */
export interface WireProcess {
  /** The volume that a bus moves in one cycle. */
  width: number;
  /** The shortest cycle that the process permits. */
  cycle: number;
  /** These three are for one millimetre. */
  resistance: number;
  capacitance: number;
  inductance?: number;
  /** The driver's resistance. */
  driver?: number;
  /** The capacitance of each core on a bus. */
  load?: number;
  /** Of every bus. */
  syncTime?: number;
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
  /** Added to the latency, for a link of 2, 3 and more ports. The last also holds for larger ones. */
  accessTimes?: number[];
  /** Data goes in whole packets of this volume. */
  packetSize?: number;
  /** A bus rests this long between transfers of different pairs of processors. */
  syncTime?: number;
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
  /** Of a configurable device: the images that it takes turns with. Without any, one holds all its tasks. */
  modes?: Mode[];
  /** The interface type that loads a configurable device. */
  interface?: string;
  /** Devices that name one chain share an interface, and load one after another. */
  chain?: string;
  /** Processors of one type that name one service module share their spares. */
  module?: string;
  /** How many stand by for it and the rest of its module. */
  spares?: number;
  /** Where its core lies on the chip. */
  place?: Rectangle;
  location?: Location;
}

export interface Mode {
  name: string;
  /** Each as `graph/task`. */
  tasks: string[];
}

/** In millimetres, from the lower left. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Data crosses one link; no processor forwards it. */
export interface Link {
  name: string;
  type: string;
  /** The processors that it joins; all of them if absent. */
  connects?: string[];
  /** The tiles and channels of a link of the kind `network`. */
  network?: Network;
  /** Its route between the cores: straight wires, each a rectangle without width or without height. */
  wires?: Rectangle[];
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
    ...(library.interfaceTypes && {
      interfaceTypes: unite(platform.interfaceTypes ?? [], library.interfaceTypes),
    }),
    ...(library.wiring && { wiring: platform.wiring ?? library.wiring }),
  };
}

/**
 * The `reuse` view: processors, the main memory, and the buffers that could stand between them. A
 * design builds some of the buffers; its `traffic` then has a core for each, under the same name.
 * Counts are words in one frame.
 */
import type { Location } from '../diagnostics';

/** The name of the main memory's core. */
export const MAIN_MEMORY = 'main';

export interface ReuseGraph {
  memory: MainMemory;
  processors: string[];
  buffers: ReuseBuffer[];
  accesses: ReuseAccess[];
  /** The seconds that a frame may take; 1 if absent. */
  frameTime?: number;
  library?: Partial<ReuseLibrary>;
}

export interface MainMemory {
  bytes: number;
  /** Off the chip, it is reached through the middle router of the first row. */
  place?: 'on-chip' | 'off-chip';
}

/** Requests to the level above. If that is not built, they go to the nearest that is. */
export interface Requests {
  /** A buffer; the main memory if absent. */
  source?: string;
  reads?: number;
  writes?: number;
  location?: Location;
}

export interface ReuseBuffer extends Requests {
  name: string;
  bytes: number;
  /** Like buffers of different processors share a group, which is built whole or not at all. */
  group?: string;
}

export interface ReuseAccess extends Requests {
  processor: string;
}

/** In pJ and mm². */
export interface ReuseLibrary {
  /** Sizes between these are interpolated on logarithmic scales. */
  memories: MemorySize[];
  offChipEnergy: number;
  processorArea: number;
  routerArea: number;
  interfaceArea: number;
  /** In a router or a network interface: for a flit, and for a port in a cycle. */
  flitEnergy: number;
  portEnergy: number;
  /** For a word on a link: fixed, and for each millimetre. */
  linkEnergy: number;
  wireEnergy: number;
  wordsPerFlit: number;
  flitsPerCycle: number;
}

export interface MemorySize {
  bytes: number;
  /** For an access. */
  energy: number;
  area: number;
}

/** The network is Issenin and Dutt's, at 130 nm. They give no memories or processors, so those are our assumptions. */
export const DEFAULT_REUSE_LIBRARY: ReuseLibrary = {
  memories: [
    { bytes: 64, energy: 4, area: 0.004 },
    { bytes: 1024, energy: 10, area: 0.02 },
    { bytes: 8192, energy: 25, area: 0.13 },
    { bytes: 65536, energy: 80, area: 0.9 },
    { bytes: 1048576, energy: 400, area: 12 },
  ],
  offChipEnergy: 4000,
  processorArea: 1,
  routerArea: 0.17,
  interfaceArea: 0.13,
  flitEnergy: 36.25,
  portEnergy: 32,
  linkEnergy: 8.64,
  wireEnergy: 18.56,
  wordsPerFlit: 1,
  flitsPerCycle: 1,
};

/** What the library says of a memory of some size. Below its smallest, that one is used. */
export function memoryOfSize({ memories }: ReuseLibrary, bytes: number): MemorySize {
  if (bytes <= memories[0].bytes || memories.length === 1) return memories[0];
  const above = memories.findIndex((memory) => memory.bytes >= bytes);
  const [small, large] = above < 0 ? memories.slice(-2) : memories.slice(above - 1);
  const share = Math.log(bytes / small.bytes) / Math.log(large.bytes / small.bytes);
  return {
    bytes,
    energy: small.energy * (large.energy / small.energy) ** share,
    area: small.area * (large.area / small.area) ** share,
  };
}

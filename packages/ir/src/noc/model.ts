/**
 * The views of a network-on-chip: `traffic` says which cores talk and how much, `network` what
 * joins the tiles, and `placements` where the cores go. Unlike a task graph, traffic is steady, has
 * no order and may be cyclic.
 */
import type { Location } from '../diagnostics';

/** `[x, y]` or `[x, y, z]`, counted from 0. A missing coordinate is 0. */
export type Position = number[];

export interface Traffic {
  /** They share the network and nothing else. */
  applications: CoreGraph[];
}

export interface CoreGraph {
  name: string;
  /** It holds its tiles from `arrival`, 0 if absent, up to `departure`, for ever if absent. */
  arrival?: number;
  departure?: number;
  cores: Core[];
  flows: Flow[];
  /** For simulation. Traces run side by side, and each transfer starts when the one before it is delivered. */
  traces?: Trace[];
  location?: Location;
}

export interface Core {
  /** Unique within its application. */
  name: string;
  /** The tile that it is pinned to. */
  tile?: Position;
  /** The lowest voltage at which it is fast enough. */
  voltage?: number;
  /** Its share of a tile's `capacity` for computation. */
  demand?: number;
  behaviour?: CoreBehaviour;
  location?: Location;
}

/** How a core receives in simulation. It buffers each flit of a transfer but the last, which it processes. */
export interface CoreBehaviour {
  idlePower?: number;
  bufferTime?: number;
  bufferPower?: number;
  processTime?: number;
  processPower?: number;
}

export interface Trace {
  transfers: Transfer[];
}

export interface Transfer {
  from: string;
  to: string;
  bytes: number;
  location?: Location;
}

/** Flows may be parallel or opposed, and each counts. */
export interface Flow {
  from: string;
  to: string;
  /** What it costs for each link that it crosses. */
  volume: number;
  /** What it takes of each link's capacity; its volume if absent. */
  bandwidth?: number;
  location?: Location;
}

export const TOPOLOGIES = ['mesh', 'torus', 'custom'] as const;

/** What a tile offers its cores. */
export interface TileSettings {
  /** How many cores its router takes; 1 if absent. */
  cores?: number;
  /** If absent, it suits every core. */
  voltage?: number;
  /** For the sum of its cores' demands; unlimited if absent. */
  capacity?: number;
}

/** The settings hold for every tile, unless an island, and then a tile, says otherwise. */
export interface Network extends TileSettings {
  topology: (typeof TOPOLOGIES)[number];
  /** The tiles along x, y and z. A custom topology has none: it lists its `tiles` and `links`. */
  size?: number[];
  /** For each direction of each link; unlimited if absent. */
  linkCapacity?: number;
  /** Tiles that take no core. Their routers still carry traffic. */
  forbidden?: Position[];
  islands?: Island[];
  tiles?: Tile[];
  /** In a mesh or a torus, only those that differ from the rest. */
  links?: NetworkLink[];
  energy?: NetworkEnergy;
  wiring?: Wiring;
  location?: Location;
}

/** The box of tiles between two corners, both included. */
export interface Island extends TileSettings {
  from: Position;
  to: Position;
  location?: Location;
}

export interface Tile extends TileSettings {
  tile: Position;
  location?: Location;
}

/** It carries traffic both ways, on a channel for each. */
export interface NetworkLink {
  from: Position;
  to: Position;
  capacity?: number;
  location?: Location;
}

/** Picojoules for one bit. The service `bit-energy` has the defaults. */
export interface NetworkEnergy {
  router?: number;
  link?: number;
  /** A link between layers; as any other if absent. */
  verticalLink?: number;
  /** Entering or leaving a network whose `voltage` is not the tile's. */
  crossing?: number;
  voltage?: number;
}

/**
 * Links whose widths are still to be chosen. Each gets the narrowest that carries its two directions
 * together. A node's load is its weighted demand plus the weighted traffic on its links.
 */
export interface Wiring {
  /** In bits. With 0 among them, an idle link is left out. */
  widths: number[];
  /** What one bit of width carries. */
  clock: number;
  areaPerBit: number;
  /** For all links together; unlimited if absent. */
  area?: number;
  demandWeight: number;
  trafficWeight: number;
}

/** One or more, such as a Pareto set. A run reports the figures of the first. */
export type Placements = Placement[];

/** It holds decisions alone; what they cost is for `judgePlacements` to say. */
export interface Placement {
  /** Every core once, apart from those of rejected applications. */
  cores: PlacedCore[];
  /** A flow that is not listed takes the topology's own route. */
  routes?: Route[];
  /** The applications that found no room when they arrived. */
  rejected?: string[];
  /** What the optimiser has proved of every placement, beyond what the judge finds itself. */
  lowerBounds?: { commCost?: number };
  /** What a simulation of this placement found. */
  simulated?: SimulatedCost;
  loadCurve?: LoadPoint[];
}

export interface SimulatedCost {
  completionTime: number;
  energy: number;
}

/** Loads are in flits for each core and unit of time. */
export interface LoadPoint {
  offered: number;
  accepted: number;
  /** The mean for a packet, from when it is ready to leave until its last flit arrives. */
  latency: number;
}

export interface PlacedCore {
  /** May be left out if the traffic has one application. */
  application?: string;
  core: string;
  tile: Position;
}

export interface Route {
  application?: string;
  /** Counted from 0 in its application. */
  flow: number;
  /** Every tile on the way, both ends included. */
  through: Position[];
}

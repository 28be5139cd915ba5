/**
 * The `partition` view: what each piece of a program would cost in software and in hardware, and
 * which side it is given. It knows no language, so one partitioner serves them all.
 */
import type { Location } from '../diagnostics';

export const SIDES = ['software', 'hardware'] as const;
export const PARTITION_OBJECTIVES = ['time', 'traffic', 'area', 'period', 'energy'] as const;
export const PARTITION_LIMITS = ['area', 'load', 'period'] as const;

export type Side = (typeof SIDES)[number];

/** Times are in cycles of the hardware's clock, and areas in look-up tables. */
export interface Partitioning {
  /** The figure of `PartitionFigures` to make least. Among equals, the smaller area wins. */
  objective: (typeof PARTITION_OBJECTIVES)[number];
  /** The most that these figures may be. */
  limits?: Partial<Record<(typeof PARTITION_LIMITS)[number], number>>;
  /** What the interface takes, if anything is in hardware. */
  interfaceArea?: number;
  /** Makes the nodes the stages of a pipeline, which run side by side. */
  pipeline?: PartitionPipeline;
  nodes: PartitionNode[];
  edges: PartitionEdge[];
  decision?: PartitionDecision;
}

export interface PartitionPipeline {
  /** Each is a processor or an accelerator, and at least one is a processor. */
  tiles: number;
  /** Nodes that must all have run before the first of them can run again. */
  rings?: string[][];
}

export interface PartitionNode {
  name: string;
  /** Only a `task`, the default, counts as work. A `memory` is data that lives on one side. */
  kind?: 'task' | 'memory';
  /** Its time and energy in software. */
  time: number;
  energy?: number;
  /** The part of that time in which the processor waits for its bus, whatever its voltage. */
  waiting?: number;
  /** The ways to build it in hardware. Without one, it stays in software. */
  points: DesignPoint[];
  /** The side that it must take, and why, as the end of a sentence: "it prints". */
  side?: Side;
  because?: string;
  /** For a loop or a subprogram that was taken out of processes. */
  region?: NodeRegion;
  measures?: NodeMeasures;
  /** What `weigh-nodes` makes of the measures. The higher, the more it suits hardware. */
  weight?: number;
  location?: Location;
}

export interface NodeRegion {
  kind: 'loop' | 'procedure' | 'function';
  /** As the source has it. */
  name: string;
  /** The nodes that it came from. Only a subprogram can have several. */
  parents: string[];
}

export interface DesignPoint {
  time: number;
  area: number;
  energy?: number;
  /** The part of its time in which its results leave, whatever its voltage. */
  waiting?: number;
  /** What synthesis was allowed to add for each step of unrolling. */
  spare?: number;
}

/** After Eles, Peng and Doboli. A ratio is 0 where there are no operations. */
export interface NodeMeasures {
  /** Its share of all the operations that ran. */
  load: number;
  /** Its operations over their kinds. */
  uniformity: number;
  /** Its operations over the longest chain of them. */
  parallelism: number;
  /** The mean weight of its operations that suit software. */
  softwareLeaning: number;
}

/** It costs something only if its ends take different sides. */
export interface PartitionEdge {
  from: string;
  to: string;
  bits: number;
  /** What the processor spends on the crossing. */
  time: number;
  /** If `from` is in hardware, `to` must be too: hardware reaches no function or memory of software. */
  isBinding?: boolean;
}

/** The design point, counted from 0, of each node in hardware. */
export type HardwareChoice = Record<string, number>;

export interface PartitionDecision {
  /** The pass that made it. */
  method: string;
  hardware: HardwareChoice;
  /** What it has proved that the objective cannot go below. */
  bound?: number;
}

export interface PartitionFigures {
  /** Of all nodes and crossings, one after another. */
  time: number;
  /** The processors' part of that. */
  load: number;
  /** The bits that cross. */
  traffic: number;
  area: number;
  energy: number;
  /** The least that a pipeline could reach if its work spread evenly; otherwise the time. */
  period: number;
  /** How many tiles that takes as accelerators. */
  accelerators: number;
}

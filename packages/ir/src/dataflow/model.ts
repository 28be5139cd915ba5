/** Operation scheduling on a bare data-flow graph: one with no widths, constants or control. */
import type { Location } from '../diagnostics';

export interface Dataflow {
  operations: DataflowOperation[];
  dependences: DataflowDependence[];
}

export interface DataflowOperation {
  name: string;
  /** Such as `mul`. Case does not matter. */
  operator: string;
  location?: Location;
}

/** `to` starts no sooner than `from` ends. */
export interface DataflowDependence {
  from: string;
  to: string;
  location?: Location;
}

export interface UnitKind {
  name: string;
  /** Without the list, it runs every operator that no other kind lists. */
  operators?: string[];
  /** 1 if absent. */
  cycles?: number;
  /** Whether it takes a new operation in every cycle. */
  pipelined?: boolean;
  /** Of one unit; 1 if absent. */
  cost?: number;
  /** The most units of this kind. */
  limit?: number;
  location?: Location;
}

export interface UnitLibrary {
  kinds: UnitKind[];
  /** With this limit the goal is the least cost of units, and without it the least latency. */
  latency?: number;
}

export interface OperationSlot {
  operation: string;
  /** Counted from 0, as is the unit within its kind. */
  start: number;
  unit: number;
}

export interface OperationTimetable {
  slots: OperationSlot[];
  /** What the scheduler proved of the goal. */
  lowerBound?: number;
}

export function unitKindOf({ kinds }: UnitLibrary, operator: string): UnitKind | undefined {
  const isIt = (listed: string): boolean => listed.toLowerCase() === operator.toLowerCase();
  return kinds.find((kind) => kind.operators?.some(isIt)) ?? kinds.find((kind) => !kind.operators);
}

/** The cycles for which an operation keeps a unit to itself. */
export function occupancyOf({ pipelined, cycles = 1 }: UnitKind): number {
  return pipelined ? 1 : cycles;
}

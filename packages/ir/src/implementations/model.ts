/**
 * The `implementations` view: ways to run the `application` on the `platform`. It holds decisions
 * alone; what they cost is for `judgeSchedules` to say. Times are in the application's unit.
 */
import type { Position } from '../noc/model';
import type { ResourceGraph } from '../platform/model';

/** One or more. A run reports the figures of the first. */
export type Implementations = Implementation[];

export interface Implementation {
  /**
   * Its own processors and links, of the platform's types and in place of the platform's own. The
   * first implementation has none, so that the platform is always the one that a run reports.
   */
  architecture?: ResourceGraph;
  /**
   * Makes it a modulo schedule: all of it happens again after this time. No graph may have more
   * than one instance, and a period that the application states is the most that this may be.
   */
  period?: number;
  /**
   * Every instance of every task, in any order. A task has one entry or, in a schedule table, one
   * for each of several columns, all on one processor.
   */
  tasks: ScheduledTask[];
  /**
   * Data that is not listed here leaves as its task ends, on the fastest ideal link. So only
   * transfers on a bus or a network must be listed.
   */
  transfers?: ScheduledTransfer[];
  /** The columns of a schedule table. */
  columns?: TableColumn[];
  broadcasts?: ScheduledBroadcast[];
  /** Every change of a device's mode. A schedule that does not repeat begins in the first mode. */
  reboots?: Reboot[];
  /** From when a processor begins to stop until it has restarted, on every path. */
  shutdowns?: Shutdown[];
  /** What the optimiser has proved of every implementation, beyond what the judge finds itself. */
  lowerBounds?: LowerBounds;
}

/** The paths on which all these outcomes come about. */
export interface TableColumn {
  when: ForkOutcome[];
}

export interface ForkOutcome extends GraphInstance {
  fork: string;
  outcome: string;
}

export interface GraphInstance {
  /** May be left out if the application has one graph. */
  graph?: string;
  /** Of a periodic graph, counted from 0; 0 if absent. */
  instance?: number;
}

export interface LowerBounds {
  makespan?: number;
}

/** It holds its resources from `start` up to `end`. One that takes no time holds nothing. */
export interface ScheduledActivity extends GraphInstance {
  /**
   * The column in which this time stands, counted from 0. Its outcomes must be known, by the start,
   * to the processor that runs or sends. Without one, the time holds on every path that has the
   * activity, and its inputs tell whether it is due.
   */
  column?: number;
  start: number;
  end: number;
}

export interface Interval {
  start: number;
  end: number;
}

export interface Shutdown extends Interval {
  processor: string;
}

export interface Reboot extends Interval {
  processor: string;
  /** The one that it loads. */
  mode: string;
}

export interface ScheduledTask extends ScheduledActivity {
  task: string;
  processor: string;
  /** A voltage level of the processor's type; the first if absent. */
  level?: string;
  /** When it is preempted, in the order of time. It holds nothing meanwhile. */
  pauses?: Interval[];
}

/** The data of the edge between two tasks that run on different processors. */
export interface ScheduledTransfer extends ScheduledActivity {
  from: string;
  to: string;
  /** The edge's. The instance and the times are then those of the sender's iteration. */
  distance?: number;
  /** Which of several parallel edges of that distance, counted from 0 in the graph's order; 0 if absent. */
  ordinal?: number;
  /** The links that it holds. That is exactly one, since no resource forwards data. */
  route: string[];
  /** On a network: every tile on the way, both ends included. */
  through?: Position[];
}

/** Tells every processor on a link the outcome of a fork. */
export interface ScheduledBroadcast extends ScheduledActivity {
  fork: string;
  link: string;
}

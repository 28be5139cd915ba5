/**
 * The `implementations` view: ways to run the `application` on the `platform`. It holds decisions
 * alone; what they cost is for `judgeSchedules` to say. Times are in the application's unit.
 */

/** One or more. A run reports the figures of the first. */
export type Implementations = Implementation[];

export interface Implementation {
  /** Every task once, in any order. */
  tasks: ScheduledTask[];
  /**
   * Data that is not listed here leaves as its task ends, on the fastest ideal link. So only
   * transfers on a bus must be listed.
   */
  transfers?: ScheduledTransfer[];
  /** What the optimiser has proved of every implementation, beyond what the judge finds itself. */
  lowerBounds?: LowerBounds;
}

export interface LowerBounds {
  makespan?: number;
}

/** It holds its resources from `start` up to `end`. One that takes no time holds nothing. */
export interface ScheduledActivity {
  /** May be left out if the application has one graph. */
  graph?: string;
  start: number;
  end: number;
}

export interface ScheduledTask extends ScheduledActivity {
  task: string;
  processor: string;
}

/** The data of the edge between two tasks that run on different processors. */
export interface ScheduledTransfer extends ScheduledActivity {
  from: string;
  to: string;
  /** Which of several parallel edges, counted from 0 in the graph's order; 0 if absent. */
  ordinal?: number;
  /** The links that it holds. That is exactly one, since no resource forwards data. */
  route: string[];
}

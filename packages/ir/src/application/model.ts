/**
 * The `application` view: task graphs. It says what must run and by when, and leaves to the
 * `platform` view what there is to run it on.
 */
import type { Location } from '../diagnostics';

export const TIME_UNITS = ['s', 'ms', 'us', 'ns', 'cycles'] as const;
export const VOLUME_UNITS = ['bits', 'bytes', 'words'] as const;
export const POWER_UNITS = ['W', 'mW', 'uW'] as const;
export const ENERGY_UNITS = ['J', 'mJ', 'uJ', 'nJ', 'pJ'] as const;

/** Figures from an input that the model has no field for. They bear on no schedule. */
export type Attributes = Record<string, number>;

/**
 * What the numbers mean. Nothing is converted: an application and a platform that both state a
 * unit must state the same one. A unit that neither states is abstract.
 */
export interface Units {
  time?: (typeof TIME_UNITS)[number];
  volume?: (typeof VOLUME_UNITS)[number];
  power?: (typeof POWER_UNITS)[number];
  energy?: (typeof ENERGY_UNITS)[number];
}

export interface Application {
  units?: Units;
  /**
   * The time after which everything repeats; the least common multiple of the periods if absent.
   * Stating it allows for rounded periods, such as 0.000333333 in 0.001.
   */
  hyperperiod?: number;
  limits?: Limits;
  /** They share the platform and nothing else. */
  graphs: TaskGraph[];
}

/** The most that a design may take. One that takes more is valid, but breaches the limit. */
export interface Limits {
  cost?: number;
  area?: number;
  /** How many periods may pass from the start of an iteration to the end of its last task. */
  stages?: number;
  /** How long the slowest chain of configurable devices may take to load at power-up. */
  bootTime?: number;
  /** The mean over the period or, without one, until the last deadline. */
  power?: number;
  peakPower?: number;
}

/** An interval in which work must be done. Both ends count from the start of the period. */
export interface TimeWindow {
  /** Nothing starts before this. */
  release?: number;
  /** Everything should end by this. A schedule that does not is valid, but has a miss. */
  deadline?: number;
}

/** Acyclic, but for edges with a distance. Its window applies to all its tasks, beside their own. */
export interface TaskGraph extends TimeWindow {
  name: string;
  /**
   * An instance of the graph begins at each multiple of this. If neither the graph nor any task has
   * a deadline, the period is one. A graph without a period runs once in a schedule.
   */
  period?: number;
  /** Instances overlap as the stages of a pipeline, so the period is never a deadline. */
  pipelined?: boolean;
  /** The fewest blocks in a unit of time that will do, if that is less than one in each period. */
  throughput?: number;
  /** Graphs that never run while this one does, and so may take turns with it on a device. A hint. */
  compatible?: string[];
  /** The most minutes a year for which its processors may be out of service. */
  downtime?: number;
  tasks: Task[];
  edges: TaskEdge[];
  location?: Location;
}

/** Work that runs on one processor. It needs `time`, `costs` or both. */
export interface Task extends TimeWindow {
  /** Unique within its graph. */
  name: string;
  /** At speed 1, on any type that `costs` does not list. Without it, no such type can run it. */
  time?: number;
  /** By the name of a processor type. */
  costs?: Record<string, TaskCost>;
  /** A given mapping: the processor that it must run on. */
  processor?: string;
  /** Ending after this is reported, but fails nothing. */
  softDeadline?: number;
  /** Of a fork: all that it can decide. Only needed if some outcome is on no edge. */
  outcomes?: string[];
  /** A join runs if any edge into it is taken; any other task, only if all are. */
  join?: boolean;
  /** Its iterations may overlap on several processors, as the firings of a stateless actor do. */
  reentrant?: boolean;
  /** Of a fork: how likely each outcome is. Only ratios count. */
  probabilities?: Record<string, number>;
  /** How much it takes of each resource for which its processor's type has a `capacity`. */
  needs?: Amounts;
  /** Tasks with which it may not share a processor: of its own graph, or as `graph/task`. */
  excludes?: string[];
  /** The processor types to choose from, if any of them can run it. A hint. */
  prefers?: string[];
  /** What could test its output, in a fault-tolerant design. */
  assertions?: Assertion[];
  /** An error at its inputs shows at its outputs, so its check also serves its predecessors. */
  transparent?: boolean;
  /** The most time from its end to the end of each task that checks it. */
  detectionTime?: number;
  /** The tasks of its graph whose errors it detects. */
  checks?: string[];
  /** Makes it a cluster, which may also run as these operations, each on a functional unit. */
  operations?: ClusterOperation[];
  /** Tasks of one type do the same work. It bears on no schedule. */
  type?: string;
  attributes?: Attributes;
  location?: Location;
}

/** By the name of a resource, such as `memory`, `logic` or `pins`. */
export type Amounts = Record<string, number>;

export interface Assertion extends Pick<Task, 'name' | 'time' | 'costs' | 'needs'> {
  /** The share of the errors that it detects. */
  coverage: number;
  /** The data that it takes from the task. */
  volume?: number;
}

export interface ClusterOperation {
  /** Unique within its cluster. */
  name: string;
  /** Such as `add`: a key of some processor type's `operations`. */
  kind: string;
  /** How often it runs, back to back on one unit; once if absent. */
  repeat?: number;
  /** The operations that it waits for, which stand before it in the list. */
  after?: string[];
}

/** What a task takes on one type of processor. The type's `speed` does not scale it. */
export interface TaskCost {
  time: number;
  /** The mean while it runs. */
  power?: number;
  /** Of one run. */
  energy?: number;
  /** By the name of a voltage level: measured figures, in place of the scaled ones. */
  levels?: Record<string, LevelCost>;
  /** What each interruption adds to its time. It overrides the type's. */
  preemptionTime?: number;
  /** In the unit of volume. */
  codeSize?: number;
  /** In place of the task's own. */
  needs?: Amounts;
  attributes?: Attributes;
}

/** Its time is no shorter than the cost's own. */
export type LevelCost = Pick<TaskCost, 'time' | 'power' | 'energy'>;

/** `to` starts only when `from` has ended and its data has arrived. Edges may be parallel. */
export interface TaskEdge {
  from: string;
  to: string;
  /** The data that crosses a link if the tasks run apart. With none, the edge only orders them. */
  volume?: number;
  /** The data is for the instance of `to` this many iterations later. Such an edge may close a cycle. */
  distance?: number;
  /**
   * Where an iteration handles one block of a frame: `to` on a block needs `from` on the blocks at
   * these offsets. They refine a `distance` of 1, which is safe for a pass that knows no blocks.
   */
  offsets?: number[][];
  /** Of one transfer, by the name of a link type, in place of what the type says. */
  energy?: Record<string, number>;
  /** Makes `from` a fork, which decides on one outcome as it ends. The edge is taken on this one. */
  when?: string;
  /** A given mapping: the link that the data must take if the tasks run apart. */
  link?: string;
  /** Need not be unique. Neither it nor the type bears on a schedule. */
  name?: string;
  type?: string;
  attributes?: Attributes;
  location?: Location;
}

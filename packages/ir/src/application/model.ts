/**
 * The `application` view: task graphs. It says what must run and by when, and leaves to the
 * `platform` view what there is to run it on. Every graph starts at time 0 and runs once.
 */
import type { Location } from '../diagnostics';

export const TIME_UNITS = ['s', 'ms', 'us', 'ns', 'cycles'] as const;
export const VOLUME_UNITS = ['bits', 'bytes', 'words'] as const;

/**
 * What the numbers mean. Nothing is converted: an application and a platform that both state a
 * unit must state the same one. A unit that neither states is abstract.
 */
export interface Units {
  time?: (typeof TIME_UNITS)[number];
  volume?: (typeof VOLUME_UNITS)[number];
}

export interface Application {
  units?: Units;
  /** They share the platform and nothing else. */
  graphs: TaskGraph[];
}

/** An interval in which work must be done. Both ends count from time 0. */
export interface TimeWindow {
  /** Nothing starts before this. */
  release?: number;
  /** Everything should end by this. A schedule that does not is valid, but has a miss. */
  deadline?: number;
}

/** An acyclic graph. Its window applies to all its tasks, beside their own. */
export interface TaskGraph extends TimeWindow {
  name: string;
  tasks: Task[];
  edges: TaskEdge[];
  location?: Location;
}

/** Work that runs on one processor without interruption. It needs `time`, `costs` or both. */
export interface Task extends TimeWindow {
  /** Unique within its graph. */
  name: string;
  /** At speed 1, on any type that `costs` does not list. Without it, no such type can run it. */
  time?: number;
  /** By the name of a processor type. */
  costs?: Record<string, TaskCost>;
  /** A given mapping: the processor that it must run on. */
  processor?: string;
  location?: Location;
}

/** What a task takes on one type of processor. The type's `speed` does not scale it. */
export interface TaskCost {
  time: number;
}

/** `to` starts only when `from` has ended and its data has arrived. Edges may be parallel. */
export interface TaskEdge {
  from: string;
  to: string;
  /** The data that crosses a link if the tasks run apart. With none, the edge only orders them. */
  volume?: number;
  location?: Location;
}

/**
 * The `stream` view: a program whose main loop has been cut into tasks that share no memory. Each
 * task fires once for each iteration: it takes a message from every channel into it, runs its
 * program, and sends one on every channel out of it. Any order that the channels allow gives the
 * original's output.
 */
import type { Location } from '../diagnostics';
import type { Program } from '../functions/model';

export interface Stream {
  /** What comes before and after the loop. It calls `loop`, which stands for all the tasks' firings. */
  host: { program: Program; loop: string };
  /** In the order of an iteration. */
  tasks: StreamTask[];
  channels: Channel[];
  /** What keeps tasks from running side by side. */
  obstacles: Obstacle[];
  /** How many the program made when it was profiled. */
  iterations: number;
  /** Of the main loop. */
  location?: Location;
  /** Estimated, in cycles of the hardware's clock: the original on one processor. */
  baseline?: { total: number; period: number };
  /** Chips that could be built, of which none is better than another in every figure. */
  tradeOffs?: TradeOff[];
  chip?: Chip;
}

export interface TradeOff {
  /** The limit on the area that gives it. */
  limit: number;
  area: number;
  period: number;
  energy: number;
  tiles: number;
}

export interface StreamTask {
  /** A C identifier. */
  name: string;
  /**
   * Its top function is one firing, and returns 0 if it is the last. All tasks return that in the
   * same firing. Memories have the names that they have in the host, but each task has its own copies.
   */
  program: Program;
  /** The memories in which nothing lasts from one firing to the next. */
  scratch: string[];
  /** The branches, outermost first, that must go its way for it to have work. It fires in any case. */
  conditions?: TaskCondition[];
  /** For a task that ends in a branch: the share of its runs that take each way. */
  ways?: number[];
  /** Its lines of the source, by file. */
  lines: Record<string, number[]>;
  location?: Location;
}

export interface TaskCondition {
  fork: string;
  way: number;
}

/**
 * Without `from`, the host sends one message before the first firing. Without `to`, it takes one
 * after the last. Every task has one channel of each of those kinds.
 */
export interface Channel {
  from?: string;
  to?: string;
  /** 1 if the message is for the next firing. The first firing then takes none. */
  distance?: number;
  /** With none, the message only orders the tasks. */
  parts: ChannelPart[];
}

export interface ChannelPart {
  memory: string;
  /** Each is a first word and a count. */
  runs: number[][];
}

/** A variable that one iteration leaves for the same or an earlier task of the next. */
export interface Obstacle {
  /** Absent for the order of the output. */
  variable?: string;
  /** These must take turns or, if it is one, its iterations must. */
  tasks: string[];
  written?: Location;
  read?: Location;
}

export const NETWORK_KINDS = ['mesh', 'bus'] as const;

/** What was built. Times are in cycles of the hardware's clock. */
export interface Chip {
  network: (typeof NETWORK_KINDS)[number];
  tiles: ChipTile[];
  /** Predicted: the time between iterations when every tile runs as soon as it can. */
  period: number;
  /** The same, from the co-simulation. */
  simulatedPeriod?: number;
}

export interface ChipTile {
  /** That of a processor of the `platform`. */
  name: string;
  kind: 'processor' | 'accelerator';
  position: number[];
  /** The C function or the Verilog module of each of its tasks. */
  units: Record<string, string>;
}

/** A chip's programs mark the end of each firing with the task's number, and the host the two ends of the loop with this. */
export const LOOP_MARK = 0xffff;

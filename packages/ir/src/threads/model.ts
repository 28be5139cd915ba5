/**
 * The `threads` view: how processes become software, after Gupta, Coelho and De Micheli. It holds what
 * passes decide and find. The threads' code follows from `processes` and the settings.
 */
import type { Location } from '../diagnostics';
import type { TimingConstraint } from '../processes/model';

export const COUPLINGS = ['queues', 'lockstep'] as const;
export const CODE_STYLES = ['coroutines', 'subroutines', 'cases'] as const;
export const RUN_TIME_SCHEDULERS = ['fifo', 'round-robin', 'priority', 'static'] as const;
export const CONTROL_FIFOS = ['hardware', 'software', 'tuned'] as const;
export const COMPLETIONS = ['poll', 'interrupt'] as const;
export const LIVE_COUNTS = ['values', 'edges'] as const;

export interface Threading {
  settings: ThreadSettings;
  /** The machines that are software. */
  software: string[];
  /** What was made of the settings. */
  scheme: ThreadScheme;
  /** The first place where what the design does depends on the pace of its software. */
  dependence?: { reason: string; location?: Location };
  threads: ThreadOutline[];
  sequences: OperationSequence[];
  /** The pass that ordered them. */
  linearizer?: string;
  /** One for each timing constraint, in hardware too. */
  rates: RateFigures[];
  estimates?: ThreadEstimates;
  boundary?: Boundary;
  /** Simulated: the times between the values of each stream that had several. */
  flows?: (Intervals & { port: string })[];
}

/** The options of `extract-threads`, which describes them. */
export interface ThreadSettings {
  coupling?: (typeof COUPLINGS)[number];
  style?: (typeof CODE_STYLES)[number];
  scheduler?: (typeof RUN_TIME_SCHEDULERS)[number];
  controlFifo?: (typeof CONTROL_FIFOS)[number];
  completion: (typeof COMPLETIONS)[number];
  priorities: string[];
  depth: number;
  arms: boolean;
  cyclostatic: boolean;
  counterBits: number;
  timers: boolean;
  registers?: number;
  live: (typeof LIVE_COUNTS)[number];
  measured: Record<string, number>;
  clock: number;
  processorClock?: number;
}

export interface ThreadScheme {
  coupling: (typeof COUPLINGS)[number];
  style: (typeof CODE_STYLES)[number];
  scheduler: (typeof RUN_TIME_SCHEDULERS)[number];
  /** Only the schedulers `fifo` and `priority` have one. */
  controlFifo?: (typeof CONTROL_FIFOS)[number];
  /** How many of the processor's are free for values. */
  registers: number;
}

export interface ThreadOutline {
  name: string;
  process: string;
  /** What it waits for, in words. */
  opening?: string;
  operations: number;
  successors: string[];
  /** Its latency without that wait, in the processor's cycles. Only a conditional makes the two differ much. */
  best: number;
  worst: number;
  location?: Location;
}

/** The operations of a thread or of an arm, which a linearizer puts in a row. Times are in the processor's cycles. */
export interface OperationSequence {
  name: string;
  /** Each comes after those that it names, by number. */
  operations: SequenceOperation[];
  bounds: SequenceBound[];
  order?: number[];
}

export interface SequenceOperation {
  name: string;
  best: number;
  worst: number;
  /** Those that must have ended before it starts. */
  after: number[];
  /** Those among them whose results it takes from registers. */
  uses: number[];
  /** The registers that its result takes. */
  weight: number;
  location?: Location;
}

/** From the start of one operation, or without `from` of the sequence, to the start of another. */
export interface SequenceBound {
  bound: 'least' | 'most';
  from?: number;
  to: number;
  cycles: number;
  location?: Location;
}

/** Times are in cycles of the hardware's clock. */
export interface RateFigures extends TimingConstraint {
  process: string;
  /** What holds it, in words, if more than the speed of the code does. */
  means?: string;
  /** Estimated, for software. There is no `worst` across a loop whose length depends on data. */
  best?: number;
  worst?: number;
  /** `worst` takes it that no message and no room is waited for. */
  assumesMessages?: boolean;
  simulated?: Intervals;
}

export interface Intervals {
  count: number;
  least: number;
  mean: number;
  most: number;
}

export interface ThreadEstimates {
  programBytes: number;
  dataBytes: number;
  pins: number;
  /** In look-up tables. */
  interfaceArea: number;
  /** The most of the processor's cycles from one thread to the next. */
  overhead: number;
  /** The most of the hardware's cycles that pass until every ready thread has run once. */
  reaction: number;
  /** The shares of the processor's and of the bus's time that the least rates ask for. */
  processorUse?: number;
  busUse?: number;
  /** Variables that are tested and never used. */
  controlVariables: string[];
}

/** How the top module's ports stand to those of the source, for whatever drives it. */
export interface Boundary {
  /** An output that is 1 when a cycle of the source passes; absent if each cycle of the clock is one. */
  step?: string;
  /** The ports that keep to those cycles. */
  inputs: string[];
  outputs: string[];
  /** Every output that carries data, and the inputs that are taken at the design's own pace. */
  streams: PortStream[];
  /** Those of the constraints. One without a `pin` is the `cosyra_mark` of its number. */
  tags: { name: string; pin?: string }[];
}

/** The messages of a channel, the values that an output port takes, or the samples of an input port. */
export interface PortStream {
  port: string;
  direction: 'in' | 'out';
  valid?: string;
  ready?: string;
  /** The numbers of the tags at which it is sampled. */
  samples?: number[];
  /** It keeps to the cycles of the source. */
  isExact?: boolean;
}

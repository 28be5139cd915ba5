import type { Bits } from './operators';

/** The `verification` view: what the specification did, and which simulators saw the hardware agree. */
export interface Verification {
  /** Where the arguments came from. */
  stimuli: 'none' | 'main' | 'seed' | 'vectors';
  /** Successive calls of the top module after one reset. */
  calls: ExpectedCall[];
  /** The first words of the top module's memories and registers, by name, after the last call. */
  finalContents: Record<string, Bits[]>;
  trace?: PortTrace;
  /** Empty until the hardware has passed. */
  simulators: string[];
  /** How often each block of `functions` ran over all calls, by function and label. */
  profile?: Record<string, Record<string, number>>;
}

/** What a module without calls takes and gives in each cycle of its source, from the reset on. */
export interface PortTrace {
  inputs: string[];
  outputs: string[];
  /** The inputs, then the outputs. */
  rows: Bits[][];
  /** Of the clock; more than the rows if some were stretched. */
  cycles?: number;
}

export interface ExpectedCall {
  /** By port name. */
  inputs: Record<string, Bits>;
  result: Bits;
  /** What it prints, one character to a byte. */
  output: string;
  /** Rising edges from the one that samples `start` up to the one that raises `done`, both counted. */
  cycles?: number;
  /** The values of further output ports at `done`. */
  outputs?: Record<string, Bits>;
  /** The first words of external memories, by name, as the caller gives them. */
  given?: Record<string, Bits[]>;
  /** The same after the call, for those that the module can write. */
  left?: Record<string, Bits[]>;
}

/** Completes "it ...", if two outputs differ. */
export function firstDifferentLine(found: string, expected: string): string | undefined {
  if (found === expected) return undefined;
  const [ours, theirs] = [found, expected].map((output) => output.split('\n'));
  const line = [...theirs, undefined].findIndex((text, index) => text !== ours[index]);
  const quote = (text?: string): string =>
    text === undefined ? 'nothing' : JSON.stringify(text.slice(0, 200));
  return `prints ${quote(ours[line])} as line ${line + 1}, not ${quote(theirs[line])}`;
}

/**
 * The `software` view: a program for each processor, and how it meets the `hardware`. A processor
 * masters an AXI4-Lite port of the top module, which its program reaches through the primitives.
 */
import type { Func, Program } from '../functions/model';

export interface Software {
  /** The period of the hardware's clock, in nanoseconds. */
  clock: number;
  /** They all start at reset. The run ends when the first of them returns, or any one exits. */
  processors: Firmware[];
  /** An output of the hardware that is 1 only while nothing in it changes without a bus access. */
  idlePort?: string;
  /** Estimated: the cycles of the hardware's clock that one processor would take for all the work. */
  baseline?: number;
  simulation?: SoftwareRun;
}

export interface Firmware {
  /** A C identifier, after which its files are named. */
  name: string;
  /** The processor model that the `cycles` come from. */
  model: string;
  /** The period of its own clock, in nanoseconds. */
  clock: number;
  /** What `s_axi_awvalid`, the other signals of its bus and `interrupt` have in front; nothing if absent. */
  port?: string;
  /** Routines without parameters, the most urgent first. None interrupts another. */
  handlers?: InterruptHandler[];
  /** How many times slower its clock is at each voltage level. It starts at level 0. */
  slowdowns?: number[];
  /** What it does depends on time, so its C says what each block takes. */
  isPaced?: boolean;
  addresses: MappedRegister[];
  /** The functions that go to the driver's header. A call of one costs nothing if it is `inline: 'always'`. */
  driver?: string[];
  /** Estimated, by function and label: one pass through each block, without its callees and the bus. */
  cycles: Record<string, Record<string, number>>;
  /** Without pointers, and its top function without parameters. */
  program: Program;
}

export interface InterruptHandler {
  /** An output of the hardware. The routine runs while it is 1, unless interrupts are masked. */
  line: string;
  func: string;
  /** The processor's cycles to get there and back. */
  response: number;
}

/** A register, or a window of them. Each takes four bytes. */
export interface MappedRegister {
  name: string;
  address: number;
  /** 1 if absent. */
  words?: number;
  meaning?: string;
}

/** What a co-simulation found. Times are in cycles of the hardware's clock. */
export interface SoftwareRun {
  cycles: number;
  processors: ProcessorTimes[];
}

export interface ProcessorTimes {
  name: string;
  /** Estimated from the processor model. */
  computing: number;
  /** Simulated. */
  onBus: number;
  asleep: number;
}

/** What a program asks of its machine. Each parameter has 32 bits. */
export const PRIMITIVES = {
  /** The word at `address + 4 * index`. */
  cosyra_read: { parameters: ['address', 'index'], resultWidth: 32 },
  cosyra_write: { parameters: ['address', 'index', 'value'], resultWidth: 0 },
  /** Sleeps until `interrupt` or a handler's line is 1. */
  cosyra_await: { parameters: [], resultWidth: 0 },
  /** Masks the handlers, or with 0 lets them run. They are masked at reset. */
  cosyra_mask: { parameters: ['masked'], resultWidth: 0 },
  /** Does nothing for so many of the processor's cycles. */
  cosyra_pause: { parameters: ['cycles'], resultWidth: 0 },
  cosyra_set_level: { parameters: ['level'], resultWidth: 0 },
  /** Has a simulator note the time. It costs nothing. */
  cosyra_mark: { parameters: ['event'], resultWidth: 0 },
} as const;

export type Primitive = keyof typeof PRIMITIVES;

export function isPrimitive(name: string): name is Primitive {
  return Object.hasOwn(PRIMITIVES, name);
}

/** Stands for a primitive among a program's functions. Its body means nothing. */
export function declarePrimitive(name: Primitive): Func {
  const { parameters, resultWidth } = PRIMITIVES[name];
  const result = resultWidth > 0 && { operand: { width: resultWidth, value: '0' } };
  const terminator = { kind: 'return' as const, targets: [], ...result };
  return {
    ...{ name, resultWidth, inline: 'never' },
    parameters: parameters.map((id) => ({ id, width: 32 })),
    blocks: [{ label: 'entry', phis: [], operations: [], terminator }],
  };
}

/** The services that built-in passes ask for. A plugin can supply another implementation of each. */
import type { Location, Operator, ProcessorModel, Topology, WireProcess } from '@cosyra/ir';
import type { Context, SourceFile, Token } from './contract';

/** A repeatable source of random numbers. */
export interface Random {
  /** Uniform from `least` to `most`, both included. */
  integer(least: number, most: number): number;
  /** Uniform in [0, 1). */
  fraction(): number;
  /** A uniform unsigned value of this many bits. */
  bits(width: number): bigint;
}

export const RANDOM: Token<Random> = 'random';

/** The speed of a technology, in nanoseconds. */
export interface DelayModel {
  readonly name: string;
  /** What every cycle loses to a register's output, its input multiplexer and its set-up time. */
  readonly registerOverhead: number;
  readonly memory: {
    /** What each port of a block RAM can do. */
    readonly ports: readonly ('read' | 'write' | 'read-write')[];
    /** From an address or data, through the port's multiplexer, to the clock edge. */
    readonly inputDelay: number;
    /** How much later than a register's value the read data appears. */
    readonly outputDelay: number;
  };
  /** In look-up tables: what unrolling may add, and what a product takes for each pair of bits. */
  readonly area?: { readonly spare: number; readonly perProductBit: number };
  /** What a controller's multiplexer of this many inputs adds to `registerOverhead` or `inputDelay`; by default nothing. */
  multiplexerDelay?(inputs: number): number;
  /** From a condition to this many bits of registers that it enables; by default the delay of a 1-bit `select`. */
  decisionDelay?(bits: number): number;
  /** `width` counts significant bits; for a product it is the mean of the two factors'. */
  delay(operator: Operator, width: number): number;
}

export const DELAY_MODEL: Token<DelayModel> = 'delay-model';

/** A flow between two tiles. */
export interface Demand {
  from: number;
  to: number;
  bandwidth: number;
}

/** How a network-on-chip leads its traffic. */
export interface Routing {
  /** For each demand, the tiles on a shortest way, both ends included. They are all active at once. */
  route(topology: Topology, demands: readonly Demand[]): number[][];
}

export const ROUTING: Token<Routing> = 'routing';

/** What it costs to move data over a network-on-chip. */
export interface BitEnergy {
  /** Picojoules for one bit along these tiles. Data that stays on one tile costs nothing. */
  along(topology: Topology, route: readonly number[]): number;
}

export const BIT_ENERGY: Token<BitEnergy> = 'bit-energy';

/** The C preprocessor, for the readers of other languages. */
export interface Preprocessor {
  /** `origins` gives the file and line that each line of the text came from. */
  run(
    file: SourceFile,
    context: Context<{ include: string[]; define: string[] }>,
  ): Promise<{ text: string; origins: Location[] }>;
}

export const PREPROCESSOR: Token<Preprocessor> = 'preprocessor';

/** How long a signal takes along a bus on a chip. */
export interface WireDelay {
  /** In the platform's unit of time, for a length in millimetres and this many cores. */
  delay(process: WireProcess, length: number, cores: number): number;
}

export const WIRE_DELAY: Token<WireDelay> = 'wire-delay';

export const PROCESSOR_MODEL: Token<ProcessorModel> = 'processor-model';

/** The services that built-in passes ask for. A plugin can supply another implementation of each. */
import type { Operator } from '@cosyra/ir';
import type { Token } from './contract';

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
  /** `width` counts significant bits; for a product it is the mean of the two factors'. */
  delay(operator: Operator, width: number): number;
}

export const DELAY_MODEL: Token<DelayModel> = 'delay-model';

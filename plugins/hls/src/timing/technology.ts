/** A delay model at one clock period: what each operation takes. */
import { DELAY_MODEL, type Context, type DelayModel } from '@cosyra/core';
import {
  COMPARISONS,
  isAccess,
  isComputation,
  isConstant,
  isOneOf,
  isRegister,
  isWiring,
  memoriesByName,
  portResource,
} from '@cosyra/ir';
import type {
  Access,
  Computation,
  Memory,
  Operation,
  Operator,
  Program,
  Terminator,
  Timing,
  ValueTable,
} from '@cosyra/ir';
import { checkClock, roundUp } from './check-clock';
import { MultiplexerSizes, type Multiplexer } from './multiplexers';
import { significanceOf } from './significance';

export interface ClockOptions {
  clock: number;
}

export const CLOCK_OPTION = {
  type: 'number',
  exclusiveMinimum: 0,
  default: 10,
  description: 'The clock period in nanoseconds.',
};

/** Operators of up to this many bits are not split any further. */
export const NARROWEST = 3;

/** Sums of delays are not exact. */
const TOLERANCE = 1e-9;

export class Technology {
  /** The part of the period that operations may fill. */
  readonly budget: number;
  memories: ReadonlyMap<string, Memory>;
  private readonly sizes: MultiplexerSizes;
  /** What every cycle leaves for the widest multiplexer before a register, beyond the overhead. */
  private readonly reserve: number;

  constructor(
    readonly model: DelayModel,
    readonly clock: number,
    program: Program,
  ) {
    this.memories = memoriesByName(program);
    this.sizes = new MultiplexerSizes(program);
    const wanted = this.multiplexerDelay(this.sizes.widest.inputs);
    this.reserve = Math.max(0, Math.min(wanted, clock - shortestClock(model)));
    this.budget = clock - model.registerOverhead - this.reserve;
  }

  /** For the passes before the scheduler, which meet a clock that is too short as nearly as they can. */
  static of(context: Context<ClockOptions>, program: Program): Technology {
    const model = context.service(DELAY_MODEL);
    return new Technology(model, Math.max(context.options.clock, shortestClock(model)), program);
  }

  /** Refuses a clock that some operation of the program cannot meet. */
  static toSchedule(context: Context<ClockOptions>, program: Program): Technology {
    const technology = new Technology(context.service(DELAY_MODEL), context.options.clock, program);
    checkClock(technology, program, shortestClock(technology.model));
    technology.warnOfMultiplexers(context);
    return technology;
  }

  /** To be called when a pass has changed the program's memories. */
  adopt(program: Program): void {
    this.memories = memoriesByName(program);
  }

  fits(delay: number): boolean {
    return delay <= this.budget + TOLERANCE;
  }

  timingOf(operation: Operation, values: ValueTable): Timing {
    if (isAccess(operation)) return this.accessTiming(operation);
    const delay = isComputation(operation) ? this.delayOf(operation, values) : 0;
    return { latency: 0, delay: this.capped(delay) };
  }

  delayOf(operation: Computation, values: ValueTable): number {
    const { opcode, width, operands } = operation;
    if (isWiring(operation)) return 0;
    const [left, right] = operands.map((operand) => significanceOf(operand, values).bits);
    if (opcode === 'mul') return this.productDelay(left, right);
    if (opcode === 'add' || opcode === 'sub')
      return this.model.delay(opcode, Math.min(width, Math.max(left, right) + 1));
    if (isOneOf(COMPARISONS, opcode)) return this.model.delay(opcode, Math.max(left, right));
    // Logic with a constant keeps, sets or inverts each bit.
    if (isOneOf(['and', 'or', 'xor'], opcode) && operands.some(isConstant)) return 0;
    return this.model.delay(opcode, width);
  }

  productDelay(leftBits: number, rightBits: number): number {
    return productDelay(this.model, leftBits, rightBits);
  }

  /** From a terminator's operand to the choice of the next state, and the registers that depend on it. */
  decisionDelay({ kind, operand, targets }: Terminator, values: ValueTable): number {
    if (kind !== 'branch' && kind !== 'switch') return 0;
    const bits = targets.reduce((most, label) => Math.max(most, this.sizes.bitsInto(label)), 0);
    const enabling = this.model.decisionDelay?.(bits);
    if (kind === 'branch') return this.capped(enabling ?? this.model.delay('select', 1));
    const decoding = this.model.delay('eq', significanceOf(operand!, values).bits);
    return Math.min(this.budget, decoding + (enabling ?? 0));
  }

  /** The ports that can serve an access, the preferred one first: stores gather on one, loads on the other. */
  portsFor({ opcode, memory }: Pick<Access, 'opcode' | 'memory'>): string[] {
    const ability = opcode === 'load' ? 'read' : 'write';
    const ports = this.model.memory.ports.flatMap((kind, port) =>
      kind.includes(ability) ? [portResource(memory, port)] : [],
    );
    return opcode === 'load' ? ports.reverse() : ports;
  }

  private accessTiming(access: Access): Timing {
    const { opcode, guard } = access;
    const memory = this.memories.get(access.memory)!;
    if (isRegister(memory)) {
      const isEnabled = opcode === 'store' && guard !== undefined;
      return {
        latency: 0,
        delay: this.capped((isEnabled && this.model.decisionDelay?.(memory.width)) || 0),
      };
    }
    const { inputDelay, outputDelay } = this.model.memory;
    const resources = this.portsFor(access);
    // The path ends at the RAM, so the port's multiplexer has the time of a register's.
    const choosing = this.multiplexerDelay(this.portInputs(access)) - this.reserve;
    const delay = Math.max(inputDelay, Math.min(this.budget, inputDelay + choosing));
    return opcode === 'load'
      ? { latency: 1, delay, outputDelay, resources }
      : { latency: 0, delay, resources };
  }

  private portInputs(access: Pick<Access, 'opcode' | 'memory'>): number {
    return Math.ceil(
      this.sizes.usesOf(access.opcode, access.memory) / this.portsFor(access).length,
    );
  }

  /** A multiplexer's size is foreseen from above, so one that is too slow is no reason to refuse. */
  private warnOfMultiplexers(context: Context<ClockOptions>): void {
    const { model, sizes } = this;
    const warn = ({ name, inputs, location }: Multiplexer, rest: number): void => {
      const needed = rest + this.multiplexerDelay(inputs);
      if (needed <= Math.max(this.clock, rest) + TOLERANCE) return;
      context.warn(
        `the clock may be missed: ${name} has a multiplexer of up to ${inputs} inputs, which is safe from ${roundUp(needed)} ns on`,
        location,
      );
    };
    warn(sizes.widest, shortestClock(model));
    for (const { name, location } of [...this.memories.values()].filter(
      (memory) => !isRegister(memory),
    )) {
      const inputs = Math.max(
        ...(['load', 'store'] as const).map((opcode) => this.portInputs({ opcode, memory: name })),
      );
      warn(
        { name: `a port of ${name}`, inputs, location },
        model.registerOverhead + model.memory.inputDelay,
      );
    }
  }

  private multiplexerDelay(inputs: number): number {
    return this.model.multiplexerDelay?.(inputs) ?? 0;
  }

  /** What fits only with the reserve has a cycle to itself. */
  private capped(delay: number): number {
    return this.fits(delay - this.reserve) ? Math.min(delay, this.budget) : delay;
  }
}

/** It includes a multiplexer, so that the product may share its multiplier later. */
function productDelay(model: DelayModel, leftBits: number, rightBits: number): number {
  return model.delay('mul', (leftBits + rightBits) / 2) + model.delay('select', leftBits);
}

/** What the registers, the memories and the narrowest operators allow. */
function shortestClock(model: DelayModel): number {
  const operators: Operator[] = ['add', 'sub', 'ult', 'slt', 'eq', 'and', 'select'];
  const slowest = Math.max(
    ...operators.map((operator) => model.delay(operator, NARROWEST)),
    productDelay(model, 2, 2),
    model.memory.inputDelay,
    model.memory.outputDelay,
  );
  return model.registerOverhead + slowest;
}

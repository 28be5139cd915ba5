/** A delay model at one clock period: what each operation takes. */
import { CheckError, DELAY_MODEL, type Context, type DelayModel } from '@cosyra/core';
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
  readonly memories: ReadonlyMap<string, Memory>;

  constructor(
    readonly model: DelayModel,
    readonly clock: number,
    program: Program,
  ) {
    this.budget = clock - model.registerOverhead;
    this.memories = memoriesByName(program);
    this.checkClock();
  }

  static of(context: Context<ClockOptions>, program: Program): Technology {
    return new Technology(context.service(DELAY_MODEL), context.options.clock, program);
  }

  fits(delay: number): boolean {
    return delay <= this.budget + TOLERANCE;
  }

  timingOf(operation: Operation, values: ValueTable): Timing {
    if (isAccess(operation)) return this.accessTiming(operation);
    return { latency: 0, delay: isComputation(operation) ? this.delayOf(operation, values) : 0 };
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

  /** It includes a multiplexer, so that the product may share its multiplier later. */
  productDelay(leftBits: number, rightBits: number): number {
    return (
      this.model.delay('mul', (leftBits + rightBits) / 2) + this.model.delay('select', leftBits)
    );
  }

  /** From a terminator's operand to the choice of the next state. */
  decisionDelay({ kind, operand }: Terminator, values: ValueTable): number {
    if (kind === 'branch') return this.model.delay('select', 1);
    return kind === 'switch'
      ? Math.min(this.budget, this.model.delay('eq', significanceOf(operand!, values).bits))
      : 0;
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
    if (isRegister(this.memories.get(access.memory)!)) return { latency: 0, delay: 0 };
    const { inputDelay: delay, outputDelay } = this.model.memory;
    const resources = this.portsFor(access);
    return access.opcode === 'load'
      ? { latency: 1, delay, outputDelay, resources }
      : { latency: 0, delay, resources };
  }

  private checkClock(): void {
    const { model } = this;
    const operators: Operator[] = ['add', 'sub', 'ult', 'slt', 'eq', 'and', 'select'];
    const slowest = Math.max(
      ...operators.map((operator) => model.delay(operator, NARROWEST)),
      this.productDelay(2, 2),
      model.memory.inputDelay,
      model.memory.outputDelay,
    );
    if (this.fits(slowest)) return;
    const shortest = Math.ceil(10 * (slowest + model.registerOverhead) - TOLERANCE) / 10;
    throw new CheckError(
      `${model.name} cannot meet a clock of ${this.clock} ns; the shortest that its registers, memories and narrowest operators allow is ${shortest} ns`,
    );
  }
}

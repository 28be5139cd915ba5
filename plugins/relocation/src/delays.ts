/** What an operation adds to a path: in the target's nanoseconds, or in the paper's inverter delays. */
import { DELAY_MODEL, type Context, type DelayModel } from '@cosyra/core';
import {
  COMPARISONS,
  DIVISIONS,
  isComputation,
  isConstant,
  isOneOf,
  isWiring,
  SHIFTS,
} from '@cosyra/ir';
import type { Operation, ValueTable } from '@cosyra/ir';

export type Delay = (operation: Operation, values: ValueTable) => number;

export interface DelayOptions {
  delays: 'target' | 'paper';
}

export const DELAYS_OPTION = {
  type: 'string',
  enum: ['target', 'paper'],
  default: 'target',
  description: "The service delay-model, or the paper's table of inverter delays.",
};

export function delayOf(context: Context<DelayOptions>): Delay {
  if (context.options.delays === 'paper') return paperDelay;
  const model = context.service(DELAY_MODEL);
  return (operation, values) => targetDelay(model, operation, values);
}

function targetDelay(model: DelayModel, operation: Operation, values: ValueTable): number {
  if (!isComputation(operation) || isWiring(operation)) return 0;
  const { opcode, width, operands } = operation;
  if (isOneOf(['and', 'or', 'xor'], opcode) && operands.some(isConstant)) return 0;
  return model.delay(opcode, isOneOf(COMPARISONS, opcode) ? values.widthOf(operands[0]) : width);
}

/** Holland's table 3.1. Its maximum, of 3, is here a comparison of 1 and a selection of 2. */
export function paperDelay(operation: Operation): number {
  if (!isComputation(operation)) return 0;
  const { opcode, operands, low } = operation;
  if (isOneOf(SHIFTS, opcode)) return isConstant(operands[1]) ? 1 : 10;
  if (isOneOf(DIVISIONS, opcode)) return 20;
  if (isOneOf(COMPARISONS, opcode) || opcode === 'not') return 1;
  if (isOneOf(['and', 'or', 'xor', 'select'], opcode)) return 2;
  if (opcode === 'add' || opcode === 'sub') return 4;
  if (opcode === 'mul') return 10;
  // A right shift by a constant has become a slice.
  return low ? 1 : 0;
}

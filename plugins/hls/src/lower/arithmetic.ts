/** Builds divisions, and products with simple constants, from cheaper operators. */
import {
  Builder,
  constantValue,
  ControlFlow,
  DIVISIONS,
  findLoops,
  isOneOf,
  ValueTable,
} from '@cosyra/ir';
import type { Func, Program } from '@cosyra/ir';
import { divideByConstant } from './constant-division';
import { shiftAndAdd } from './constant-product';
import { divide, unrolledDivider } from './divider';
import { SharedDividers } from './shared-divider';
import { rewriteComputations } from '@cosyra/transform';

export interface ArithmeticOptions {
  unrollDivisions: number;
}

/** Returns how many operations it replaced. */
export function lowerArithmetic(program: Program, options: ArithmeticOptions): number {
  const shared = new SharedDividers(program);
  return [...program.functions].reduce(
    (count, func) => count + lowerFunction(func, shared, options),
    0,
  );
}

function lowerFunction(
  func: Func,
  shared: SharedDividers,
  { unrollDivisions }: ArithmeticOptions,
): number {
  const builder = new Builder(new ValueTable(func));
  // A loop with a call cannot be pipelined, so a divider of its own would gain it little.
  const inPipelines = new Set(
    findLoops(new ControlFlow(func))
      .filter(
        ({ isInnermost, blocks }) =>
          isInnermost &&
          blocks.every(({ operations }) => operations.every(({ opcode }) => opcode !== 'call')),
      )
      .flatMap(({ blocks }) => blocks),
  );
  return rewriteComputations(func, builder, (operation, block) => {
    const { opcode, operands } = operation;
    if (opcode !== 'mul' && !isOneOf(DIVISIONS, opcode)) return undefined;
    const known = constantValue(operands[1]);
    if (opcode === 'mul')
      return known === undefined ? undefined : shiftAndAdd(builder, operands[0], known);
    if (known) return divideByConstant(builder, operation, known);
    return divide(builder, operation, (dividend, divisor) =>
      inPipelines.has(block) && builder.widthOf(dividend) <= unrollDivisions
        ? unrolledDivider(builder, dividend, divisor)
        : shared.call(builder, dividend, divisor),
    );
  });
}

/** What each function takes in hardware, from one synthesis of the whole program with none of them inlined. */
import type { Context } from '@cosyra/core';
import { areaModelOf, runToEnd, synthesise } from '@cosyra/firmware';
import {
  calleesFirst,
  callsIn,
  isComputation,
  isConstant,
  operationsOf,
  operatorArea,
} from '@cosyra/ir';
import { profileCycles, sumOf, ValueTable } from '@cosyra/ir';
import type { AreaModel, DesignPoint, Func, Program } from '@cosyra/ir';
import type { TargetOptions } from '@cosyra/firmware';

export async function measureHardware(
  original: Program,
  context: Context<TargetOptions>,
): Promise<Map<string, DesignPoint>> {
  const whole = structuredClone(original);
  for (const func of whole.functions) if (func.inline !== 'loops') func.inline = 'never';
  const { program, synthesis, area } = await synthesise(whole, context);
  const { blocks } = profileCycles(program, synthesis, runToEnd(program).profile);
  const sizes = new Map(
    program.functions.map((func) => [func.name, sizeOf(func, areaModelOf(context))]),
  );
  const scale = area / Math.max(1, sumOf(sizes.values(), Number));
  // Synthesis adds functions of its own, such as dividers, which count towards each caller.
  const isAdded = (name: string): boolean => !original.functions.some((func) => func.name === name);
  const points = new Map(original.functions.map(({ name }) => [name, { time: 0, area: 0 }]));
  for (const func of calleesFirst(program).filter(({ name }) => !isAdded(name))) {
    const added = new Set(
      callsIn(func)
        .map(({ callee }) => callee)
        .filter(isAdded),
    );
    const time = sumOf(
      blocks.filter((each) => each.func === func),
      ({ block, cycles, calleeCycles }) =>
        cycles +
        (block.operations.some((it) => it.opcode === 'call' && added.has(it.callee))
          ? calleeCycles
          : 0),
    );
    const size = sumOf([func.name, ...added], (name) => sizes.get(name)!);
    points.set(func.name, { time: Math.round(time), area: Math.round(scale * size) });
  }
  return points;
}

/** Only the ratios count, since the sum is scaled to the hardware's estimate. */
function sizeOf(func: Func, model: AreaModel): number {
  const values = new ValueTable(func);
  const phis = func.blocks.flatMap((block) => block.phis);
  const multiplexers = sumOf(
    phis,
    ({ width, incoming }) => (width * (Object.keys(incoming).length - 1)) / 3,
  );
  const operators = sumOf(operationsOf(func), (operation) => {
    const operands = operation.operands.map((it) => ({
      width: values.widthOf(it),
      isConstant: isConstant(it),
    }));
    if (isComputation(operation))
      return operatorArea(operation.opcode, operation.width, operands, model);
    return sumOf(operands, ({ width, isConstant }) => (isConstant ? 1 : width)) / 3;
  });
  return 2 * func.blocks.length + multiplexers + operators;
}

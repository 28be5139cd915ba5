/**
 * Gives an inner loop its own unrolled copy of each large operator that it calls, such as a
 * floating-point divider, so that it can be pipelined. A call on constants is folded anywhere.
 */
import {
  Builder,
  constantValue,
  ControlFlow,
  findLoops,
  formatLocation,
  isComputation,
} from '@cosyra/ir';
import { isConstant, isWiring, locationOf, replaceUses, resolve, ValueTable } from '@cosyra/ir';
import type { Block, Func, Loop, Operand, Operation, Program, ValueId } from '@cosyra/ir';

/** An operator that runs through more blocks than this is left as a call. */
const MOST_BLOCKS = 1000;

/** Returns how many calls it replaced. `budget` is the most operations that one loop may gain. */
export function unrollOperators(program: Program, budget: number): number {
  const operators = new Map(
    program.functions.filter(({ inline }) => inline === 'loops').map((func) => [func.name, func]),
  );
  const sizes = new Map([...operators].map(([name, func]) => [name, unrolledSize(func)]));
  const hints = new Map(program.hints?.map((hint) => [formatLocation(hint.location), hint]));
  const deserves = (loop: Loop): boolean => {
    const location = locationOf(loop);
    const wish = location && hints.get(formatLocation(location))?.pipeline;
    const size = loop.blocks
      .flatMap(({ operations }) => operations)
      .reduce(
        (sum, call) => sum + (call.opcode === 'call' ? (sizes.get(call.callee) ?? Infinity) : 0),
        0,
      );
    return wish === undefined ? loop.isInnermost && size <= budget : wish !== 'off';
  };
  return program.functions.reduce((count, func) => {
    const flow = new ControlFlow(func);
    const pipelined = new Set(
      findLoops(flow)
        .filter(deserves)
        .flatMap(({ blocks }) => blocks),
    );
    return count + replaceCalls(func, flow.order, operators, pipelined);
  }, 0);
}

function replaceCalls(
  func: Func,
  order: Block[],
  operators: Map<string, Func>,
  pipelined: Set<Block>,
): number {
  const builder = new Builder(new ValueTable(func));
  const results = new Map<ValueId, Operand>();
  for (const block of order) {
    block.operations = block.operations.flatMap((call): Operation[] => {
      const operator = call.opcode === 'call' && operators.get(call.callee);
      if (!operator) return [call];
      const operands = call.operands.map((operand) => resolve(results, operand));
      if (!pipelined.has(block) && !operands.every(isConstant)) return [call];
      Object.assign(builder, { operations: [], location: call.location, name: operator.name });
      const result = unroll(operator, operands, builder);
      if (result === undefined) return [call];
      results.set(call.id, result);
      return builder.operations;
    });
  }
  replaceUses(func, results);
  return results.size;
}

function unrolledSize(operator: Func): number {
  const builder = new Builder(new ValueTable(operator));
  const result = unroll(
    operator,
    operator.parameters.map(({ id }) => id),
    builder,
  );
  return result === undefined
    ? Infinity
    : builder.operations.filter((one) => !isWiring(one)).length;
}

/** Copies the one path through a function. It gives nothing if the path depends on the operands. */
function unroll(operator: Func, operands: Operand[], builder: Builder): Operand | undefined {
  const copies = new Map(operator.parameters.map(({ id }, at) => [id, operands[at]]));
  const copyOf = (operand: Operand): Operand =>
    isConstant(operand) ? operand : copies.get(operand)!;
  let [block] = operator.blocks;
  for (let count = 0; count < MOST_BLOCKS; count++) {
    for (const operation of block.operations) {
      if (!isComputation(operation)) return undefined;
      const { id, opcode, width, low } = operation;
      copies.set(id, builder.compute(opcode, width, operation.operands.map(copyOf), low));
    }
    const {
      label,
      terminator: { kind, operand, targets },
    } = block;
    if (kind === 'return') return operand && copyOf(operand);
    const taken =
      kind === 'jump' ? 1n : kind === 'branch' ? constantValue(copyOf(operand!)) : undefined;
    if (taken === undefined) return undefined;
    block = operator.blocks.find((next) => next.label === targets[taken ? 0 : 1])!;
    const arriving = block.phis.map(({ incoming }) => copyOf(incoming[label]));
    block.phis.forEach(({ id }, at) => copies.set(id, arriving[at]));
  }
  return undefined;
}

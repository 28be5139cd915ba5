/** The static measures by which Eles, Peng and Doboli weigh a process, for a function. */
import { inputsOf, isConstant, isWiring, operationsOf, sumOf } from '@cosyra/ir';
import type { Func, NodeMeasures, Operation, ValueId } from '@cosyra/ir';

export interface LeaningOptions {
  /** The weight of each kind of operation that suits software. */
  leaning: { output: number; floating: number; division: number };
}

export function measureFunction(
  func: Func,
  load: number,
  weigh: (operation: Operation) => number,
): NodeMeasures {
  const depths = new Map<ValueId, number>();
  for (const operation of operationsOf(func)) {
    const inputs = inputsOf(operation).map((input) =>
      isConstant(input) ? 0 : (depths.get(input) ?? 0),
    );
    depths.set(operation.id, Math.max(0, ...inputs) + Number(!isWiring(operation)));
  }
  const operations = operationsOf(func).filter((operation) => !isWiring(operation));
  const count = operations.length;
  const longest = [...depths.values()].reduce((most, depth) => Math.max(most, depth), 0);
  return {
    load,
    uniformity: count && count / new Set(operations.map(({ opcode }) => opcode)).size,
    parallelism: count && count / longest,
    softwareLeaning: count && sumOf(operations, weigh) / count,
  };
}

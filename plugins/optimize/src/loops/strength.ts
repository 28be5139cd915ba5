/** Strength reduction: the product of a counter and something fixed becomes a running sum. */
import { Builder, constant, isComputation, isConstant, replaceUses } from '@cosyra/ir';
import type { Computation, Func, Memory, Operand, ValueId } from '@cosyra/ir';
import { analyseEntered, type Analysis, type EnteredLoop } from '@cosyra/transform';

/** `fixed * (start + step * iteration)`. */
interface Product {
  operation: Computation;
  fixed: Operand;
  start: bigint;
  step: bigint;
}

/** Returns how many products it replaced. */
export function reduceStrength(func: Func, tables: ReadonlyMap<string, Memory>): number {
  const { analysis, loops } = analyseEntered(func, tables);
  const builder = new Builder(analysis.structure.values);
  const sums = new Map<ValueId, Operand>();
  for (const [loop, products] of loops.map(
    (each) => [each, findProducts(each, analysis)] as const,
  )) {
    for (const product of products)
      sums.set(product.operation.id, runningSum(product, loop, builder));
  }
  replaceUses(func, sums);
  return sums.size;
}

function findProducts(loop: EnteredLoop, { structure, evolutions }: Analysis): Product[] {
  const own = loop.blocks.filter(({ label }) => structure.loopOf(label)!.header === loop.header);
  return own
    .flatMap(({ operations }) => operations.filter(isComputation))
    .filter(({ opcode }) => opcode === 'mul')
    .flatMap((operation) => {
      const side = operation.operands.findIndex((operand) => structure.isInvariant(operand, loop));
      if (side < 0) return [];
      const fixed = operation.operands[side];
      const { linear } = evolutions.of(operation.operands[1 - side]);
      const step = evolutions.strideOf(linear, loop);
      if (!step || linear.terms.size > 1) return [];
      const isFree = isConstant(fixed) || [linear.constant, step].every(isShift);
      return isFree ? { operation, fixed, start: linear.constant, step } : [];
    });
}

function isShift(factor: bigint): boolean {
  const magnitude = factor < 0n ? -factor : factor;
  return (magnitude & (magnitude - 1n)) === 0n;
}

function runningSum(
  { operation, fixed, start, step }: Product,
  { header, preheader, latches }: EnteredLoop,
  builder: Builder,
): ValueId {
  const { id, width, location } = operation;
  Object.assign(builder, { operations: preheader.operations, name: id, location });
  const times = (factor: bigint): Operand =>
    factor < 0n
      ? builder.negate(times(-factor))
      : builder.binary('mul', fixed, constant(width, factor));
  const sum = builder.values.freshId(id, width);
  const [first, increment] = [times(start), times(step)];
  builder.operations = header.operations;
  const next = builder.binary('add', sum, increment);
  const incoming = Object.fromEntries([
    [preheader.label, first],
    ...latches.map(({ label }) => [label, next]),
  ]) as Record<string, Operand>;
  header.phis.push({ id: sum, width, incoming });
  return sum;
}

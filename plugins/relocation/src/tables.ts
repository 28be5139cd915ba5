/** Builds small constant tables from logic, since a RAM would cost the stage a cycle. */
import {
  Builder,
  capacityOf,
  constant,
  isRegister,
  memoriesByName,
  operationsOf,
  replaceUses,
  sameOperand,
  ValueTable,
} from '@cosyra/ir';
import type { Memory, Operand, Program, ValueId } from '@cosyra/ir';
import type { Stage } from './stages';

/** Returns how many loads it replaced. */
export function inlineTables(program: Program, stages: Stage[], mostWords: number): number {
  if (stages.length === 0) return 0;
  const tables = memoriesByName(program);
  for (const operation of program.functions.flatMap(operationsOf)) {
    if (operation.opcode === 'store') tables.delete(operation.memory);
  }
  let count = 0;
  for (const { func, block } of stages) {
    const builder = new Builder(new ValueTable(func));
    const words = new Map<ValueId, Operand>();
    for (const operation of block.operations) {
      const table = operation.opcode === 'load' ? tables.get(operation.memory) : undefined;
      if (!table || table.external || isRegister(table) || table.depth > mostWords) {
        builder.operations.push(operation);
        continue;
      }
      [builder.name, builder.location] = [operation.id, operation.location];
      words.set(operation.id, lookUp(builder, table, operation.operands[0], 0, capacityOf(table)));
    }
    block.operations = builder.operations;
    replaceUses(func, words);
    count += words.size;
  }
  return count;
}

/** Chooses among `count` words from `first` on; `count` is a power of two. */
function lookUp(
  builder: Builder,
  table: Memory,
  index: Operand,
  first: number,
  count: number,
): Operand {
  if (count === 1) return constant(table.width, BigInt(table.contents[first] ?? 0));
  const half = count / 2;
  const [low, high] = [first, first + half].map((start) =>
    lookUp(builder, table, index, start, half),
  );
  return sameOperand(low, high)
    ? low
    : builder.select(builder.slice(index, Math.log2(half), 1), high, low);
}

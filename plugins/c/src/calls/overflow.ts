/** When a stack or an array of variable length runs out, the call ends with the `overflow` flag up. */
import { Builder, constant, newBlock, ValueTable } from '@cosyra/ir';
import type { Func, Memory, Operand, Terminator } from '@cosyra/ir';
import { expandCalls } from './expand';

const OVERFLOW_IF = '__cosyra_overflow_if';

export function overflowIf(builder: Builder, condition: Operand): void {
  builder.emit({ opcode: 'call', width: 0, operands: [condition], callee: OVERFLOW_IF });
}

/** `flag` makes the register when it is first needed. */
export function expandOverflows(func: Func, flag: () => Memory, abort: Terminator): void {
  expandCalls(func, OVERFLOW_IF, ({ call, block, rest }, builder) => {
    const failure = newBlock(builder.values.freshLabel('overflow'), structuredClone(abort));
    builder.operations = failure.operations;
    setFlag(builder, flag(), 1);
    func.blocks.push(failure);
    const targets = [failure.label, rest.label];
    block.terminator = { kind: 'branch', operand: call.operands[0], targets };
  });
}

export function clearOnEntry(top: Func, flag: Memory): void {
  const builder = new Builder(new ValueTable(top));
  setFlag(builder, flag, 0);
  top.blocks[0].operations.unshift(...builder.operations);
}

function setFlag(builder: Builder, { name }: Memory, value: number): void {
  const operands = [constant(1, 0), constant(1, value)];
  builder.emit({ opcode: 'store', width: 0, operands, memory: name });
}

/** A call through a pointer becomes a switch over the functions of its type whose address is taken. */
import { constant, jump, newBlock, POINTER_WIDTH, stemOf } from '@cosyra/ir';
import type { Builder, Func, Operand, Terminator } from '@cosyra/ir';
import { expandCalls } from './expand';

const INDIRECT = '__cosyra_indirect';

export interface Candidate {
  name: string;
  address: number;
}

/** Equal for a call and a function whose result and parameters have the same widths. */
export function typeKey(resultWidth: number, parameterWidths: number[]): string {
  return `${resultWidth}(${parameterWidths.join()})`;
}

export function callThrough(
  builder: Builder,
  pointer: Operand,
  operands: Operand[],
  width: number,
): Operand {
  return builder.emit(
    { opcode: 'call', width, operands: [pointer, ...operands], callee: INDIRECT },
    'result',
  );
}

export function expandIndirectCalls(
  func: Func,
  candidatesOf: (type: string) => Candidate[],
  abort: Terminator,
): void {
  expandCalls(func, INDIRECT, ({ call, block, rest }, builder) => {
    const { id, width } = call;
    const [pointer, ...operands] = call.operands;
    const candidates = candidatesOf(
      typeKey(
        width,
        operands.map((operand) => builder.widthOf(operand)),
      ),
    );
    const incoming: Record<string, Operand> = {};
    const arms = candidates.map(({ name }) => {
      const arm = newBlock(builder.values.freshLabel(`call_${stemOf(name)}`), jump(rest.label));
      builder.operations = arm.operations;
      incoming[arm.label] = builder.emit(
        { opcode: 'call', width, operands: [...operands], callee: name },
        id,
      );
      return arm;
    });
    if (width > 0) rest.phis.push({ id, width, incoming });

    // A write through the null pointer makes no hardware, but `verify` reports it with its line.
    const stray = newBlock(builder.values.freshLabel('bad_call'), structuredClone(abort));
    builder.operations = stray.operations;
    const nowhere = [constant(POINTER_WIDTH, 0), constant(8, 0)];
    builder.emit({ opcode: 'write', width: 0, operands: nowhere, alignment: 1 });
    func.blocks.push(...arms, stray);
    block.terminator = {
      kind: 'switch',
      operand: pointer,
      cases: candidates.map(({ address }) => `${address}`),
      targets: [...arms, stray].map(({ label }) => label),
    };
  });
}

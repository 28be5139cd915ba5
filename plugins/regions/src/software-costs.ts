/** What a process takes on a processor: each step is made a block of `functions`, and priced as C's are. */
import { estimateCycles } from '@cosyra/firmware';
import { Builder, constant, jump, newBlock, sumOf, ValueTable } from '@cosyra/ir';
import type { Func, MachineStep, Memory, Operand, ProcessorModel, Term } from '@cosyra/ir';
import type { MachineProfile } from './profile';

/** In the processor's cycles. Values in scalar variables are taken to stay in registers. */
export function softwareCycles(
  profile: MachineProfile,
  steps: MachineStep[],
  model: ProcessorModel,
): number {
  const memories = profile.machine.variables.flatMap(({ name, width, depth }): Memory[] =>
    depth === undefined ? [] : [{ name, width, depth, contents: [] }],
  );
  const func: Func = { name: 'steps', parameters: [], resultWidth: 0, blocks: [] };
  const builder = new Builder(new ValueTable(func));
  const operandOf = (term: Term): Operand => {
    const { width } = term;
    if (term.kind === 'literal') return constant(width, BigInt(term.value));
    if (!('operands' in term))
      return builder.emit({ opcode: 'zext', width, operands: [constant(width, 0)] });
    const operands = term.operands.map(operandOf);
    return term.kind === 'word'
      ? builder.emit({ opcode: 'load', width, memory: term.name, operands })
      : builder.compute(term.operator, width, operands, term.low);
  };
  func.blocks = steps.map((step, at) => {
    const next = `${at + 1}`;
    const block = newBlock(`${at}`, jump(next));
    builder.operations = block.operations;
    if (step.kind === 'choose') {
      const [operand, targets] = [operandOf(step.selector), step.steps.map(() => next)];
      block.terminator =
        targets.length > 2
          ? { kind: 'switch', operand, targets, cases: [] }
          : { kind: 'branch', operand, targets };
    } else if (step.kind === 'set') {
      const { name: memory, index } = step.place;
      const value = operandOf(step.value);
      if (index)
        builder.emit({ opcode: 'store', width: 0, memory, operands: [operandOf(index), value] });
    }
    return block;
  });
  func.blocks.push(newBlock(`${steps.length}`, { kind: 'return', targets: [] }));
  const { steps: cycles } = estimateCycles({ top: func.name, memories, functions: [func] }, model);
  const least = (step: MachineStep): number => (step.kind === 'set' ? model.instructions.move : 0);
  return sumOf(
    steps.entries(),
    ([at, step]) => profile.runsOf(step) * Math.max(least(step), cycles[at]),
  );
}

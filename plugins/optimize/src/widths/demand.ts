/** How many of each value's low bits anything depends on. */
import { bitLength, constantValue, inputsOf, isComputation, isConstant } from '@cosyra/ir';
import type { Computation, Operand, ValueId, ValueTable } from '@cosyra/ir';
import type { Structure } from '@cosyra/transform';

export function demandedBits(structure: Structure): Map<ValueId, number> {
  const { func, values } = structure;
  const demands = new Map<ValueId, number>();
  const pending: ValueId[] = [];
  const demand = (operand: Operand, bits: number): void => {
    const most = Math.min(bits, values.widthOf(operand));
    if (isConstant(operand) || most <= (demands.get(operand) ?? 0)) return;
    demands.set(operand, most);
    pending.push(operand);
  };
  for (const { operations, terminator } of func.blocks) {
    for (const operation of operations.filter((each) => !isComputation(each)))
      for (const input of inputsOf(operation)) demand(input, Infinity);
    if (terminator.operand !== undefined) demand(terminator.operand, Infinity);
  }
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    const [bits, definition] = [demands.get(id)!, values.definitionOf(id)];
    for (const input of Object.values(structure.phiOf(id)?.incoming ?? {})) demand(input, bits);
    if (definition && isComputation(definition))
      demandsOn(definition, bits, values).forEach((own, at) =>
        demand(definition.operands[at], own),
      );
  }
  return demands;
}

/** For each operand, given the demand on the result. */
function demandsOn(
  { opcode, operands, low = 0 }: Computation,
  bits: number,
  values: ValueTable,
): number[] {
  const known = operands.length === 2 ? constantValue(operands[1]) : undefined;
  switch (opcode) {
    case 'and':
      return [known === undefined ? bits : Math.min(bits, bitLength(known)), bits];
    case 'add':
    case 'sub':
    case 'mul':
    case 'or':
    case 'xor':
    case 'not':
    case 'zext':
    case 'sext':
    case 'select':
      return operands.map(() => bits);
    case 'shl':
      return [bits - Number(known ?? 0), Infinity];
    case 'slice':
      return [low + bits];
    case 'concat': {
      let below = operands.reduce((sum: number, part) => sum + values.widthOf(part), 0);
      return operands.map((part) => bits - (below -= values.widthOf(part)));
    }
    default:
      return operands.map(() => Infinity);
  }
}

/**
 * What code takes on a processor, as a simple compiler would emit it: an instruction for each word of
 * an operation, with values in registers.
 */
import {
  COMPARISONS,
  constantValue,
  DIVISIONS,
  isConstant,
  isOneOf,
  isPrimitive,
} from '@cosyra/ir';
import { isRegister, memoriesByName, SHIFTS, sumOf, ValueTable } from '@cosyra/ir';
import type { Block, Firmware, Func, Operation, ProcessorModel, Program } from '@cosyra/ir';

export type BlockCycles = Firmware['cycles'];

export function wordsIn(bits: number): number {
  return Math.ceil(bits / 32);
}

export function estimateCycles(program: Program, model: ProcessorModel): BlockCycles {
  const costs = new Costs(program, model);
  return Object.fromEntries(
    program.functions
      .filter(({ name }) => !isPrimitive(name))
      .map((func) => [func.name, costs.ofBlocks(func)]),
  );
}

/** What one function takes of a run, without its callees. */
export function cyclesUnder(cycles: Record<string, number>, runs: Record<string, number>): number {
  return sumOf(Object.entries(runs), ([label, count]) => count * (cycles[label] ?? 0));
}

/** The instructions of one access to the bus, without the wait for its answer. */
export function busInstructionCycles({ instructions, addressing }: ProcessorModel): number {
  return instructions.load + addressing.indexed;
}

class Costs {
  private readonly memories;
  private readonly inlined: Set<string>;

  constructor(
    program: Program,
    private readonly model: ProcessorModel,
  ) {
    this.memories = memoriesByName(program);
    this.inlined = new Set(
      program.functions.filter(({ inline }) => inline === 'always').map(({ name }) => name),
    );
  }

  ofBlocks(func: Func): Record<string, number> {
    const values = new ValueTable(func);
    return Object.fromEntries(
      func.blocks.map((block, at) => [
        block.label,
        sumOf(block.operations, (operation) => this.ofOperation(operation, values)) +
          this.ofTerminator(block, func, func.blocks[at + 1]),
      ]),
    );
  }

  private ofTerminator({ terminator }: Block, func: Func, next?: Block): number {
    const { instructions } = this.model;
    const branch = (instructions.branchTaken + instructions.branchNotTaken) / 2;
    switch (terminator.kind) {
      case 'jump':
        return terminator.targets[0] === next?.label ? 0 : instructions.jump;
      case 'branch':
        return branch;
      case 'switch':
        // A search among few cases, and a table among many.
        return Math.min(3, Math.log2(terminator.targets.length)) * (instructions.compare + branch);
      default:
        return this.inlined.has(func.name) ? 0 : instructions.return;
    }
  }

  private ofOperation(operation: Operation, values: ValueTable): number {
    const { instructions, addressing, memoryAccess } = this.model;
    const guard = operation.guard === undefined ? 0 : instructions.branchNotTaken;
    const passing = instructions.call + operation.operands.length * instructions.move;
    switch (operation.opcode) {
      case 'load':
      case 'store': {
        const memory = this.memories.get(operation.memory)!;
        const isDirect = isRegister(memory) || isConstant(operation.operands[0]);
        const address = isDirect ? addressing.direct : addressing.indexed;
        const each = instructions[operation.opcode] + memoryAccess;
        return guard + address + wordsIn(memory.width) * each;
      }
      case 'call':
        if (isPrimitive(operation.callee)) return this.ofPrimitive(operation.callee);
        return this.inlined.has(operation.callee) ? 0 : passing;
      case 'print':
        return guard + passing;
      default:
        return this.ofComputation(operation, values);
    }
  }

  private ofPrimitive(name: string): number {
    const { instructions, levelSwitch = 0 } = this.model;
    if (name === 'cosyra_read' || name === 'cosyra_write') return busInstructionCycles(this.model);
    if (name === 'cosyra_set_level') return levelSwitch;
    if (name === 'cosyra_mask') return instructions.setInterrupts;
    return name === 'cosyra_await' ? instructions.halt : 0;
  }

  private ofComputation(operation: Operation, values: ValueTable): number {
    const { alu, move, multiply, divide, compare, branchNotTaken } = this.model.instructions;
    const { opcode, operands, width } = operation;
    const words = wordsIn(width);
    const right = operands.length > 1 ? constantValue(operands[1]) : undefined;
    const isPowerOfTwo = right !== undefined && (right & (right - 1n)) === 0n;
    if (isOneOf(COMPARISONS, opcode))
      return compare * (2 * wordsIn(values.widthOf(operands[0])) - 1);
    if (opcode === 'mul' && isPowerOfTwo) return alu * words;
    if (opcode === 'mul') return multiply * words ** 2 + alu * 2 * (words - 1);
    if (isOneOf(DIVISIONS, opcode) && isPowerOfTwo)
      return alu * words * (opcode[0] === 's' ? 3 : 1);
    if (isOneOf(DIVISIONS, opcode)) return divide * words ** 2;
    if (isOneOf(SHIFTS, opcode)) return alu * (1 + (words - 1) * (right === undefined ? 7 : 3));
    if (opcode === 'add' || opcode === 'sub') return alu * (1 + 3 * (words - 1));
    if (opcode === 'select') return branchNotTaken + move * words;
    // What only drops high bits or adds zeros is the compiler's bookkeeping, and no instruction.
    if (opcode === 'slice') return (operation.low ?? 0) % 32 === 0 ? 0 : alu * words;
    if (opcode === 'zext') return 0;
    if (opcode === 'concat') return alu * (2 * operands.filter((it) => !isConstant(it)).length - 1);
    return alu * words;
  }
}

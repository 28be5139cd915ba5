/** Lowers the instructions that compute, load and store. */
import {
  constant,
  indexWidth,
  POINTER_WIDTH,
  type Builder,
  type Operand,
  type Operator,
} from '@cosyra/ir';
import { allocateDynamically } from './dynamic-arrays';
import { mathFunction } from './library';
import { widthOf } from './llvm/layout';
import { BINARY_OPCODES } from './llvm/line-parser';
import { Unsupported, type Instruction } from './llvm/syntax';
import { callFunction, lowerCall } from './lower-call';
import type { FunctionLowering, Lowered } from './lower-function';
import { elementOffset } from './pointers';

const MIRRORED: Partial<Record<string, Operator>> = {
  ugt: 'ult',
  uge: 'ule',
  sgt: 'slt',
  sge: 'sle',
};

export function lowerInstruction(
  lowering: FunctionLowering,
  instruction: Instruction,
): Lowered | undefined {
  switch (instruction.opcode) {
    case 'alloca':
      if (instruction.operands.length > 0) return allocateDynamically(lowering, instruction);
      if (lowering.variables.has(instruction.result!)) return undefined;
      return lowering.allocate(instruction.result!, instruction.type);
    case 'load':
      return load(lowering, instruction);
    case 'store':
      return store(lowering, instruction);
    case 'getelementptr':
      return element(lowering, instruction);
    case 'call':
      return lowerCall(lowering, instruction);
    case 'extractvalue': {
      const pair = lowering.lowered(instruction.operands[0]);
      if (typeof pair === 'object' && 'fields' in pair) return pair.fields[instruction.field!];
      throw new Unsupported('this use of a structure as a value is not supported');
    }
    default: {
      const { builder, program } = lowering;
      const operands = instruction.operands.map((value) => lowering.operand(value));
      if (instruction.opcode === 'frem')
        return callFunction(lowering, mathFunction('frem', widthOf(instruction.type)), operands);
      const isFloating = /^f(?!reeze|ence)|tofp$/.test(instruction.opcode);
      return isFloating
        ? program.floats.lower(builder, instruction, operands)
        : compute(builder, instruction, operands);
    }
  }
}

function compute(
  builder: Builder,
  { opcode, type, predicate }: Instruction,
  operands: Operand[],
): Operand {
  const [left, right, third] = operands;
  if (/^(shl|[la]shr)$/.test(opcode))
    return builder.binary(opcode as Operator, left, shiftAmount(builder, right));
  if (BINARY_OPCODES.test(opcode)) return builder.binary(opcode as Operator, left, right);
  switch (opcode) {
    case 'icmp': {
      const mirrored = MIRRORED[predicate!];
      return mirrored
        ? builder.binary(mirrored, right, left)
        : builder.binary(predicate as Operator, left, right);
    }
    case 'select':
      return builder.select(left, right, third);
    case 'sext':
      return builder.resize(left, widthOf(type), 'sext');
    case 'trunc':
    case 'zext':
    case 'ptrtoint':
    case 'bitcast':
      return builder.resize(left, widthOf(type));
    case 'inttoptr':
      return builder.emit({
        opcode: 'pointer',
        width: POINTER_WIDTH,
        operands: [builder.resize(left, POINTER_WIDTH)],
      });
    case 'freeze':
      return left;
    default:
      throw new Unsupported(`this construct is not supported (in LLVM IR: ${opcode})`);
  }
}

/** C leaves a shift by the width or more undefined. Processors use the low bits, and so do we. */
function shiftAmount(builder: Builder, amount: Operand): Operand {
  return builder.slice(amount, 0, indexWidth(builder.widthOf(amount)));
}

function load(
  lowering: FunctionLowering,
  { type, operands: [pointer], alignment = 1 }: Instruction,
): Lowered {
  const { builder, program, unit } = lowering;
  const width = widthOf(type);
  const variable = pointer.kind === 'local' && lowering.variables.get(pointer.name);
  if (variable)
    return builder.emit({
      opcode: 'load',
      width,
      operands: [constant(1, 0)],
      memory: variable.name,
    });
  if (
    pointer.kind === 'global' &&
    /^std(out|err)$/.test(pointer.name) &&
    !program.symbols.own(pointer.name, unit)
  ) {
    return { stream: pointer.name };
  }
  const operands = [lowering.operand(pointer)];
  const word = builder.emit(
    { opcode: 'read', width: wholeBytes(width), operands, alignment },
    'word',
  );
  return builder.resize(word, width);
}

function store(
  lowering: FunctionLowering,
  { operands: [value, pointer], alignment = 1 }: Instruction,
): undefined {
  const { builder } = lowering;
  const word = lowering.operand(value);
  const variable = pointer.kind === 'local' && lowering.variables.get(pointer.name);
  if (variable) {
    builder.emit({
      opcode: 'store',
      width: 0,
      operands: [constant(1, 0), word],
      memory: variable.name,
    });
  } else {
    const operands = [
      lowering.operand(pointer),
      builder.resize(word, wholeBytes(builder.widthOf(word))),
    ];
    builder.emit({ opcode: 'write', width: 0, operands, alignment });
  }
}

function wholeBytes(width: number): number {
  return 8 * Math.ceil(width / 8);
}

function element(lowering: FunctionLowering, instruction: Instruction): Operand {
  const { builder } = lowering;
  const pointer = lowering.operand(instruction.operands[0]);
  const { bytes, scaled } = elementOffset(instruction);
  const parts = scaled.map(({ index, size }) =>
    builder.binary('mul', builder.resize(lowering.operand(index), POINTER_WIDTH, 'sext'), size),
  );
  if (bytes !== 0n) parts.push(constant(POINTER_WIDTH, bytes));
  if (parts.length === 0) return pointer;
  const operands = [pointer, builder.reduce('add', parts)];
  return builder.emit({ opcode: 'offset', width: POINTER_WIDTH, operands }, 'pointer');
}

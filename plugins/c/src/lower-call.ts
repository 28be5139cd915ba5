/** Lowers calls: of the program's functions, of LLVM's intrinsics, and of the C library. */
import { constant, stemOf, type Operand } from '@cosyra/ir';
import { bitIntrinsic } from './intrinsics';
import { widthOf } from './llvm/layout';
import { Unsupported, type Instruction, type Value } from './llvm/syntax';
import type { FunctionLowering, Lowered } from './lower-function';
import { NO_FLOATING_POINT, NO_VARIABLE_LENGTH } from './lower-instruction';
import { isOutputFunction, lowerOutput } from './lower-output';
import { MARKER, type Pragma } from './pragmas/translate';

/** What a shell reports for a program that aborts. */
const ABORTED = 134;

const BLOCK_OPERATIONS = { memcpy: 'copy', memmove: 'move', memset: 'fill' } as const;

export function lowerCall(
  lowering: FunctionLowering,
  instruction: Instruction,
): Lowered | undefined {
  const [callee, ...values] = instruction.operands;
  if (callee.kind !== 'global')
    throw new Unsupported('function pointers are not supported; call the function directly');
  const operands = (): Operand[] => values.map((value) => lowering.operand(value));
  if (callee.name === MARKER) return void markPragma(lowering, values);
  if (!lowering.program.symbols.own(callee.name, lowering.unit)) {
    const name = callee.name.replace(/^llvm\.([^.]+).*/, '$1');
    if (isOutputFunction(name)) return lowerOutput(lowering, name, values);
    if (/^(exit|_Exit|_exit)$/.test(name)) return void lowering.exitWith(operands()[0]);
    if (/^(abort|__assert_fail|trap)$/.test(name))
      return void lowering.exitWith(constant(32, ABORTED));
    if (Object.hasOwn(BLOCK_OPERATIONS, name)) {
      return blockOperation(
        lowering,
        name as keyof typeof BLOCK_OPERATIONS,
        operands(),
        instruction,
      );
    }
    if (callee.name.startsWith('llvm.')) return intrinsic(lowering, name, instruction, operands);
  }
  const result = callFunction(lowering, callee.name, operands());
  const width = widthOf(instruction.type);
  // A call without a prototype may expect another type than the function has.
  return width === 0 ? undefined : lowering.builder.resize(result ?? constant(1, 0), width);
}

function markPragma(lowering: FunctionLowering, [text, ...values]: Value[]): void {
  const pragma = JSON.parse(
    lowering.program.objects.constantString(text, lowering.unit)!,
  ) as Pragma;
  const operands = values.map((value) => lowering.operand(value));
  const id = lowering.builder.emit({ opcode: 'call', width: 0, operands, callee: MARKER }, MARKER);
  lowering.pragmas.set(id, pragma);
}

export function callFunction(
  lowering: FunctionLowering,
  name: string,
  given: Operand[],
): Operand | undefined {
  const { builder, program, unit } = lowering;
  const definition = program.symbols.resolve(name, unit);
  if (definition?.kind !== 'function') {
    if (/^(malloc|calloc|realloc|free|aligned_alloc)$/.test(name)) {
      throw new Unsupported(`hardware has no heap for ${name}; use an array of constant size`);
    }
    throw new Unsupported(
      `${name} is not defined and has no hardware of its own; add the file that defines it`,
    );
  }
  const { name: callee, body } = program.member(definition);
  if (given.length < body.parameters.length) {
    throw new Unsupported(
      `${name} takes ${body.parameters.length} arguments, but gets ${given.length}`,
    );
  }
  const operands = body.parameters.map(({ type }, at) =>
    builder.resize(given[at], widthOf(type), 'sext'),
  );
  const width = widthOf(body.result);
  const result = builder.emit(
    { opcode: 'call', width, operands, callee },
    `${stemOf(callee)}_result`,
  );
  return width === 0 ? undefined : result;
}

function blockOperation(
  { builder }: FunctionLowering,
  name: keyof typeof BLOCK_OPERATIONS,
  [target, source, count]: Operand[],
  { alignment = 1 }: Instruction,
): Operand {
  const operands = [
    target,
    name === 'memset' ? builder.resize(source, 8) : source,
    builder.resize(count, 32),
  ];
  builder.emit({ opcode: BLOCK_OPERATIONS[name], width: 0, operands, alignment });
  return target;
}

function intrinsic(
  { builder }: FunctionLowering,
  name: string,
  instruction: Instruction,
  operands: () => Operand[],
): Operand | undefined {
  if (/^(assume|prefetch|var|donothing)$/.test(name)) return undefined;
  if (/^(expect|threadlocal)$/.test(name)) return operands()[0];
  // `llvm.is.constant` asks whether an optimiser knows the value, and "no" is always right.
  if (name === 'is' && instruction.operands[1].type.kind === 'integer') return constant(1, 0);
  if (name === 'stacksave') throw new Unsupported(NO_VARIABLE_LENGTH);
  if (instruction.type.kind === 'float') throw new Unsupported(NO_FLOATING_POINT);
  const result =
    instruction.type.kind === 'integer' ? bitIntrinsic(builder, name, operands()) : undefined;
  if (result === undefined) throw new Unsupported(`the built-in function ${name} is not supported`);
  return result;
}

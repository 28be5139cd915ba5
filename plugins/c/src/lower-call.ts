/** Lowers calls: of the program's functions, of LLVM's intrinsics, and of the C library. */
import { constant, constantValue, POINTER_WIDTH, stemOf, type Operand } from '@cosyra/ir';
import { callThrough, typeKey } from './calls/indirect';
import { packArguments, setList } from './calls/variadic';
import { isOfClass } from './floats/lower';
import { bitIntrinsic, checkedArithmetic } from './intrinsics';
import { mathFunction } from './library';
import { widthOf } from './llvm/layout';
import { Unsupported, type Instruction, type Value } from './llvm/syntax';
import type { FunctionLowering, Lowered } from './lower-function';
import { checkStringFormat, isOutputFunction, lowerOutput } from './lower-output';
import { ABORTED } from './lower-program';
import { MARKER, type Pragma } from './pragmas/translate';

const BLOCK_OPERATIONS = { memcpy: 'copy', memmove: 'move', memset: 'fill' } as const;

export function lowerCall(
  lowering: FunctionLowering,
  instruction: Instruction,
): Lowered | undefined {
  const [callee, ...values] = instruction.operands;
  if (callee.kind !== 'global') return callPointer(lowering, instruction);
  const { program, unit } = lowering;
  const operands = (): Operand[] => values.map((value) => lowering.operand(value));
  if (callee.name === MARKER) return void markPragma(lowering, values);
  if (!program.symbols.own(callee.name, unit)) {
    const name = callee.name.replace(/^llvm\.([^.]+).*/, '$1');
    if (isOutputFunction(name)) return lowerOutput(lowering, name, values);
    if (/^sn?printf$/.test(name)) checkStringFormat(lowering, values[name === 'sprintf' ? 1 : 2]);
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
    if (callee.name.startsWith('llvm.'))
      return intrinsic(lowering, callee.name, instruction, operands);
  }
  const definition = program.symbols.resolve(callee.name, unit);
  const body = definition?.kind === 'function' ? program.member(definition).body : undefined;
  const given = body?.isVariadic
    ? packArguments(lowering, values, body.parameters.length)
    : operands();
  const result = callFunction(lowering, callee.name, given);
  const width = widthOf(instruction.type);
  // A call without a prototype may expect another type than the function has.
  return width === 0 ? undefined : lowering.builder.resize(result ?? constant(1, 0), width);
}

function callPointer(lowering: FunctionLowering, { type, operands, named }: Instruction): Operand {
  const { builder, program } = lowering;
  const [pointer, ...values] = operands;
  const given =
    named === undefined
      ? values.map((value) => lowering.operand(value))
      : packArguments(lowering, values, named);
  program.calledTypes.add(
    typeKey(
      widthOf(type),
      given.map((operand) => builder.widthOf(operand)),
    ),
  );
  return callThrough(builder, lowering.operand(pointer), given, widthOf(type));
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
    throw new Unsupported(
      `${name} is not defined and has no hardware of its own; add the file that defines it`,
    );
  }
  const { name: callee, body } = program.member(definition);
  const widths = body.parameters.map(({ type }) => widthOf(type));
  if (body.isVariadic) widths.push(POINTER_WIDTH);
  if (given.length < widths.length) {
    throw new Unsupported(
      `${name} takes ${body.parameters.length} arguments, but gets ${given.length}`,
    );
  }
  const operands = widths.map((width, at) => builder.resize(given[at], width, 'sext'));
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
  lowering: FunctionLowering,
  symbol: string,
  { type }: Instruction,
  operands: () => Operand[],
): Lowered | undefined {
  const { builder } = lowering;
  const [, name, detail] = symbol.split('.');
  if (/^(assume|prefetch|var|donothing|va_end|stackrestore)$/.test(name)) return undefined;
  if (/^(expect|threadlocal)$/.test(name)) return operands()[0];
  // `llvm.is.constant` asks whether an optimiser knows the value, and "no" is always right.
  if (detail === 'constant') return constant(1, 0);
  if (name === 'stacksave') return constant(POINTER_WIDTH, 0);
  const given = operands();
  if (name === 'va_start' || name === 'va_copy') return void setList(lowering, given);
  if (detail === 'fpclass') return isOfClass(builder, given[0], constantValue(given[1])!);
  if (detail === 'with') return { fields: checkedArithmetic(builder, name, given) };
  if (name === 'ptrmask') {
    const step = builder.binary('sub', builder.binary('and', given[0], given[1]), given[0]);
    return builder.emit({ opcode: 'offset', width: POINTER_WIDTH, operands: [given[0], step] });
  }
  if (type.kind === 'float') {
    return (
      lowering.program.floats.lower(builder, { opcode: name, type }, given) ??
      callFunction(lowering, mathFunction(name, type.width), given)
    );
  }
  const result = type.kind === 'integer' ? bitIntrinsic(builder, name, given) : undefined;
  if (result === undefined) throw new Unsupported(`the built-in function ${name} is not supported`);
  return result;
}

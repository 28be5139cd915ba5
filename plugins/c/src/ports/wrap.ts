/** Gives each array parameter of the top function an external memory. */
import {
  Builder,
  bytesPerWord,
  callsIn,
  constantValue,
  forEachUse,
  inputsOf,
  newBlock,
  operationsOf,
} from '@cosyra/ir';
import { POINTER_WIDTH, ValueTable } from '@cosyra/ir';
import type { Func, Operand, Operation, Program, ValueId } from '@cosyra/ir';
import type { ProgramLowering } from '../lower-program';
import { originsOf, statedDepth, type Markers } from '../pragmas/apply';
import { MARKER } from '../pragmas/translate';
import type { ArrayParameter } from './declarations';

/** The widest word of a port, in bytes. */
const WIDEST_WORD = 8;

/** A top function of the scalars alone, which calls the source's with the memories' addresses. */
export function wrapTop(
  lowering: ProgramLowering,
  body: Func,
  markers: Markers,
  arrays: ArrayParameter[],
): Func {
  const { objects, limits, top } = lowering;
  const block = newBlock('entry', { kind: 'return', targets: [] });
  const parameters = body.parameters.filter(
    (_, at) => !arrays.some(({ position }) => position === at),
  );
  const { resultWidth: width, location } = body;
  const func: Func = {
    name: top.name,
    parameters: structuredClone(parameters),
    resultWidth: width,
    blocks: [block],
  };
  const builder = new Builder(new ValueTable(func), block.operations);
  if (location) builder.location = func.location = location;
  const operands = body.parameters.map(({ id }, at): Operand => {
    const array = arrays.find(({ position }) => position === at);
    if (!array) return id;
    const { name, elementBytes, alignment, passedBytes = 0 } = array;
    const stated = statedDepth(body, markers, name);
    const reach = reachOf(lowering, body, id, new Set());
    const assumed = Math.max(passedBytes, limits.portDepth * alignment, elementBytes);
    const bytes = stated
      ? stated * elementBytes
      : (array.bytes ?? (reach < Infinity ? reach : assumed));
    const word = Math.min(alignment, WIDEST_WORD);
    // A memory of one word would be a register, which has no ports.
    const count = Math.max(2, Math.ceil(bytes / word));
    const memory = objects.external(name, {
      kind: 'array',
      count,
      element: { kind: 'integer', width: 8 * word },
    });
    if (location) memory.location = location;
    return builder.emit({
      opcode: 'address',
      width: POINTER_WIDTH,
      operands: [],
      memory: memory.name,
    });
  });
  const result = builder.emit({ opcode: 'call', width, operands, callee: body.name }, 'result');
  if (width > 0) block.terminator.operand = result;
  body.inline = 'always';
  return func;
}

/** How many bytes from a pointer on are used, if all are at fixed places; otherwise infinity. */
function reachOf(lowering: ProgramLowering, func: Func, pointer: ValueId, open: Set<Func>): number {
  const users = operationsOf(func).filter((operation) => inputsOf(operation).includes(pointer));
  let escapes = false;
  for (const block of func.blocks)
    forEachUse({ ...block, operations: [] }, (id) => (escapes ||= id === pointer));
  const through = (operation: Operation): number => {
    const [first, second] = operation.operands;
    if (operation.opcode === 'read') return operation.width / 8;
    if (operation.opcode === 'write' && second !== pointer)
      return new ValueTable(func).widthOf(second) / 8;
    if (operation.opcode === 'offset' && first === pointer) {
      const step = Number(constantValue(second) ?? Infinity);
      return step < 2 ** 31 ? step + reachOf(lowering, func, operation.id, open) : Infinity;
    }
    if (operation.opcode !== 'call') return Infinity;
    if (operation.callee === MARKER) return 0;
    const callee = lowering.functionNamed(operation.callee);
    if (!callee || callee === func || open.has(callee)) return Infinity;
    const given = callee.parameters.filter((_, at) => operation.operands[at] === pointer);
    return Math.max(
      ...given.map(({ id }) => reachOf(lowering, callee, id, new Set([...open, func]))),
    );
  };
  return escapes ? Infinity : Math.max(0, ...users.map(through));
}

/** The arrays, each with the size of the largest object that the program's `main` passes for it. */
export function withPassedSizes(
  arrays: ArrayParameter[],
  specification: Program,
): ArrayParameter[] {
  const { functions } = specification;
  const body = functions.find(({ name }) => name === callsIn(functions[0])[0].callee)!;
  return arrays.map((array) => {
    const objects = originsOf(specification, body, body.parameters[array.position].id, new Set());
    const sizes = objects
      .filter(({ external }) => !external)
      .map((memory) => memory.depth * bytesPerWord(memory));
    return { ...array, passedBytes: Math.max(0, ...sizes) };
  });
}

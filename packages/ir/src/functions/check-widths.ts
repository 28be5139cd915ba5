/** What each operation and terminator takes and gives. */
import { formatFault } from '../format';
import { indexWidth, shapeFault } from '../operators';
import { POINTER_WIDTH } from './memories';
import type { Func, Memory, Operation, Terminator } from './model';
import { fitsIn } from './shape';
import { isComputation, isPointerAccess, type ValueTable } from './values';

export interface Scope {
  func: Func;
  top: Func;
  values: Pick<ValueTable, 'widthOf'>;
  functions: ReadonlyMap<string, Func>;
  memories: ReadonlyMap<string, Memory>;
}

/** The result's width, then each operand's. */
type Signature = number[];

export function operationFault(operation: Operation, scope: Scope): string | undefined {
  const { opcode, width, guard } = operation;
  const operandWidths = operation.operands.map((operand) => scope.values.widthOf(operand));
  if (operandWidths.includes(0)) return 'an operand has no value';
  if (guard !== undefined) {
    if (opcode !== 'store' && opcode !== 'print') return 'only a store or a print takes a guard';
    if (scope.values.widthOf(guard) !== 1) return 'a guard must have one bit';
  }
  if (isComputation(operation)) {
    return shapeFault({ operator: operation.opcode, width, operandWidths, low: operation.low });
  }
  if (isPointerAccess(operation) && !Number.isInteger(Math.log2(operation.alignment))) {
    return 'its alignment must be a power of two';
  }
  const expected = signatureOf(operation, operandWidths, scope);
  if (typeof expected === 'string') return expected;
  const fits =
    expected[0] === width &&
    expected.length === operandWidths.length + 1 &&
    operandWidths.every((each, at) => each === expected[at + 1]);
  if (fits) return undefined;
  return `this ${opcode} must make ${expected[0]} bits from operands of [${expected.slice(1).join(', ')}] bits`;
}

/** Gives a message if there can be none. */
function signatureOf(operation: Operation, given: number[], scope: Scope): Signature | string {
  const wholeBytes = (width = 0): number => 8 * Math.max(1, Math.ceil(width / 8));
  switch (operation.opcode) {
    case 'load':
    case 'store':
    case 'address': {
      const memory = scope.memories.get(operation.memory);
      if (!memory) return `there is no memory ${operation.memory}`;
      const index = indexWidth(memory.depth);
      if (operation.opcode === 'load') return [memory.width, index];
      if (operation.opcode === 'store') return [0, index, memory.width];
      return memory.address === undefined ? `${memory.name} has no address` : [POINTER_WIDTH];
    }
    case 'call': {
      const callee = scope.functions.get(operation.callee);
      if (!callee) return `there is no function ${operation.callee}`;
      return [callee.resultWidth, ...callee.parameters.map(({ width }) => width)];
    }
    case 'print':
      if (!operation.format) return 'it has no format';
      return formatFault(operation.format, given) ?? [0, ...given];
    case 'offset':
      return [POINTER_WIDTH, POINTER_WIDTH, POINTER_WIDTH];
    case 'pointer':
      return [POINTER_WIDTH, POINTER_WIDTH];
    case 'read':
      return [wholeBytes(operation.width), POINTER_WIDTH];
    case 'write':
      return [0, POINTER_WIDTH, wholeBytes(given[1])];
    default:
      return [0, POINTER_WIDTH, operation.opcode === 'fill' ? 8 : POINTER_WIDTH, POINTER_WIDTH];
  }
}

export function terminatorFault(terminator: Terminator, scope: Scope): string | undefined {
  const { kind, operand, targets, cases = [] } = terminator;
  const width = operand === undefined ? 0 : scope.values.widthOf(operand);
  if (operand !== undefined && width === 0) return 'its operand has no value';
  const [operandWidth, targetCount] = {
    jump: [0, 1],
    branch: [1, 2],
    switch: [Math.max(1, width), cases.length + 1],
    return: [scope.func.resultWidth, 0],
    exit: [scope.top.resultWidth, 0],
  }[kind];
  if (targets.length !== targetCount) return `this ${kind} must have ${targetCount} targets`;
  if (width !== operandWidth) return `this ${kind} takes ${operandWidth} bits, not ${width}`;
  if (new Set(cases).size < cases.length) return 'a case appears twice';
  return cases.every((value) => fitsIn(value, width)) ? undefined : 'a case is out of range';
}

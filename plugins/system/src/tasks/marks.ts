/** Marks where calls begin and end, so that the main loop can be cut there after inlining. */
import { closeProgram, Routine } from '@cosyra/firmware';
import { Builder, callsIn, isWiring, operationsOf, ValueTable } from '@cosyra/ir';
import type { Call, Func, Operation, Program } from '@cosyra/ir';

/** No C function can have this name. */
const MARK = 'call.boundary';

/** A function of fewer operations is not worth a task. */
const FEWEST_OPERATIONS = 24;

export function isMark(operation: Operation): boolean {
  return operation.opcode === 'call' && operation.callee === MARK;
}

/** A call that has been kept from inlining is a task as it stands. */
export function isKeptCall(operation: Operation, { functions }: Program): operation is Call {
  if (operation.opcode !== 'call' || isMark(operation)) return false;
  return functions.some(({ name, inline }) => name === operation.callee && inline === 'never');
}

/** The mark before a call has its location. Returns how many calls it marked. */
export function markCalls(program: Program): number {
  closeProgram(program);
  const own = program.functions.filter(({ inline, name }) => inline !== 'loops' && name !== MARK);
  for (const func of own) if (func.inline === 'never') delete func.inline;
  const large = new Set(own.filter(isLarge).map(({ name }) => name));
  let count = 0;
  for (const func of own) {
    const values = new ValueTable(func);
    for (const block of func.blocks) {
      const code = new Builder(values);
      for (const operation of block.operations) {
        const isCut = operation.opcode === 'call' && large.has(operation.callee);
        const mark = { opcode: 'call' as const, callee: MARK, width: 0 };
        const { location } = operation;
        if (isCut) code.emit({ ...mark, operands: [], ...(location && { location }) });
        code.operations.push(operation);
        if (isCut) code.emit({ ...mark, operands: [] });
        count += Number(isCut);
      }
      block.operations = code.operations;
    }
  }
  if (count > 0 && !program.functions.some(({ name }) => name === MARK))
    program.functions.push({ ...new Routine(MARK).finish(), inline: 'never' });
  return count;
}

function isLarge(func: Func): boolean {
  const size = operationsOf(func).filter((operation) => !isWiring(operation)).length;
  return size > FEWEST_OPERATIONS || callsIn(func).length > 0;
}

export function removeMarks({ functions }: Pick<Program, 'functions'>): void {
  for (const block of functions.flatMap(({ blocks }) => blocks))
    block.operations = block.operations.filter((operation) => !isMark(operation));
}

/** Takes out of memory what need not be there: local words at fixed places, and constants. */
import {
  constant,
  constantValue,
  capacityOf,
  isAccess,
  isConstant,
  isPointerAccess,
  operationsOf,
  promoteMemories,
  replaceUses,
} from '@cosyra/ir';
import type { Access, Func, Memory, Operand, Program, ValueId } from '@cosyra/ir';

export interface PromoteOptions {
  locals: boolean;
}

interface Use {
  func: Func;
  access: Access;
}

/** Returns how many memories it removed. */
export function promoteProgram(program: Program, { locals }: PromoteOptions): number {
  const uses = new Map(program.memories.map(({ name }): [string, Use[]] => [name, []]));
  for (const func of program.functions) {
    for (const operation of operationsOf(func)) {
      if (isPointerAccess(operation))
        throw new Error('memories must be split before they are promoted');
      if (isAccess(operation)) uses.get(operation.memory)!.push({ func, access: operation });
    }
  }
  const local = program.memories.filter(
    (memory) => locals && isPromotable(memory, uses.get(memory.name)!),
  );
  const constants = program.memories.filter(
    ({ name, external }) =>
      !external && uses.get(name)!.every(({ access }) => access.opcode === 'load'),
  );
  for (const func of program.functions) {
    foldLoads(func, byName(constants));
    const own = local.filter(({ name }) => uses.get(name)!.some((use) => use.func === func));
    if (own.length > 0) promoteMemories(func, byName(own));
  }
  return dropUnused(program);
}

function byName(memories: Memory[]): Map<string, Memory> {
  return new Map(memories.map((memory) => [memory.name, memory]));
}

/**
 * Several owners hold inlined copies of one scope. No two of those are live at once, since that
 * would take recursion, so each can keep the words as values of its own.
 */
function isPromotable({ owners }: Memory, uses: Use[]): boolean {
  return uses.every(
    ({ func, access }) => owners?.includes(func.name) && isConstant(access.operands[0]),
  );
}

function foldLoads(func: Func, constants: Map<string, Memory>): void {
  const replacements = new Map<ValueId, Operand>();
  for (const block of func.blocks) {
    block.operations = block.operations.filter((operation) => {
      const memory = operation.opcode === 'load' ? constants.get(operation.memory) : undefined;
      const index =
        memory?.contents.length === 0 ? 0n : memory && constantValue(operation.operands[0]);
      if (!memory || index === undefined) return true;
      replacements.set(
        operation.id,
        constant(memory.width, BigInt(memory.contents[Number(index) % capacityOf(memory)] ?? 0)),
      );
      return false;
    });
  }
  replaceUses(func, replacements);
}

function dropUnused(program: Program): number {
  const used = new Set(
    program.functions
      .flatMap(operationsOf)
      .flatMap((operation) => ('memory' in operation ? [operation.memory] : [])),
  );
  const before = program.memories.length;
  program.memories = program.memories.filter(({ name }) => used.has(name));
  return before - program.memories.length;
}

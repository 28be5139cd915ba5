/**
 * Copies a callee into its caller where that costs little hardware. A function that stays is built
 * once and shared by its callers, at the price of a cycle or two for each call.
 */
import {
  calleesFirst,
  callsIn,
  copyBlocks,
  isWiring,
  jump,
  operationsOf,
  pruneBlocks,
  replaceUses,
  splitBlock,
  ValueTable,
} from '@cosyra/ir';
import type { Block, Call, Func, Operand, Program, ValueId } from '@cosyra/ir';
import { simplifyControl, simplifyFunction } from '@cosyra/transform';
import { unrollOperators } from './inline-operators';

export interface InlineOptions {
  small: number;
  growth: number;
  pipelined: number;
}

/** Returns how many calls it inlined. */
export function inlineCalls(program: Program, options: InlineOptions): number {
  const count = inlineWhere(program, (func, sites) => isWorthInlining(func, sites, options));
  if (!program.functions.some(({ inline }) => inline === 'loops')) return count;
  // Only now is it known which of the operators' calls lie in inner loops.
  const unrolled = unrollOperators(program, options.pipelined);
  return (
    count +
    unrolled +
    inlineWhere(program, ({ inline }, sites) => inline === 'loops' && sites === 1)
  );
}

function inlineWhere(program: Program, isChosen: (func: Func, sites: number) => boolean): number {
  const order = calleesFirst(program);
  const sites = new Map<string, number>();
  for (const { callee } of order.flatMap(callsIn)) sites.set(callee, (sites.get(callee) ?? 0) + 1);
  const chosen = new Map<string, Func>();
  let count = 0;
  for (const func of order) {
    const callees = inlineInto(func, chosen);
    count += callees.length;
    for (const { owners } of program.memories) {
      if (owners?.some((owner) => callees.includes(owner)) && !owners.includes(func.name))
        owners.push(func.name);
    }
    simplifyFunction(func);
    simplifyControl(func);
    if (isChosen(func, sites.get(func.name) ?? 0)) chosen.set(func.name, func);
  }
  dropUncalled(program);
  return count;
}

export function dropUncalled(program: Program): void {
  const called = new Set(calleesFirst(program).map(({ name }) => name));
  program.functions = program.functions.filter(({ name }) => called.has(name));
  for (const memory of program.memories) {
    if (memory.owners) memory.owners = memory.owners.filter((owner) => called.has(owner));
  }
}

function isWorthInlining(func: Func, sites: number, { small, growth }: InlineOptions): boolean {
  if (func.inline) return func.inline === 'always';
  const size = operationsOf(func).filter(
    (operation) => !isWiring(operation) && operation.opcode !== 'address',
  ).length;
  return size <= small || size * (sites - 1) <= growth;
}

/** Returns the callee of each call that it inlined. */
function inlineInto(func: Func, chosen: Map<string, Func>): string[] {
  const values = new ValueTable(func);
  const results = new Map<ValueId, Operand>();
  const callees: string[] = [];
  for (const block of [...func.blocks]) {
    // From the end, so that splitting the block leaves the earlier positions alone.
    for (let position = block.operations.length - 1; position >= 0; position--) {
      const call = block.operations[position];
      if (call.opcode !== 'call' || !chosen.has(call.callee)) continue;
      const rest = splitBlock(func, block, position + 1, values.freshLabel(block.label));
      block.operations.pop();
      const body = copyBody(chosen.get(call.callee)!, call, values);
      block.terminator = jump(body[0].label);
      const result = returnTo(rest, body, call, values);
      if (result !== undefined) results.set(call.id, result);
      func.blocks.push(...body);
      callees.push(call.callee);
    }
  }
  replaceUses(func, results);
  pruneBlocks(func);
  return callees;
}

function copyBody(callee: Func, call: Call, values: ValueTable): Block[] {
  const names = new Map(callee.parameters.map(({ id }, at) => [id, call.operands[at]]));
  return copyBlocks(callee, values, names);
}

/** Turns returns into jumps, and gives the phi that gathers their results. */
function returnTo(
  rest: Block,
  body: Block[],
  { id, width }: Call,
  values: ValueTable,
): ValueId | undefined {
  const incoming: Record<string, Operand> = {};
  for (const block of body) {
    const { kind, operand } = block.terminator;
    if (kind !== 'return') continue;
    if (operand !== undefined) incoming[block.label] = operand;
    block.terminator = jump(rest.label);
  }
  if (width === 0) return undefined;
  rest.phis.push({ id: values.freshId(id, width), width, incoming });
  return rest.phis[0].id;
}

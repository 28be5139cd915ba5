/** Makes a table of each local array that is initialised from a constant and never written again. */
import {
  bytesPerWord,
  constantValue,
  isPointerAccess,
  operationsOf,
  regroup,
  toContents,
} from '@cosyra/ir';
import type { Operation, PointerAccess } from '@cosyra/ir';
import type { Reach } from './reach';

export function foldInitializers(reaches: Reach[]): void {
  const writers = findWriters(reaches);
  const folded = new Set<Operation>();
  for (const reach of reaches) {
    for (const copy of operationsOf(reach.func)) {
      if (copy.opcode === 'copy' && foldCopy(copy, reach, writers)) folded.add(copy);
    }
    for (const block of reach.func.blocks)
      block.operations = block.operations.filter((one) => !folded.has(one));
  }
}

/** How many operations may write each memory. */
function findWriters(reaches: Reach[]): Map<string, number> {
  const writers = new Map<string, number>();
  const count = (name: string): unknown => writers.set(name, (writers.get(name) ?? 0) + 1);
  for (const reach of reaches) {
    for (const operation of operationsOf(reach.func)) {
      if (operation.opcode === 'store') count(operation.memory);
      if (!isPointerAccess(operation) || operation.opcode === 'read') continue;
      for (const { name } of reach.targetsOf(operation.operands[0])) count(name);
    }
  }
  return writers;
}

function foldCopy(
  { operands: [to, from, count] }: PointerAccess,
  reach: Reach,
  writers: Map<string, number>,
): boolean {
  if (!reach.isBase(to) || !reach.isBase(from)) return false;
  const [local] = reach.targetsOf(to);
  const [source] = reach.targetsOf(from);
  if (!local.owners || writers.get(local.name) !== 1 || writers.has(source.name) || source.external)
    return false;
  if (constantValue(count) !== BigInt(local.depth * bytesPerWord(local))) return false;
  local.contents = toContents(
    regroup(source.contents.map(BigInt), source.width, local.width).slice(0, local.depth),
  );
  delete local.owners;
  return true;
}

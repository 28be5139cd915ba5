/** Which banks each access of a block would use, if a memory were cut. */
import { constantValue, effectDependences } from '@cosyra/ir';
import type { Access, Block, Cut } from '@cosyra/ir';
import { floorDivide } from '@cosyra/solvers';
import type { Analysis } from '@cosyra/transform';
import { cyclesOfAccesses } from '../cost/rate';
import type { Technology } from '../timing/technology';

export type Dealing = Omit<Cut, 'bank'>;

/** Accesses of one kind that are served together: by one bank if that is known, or else by all. */
export interface Group {
  opcode: Access['opcode'];
  /** In the block's order. Several are to neighbouring words, and so to different banks. */
  members: { access: Access; offset: number }[];
  bank?: number;
}

export const isPowerOfTwo = (count: number): boolean => (count & (count - 1)) === 0;

/** `accesses` are all those of one memory in the block. */
export function groupAccesses(
  block: Block,
  accesses: Access[],
  dealing: Dealing,
  analysis: Analysis,
  technology: Technology,
): Group[] {
  const groups: Group[] = accesses.map((access) => ({
    opcode: access.opcode,
    members: [{ access, offset: 0 }],
    bank: knownBank(access, dealing, analysis),
  }));
  const open = groups.filter(({ bank }) => bank === undefined);
  if (open.length < 2 || dealing.run > 1 || !isPowerOfTwo(dealing.count)) return groups;
  // A group's loads move up to its first and its stores down to its last, so none may be in another's way.
  const pinned = new Set(
    effectDependences(block, analysis.structure.values, technology.memories, false).flatMap(
      ({ from, to }) => (from.opcode === 'store' ? [from, to] : []),
    ),
  );
  const free = open.filter(({ members }) => !pinned.has(members[0].access));
  for (const [at, host] of free.entries()) {
    for (const guest of free.slice(at + 1)) tryToJoin(host, guest, dealing.count, analysis);
  }
  return groups.filter(({ members }) => members.length > 0);
}

function tryToJoin(
  host: Group,
  guest: Group,
  count: number,
  { evolutions, structure }: Analysis,
): void {
  if (host.opcode !== guest.opcode || host.members.length === 0 || guest.members.length === 0)
    return;
  const [{ access }] = guest.members;
  const gap = evolutions.difference(access.operands[0], host.members[0].access.operands[0]);
  if (gap === undefined) return;
  const offset = Number(BigInt.asIntN(structure.values.widthOf(access.operands[0]), gap));
  if (
    !host.members.every(
      (member) => member.offset !== offset && Math.abs(member.offset - offset) < count,
    )
  )
    return;
  host.members.push({ access, offset });
  guest.members = [];
}

function knownBank(
  { operands: [index] }: Access,
  { run, count }: Dealing,
  { evolutions }: Analysis,
): number | undefined {
  const known = constantValue(index);
  if (known !== undefined) return Math.floor(Number(known) / run) % count;
  const { constant, terms } = (
    isPowerOfTwo(run * count) ? evolutions.of(index) : evolutions.exact(index, false)
  ).linear;
  const [size, round] = [BigInt(run), BigInt(run * count)];
  const { low, high } = evolutions.boundsOf({
    constant,
    terms: new Map([...terms].filter(([, factor]) => factor % round !== 0n)),
  });
  const first = floorDivide(low, size);
  return first === floorDivide(high, size)
    ? Number(first - floorDivide(first, BigInt(count)) * BigInt(count))
    : undefined;
}

/** The cycles that the busiest bank takes. */
export function cyclesOfGroups(groups: Group[], technology: Technology): number {
  const banks = [...new Set([undefined, ...groups.map(({ bank }) => bank)])];
  return Math.max(
    ...banks.map((own) =>
      cyclesOfAccesses(
        technology,
        groups.filter(({ bank }) => bank === undefined || bank === own),
      ),
    ),
  );
}

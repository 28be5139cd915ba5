/**
 * Binds values to registers. A phi shares with its inputs wherever their lifetimes allow, which
 * saves a multiplexer as well, and pieces of code that are alike share where that saves their logic.
 * Sharing further saves flip-flops but adds multiplexers, which on an FPGA cost more.
 */
import { isConstant, NameSupply, stemOf, Storage } from '@cosyra/ir';
import type { BoundRegister, Func, Lifetime, Program, Synthesis } from '@cosyra/ir';
import { mergeAlike } from './alike';
import { absorb, groupOf, overlap, widthOf, type Group } from './groups';

export interface RegisterOptions {
  share: 'related' | 'alike' | 'all';
}

/** `mostInputs` is the widest multiplexer that the schedule has left time for. */
export function bindRegisters(
  program: Program,
  synthesis: Synthesis,
  { share }: RegisterOptions,
  mostInputs: number,
): BoundRegister[] {
  const names = new NameSupply([], '_');
  return program.functions.flatMap((func) => {
    const schedules = synthesis.schedules[func.name];
    const storage = new Storage(func, schedules, func.name === program.top);
    let groups = coalesce(func, storage.lifetimes());
    if (share === 'alike') groups = mergeAlike(func, schedules, storage, groups, mostInputs);
    if (share === 'all') groups = pack(groups);
    return groups.map(({ members }) => {
      const [{ id, copy, width }] = members;
      const name = names.fresh(copy === 0 ? stemOf(id) : `${stemOf(id)}_d${copy}`);
      return {
        name,
        width,
        values: members.map((member) => ({ func: func.name, id: member.id, copy: member.copy })),
      };
    });
  });
}

function coalesce(func: Func, lifetimes: Lifetime[]): Group[] {
  const groups = lifetimes.map((lifetime) => groupOf([lifetime]));
  const firstCopies = new Map(
    groups
      .filter(({ members }) => members[0].copy === 0)
      .map((group) => [group.members[0].id, group]),
  );
  // Inner loops come later, and gain most.
  for (const { id, incoming } of func.blocks.flatMap(({ phis }) => phis).reverse()) {
    for (const input of Object.values(incoming)) {
      const [own, other] = [
        firstCopies.get(id),
        isConstant(input) ? undefined : firstCopies.get(input),
      ];
      if (!own || !other || own === other || overlap(own, other)) continue;
      for (const member of other.members) firstCopies.set(member.id, own);
      absorb(own, other);
      other.members = [];
    }
  }
  return groups.filter(({ members }) => members.length > 0);
}

/** First fit, in the order of the first state: the left-edge method, on sets of states. */
function pack(groups: Group[]): Group[] {
  const packed: Group[] = [];
  const firsts = new Map(
    groups.map((group) => [
      group,
      [...group.states].reduce((left, right) => Math.min(left, right)),
    ]),
  );
  for (const group of groups.toSorted((left, right) => firsts.get(left)! - firsts.get(right)!)) {
    const host = packed.find(
      (other) => widthOf(other) === widthOf(group) && !overlap(other, group),
    );
    if (host) absorb(host, group);
    else packed.push(group);
  }
  return packed;
}

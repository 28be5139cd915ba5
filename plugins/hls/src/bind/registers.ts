/**
 * Binds values to registers. A phi shares with its inputs wherever their lifetimes allow, which
 * saves a multiplexer as well. Sharing further saves flip-flops but adds multiplexers, which on
 * an FPGA cost more.
 */
import { isConstant, NameSupply, stemOf, Storage } from '@cosyra/ir';
import type { BoundRegister, Func, Lifetime, Program, Synthesis } from '@cosyra/ir';

export interface RegisterOptions {
  share: 'related' | 'all';
}

/** Values that will share a register. */
interface Group {
  members: Lifetime[];
  states: Set<number>;
}

export function bindRegisters(
  program: Program,
  synthesis: Synthesis,
  { share }: RegisterOptions,
): BoundRegister[] {
  const names = new NameSupply([], '_');
  return program.functions.flatMap((func) => {
    const lifetimes = new Storage(
      func,
      synthesis.schedules[func.name],
      func.name === program.top,
    ).lifetimes();
    const related = coalesce(func, lifetimes);
    return (share === 'all' ? pack(related) : related).map(({ members }) => {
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
  const groups = lifetimes.map((lifetime) => ({
    members: [lifetime],
    states: new Set(lifetime.states),
  }));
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
      (other) => other.members[0].width === group.members[0].width && !overlap(other, group),
    );
    if (host) absorb(host, group);
    else packed.push(group);
  }
  return packed;
}

function overlap(left: Group, right: Group): boolean {
  if (left.states.size > right.states.size) return overlap(right, left);
  for (const state of left.states) if (right.states.has(state)) return true;
  return false;
}

function absorb(host: Group, guest: Group): void {
  host.members.push(...guest.members.splice(0));
  for (const state of guest.states) host.states.add(state);
}

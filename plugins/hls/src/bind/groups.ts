/** Values that share a register. */
import type { Lifetime } from '@cosyra/ir';

export interface Group {
  members: Lifetime[];
  states: Set<number>;
}

export function groupOf(members: Lifetime[]): Group {
  return { members, states: new Set(members.flatMap(({ states }) => [...states])) };
}

export function widthOf({ members }: Group): number {
  return members[0].width;
}

export function overlap(left: Group, right: Group): boolean {
  if (left.states.size > right.states.size) return overlap(right, left);
  for (const state of left.states) if (right.states.has(state)) return true;
  return false;
}

export function absorb(host: Group, guest: Group): void {
  host.members.push(...guest.members);
  for (const state of guest.states) host.states.add(state);
}

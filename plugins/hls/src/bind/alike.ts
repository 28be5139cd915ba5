/**
 * Shares registers between pieces of code that are alike, as inlining, unrolling and macros make
 * them. Where two pieces keep their values in the same registers, their logic is the same, and is
 * built once. This first merges whatever plays the same part, and then parts what does not pay.
 */
import { formatLocation, stemOf } from '@cosyra/ir';
import type { BlockSchedule, Func, Location, Storage } from '@cosyra/ir';
import { absorb, groupOf, overlap, widthOf, type Group } from './groups';
import { INPUT_AREA, Sketch } from './sketch';

/** The groups in one register. */
type Family = Group[];

/** A group tries no more registers than this for each of its roles, which keeps the search linear. */
const MOST_CANDIDATES = 64;

export function mergeAlike(
  func: Func,
  schedules: Record<string, BlockSchedule>,
  storage: Storage,
  groups: Group[],
  mostInputs: number,
): Group[] {
  const shapes = new Sketch(
    func,
    schedules,
    storage,
    new Map(groups.map((group) => [group, widthOf(group)])),
  );
  let families = match(groups, rolesOf(shapes, storage));
  // Each round but the last parts some group from its family.
  for (let known = 0; known < families.length && families.length < groups.length;) {
    known = families.length;
    const registers = new Map(families.flatMap((family, at) => family.map((group) => [group, at])));
    const sketch = new Sketch(func, schedules, storage, registers);
    const savings = savingsOf(sketch);
    families = families.flatMap((family) => prune(family, sketch, savings, mostInputs));
  }
  return families.map((family) => groupOf(family.flatMap(({ members }) => members)));
}

/**
 * What writes and reads each group. With all registers of a width taken for one, a sketch numbers
 * the shapes of expressions. The place in the source tells apart those that have the same shape.
 */
function rolesOf(shapes: Sketch, { values }: Storage): Map<Group, Set<string>> {
  const roles = new Map([...shapes.inputs.keys()].map((group) => [group, new Set<string>()]));
  const note = (group: Group, role: string): void =>
    void roles.get(group)!.add(`${widthOf(group)} ${role}`);
  const placeOf = (location?: Location): string => (location ? formatLocation(location) : '');
  for (const [group, inputs] of shapes.inputs) {
    for (const input of inputs) if (!shapes.constants.has(input)) note(group, `takes ${input}`);
    for (const { id, copy } of group.members)
      note(group, `holds ${copy} ${stemOf(id)} ${placeOf(values.definitionOf(id)?.location)}`);
  }
  for (const { number, support, location } of shapes.parts) {
    [...support].forEach((group, side) => {
      note(group, `feeds ${number} ${side}`);
      note(group, `feeds ${number} ${side} ${placeOf(location)}`);
    });
  }
  return roles;
}

/** Each group joins the free register with which it has the most roles in common. */
function match(groups: Group[], roles: Map<Group, Set<string>>): Family[] {
  const families = new Map<Group, Family>();
  const hostsByRole = new Map<string, Set<Group>>();
  for (const group of groups) {
    const votes = new Map<Group, number>();
    for (const role of roles.get(group)!)
      for (const host of hostsByRole.get(role) ?? []) votes.set(host, (votes.get(host) ?? 0) + 1);
    const [host = groupOf([])] =
      [...votes]
        .sort(([, left], [, right]) => right - left)
        .find(([candidate]) => !overlap(candidate, group)) ?? [];
    absorb(host, group);
    if (!families.has(host)) families.set(host, []);
    families.get(host)!.push(group);
    for (const role of roles.get(group)!) {
      const hosts = hostsByRole.get(role) ?? new Set();
      if (hosts.size < MOST_CANDIDATES) hostsByRole.set(role, hosts.add(host));
    }
  }
  return [...families.values()];
}

/** The area of each part that has a twin, divided among the groups that it reads. */
function savingsOf({ parts }: Sketch): Map<Group, number> {
  const twins = new Map<number, typeof parts>();
  for (const part of parts) {
    if (!twins.has(part.number)) twins.set(part.number, []);
    twins.get(part.number)!.push(part);
  }
  const savings = new Map<Group, number>();
  for (const alike of twins.values()) {
    // A group that every twin reads owes the saving to no merger.
    const common = new Set(
      [...alike[0].support].filter((group) => alike.every(({ support }) => support.has(group))),
    );
    for (const { support, area } of alike) {
      const merged = [...support].filter((group) => !common.has(group));
      for (const group of merged)
        savings.set(group, (savings.get(group) ?? 0) + area / merged.length);
    }
  }
  return savings;
}

/** Gives a register of its own to each group that costs the multiplexer more than it saves, or overfills it. */
function prune(
  family: Family,
  { inputs, constants }: Sketch,
  savings: Map<Group, number>,
  mostInputs: number,
): Family[] {
  if (family.length === 1) return [family];
  const writers = new Map<number, number>();
  for (const group of family)
    for (const input of inputs.get(group)!) writers.set(input, (writers.get(input) ?? 0) + 1);
  const variable = (group: Group): number[] =>
    [...inputs.get(group)!].filter((input) => !constants.has(input));
  const gainOf = (group: Group): number => {
    const added = variable(group).filter((input) => writers.get(input) === 1).length;
    const alone = Math.max(0, variable(group).length - 1);
    return (savings.get(group) ?? 0) + INPUT_AREA * widthOf(group) * (alone - added);
  };

  const kept = new Set<Group>();
  let used = new Set<number>();
  for (const group of family.filter((candidate) => gainOf(candidate) >= 0)) {
    const joint = new Set([...used, ...inputs.get(group)!]);
    if (kept.size > 0 && joint.size > Math.max(mostInputs, used.size)) continue;
    kept.add(group);
    used = joint;
  }
  const parted = family.filter((group) => !kept.has(group)).map((group) => [group]);
  return kept.size > 0 ? [[...kept], ...parted] : parted;
}

/** Checks what a library says of voltage levels, and holds an architecture to its stock and ports. */
import type { Task } from '../application/model';
import { adviseName, namesOf, type Problems } from '../records/names';
import { scaleOf } from './levels';
import type { Platform, ProcessorType } from './model';

export function checkTypes(platform: Platform, problems: Problems): void {
  const { processorTypes, linkTypes, processors, links } = platform;
  for (const type of processorTypes) checkLevels(type, problems);
  for (const [types, built] of [
    [processorTypes, processors],
    [linkTypes, links],
  ] as const) {
    for (const { name, limit, location } of types) {
      if (limit === undefined) continue;
      const count = built.reduce(
        (sum, each) =>
          sum + (each.type === name ? 1 + (('spares' in each && each.spares) || 0) : 0),
        0,
      );
      if (count > limit)
        problems.add(
          () => `there are ${count} of type '${name}', but its limit is ${limit}`,
          location,
        );
    }
  }
  for (const { name, instant, bandwidth, ports = Infinity, location } of linkTypes) {
    if (instant && bandwidth !== undefined)
      problems.add(() => `link type '${name}' is instant, so remove its bandwidth`, location);
    for (const link of links) {
      const { length } = link.connects ?? processors;
      if (link.type !== name || length <= ports) continue;
      problems.add(
        () => `link '${link.name}' joins ${length} processors, but has ${ports} ports`,
        link.location ?? location,
      );
    }
  }
}

function checkLevels(type: ProcessorType, problems: Problems): void {
  const { levels = [], location } = type;
  problems.addRepeats(
    'voltage level',
    levels.map(({ name }) => ({ name, location })),
  );
  levels.forEach(({ name, voltage, frequency }, level) => {
    const refuse = (what: string) =>
      problems.add(() => `level '${name}' of '${type.name}' ${what}`, location);
    if (!voltage !== !levels[0].voltage || !frequency !== !levels[0].frequency)
      refuse("must state the same of 'voltage' and 'frequency' as the first");
    else if (scaleOf(type, level).speed > 1)
      refuse('is faster than the first; list the fastest first');
  });
}

export function checkLevelCosts(
  tasks: Task[],
  { processorTypes }: Platform,
  problems: Problems,
): void {
  for (const { name, costs, location } of tasks) {
    for (const type in costs) {
      const { time, levels } = costs[type];
      if (!levels) continue;
      const known = namesOf(processorTypes.find((each) => each.name === type)?.levels ?? []);
      for (const [level, cost] of Object.entries(levels)) {
        const refuse = (what: string) =>
          problems.add(
            () => `task '${name}' has a cost at level '${level}' of '${type}', ${what}`,
            location,
          );
        if (!known.includes(level)) refuse(`which has no such level; ${adviseName(level, known)}`);
        else if (level === known[0]) refuse("which is the first; give that as the cost's own");
        else if (cost.time < time) refuse('which is faster than its cost at the first level');
      }
    }
  }
}

/** Says which limit no partition can keep, and what value would work. */
import { CheckError } from '@cosyra/core';
import { evaluatePartition, PARTITION_LIMITS, type Partitioning } from '@cosyra/ir';
import { Choices } from './choices';
import { solveExactly } from './exact';

const SUBJECTS = {
  area: ['the area', 'look-up tables'],
  load: ["the processor's load", 'cycles'],
  period: ['the period', 'cycles'],
};

const SECONDS = 10;

export async function bindingLimit(partition: Partitioning, method: string): Promise<CheckError> {
  const { limits = {}, nodes } = partition;
  const given = PARTITION_LIMITS.filter((name) => limits[name] !== undefined).reverse();
  // A limit that fails alone is to blame before one that fails beside the others.
  for (const isAlone of [true, false]) {
    for (const name of given) {
      const others = isAlone ? {} : { ...limits, [name]: undefined };
      const choices = new Choices({ ...partition, limits: others }, name);
      const { hardware } = await solveExactly(choices, SECONDS);
      const least = evaluatePartition(partition, hardware)[name];
      if (least <= limits[name]! || choices.score(hardware).excess > 0) continue;
      const [subject, unit] = SUBJECTS[name];
      const rest = given.filter((other) => !isAlone && other !== name);
      const beside = rest
        .map((other) => ` while ${SUBJECTS[other][0]} is at most ${limits[other]}`)
        .join(' and');
      const side = name === 'area' ? 'hardware' : 'software';
      const forced = nodes.filter((node) => node.side === side && node.because).slice(0, 5);
      return new CheckError(
        `${subject} cannot be kept to ${limits[name]} ${unit}${beside}; the least is ${Math.ceil(least)}`,
        forced[0]?.location,
        forced.map(({ name, because, location }) => ({
          message: `${name} is in ${side} because ${because}`,
          location,
        })),
      );
    }
  }
  return new CheckError(
    `${method} found no partition within the limits; try exact-partition, with more seconds`,
  );
}

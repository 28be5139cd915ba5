/** Issenin and Dutt, "Data Reuse Driven Memory and Network-on-Chip Co-Synthesis": which buffers to build. */
import type { ReuseBuffer } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { isBelow, leastBy } from '../partners';
import type { Communication, Hierarchy } from './communication';
import { synthesize, type Chip, type Solution } from './synthesize';

function adding(
  hierarchy: Hierarchy,
  { choice }: Communication,
  option: ReuseBuffer[],
): Communication {
  return hierarchy.communication(new Set([...choice, ...option]));
}

/** The baseline: the buffers that are best for the memories alone, and then the network. */
export function chooseInTwoSteps(hierarchy: Hierarchy, chip: Chip, start: Solution): Solution {
  const room = sum(chip.topology.room);
  for (let best: Communication = start; ;) {
    const trials = hierarchy.options
      .filter(([buffer]) => !best.choice.has(buffer))
      .map((option) => adding(hierarchy, best, option));
    const next = leastBy(
      trials.filter(({ parts }) => parts.length <= room),
      ({ memoryEnergy }) => [memoryEnergy],
    );
    if (!next || !isBelow([next.memoryEnergy], [best.memoryEnergy])) return synthesize(best, chip)!;
    best = next;
  }
}

/** First the buffers that relieve the busiest link, which sets the clock, and then the rest. */
export function chooseTogether(hierarchy: Hierarchy, chip: Chip, start: Solution): Solution {
  const untried = new Set(hierarchy.options);
  let best = start;
  const bestOf = (options: ReuseBuffer[][]): Solution | undefined => {
    for (const option of options) untried.delete(option);
    const trials = options.flatMap(
      (option) => synthesize(adding(hierarchy, best, option), chip) ?? [],
    );
    return leastBy(
      trials.filter(({ energy }) => isBelow([energy], [best.energy])),
      ({ energy }) => [energy],
    );
  };
  const relieve = (): Solution | undefined => {
    for (const { bypassed } of best.busiest().sort((left, right) => right.volume - left.volume)) {
      const better = bestOf(
        hierarchy.options.filter((option) => option.some((buffer) => bypassed.has(buffer))),
      );
      if (better) return better;
    }
    return undefined;
  };
  for (let better = relieve(); better; better = relieve()) best = better;
  while (untried.size > 0)
    best =
      bestOf([leastBy(untried, (option) => [upstreamChange(hierarchy, best, option)])!]) ?? best;
  return best;
}

/** How building an option changes the traffic of the memories that are there already. */
function upstreamChange(
  hierarchy: Hierarchy,
  present: Communication,
  option: ReuseBuffer[],
): number {
  const memories = new Set(
    present.parts.filter(({ kind }) => kind !== 'processor').map(({ name }) => name),
  );
  const trafficOf = ({ parts, streams }: Communication): number =>
    sum(
      streams.map(
        ({ from, to, volume }) =>
          volume * [from, to].filter((part) => memories.has(parts[part].name)).length,
      ),
    );
  return trafficOf(adding(hierarchy, present, option)) - trafficOf(present);
}

/** What an implementation's architecture costs, and which limits the design breaches. */
import type { Application, Task } from '../application/model';
import type { Problem } from '../diagnostics';
import { chainsOf } from '../platform/devices';
import type { Platform } from '../platform/model';
import { linkPrice, processorPrice } from '../platform/prices';
import type { Implementation } from './model';
import { isLater, tidyTime } from './time';
import type { TaskRun } from './timeline';

export interface DesignFigures {
  cost: number;
  area: number;
  /** The longest time from the start of an instance's period to the end of one of its tasks. */
  latency: number;
  /** The same in periods, rounded up; 1 if nothing repeats. */
  stages: number;
  /** The time after which the schedule begins again, if it does. */
  period?: number;
  /** How long the slowest chain of configurable devices loads at power-up, if there is one. */
  bootTime?: number;
}

export interface Breach extends Problem {
  figure: 'cost' | 'area' | 'stages' | 'period' | 'bootTime' | 'downtime' | 'detectionTime';
  value: number;
  limit: number;
  /** Whose detection time it is. */
  task?: Task;
}

/** The platform as one implementation sees it. */
export function platformOf(platform: Platform, { architecture }: Implementation): Platform {
  return architecture ? { ...platform, ...architecture } : platform;
}

export function measureDesign(
  platform: Platform,
  tasks: TaskRun[],
  period?: number,
): DesignFigures {
  const { processorTypes, linkTypes, processors, links } = platform;
  let [cost, area, latency, stages] = [0, 0, 0, 1];
  for (const processor of processors) {
    const type = processorTypes.find(({ name }) => name === processor.type)!;
    const count = 1 + (processor.spares ?? 0);
    cost += count * processorPrice(type);
    area += count * (type.area ?? 0);
  }
  const chains = chainsOf(platform);
  for (const { price } of chains) cost += price;
  for (const link of links) {
    const type = linkTypes.find(({ name }) => name === link.type)!;
    cost += linkPrice(type, (link.connects ?? processors).length);
    area += type.area ?? 0;
  }
  const isMultiRate = tasks.some(({ instance }) => instance > 0);
  for (const { graph, instance, end } of tasks) {
    const offset = instance * (graph.period ?? 0);
    latency = Math.max(latency, end - offset);
    if (!period) continue;
    const length = isMultiRate ? (graph.period ?? period) : period;
    const whole = Math.floor((end - offset) / length);
    stages = Math.max(stages, isLater(end, offset + whole * length) ? whole + 1 : whole);
  }
  return {
    cost: tidyTime(cost),
    area: tidyTime(area),
    latency: tidyTime(latency),
    stages,
    ...(period && { period }),
    ...(chains.length > 0 && {
      bootTime: tidyTime(Math.max(...chains.map(({ bootTime }) => bootTime))),
    }),
  };
}

/** `hyperperiod` is what the application asks for. */
export function findBreaches(
  { limits, graphs }: Application,
  figures: DesignFigures,
  hyperperiod?: number,
): Breach[] {
  const allowed = { period: hyperperiod, ...limits };
  const { location } = graphs[0];
  return (['period', 'cost', 'area', 'stages', 'bootTime'] as const).flatMap((figure) => {
    const [value, limit] = [figures[figure], allowed[figure]];
    if (value === undefined || limit === undefined || !isLater(value, limit)) return [];
    const message = `the design breaches the limit of ${limit} on its ${figure}; the nearest value that was found to work is ${value}`;
    return { message, ...(location && { location }), figure, value, limit };
  });
}

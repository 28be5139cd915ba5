/** What parts cost, and what work costs in energy, in the one unit that a run reports. */
import type { Task, TaskEdge, Units } from '../application/model';
import type { Design } from '../design';
import { costOn, measuredCost, scaleOf } from './levels';
import type { LinkType, ProcessorType } from './model';

export function processorPrice({ price, area }: ProcessorType): number {
  return price ?? area ?? 1;
}

export function linkPrice({ price, area, portPrice = 0 }: LinkType, ports: number): number {
  return (price ?? area ?? 0) + portPrice * ports;
}

const JOULES = { J: 1, mJ: 1e-3, uJ: 1e-6, nJ: 1e-9, pJ: 1e-12 };
const WATTS = { W: 1, mW: 1e-3, uW: 1e-6 };
const SECONDS = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9, cycles: undefined };
const BITS = { bits: 1, bytes: 8, words: 32 };

/**
 * The unit is the one that the input states. Otherwise it is joules if tasks have a power, which is
 * in watts and for seconds unless stated, as in E3S. Else it is picojoules, as the network's figures.
 */
export class EnergyPrices {
  /** Of a unit of power for a unit of time. */
  readonly perPowerAndTime: number;
  /** Of a unit of volume, at one picojoule for each bit. */
  private readonly perVolume: number;

  constructor({ application, platform }: Pick<Design, 'application' | 'platform'>) {
    const {
      time,
      power,
      energy,
      volume = 'bits',
    }: Units = { ...application!.units, ...platform!.units };
    const hasPower =
      application!.graphs.some(({ tasks }) =>
        tasks.some(({ costs = {} }) =>
          Object.values(costs).some((cost) => cost.power !== undefined),
        ),
      ) ||
      platform!.processorTypes.some(({ operations = {} }) =>
        Object.values(operations).some((cost) => cost.power !== undefined),
      );
    const seconds = SECONDS[time ?? 's'];
    const product = hasPower && seconds && WATTS[power ?? 'W'] * seconds;
    const unit = JOULES[energy ?? (product ? 'J' : 'pJ')];
    this.perPowerAndTime = product ? product / unit : 1;
    this.perVolume = (BITS[volume] * JOULES.pJ) / unit;
  }

  /** A task whose cost states neither energy nor power draws one unit of power. */
  ofTask(task: Task, type: string, time: number): number {
    const cost = costOn(task, type);
    return cost?.energy ?? (cost?.power ?? 1) * time * this.perPowerAndTime;
  }

  /** `nominal` is the task's time at the first level. */
  atLevel(task: Task, type: ProcessorType, level: number, nominal: number): number {
    const measured = measuredCost(task, type, level);
    if (measured?.energy !== undefined) return measured.energy;
    if (measured?.power !== undefined) return measured.power * measured.time * this.perPowerAndTime;
    return this.ofTask(task, type.name, nominal) * scaleOf(type, level).energy;
  }

  whileIdle({ idlePower = 0 }: ProcessorType, time: number): number {
    return idlePower * time * this.perPowerAndTime;
  }

  /** Of stopping and restarting once. */
  ofShutdown({ sleep }: ProcessorType): number {
    return (sleep?.stopEnergy ?? 0) + (sleep?.restartEnergy ?? 0);
  }

  onNetwork(volume: number, picojoulesPerBit: number): number {
    return volume * picojoulesPerBit * this.perVolume;
  }

  onLink({ name, power = 0 }: LinkType, time: number, edge?: TaskEdge): number {
    if (edge?.energy && Object.hasOwn(edge.energy, name)) return edge.energy[name];
    return power * time * this.perPowerAndTime;
  }
}

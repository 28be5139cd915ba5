/** What work costs in energy, in the one unit that a run reports. */
import type { Design, LinkType, Task, Units } from '@cosyra/ir';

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
  private readonly perPowerAndTime: number;
  /** Of a unit of volume, at one picojoule for each bit. */
  private readonly perVolume: number;

  constructor({ application, platform }: Design) {
    const {
      time,
      power,
      energy,
      volume = 'bits',
    }: Units = { ...application!.units, ...platform!.units };
    const hasPower = application!.graphs.some(({ tasks }) =>
      tasks.some(({ costs = {} }) => Object.values(costs).some((cost) => cost.power !== undefined)),
    );
    const seconds = SECONDS[time ?? 's'];
    const product = hasPower && seconds && WATTS[power ?? 'W'] * seconds;
    const unit = JOULES[energy ?? (product ? 'J' : 'pJ')];
    this.perPowerAndTime = product ? product / unit : 1;
    this.perVolume = (BITS[volume] * JOULES.pJ) / unit;
  }

  /** A task whose cost states neither energy nor power draws one unit of power. */
  ofTask({ costs }: Task, type: string, time: number): number {
    const cost = costs && Object.hasOwn(costs, type) ? costs[type] : undefined;
    return cost?.energy ?? (cost?.power ?? 1) * time * this.perPowerAndTime;
  }

  onNetwork(volume: number, picojoulesPerBit: number): number {
    return volume * picojoulesPerBit * this.perVolume;
  }

  onLink({ power = 0 }: LinkType, time: number): number {
    return power * time * this.perPowerAndTime;
  }
}

/** Which tactics the search takes turns with. The choice depends on the kind of problem alone. */
import type { Annealing } from './anneal';
import {
  hasBuses,
  hasInterchangeableProcessors,
  hasUniformNetwork,
  type Instance,
} from './instance';
import type { Pinning } from './moves';

export interface Tactic extends Annealing {
  method: 'anneal' | 'justify' | 'windows' | 'exhaust';
  /** From the best schedule, from random priorities, or from those with time running backwards. */
  origin: 'best' | 'fresh' | 'mirror';
  /** Searches with the fast decoder though the engine is needed, which then has the last word. */
  isRough?: boolean;
}

export interface Portfolio {
  tactics: Tactic[];
  /** Tried once, after each of the others. */
  proof?: Tactic;
  /** How many iterations may run at once. Each is blind to the others of so many. */
  width: number;
  /** The most work in one iteration. */
  work: number;
}

/** Up to this size, trying every schedule may succeed. */
const TINY = 32;
/** Up to these sizes a fresh start can catch up with the best schedule within one iteration. */
const SMALL = { byOrder: 128, byMapping: 48 };
/** From this size on, annealing a whole plan is too slow wherever windows can stand in. */
const LARGE = 400;
/** From this size on, further threads would cost more memory than their work is worth. */
const HUGE = 20_000;

export function choosePortfolio(instance: Instance, needsEngine: boolean): Portfolio {
  const fast = fastPortfolio(instance);
  if (!needsEngine) return fast;
  const exact: Tactic[] = [
    { method: 'anneal', origin: 'best', pinning: 'all', heat: 0.1 },
    { method: 'anneal', origin: 'best', pinning: 'none', heat: 0.1 },
    { method: 'anneal', origin: 'fresh', pinning: 'some', heat: 0.3 },
    { method: 'anneal', origin: 'best', pinning: 'all', heat: 0.5 },
    { method: 'justify', origin: 'best', pinning: 'none', heat: 0 },
  ];
  const rough = fast.tactics.slice(0, 3).map((tactic) => ({ ...tactic, isRough: true }));
  // Each thread would hold a copy of the whole design.
  const width = instance.taskCount < HUGE ? Math.min(fast.width, 8) : 1;
  return { tactics: [...exact, ...rough], width, work: fast.work };
}

function fastPortfolio(instance: Instance): Portfolio {
  const { taskCount, inputs, releases, deadlines } = instance;
  // Without data, and among like processors, the order alone can express an optimal schedule.
  const isByOrder = hasInterchangeableProcessors(instance) && !inputs.volumes.some(Boolean);
  const pinnings: Pinning[] = isByOrder ? ['none'] : ['all', 'some', 'none'];
  const each = (method: Tactic['method'], origin: Tactic['origin'], heat: number): Tactic[] =>
    pinnings.map((pinning) => ({ method, origin, pinning, heat }));
  const justify: Tactic = { method: 'justify', origin: 'best', pinning: 'none', heat: 0 };
  const [[fresh], [polish], [reheat]] = [
    each('anneal', 'fresh', 0.3),
    each('anneal', 'best', 0.1),
    each('anneal', 'best', 0.5),
  ];

  if (taskCount <= (isByOrder ? SMALL.byOrder : SMALL.byMapping)) {
    const isReversible =
      !releases.some(Boolean) && !deadlines.some(Number.isFinite) && !hasBuses(instance);
    const tactics = [
      justify,
      ...each('anneal', 'fresh', 0.3),
      ...(isReversible ? each('anneal', 'mirror', 0.3) : []),
      polish,
      isByOrder ? { ...justify, origin: 'fresh' as const } : { ...fresh, heat: 1.5 },
    ];
    const isTiny =
      taskCount <= TINY && hasUniformNetwork(instance) && !instance.isHardware.includes(1);
    const proof = isTiny ? { ...polish, method: 'exhaust' as const } : undefined;
    return { tactics, proof, width: 32, work: 1_000_000 };
  }
  const tactics = [
    justify,
    fresh,
    ...(hasBuses(instance) ? [] : each('windows', 'best', 0.1)),
    ...(hasBuses(instance) || taskCount < LARGE ? [polish, reheat] : []),
  ];
  return { tactics, width: taskCount < HUGE ? 4 : 2, work: 500_000 };
}

/** Gives two turns in three to the tactic that has lately gained most, and the rest to all alike. */
export class Rota {
  private readonly gains: number[];
  private next = 0;

  constructor(count: number) {
    this.gains = new Array<number>(count).fill(0);
  }

  choose(iteration: number): number {
    const most = Math.max(...this.gains);
    if (iteration % 3 > 0 && most > 1e-4) return this.gains.indexOf(most);
    return this.next++ % this.gains.length;
  }

  /** `gain` is a share of the makespan. */
  credit(tactic: number, gain: number): void {
    this.gains[tactic] = gain > 0 ? (this.gains[tactic] + gain) / 2 : this.gains[tactic] / 8;
  }
}

/**
 * Groups processors into service modules and adds spares, until every graph keeps its downtime.
 * Each type has one pool. Every step takes, for a graph that is down too long, the change that buys
 * the most availability for its price: moving the graph's processors into a pool, or one more spare.
 */
import { processorPrice, type ProcessorType } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import type { Part, Plan } from './plan';

const MINUTES_A_YEAR = 525_600;
/** More than this in one module show that its repairs cannot keep up with its failures. */
const MOST_SPARES = 16;

export interface ServiceModule {
  type: number;
  members: Set<Part>;
  spares: number;
}

export interface Spares {
  modules: ServiceModule[];
  cost: number;
  /** How many graphs are still down too long. */
  shortfalls: number;
}

/** What a graph needs to stay available. */
interface Demand {
  /** The share of the time for which it may be down. */
  allowed: number;
  /** For each type, the processors that it runs on. */
  used: Part[][];
}

interface Pool extends ServiceModule {
  /** The share of the time for which the module is down. */
  down: number;
}

/** The steady state of a birth-death chain, in its last state. */
export function unavailability(
  { failureRate = 0, repairTime = 2 }: ProcessorType,
  working: number,
  spares: number,
): number {
  let [weight, total] = [1, 1];
  for (let failed = 1; failed <= spares + 1; failed++) {
    weight *= working * failureRate * 1e-9 * repairTime;
    total += weight;
  }
  return weight / total;
}

/** Depends on which processor runs each task, and on no mode or link. */
export function planSpares(plan: Plan): Spares {
  const demands = demandsOf(plan);
  const pooling = new Pooling(plan);
  // A pool that grows serves its earlier members less well, so all graphs are looked at again.
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const demand of demands)
      while (pooling.isShort(demand) && pooling.improve(demand)) isChanged = true;
  }
  const { types } = plan.workload;
  const modules = pooling.pools.filter(({ spares }) => spares > 0);
  return {
    modules,
    cost: sum(modules.map(({ type, spares }) => spares * processorPrice(types[type]))),
    shortfalls: demands.filter((demand) => pooling.isShort(demand)).length,
  };
}

function demandsOf({ workload: { types, orders, application }, partOf }: Plan): Demand[] {
  return application.graphs.flatMap(({ downtime }, graph) => {
    if (downtime === undefined) return [];
    const used = types.map((): Part[] => []);
    for (const part of new Set(orders[graph].map((task) => partOf[task]!)))
      used[part.type].push(part);
    return { allowed: downtime / MINUTES_A_YEAR, used };
  });
}

class Pooling {
  /** These are for each type. */
  readonly pools: Pool[];
  private readonly types: ProcessorType[];
  private readonly downAlone: number[];
  private readonly mostSpares: number[];

  constructor({ workload: { types }, parts }: Plan) {
    this.types = types;
    this.pools = types.map((_, type) => ({ type, members: new Set(), spares: 0, down: 0 }));
    this.downAlone = types.map((type) => unavailability(type, 1, 0));
    this.mostSpares = types.map(({ limit = Infinity }, at) =>
      Math.min(MOST_SPARES, limit - parts.filter(({ type }) => type === at).length),
    );
  }

  /** The sum is a little above the true share, which leaves room for rounding. */
  isShort({ allowed, used }: Demand): boolean {
    return sum(this.pools.map((pool) => this.downOn(used[pool.type], pool))) > allowed;
  }

  /** False if no change helps. */
  improve({ used }: Demand): boolean {
    let best: { pool: Pool; spares: number; down: number; worth: number } | undefined;
    for (const pool of this.pools) {
      const [own, type] = [used[pool.type], this.types[pool.type]];
      if (own.length === 0) continue;
      const working = pool.members.size + countOutside(own, pool);
      const most = Math.min(pool.spares + 1, this.mostSpares[pool.type]);
      for (let spares = Math.max(1, pool.spares); spares <= most; spares++) {
        const down = unavailability(type, working, spares);
        const gain = this.downOn(own, pool) - down;
        const worth = gain > 0 ? gain / ((spares - pool.spares) * processorPrice(type)) : 0;
        if (worth > (best?.worth ?? 0)) best = { pool, spares, down, worth };
      }
    }
    if (!best) return false;
    const { pool, spares, down } = best;
    for (const part of used[pool.type]) pool.members.add(part);
    Object.assign(pool, { spares, down });
    return true;
  }

  private downOn(own: Part[], pool: Pool): number {
    const alone = countOutside(own, pool);
    return alone * this.downAlone[pool.type] + (alone < own.length ? pool.down : 0);
  }
}

function countOutside(parts: Part[], { members }: ServiceModule): number {
  return parts.reduce((count, part) => count + Number(!members.has(part)), 0);
}

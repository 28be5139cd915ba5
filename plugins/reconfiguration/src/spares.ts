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

/** The steady state of a birth-death chain, in its last state. */
export function unavailability(
  { failureRate = 0, repairTime = 2 }: ProcessorType,
  working: number,
  spares: number,
): number {
  const weights = Array.from(
    { length: spares + 2 },
    (_, failed) => (working * failureRate * 1e-9 * repairTime) ** failed,
  );
  return weights.at(-1)! / sum(weights);
}

export function planSpares({ workload, partOf, parts }: Plan): Spares {
  const { types, orders, application } = workload;
  const pools: ServiceModule[] = types.map((_, type) => ({ type, members: new Set(), spares: 0 }));
  const demands = application.graphs.flatMap(({ downtime }, graph) =>
    downtime === undefined
      ? []
      : {
          allowed: downtime / MINUTES_A_YEAR,
          used: [...new Set(orders[graph].map((task) => partOf[task]!))],
        },
  );
  // The sum is a little above the true share, which leaves room for rounding.
  const downOn = (used: Part[], { type, members, spares }: ServiceModule) => {
    const own = used.filter((part) => part.type === type);
    const alone = own.filter((part) => !members.has(part)).length;
    return (
      alone * unavailability(types[type], 1, 0) +
      (alone < own.length ? unavailability(types[type], members.size, spares) : 0)
    );
  };
  const isShort = ({ allowed, used }: (typeof demands)[number]) =>
    sum(pools.map((pool) => downOn(used, pool))) > allowed;
  const improve = (used: Part[]): boolean => {
    const [best] = pools
      .flatMap((pool) => {
        const members = new Set([
          ...pool.members,
          ...used.filter(({ type }) => type === pool.type),
        ]);
        const { limit = Infinity } = types[pool.type];
        const most = Math.min(
          MOST_SPARES,
          limit - parts.filter(({ type }) => type === pool.type).length,
        );
        return [pool.spares, pool.spares + 1]
          .filter((spares) => spares > 0 && spares <= most)
          .map((spares) => {
            const next = { ...pool, members, spares };
            const gain = downOn(used, pool) - downOn(used, next);
            return {
              next,
              worth:
                gain > 0 ? gain / ((spares - pool.spares) * processorPrice(types[pool.type])) : 0,
            };
          });
      })
      .filter(({ worth }) => worth > 0)
      .sort((a, b) => (a.worth === b.worth ? 0 : b.worth - a.worth));
    if (best) pools[best.next.type] = best.next;
    return best !== undefined;
  };
  // A pool that grows serves its earlier members less well, so all graphs are looked at again.
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const demand of demands) while (isShort(demand) && improve(demand.used)) isChanged = true;
  }
  const modules = pools.filter(({ spares }) => spares > 0);
  return {
    modules,
    cost: sum(modules.map(({ type, spares }) => spares * processorPrice(types[type]))),
    shortfalls: demands.filter(isShort).length,
  };
}

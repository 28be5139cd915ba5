/** The groups of cores that Jha, Jha and Sharma's mappers place as one. */
import type { NumberedTraffic } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { leastBy, partnersOf, type Partners } from '../partners';

export interface UnitGraph {
  /** The cores of each unit. */
  units: number[][];
  partners: Partners;
  outDegrees: number[];
}

/**
 * Chains from the first free core, always to the heaviest free partner. A chain closes at a core that
 * links back to any assigned core but its predecessor, or when it fills a tile.
 */
export function chainClusters({ cores, flows }: NumberedTraffic, largest: number): number[][] {
  const partners = partnersOf(cores.length, flows);
  const assigned = new Set<number>();
  const clusters: number[][] = [];
  for (const first of cores.keys()) {
    if (assigned.has(first)) continue;
    const chain: number[] = [];
    for (let core: number | undefined = first; core !== undefined;) {
      const links: [number, number][] = [...partners[core]];
      const loops =
        chain.length > 0 && links.some(([other]) => assigned.has(other) && other !== chain.at(-1));
      assigned.add(core);
      if (chain.push(core) >= largest || loops) break;
      core = leastBy(
        links.filter(([other]) => !assigned.has(other)),
        ([other, volume]) => [-volume, other],
      )?.[0];
    }
    clusters.push(chain);
  }
  return clusters;
}

export function unitGraph({ flows }: NumberedTraffic, units: number[][]): UnitGraph {
  const unitOf = new Map(units.flatMap((cores, unit) => cores.map((core) => [core, unit])));
  const between = flows
    .map(({ from, to, volume }) => ({ from: unitOf.get(from)!, to: unitOf.get(to)!, volume }))
    .filter(({ from, to }) => from !== to);
  const receivers = units.map(() => new Set<number>());
  for (const { from, to } of between) receivers[from].add(to);
  return {
    units,
    partners: partnersOf(units.length, between),
    outDegrees: receivers.map(({ size }) => size),
  };
}

/** The units by out-degree and then by volume, or by volume alone, the largest first. */
export function priorityList(
  { units, partners, outDegrees }: UnitGraph,
  priority: 'out-degree' | 'volume',
): number[] {
  const volumes = partners.map((links) => sum(links.values()));
  const byDegree = (left: number, right: number): number =>
    priority === 'volume' ? 0 : outDegrees[right] - outDegrees[left];
  return [...units.keys()].sort(
    (left, right) => byDegree(left, right) || volumes[right] - volumes[left],
  );
}

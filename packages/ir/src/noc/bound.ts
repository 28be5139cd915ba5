/** A lower bound on the communication cost of any placement of all the cores. */
import type { NumberedTraffic } from './numbering';
import type { Topology } from './topology';

/**
 * Only so many cores fit within each distance of a tile. At best, each core has its heaviest
 * partners nearest; summing over the cores counts every flow twice.
 */
export function commCostBound({ cores, flows }: NumberedTraffic, topology: Topology): number {
  const partners = cores.map(() => new Map<number, number>());
  for (const { from, to, volume } of flows) {
    if (from === to) continue;
    partners[from].set(to, (partners[from].get(to) ?? 0) + volume);
    partners[to].set(from, (partners[to].get(from) ?? 0) + volume);
  }
  const nearest = nearestDistances(
    topology,
    partners.reduce((most, { size }) => Math.max(most, size), 0),
  );
  let twice = 0;
  for (const volumes of partners) {
    [...volumes.values()]
      .sort((left, right) => right - left)
      .forEach((volume, rank) => (twice += volume * nearest[rank]));
  }
  return twice / 2;
}

/** For each rank, the least distance at which any tile finds its partner of that rank. */
function nearestDistances(topology: Topology, count: number): number[] {
  const { room } = topology;
  const nearest = new Array<number>(count).fill(Infinity);
  const visitors = new Int32Array(room.length).fill(-1);
  for (let start = 0; start < room.length; start++) {
    if (room[start] === 0) continue;
    visitors[start] = start;
    // The core itself takes the first place.
    let rank = -1;
    for (let ring = [start], distance = 0; ring.length > 0 && rank < count; distance++) {
      const end = Math.min(
        count,
        ring.reduce((sum, tile) => sum + room[tile], rank),
      );
      for (; rank < end; rank++) if (rank >= 0) nearest[rank] = Math.min(nearest[rank], distance);
      ring = ring.flatMap((tile) =>
        [...topology.neighboursOf(tile)].filter(
          (next) => visitors[next] !== start && (visitors[next] = start) >= 0,
        ),
      );
    }
  }
  return nearest.map((distance) => (distance === Infinity ? 0 : distance));
}

/** The routing of Issenin and Dutt, "Data Reuse Driven Memory and Network-on-Chip Co-Synthesis". */
import type { Demand, Routing } from '@cosyra/core';
import type { Topology } from '@cosyra/ir';

/** Beyond this many channels in all, the remembered ways are forgotten. */
const MOST_REMEMBERED = 4e6;

export class LoadAwareRouting implements Routing {
  private topology?: Topology;
  private readonly ways = new Map<number, Int32Array>();
  private remembered = 0;

  /** Of the shortest paths, each flow takes the one that overloads least and then carries least so far. Ties go along x first. */
  route(topology: Topology, demands: readonly Demand[]): number[][] {
    const { sources, targets, channelCapacities: capacities, tileCount } = topology;
    const loads = new Float64Array(targets.length);
    // For each tile, the best way on to the goal of the flow at hand.
    const [overloads, totals, steps] = [
      new Float64Array(tileCount),
      new Float64Array(tileCount),
      new Int32Array(tileCount),
    ];
    const routes: number[][] = [];
    for (const number of [...demands.keys()].sort(
      (left, right) => demands[right].bandwidth - demands[left].bandwidth,
    )) {
      const { from, to, bandwidth } = demands[number];
      overloads[to] = totals[to] = 0;
      let last = -1;
      for (const channel of this.channelsBetween(topology, from, to)) {
        const tile = sources[channel];
        const overload =
          overloads[targets[channel]] +
          Math.max(0, loads[channel] + bandwidth - capacities[channel]);
        const total = totals[targets[channel]] + loads[channel];
        if (tile === last && (overload - overloads[tile] || total - totals[tile]) > 0) continue;
        overloads[(last = tile)] = overload;
        totals[tile] = total;
        steps[tile] = channel;
      }
      const route = (routes[number] = [from]);
      for (let tile = from; tile !== to; route.push((tile = targets[steps[tile]])))
        loads[steps[tile]] += bandwidth;
    }
    return routes;
  }

  /** The channels on any shortest path, those nearest the goal first, and each tile's together. */
  private channelsBetween(topology: Topology, from: number, to: number): Int32Array {
    if (topology !== this.topology || this.remembered > MOST_REMEMBERED) {
      [this.topology, this.remembered] = [topology, 0];
      this.ways.clear();
    }
    const key = from * topology.tileCount + to;
    const known = this.ways.get(key);
    if (known) return known;
    const channels: number[] = [];
    const tiles = new Set([from]);
    for (const tile of tiles) {
      topology.neighboursOf(tile).forEach((next, at) => {
        if (topology.distance(next, to) >= topology.distance(tile, to)) return;
        channels.push(topology.firstChannels[tile] + at);
        tiles.add(next);
      });
    }
    this.remembered += channels.length;
    return this.ways.set(key, Int32Array.from(channels.reverse())).get(key)!;
  }
}

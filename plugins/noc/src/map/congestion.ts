/** Link capacities: whether a layout's traffic fits, and an annealer that works towards that. */
import type { Routing } from '@cosyra/core';
import { exceeds, type NumberedFlow, type NumberedTraffic, type Topology } from '@cosyra/ir';
import type { Problem } from './problem';
import { SparseSwaps } from './sparse-swaps';

/** Beyond this many pairs of tiles, remembered paths are forgotten. */
const MOST_PATHS = 200_000;

export class Links {
  private readonly paths = new Map<number, number[]>();

  constructor(
    readonly traffic: NumberedTraffic,
    readonly topology: Topology,
    private readonly routing: Routing,
    private readonly tileOf: Int32Array,
  ) {}

  /** The sum of what the channels must carry beyond their capacities. */
  overloadOf(slotOf: Int32Array): number {
    const { topology, tileOf } = this;
    const demands = this.traffic.flows.map(({ from, to, bandwidth }) => ({
      from: tileOf[slotOf[from]],
      to: tileOf[slotOf[to]],
      bandwidth,
    }));
    const loads = new Float64Array(topology.targets.length);
    this.routing.route(topology, demands).forEach((route, at) => {
      for (const channel of this.channelsOf(route)) loads[channel] += demands[at].bandwidth;
    });
    const { channelCapacities: capacities } = topology;
    return loads.reduce(
      (sum, load, channel) =>
        exceeds(load, capacities[channel]) ? sum + load - capacities[channel] : sum,
      0,
    );
  }

  /** The channels that a flow would take on an empty network. */
  pathBetween(fromSlot: number, toSlot: number): number[] {
    const [from, to] = [this.tileOf[fromSlot], this.tileOf[toSlot]];
    const key = from * this.topology.tileCount + to;
    if (!this.paths.has(key)) {
      if (this.paths.size >= MOST_PATHS) this.paths.clear();
      this.paths.set(
        key,
        this.channelsOf(this.routing.route(this.topology, [{ from, to, bandwidth: 0 }])[0]),
      );
    }
    return this.paths.get(key)!;
  }

  private channelsOf(route: number[]): number[] {
    return route.slice(1).map((tile, at) => this.topology.channelBetween(route[at], tile));
  }
}

/** Adds `penalty` to the cost for each unit of overload. */
export class CongestionSwaps extends SparseSwaps {
  penalty = 1;
  private readonly flowsOf: NumberedFlow[][];
  private readonly loads: Float64Array;

  constructor(
    problem: Problem,
    private readonly links: Links,
  ) {
    super(problem);
    this.loads = new Float64Array(links.topology.targets.length);
    this.flowsOf = Array.from(problem.start, () => []);
    for (const flow of links.traffic.flows) {
      if (flow.from !== flow.to)
        for (const core of [flow.from, flow.to]) this.flowsOf[core].push(flow);
    }
  }

  override load(slotOf: Int32Array, seed: number): void {
    super.load(slotOf, seed);
    this.loads.fill(0);
    for (const flow of this.links.traffic.flows) this.carry(flow, 1);
  }

  protected override priceOf(core: number, slot: number): number {
    const home = this.layout.slotOf[core];
    const price = super.priceOf(core, slot);
    const overload = this.reroute(core, slot);
    this.reroute(core, home);
    return price + this.penalty * overload;
  }

  protected override take(core: number, slot: number): void {
    this.reroute(core, slot);
  }

  /** Makes the swap, and returns how much the overload grew. */
  private reroute(core: number, slot: number): number {
    const other = this.layout.coreAt[slot];
    const shift = (sign: number): number => {
      let growth = 0;
      for (const flow of this.flowsOf[core]) growth += this.carry(flow, sign);
      for (const flow of this.flowsOf[other])
        if (flow.from !== core && flow.to !== core) growth += this.carry(flow, sign);
      return growth;
    };
    const relief = shift(-1);
    this.layout.move(core, slot);
    return relief + shift(1);
  }

  private carry({ from, to, bandwidth }: NumberedFlow, sign: number): number {
    const { loads } = this;
    const { channelCapacities: capacities } = this.links.topology;
    let growth = 0;
    for (const channel of this.links.pathBetween(
      this.layout.slotOf[from],
      this.layout.slotOf[to],
    )) {
      growth -= Math.max(0, loads[channel] - capacities[channel]);
      growth += Math.max(0, (loads[channel] += sign * bandwidth) - capacities[channel]);
    }
    return growth;
  }
}

/**
 * The load model of Reza, Zhao, Wu and Bayoumi, "Hotspot-aware task-resource co-allocation for
 * heterogeneous many-core networks-on-chip", kept up to date as tasks are put down and lifted.
 */
import { InputError } from '@cosyra/core';
import {
  exceeds,
  NumberedTraffic,
  Topology,
  type Design,
  type NumberedFlow,
  type Wiring,
} from '@cosyra/ir';

export type Obstacle =
  'a tile with room' | 'core capacity' | 'separate tiles' | 'link width' | 'link area';

export class LoadedChip {
  readonly traffic: NumberedTraffic;
  readonly topology: Topology;
  readonly wiring: Wiring;
  /** For each task; -1 until it is placed. */
  readonly tiles: Int32Array;
  readonly flowsOf: NumberedFlow[][];
  /** For each tile. */
  readonly demands: Float64Array;
  readonly nodeLoads: Float64Array;
  /** By the link's lower channel, both directions together. */
  readonly linkLoads: Float64Array;
  private readonly residents: Int32Array;
  private readonly catalogue: number[];
  private bits: number;
  private tooWide = 0;

  constructor(
    design: Design,
    private readonly separate: boolean,
  ) {
    const { cores, flows } = (this.traffic = new NumberedTraffic(design.traffic!));
    const { tileCount, targets, network } = (this.topology = new Topology(design.network!));
    if (!network.wiring)
      throw new InputError(
        "this pass needs a network with a 'wiring'; run add-wiring first, as the flow noc-hotspot does",
      );
    this.wiring = network.wiring;
    this.catalogue = network.wiring.widths.toSorted((left, right) => left - right);
    this.tiles = new Int32Array(cores.length).fill(-1);
    this.flowsOf = cores.map(() => []);
    for (const flow of flows.filter(({ from, to }) => from !== to))
      for (const task of [flow.from, flow.to]) this.flowsOf[task].push(flow);
    [this.demands, this.nodeLoads, this.linkLoads] = [tileCount, tileCount, targets.length].map(
      (length) => new Float64Array(length),
    );
    this.residents = new Int32Array(tileCount);
    this.bits = (this.catalogue[0] * targets.length) / 2;
  }

  get peak(): number {
    return this.nodeLoads.reduce((most, load) => Math.max(most, load));
  }

  demandOf(task: number): number {
    return this.traffic.cores[task].demand ?? 0;
  }

  /** The tile of a flow's other end; -1 if that is not placed. */
  farTile({ from, to }: NumberedFlow, task: number): number {
    return this.tiles[from === task ? to : from];
  }

  linkBetween(one: number, other: number): number {
    return this.topology.channelBetween(Math.min(one, other), Math.max(one, other));
  }

  hasRoom(task: number, tile: number): boolean {
    const { room, capacities } = this.topology;
    return (
      this.residents[tile] < room[tile] &&
      !exceeds(this.demands[tile] + this.demandOf(task), capacities[tile])
    );
  }

  /** The narrowest that carries a load; nothing if none does. */
  widthFor(load: number): number | undefined {
    // Lifting a task can leave a crumb of rounding behind.
    return this.catalogue.find((bits) => !exceeds(load - 1e-9, bits * this.wiring.clock));
  }

  put(task: number, tile: number): void {
    this.tiles[task] = tile;
    this.charge(task, 1);
  }

  /** Returns where it was. */
  lift(task: number): number {
    const tile = this.tiles[task];
    this.charge(task, -1);
    this.tiles[task] = -1;
    return tile;
  }

  /** What a task that is placed runs into, if anything. */
  obstacleTo(task: number): Obstacle | undefined {
    const { room, capacities } = this.topology;
    const tile = this.tiles[task];
    if (this.residents[tile] > room[tile]) return 'a tile with room';
    if (exceeds(this.demands[tile] - 1e-9, capacities[tile])) return 'core capacity';
    if (this.separate && this.flowsOf[task].some((flow) => this.farTile(flow, task) === tile))
      return 'separate tiles';
    if (this.tooWide > 0) return 'link width';
    return exceeds(this.bits * this.wiring.areaPerBit, this.wiring.area ?? Infinity)
      ? 'link area'
      : undefined;
  }

  /** Looks at the chip with a lifted task on a tile, and lifts it again. */
  trial<Result>(task: number, tile: number, look: () => Result): Result {
    this.put(task, tile);
    const result = look();
    this.lift(task);
    return result;
  }

  private charge(task: number, sign: number): void {
    const { tiles, topology } = this;
    const tile = tiles[task];
    this.residents[tile] += sign;
    this.demands[tile] += sign * this.demandOf(task);
    this.nodeLoads[tile] += sign * this.wiring.demandWeight * this.demandOf(task);
    for (const flow of this.flowsOf[task]) {
      if (this.farTile(flow, task) < 0) continue;
      const route = topology.route(tiles[flow.from], tiles[flow.to]);
      for (let at = 1; at < route.length; at++)
        this.chargeLink(route[at - 1], route[at], sign * flow.bandwidth);
    }
  }

  private chargeLink(one: number, other: number, bandwidth: number): void {
    const link = this.linkBetween(one, other);
    const before = this.widthFor(this.linkLoads[link]);
    const after = this.widthFor((this.linkLoads[link] += bandwidth));
    this.bits += (after ?? 0) - (before ?? 0);
    this.tooWide += Number(after === undefined) - Number(before === undefined);
    this.nodeLoads[one] += this.wiring.trafficWeight * bandwidth;
    this.nodeLoads[other] += this.wiring.trafficWeight * bandwidth;
  }
}

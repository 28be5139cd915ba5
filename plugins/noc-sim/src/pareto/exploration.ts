/** What the Pareto mappers share: a simulator that remembers each mapping, and what they know of the cores. */
import { InputError } from '@cosyra/core';
import type { NumberedTraffic, Topology } from '@cosyra/ir';
import type { FastRandom, Rated } from '@cosyra/solvers';
import type { SwitchOptions } from '../simulator/settings';
import { simulate } from '../simulator/simulate';
import type { Message } from '../simulator/workload';
import type { Chromosome } from './operators';

/** Marks a tile that a partial mapping has left open. Numbers from the cores' count up are silent cores. */
export const OPEN = -1;

export interface Mapping extends Rated {
  genes: Chromosome;
}

export class Exploration {
  requests = 0;
  readonly store = new Map<string, Mapping>();
  /** For each pair of cores, in both directions together: flits, and how many messages. */
  readonly volumes: Float64Array[];
  readonly frequencies: Float64Array[];

  constructor(
    readonly traffic: NumberedTraffic,
    readonly topology: Topology,
    readonly random: FastRandom,
    private readonly options: SwitchOptions,
    private readonly workload: Message[],
  ) {
    const { cores } = traffic;
    if (cores.length > topology.tileCount)
      throw new InputError(
        `${cores.length} cores do not fit ${topology.tileCount} tiles; enlarge 'mesh'`,
      );
    [this.volumes, this.frequencies] = [0, 1].map(() =>
      cores.map(() => new Float64Array(cores.length)),
    );
    for (const { from, to, flits } of workload.filter((message) => message.from !== message.to)) {
      this.volumes[from][to] = this.volumes[to][from] += flits;
      this.frequencies[from][to] = ++this.frequencies[to][from];
    }
  }

  /** The cores by their traffic with the given ones, or with all; the busiest first. */
  byTraffic(cores = [...this.volumes.keys()], partners = [...this.volumes.keys()]): number[] {
    const totals = this.volumes.map((row) =>
      partners.reduce((sum, partner) => sum + row[partner], 0),
    );
    return cores.toSorted((left, right) => totals[right] - totals[left]);
  }

  tilesOf(genes: Chromosome): Int32Array {
    return Int32Array.from(this.traffic.cores, (_, core) => genes.indexOf(core));
  }

  /** Only messages between placed cores count. */
  evaluate(genes: Chromosome): Mapping {
    const { topology, options, traffic, store } = this;
    const tiles = this.tilesOf(genes);
    const key = tiles.join();
    this.requests++;
    if (!store.has(key)) {
      const { completionTime, energy } = simulate(
        { topology, cores: traffic.cores, options, tiles },
        this.workload,
      );
      store.set(key, {
        genes,
        costs: [completionTime, energy].map((cost) => Number(cost.toPrecision(12))),
      });
    }
    return store.get(key)!;
  }
}

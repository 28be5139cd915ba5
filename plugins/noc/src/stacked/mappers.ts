/**
 * Jha, Jha and Sharma, "Estimation of Optimized Energy and Latency Constraint for Task Allocation in
 * 3d Network on Chip": diagonal mapping and its two baselines, each for cores or for clusters.
 */
import { CheckError, definePass, type Pass } from '@cosyra/core';
import { NumberedTraffic, Topology } from '@cosyra/ir';
import { leastBy } from '../partners';
import { chainClusters, priorityList, unitGraph, type UnitGraph } from './clusters';
import { crinkleWalk, diagonalSeeds, diamondWalk, spiralWalk } from './walks';

interface StackedOptions {
  clusters: boolean;
  priority: 'out-degree' | 'volume';
  search: 'layer-first' | 'nearest-first';
}

/** Hands out tiles in rounds: none gets a further unit while another could still get one fewer. */
class Rounds {
  readonly tileOf: number[] = [];
  private readonly room: Float64Array;
  private readonly turns: Int32Array;
  private round = 0;

  constructor(
    readonly graph: UnitGraph,
    readonly topology: Topology,
  ) {
    this.room = topology.room.slice();
    this.turns = new Int32Array(topology.tileCount);
  }

  /** `walk` must visit every tile. */
  place(unit: number, walk: () => Iterable<number>): void {
    const { length } = this.graph.units[unit];
    for (let round = this.round; ; round++) {
      let hasRoom = false;
      for (const tile of walk()) {
        hasRoom ||= this.room[tile] >= length;
        if (this.room[tile] < length || this.turns[tile] > round) continue;
        this.tileOf[unit] = tile;
        this.room[tile] -= length;
        this.turns[tile]++;
        return;
      }
      if (!hasRoom)
        throw new CheckError(
          `no tile has room left for ${length === 1 ? 'a core' : `a cluster of ${length} cores`}; enlarge 'mesh', or raise 'coresPerTile'`,
        );
      if (length === 1) this.round = round + 1;
    }
  }
}

function mapDiagonally(rounds: Rounds, { priority, search }: StackedOptions): void {
  const { graph, topology } = rounds;
  const waiting = new Set(priorityList(graph, priority));
  const centre = topology.tileAt(topology.size.map((length) => (length - 1) >> 1));
  /** For each waiting unit, its heaviest link to a placed one. */
  const pulls = new Map<number, { anchor: number; volume: number }>();
  const place = (unit: number, around: number, how: StackedOptions['search']): void => {
    rounds.place(unit, () => diamondWalk(topology, around, how));
    waiting.delete(unit);
    pulls.delete(unit);
    for (const [other, volume] of graph.partners[unit]) {
      if (waiting.has(other) && volume > (pulls.get(other)?.volume ?? -1))
        pulls.set(other, { anchor: unit, volume });
    }
  };
  for (const seed of diagonalSeeds(topology).slice(0, waiting.size))
    place([...waiting][0], seed, search);
  while (waiting.size > 0) {
    const next = leastBy(pulls, ([unit, { volume }]) => [-volume, unit]);
    if (next) place(next[0], rounds.tileOf[next[1].anchor], search);
    else place([...waiting][0], centre, 'nearest-first');
  }
}

function alongWalk(walkOf: (topology: Topology) => number[]) {
  return (rounds: Rounds, { priority }: StackedOptions): void => {
    const walk = walkOf(rounds.topology);
    for (const unit of priorityList(rounds.graph, priority)) rounds.place(unit, () => walk);
  };
}

function stackedMapper(
  name: string,
  summary: string,
  map: (rounds: Rounds, options: StackedOptions) => void,
  more: object = {},
): Pass<StackedOptions> {
  return definePass<StackedOptions>({
    name,
    summary,
    needs: ['traffic', 'network'],
    provides: ['placements'],
    honours: ['layers', 'shared-tiles', 'forbidden-tiles'],
    options: {
      type: 'object',
      properties: {
        clusters: {
          type: 'boolean',
          default: false,
          description: 'Chains heavy partners into clusters, and maps those.',
        },
        priority: {
          type: 'string',
          enum: ['out-degree', 'volume'],
          default: 'out-degree',
          description: 'What comes first.',
        },
        ...more,
      },
    },
    run(design, context) {
      const [traffic, topology] = [
        new NumberedTraffic(design.traffic!),
        new Topology(design.network!),
      ];
      const largest = topology.room.reduce((most, room) => Math.max(most, room));
      const units = context.options.clusters
        ? chainClusters(traffic, largest)
        : traffic.cores.map((_, core) => [core]);
      const rounds = new Rounds(unitGraph(traffic, units), topology);
      map(rounds, context.options);
      const tiles = new Int32Array(traffic.cores.length);
      units.forEach((cores, unit) => cores.forEach((core) => (tiles[core] = rounds.tileOf[unit])));
      if (context.options.clusters) context.metric('clusters', units.length);
      design.placements = [traffic.placement(tiles, topology)];
    },
  });
}

export const diagonalMap = stackedMapper(
  'diagonal-map',
  'Seeds the diagonal of a 3D mesh, and puts each further core beside its heaviest placed partner.',
  mapDiagonally,
  {
    search: {
      type: 'string',
      enum: ['layer-first', 'nearest-first'],
      default: 'layer-first',
      description: "Whether a partner's layer is filled before any other.",
    },
  },
);

export const crinkleMap = stackedMapper(
  'crinkle-map',
  'Lays the cores, by priority, along a snake through the rows and layers.',
  alongWalk(crinkleWalk),
);

export const spiralMap = stackedMapper(
  'spiral-map',
  'Lays the cores, by priority, along a spiral from the centre.',
  alongWalk(spiralWalk),
);

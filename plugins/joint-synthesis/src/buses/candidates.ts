/** The physical and topological properties of the primary bus structures of one core graph, and their cost. */
import type { Rectangle } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { findConflict, utilisationOf, type CoreLink } from './core-graph';
import type { Channels } from './route';
import type { Structure } from './select';

export interface Bus {
  links: CoreLink[];
  cores: number[];
  wires: Rectangle[];
  length: number;
  bandwidth: number;
  /** For how long transfers of different links would need it at once, and their volume. */
  conflict: number;
  loss: number;
  /** Its links that the schedule needs to be faster. */
  slowLinks: CoreLink[];
}

export type BusWeights = Record<
  'length' | 'count' | 'redundancy' | 'conflict' | 'loss' | 'speed',
  number
>;

/** The paper's two sets, with the weight of loss following that of conflict. */
export const WEIGHT_SETS: Record<'simple' | 'fast', BusWeights> = {
  simple: { length: 1, count: 1, redundancy: 1, conflict: 0.1, loss: 0.1, speed: 0.1 },
  fast: { length: 1, count: 0.1, redundancy: 0.1, conflict: 1, loss: 1, speed: 1 },
};

export interface Chip {
  places: Map<number, Rectangle>;
  channels: Channels;
  bandwidthOf(length: number, cores: number): number;
  /** The least bandwidth that the schedule asks of a link. */
  demandOf(link: CoreLink): number;
}

export class BusCandidates {
  /** Routing is dear, so it waits until a structure is looked at. */
  private readonly known = new Map<Structure, Bus>();
  private readonly conflicts: ReturnType<typeof findConflict>[][];
  /** What brings each term to a scale of about 1: the length of point-to-point buses, and the conflict on a single one. */
  private readonly scales: Record<'length' | 'conflict' | 'volume', number>;

  constructor(
    private readonly links: CoreLink[],
    private readonly chip: Chip,
  ) {
    this.conflicts = links.map((link, at) =>
      links.slice(0, at).map((other) => findConflict(link, other)),
    );
    this.scales = {
      length: sum(links.map((_, link) => this.describe([link]).length)),
      conflict: sum(this.conflicts.flat().map(({ time }) => time)) || 1,
      volume: sum(links.map(({ load }) => load)),
    };
  }

  busOf(structure: Structure): Bus {
    if (!this.known.has(structure)) this.known.set(structure, this.describe(structure.links));
    return this.known.get(structure)!;
  }

  costOf(structures: Structure[], weights: BusWeights): number {
    const { scales, links } = this;
    let [additive, redundancy, loss] = [0, 0, 0];
    for (const bus of structures.map((structure) => this.busOf(structure))) {
      additive +=
        (weights.length * bus.length) / scales.length +
        (weights.conflict * bus.conflict) / scales.conflict;
      additive += (weights.count + weights.speed * bus.slowLinks.length) / links.length;
      redundancy += (1 - utilisationOf(bus.links.length, bus.cores.length)) / structures.length;
      loss = Math.max(loss, bus.loss / scales.volume);
    }
    return additive + weights.redundancy * redundancy + weights.loss * loss;
  }

  private describe(numbers: number[]): Bus {
    const { chip } = this;
    const links = numbers.map((link) => this.links[link]);
    const cores = [...new Set(links.flatMap((link) => link.cores))].sort((a, b) => a - b);
    const wires = chip.channels.route(links);
    const length =
      sum(wires.map(({ width, height }) => width + height)) +
      sum(cores.map((core) => 2 * (chip.places.get(core)!.width + chip.places.get(core)!.height)));
    const bandwidth = chip.bandwidthOf(length, cores.length);
    const conflicts = numbers.flatMap((link, at) =>
      numbers.slice(0, at).map((other) => this.conflicts[link][other]),
    );
    const caught = new Set(conflicts.flatMap((conflict) => conflict.caught));
    return {
      ...{ links, cores, wires, length, bandwidth },
      conflict: sum(conflicts.map(({ time }) => time)),
      loss: sum([...caught].map(({ volume }) => volume)),
      slowLinks: links.filter((link) => chip.demandOf(link) > bandwidth * (1 + 1e-9)),
    };
  }
}

/** The choices that a partitioner has: what is forced, what a move takes along, and which of two is better. */
import { CheckError } from '@cosyra/core';
import { evaluatePartition, PARTITION_LIMITS, sumOf } from '@cosyra/ir';
import type { HardwareChoice, PartitionFigures, Partitioning, PartitionNode } from '@cosyra/ir';

export type Figure = Exclude<keyof PartitionFigures, 'accelerators'>;

export interface Score {
  /** By what share the limits are broken. */
  excess: number;
  cost: number;
  area: number;
}

export function isBetter(one: Score, other: Score): boolean {
  return (one.excess - other.excess || one.cost - other.cost || one.area - other.area) < 0;
}

export class Choices {
  /** The nodes that may take either side, or that have several design points. */
  readonly open: PartitionNode[];
  readonly inHardware: Set<string>;
  readonly inSoftware: Set<string>;
  private readonly nodes: Map<string, PartitionNode>;
  private readonly needs = new Map<string, string[]>();
  private readonly neededBy = new Map<string, string[]>();

  constructor(
    readonly partition: Partitioning,
    readonly objective: Figure = partition.objective,
  ) {
    const { nodes, edges } = partition;
    this.nodes = new Map(nodes.map((node) => [node.name, node]));
    for (const { name } of nodes) [this.needs, this.neededBy].forEach((map) => map.set(name, []));
    for (const { from, to } of edges.filter(({ isBinding }) => isBinding)) {
      this.needs.get(from)!.push(to);
      this.neededBy.get(to)!.push(from);
    }
    const staying = nodes.filter(({ side, points }) => side === 'software' || points.length === 0);
    const going = nodes.filter(({ side }) => side === 'hardware');
    this.inSoftware = closure(staying, this.neededBy);
    this.inHardware = closure(going, this.needs);
    for (const node of going) this.demandPossible(node, staying);
    this.open = nodes.filter(
      ({ name, points }) =>
        !this.inSoftware.has(name) && (points.length > 1 || !this.inHardware.has(name)),
    );
  }

  /** Only what must be in hardware, at its smallest. */
  smallest(): HardwareChoice {
    return Object.fromEntries([...this.inHardware].map((name) => [name, this.smallestPoint(name)]));
  }

  /** The sides and points that a node may take; nothing stands for software. */
  optionsOf({ name, points }: PartitionNode): (number | undefined)[] {
    return [...(this.inHardware.has(name) ? [] : [undefined]), ...points.keys()];
  }

  /** Moves a node, and with it all that must follow. */
  moved(choice: HardwareChoice, node: PartitionNode, point: number | undefined): HardwareChoice {
    const next = new Map(Object.entries(choice));
    if (point === undefined) closure([node], this.neededBy).forEach((name) => next.delete(name));
    else {
      for (const name of closure([node], this.needs))
        if (!next.has(name)) next.set(name, this.smallestPoint(name));
      next.set(node.name, point);
    }
    return Object.fromEntries(next);
  }

  score(choice: HardwareChoice): Score {
    const figures = evaluatePartition(this.partition, choice);
    const excess = sumOf(PARTITION_LIMITS, (name) => {
      const limit = this.partition.limits?.[name] ?? Infinity;
      return figures[name] > limit ? (figures[name] - limit) / (limit || 1) : 0;
    });
    const isPlaced = figures.period < Infinity;
    return {
      excess: isPlaced ? excess : Infinity,
      cost: figures[this.objective],
      area: figures.area,
    };
  }

  /** Takes the best single move while there is a good one. */
  descend(start: HardwareChoice): HardwareChoice {
    let best = { choice: start, score: this.score(start) };
    for (let before; before !== best;) {
      before = best;
      for (const node of this.open) {
        for (const point of this.optionsOf(node)) {
          const choice = this.moved(before.choice, node, point);
          const score = this.score(choice);
          if (isBetter(score, best.score)) best = { choice, score };
        }
      }
    }
    return best.choice;
  }

  private smallestPoint(name: string): number {
    const areas = this.nodes.get(name)!.points.map(({ area }) => area);
    return areas.indexOf(Math.min(...areas));
  }

  private demandPossible(node: PartitionNode, staying: PartitionNode[]): void {
    const needed = closure([node], this.needs);
    const culprit = staying.find(({ name }) => needed.has(name));
    if (!culprit) return;
    const why = ({ because }: PartitionNode): string => (because ? `, because ${because}` : '');
    const obstacle =
      culprit === node
        ? 'it cannot be built'
        : `it needs ${culprit.name}, which must be in software${why(culprit)}`;
    throw new CheckError(
      `${node.name} must be in hardware${why(node)}; but ${obstacle}`,
      node.location,
    );
  }
}

function closure(starts: PartitionNode[], links: Map<string, string[]>): Set<string> {
  const reached = new Set(starts.map(({ name }) => name));
  for (const name of reached) for (const next of links.get(name)!) reached.add(next);
  return reached;
}

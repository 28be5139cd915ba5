/** Places a region's blocks into one stream's slots, and slides two copies together. Stages count from 0. */
import { range } from '../range';
import { orderBlocks, type Region } from './region';
import type { Stream } from './streams';
import { stageDistance, type Cell } from './table';

export interface Tiling {
  region: Region;
  /** By block and piece. */
  stages: number[][];
  /** Copies may follow one another by this many stages, or by any more whole periods. */
  shift: number;
}

/** Of a block alone. */
export function firstStages({ pieces, references, height }: Stream, cells: Cell[]): number[] {
  const stages = cells.map(({ row }) => row);
  for (const piece of pieces.keys()) {
    for (const { from, to, offset } of references) {
      if (to === piece && offset.every((value) => value === 0))
        stages[to] = Math.max(stages[to], stages[from] + stageDistance(cells, from, to, height));
    }
  }
  return stages;
}

/** The paper's delta, which is how many boxes fill the stalls. */
export function greatestDifference(stream: Stream, cells: Cell[]): number {
  const stages = firstStages(stream, cells);
  return Math.max(
    1,
    ...stream.references.map(({ from, to }) => Math.abs(stages[to] - stages[from])),
  );
}

export function piece(stream: Stream, cells: Cell[], region: Region, roots = region.roots): Tiling {
  const { references, height } = stream;
  const distances = references.map(({ from, to }) => stageDistance(cells, from, to, height));
  const inputs = cells.map((_, at) =>
    range(references.length).filter((each) => references[each].to === at),
  );
  const taken = cells.map(() => new Set<number>());
  const stages = region.blocks.map((): number[] => []);
  for (const block of orderBlocks(region, roots)) {
    cells.forEach(({ row }, at) => {
      let stage = row;
      for (const each of inputs[at]) {
        const need = region.needs[block][each];
        if (need?.copies === 0)
          stage = Math.max(stage, stages[need.block][references[each].from] + distances[each]);
      }
      while (taken[at].has(stage)) stage += height;
      taken[at].add((stages[block][at] = stage));
    });
  }
  let least = height;
  region.needs.forEach((needs, block) =>
    needs.forEach((need, each) => {
      if (!need?.copies) return;
      const { from, to } = references[each];
      least = Math.max(
        least,
        (stages[need.block][from] + distances[each] - stages[block][to]) / need.copies,
      );
    }),
  );
  // Coming from afar, the copies first collide where some piece's first slot meets its last.
  const spans = taken.map((slots) => Math.max(...slots) - Math.min(...slots) + height);
  return { region, stages, shift: Math.max(height * Math.ceil(least / height), ...spans) };
}

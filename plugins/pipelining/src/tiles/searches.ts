/** Tile piecing and its baselines. The paper describes no search, so annealing and enumeration are ours. */
import { sum, type FastRandom } from '@cosyra/solvers';
import { leastBy, range } from '../range';
import { greatestDifference, piece, type Tiling } from './piecing';
import { buildRegion, directionsOf, type Region } from './region';
import type { Stream } from './streams';
import { cellsFor, fillTable, offsetsIn, type Cell, type Table } from './table';
import { supplyOf, type Solution } from './unfold';

/** How much of a region a method chooses. */
export type Freedom = 'none' | 'direction' | 'all';

export class TileSearch {
  private readonly table: Table;
  private readonly regions = new Map<string, Region>();

  constructor(
    private readonly streams: Stream[],
    private readonly length: number,
  ) {
    this.table = fillTable(streams, length);
  }

  /** Delta boxes, in the direction that repeats soonest. */
  byPiecing(): Solution {
    const { table, streams } = this;
    const tilings = streams.map((stream, at) =>
      this.bestOf(at, table.cells[at], [greatestDifference(stream, table.cells[at])]),
    );
    return { table, tilings };
  }

  /** One box, from its first block outwards. */
  greedily(): Solution {
    const { table, streams } = this;
    const tilings = streams.map((stream, at) => {
      const region = this.regionOf(at, 1, 0);
      const outwards = range(region.blocks.length).sort(
        (a, b) => sum(region.blocks[a]) - sum(region.blocks[b]),
      );
      return piece(stream, table.cells[at], region, outwards);
    });
    return { table, tilings };
  }

  /** Changes a piece's cell, a stream's region or the order of its blocks. */
  byAnnealing(moves: number, random: FastRandom): Solution {
    const { streams, length } = this;
    let [current, best] = [this.greedily(), this.greedily()];
    const roots = current.tilings.map(({ region }) => region.roots);
    for (let move = 0; move < moves; move++) {
      const at = random.below(streams.length);
      let [cells, { region }, order] = [current.table.cells[at], current.tilings[at], roots[at]];
      const kind = random.below(3);
      if (kind === 0) {
        const moved = random.below(cells.length);
        const choices = cellsFor(this.table, streams[at], moved);
        const cell = choices[random.below(choices.length)];
        const other = cells.findIndex(
          ({ column, row }) => column === cell.column && row === cell.row,
        );
        if (other >= 0 && random.below(2)) cells = cells.with(other, cells[moved]);
        cells = cells.with(moved, cell);
      } else if (kind === 1) {
        const boxes = 1 + random.below(this.mostBoxes(at));
        region = this.regionOf(at, boxes, random.below(directionsOf(streams[at]).length));
        order = region.roots;
      } else {
        const from = random.below(order.length);
        order = order.toSpliced(from, 1).toSpliced(random.below(order.length), 0, order[from]);
      }
      const table = { ...this.table, cells: current.table.cells.with(at, cells) };
      if (!offsetsIn(streams, table.cells, length)) continue;
      const next = {
        table,
        tilings: current.tilings.with(at, piece(streams[at], cells, region, order)),
      };
      const slack = -0.1 * 0.02 ** (move / moves) * Math.log(1 - random.fraction());
      if (this.merit(next) < this.merit(current) - slack) continue;
      [current, roots[at]] = [next, order];
      if (this.merit(next) > this.merit(best)) best = next;
    }
    return best;
  }

  /** Every table on the same processors, each with every region. It ends after `most` steps. */
  exhaustively(most: number): Solution & { isComplete: boolean } {
    const { streams, length } = this;
    const known = new Map<string, Tiling>();
    const cells = streams.map((): Cell[] => []);
    const slots = streams.flatMap(({ pieces }, at) => pieces.map((_, each) => [at, each]));
    let [best, steps] = [this.byPiecing(), 0];
    const tilingOf = (own: Cell[], at: number) => {
      // Only rows, and which pieces share a processor, bear on a tiling.
      const key = `${at} ${own.map(({ row, column }) => `${row}:${own.findIndex((each) => each.column === column)}`).join()}`;
      if (!known.has(key)) {
        const counts = range(this.mostBoxes(at)).map((count) => count + 1);
        steps += counts.length * directionsOf(streams[at]).length;
        known.set(key, this.bestOf(at, own, counts));
      }
      return known.get(key)!;
    };
    const visit = (depth: number): void => {
      if (++steps > most || !offsetsIn(streams, cells, length)) return;
      if (depth === slots.length) {
        const next = {
          table: { ...this.table, cells: structuredClone(cells) },
          tilings: cells.map(tilingOf),
        };
        if (this.merit(next) > this.merit(best)) best = next;
        return;
      }
      const [at, each] = slots[depth];
      const used = new Set(cells.flat().map(({ column }) => column));
      const choices = cellsFor(this.table, streams[at], each);
      const fresh = choices.find(({ column }) => !used.has(column))?.column;
      for (const cell of choices.filter(({ column }) => used.has(column) || column === fresh)) {
        cells[at].push(cell);
        visit(depth + 1);
        cells[at].pop();
      }
    };
    visit(0);
    return { ...best, isComplete: steps <= most };
  }

  /** What a method could as well have chosen for a stream, and may suit a frame's edges better. */
  alternatives(at: number, cells: Cell[], freedom: Freedom): Tiling[] {
    if (freedom === 'none') return [];
    const counts =
      freedom === 'direction'
        ? [greatestDifference(this.streams[at], cells)]
        : range(this.mostBoxes(at)).map((count) => count + 1);
    return this.inEveryDirection(at, cells, counts);
  }

  /** Throughputs first, and then the processors' utilisation. */
  private merit({ tilings }: Solution): number {
    const { streams, length, table } = this;
    return sum(
      tilings.map((tiling, at) => {
        const supply = supplyOf(streams[at], tiling, length);
        const work = sum(streams[at].pieces.map(({ time }) => time));
        return (
          4 * Math.min(1, supply) + (supply * streams[at].throughput * work) / table.columns.length
        );
      }),
    );
  }

  private mostBoxes(at: number): number {
    return 2 * greatestDifference(this.streams[at], this.table.cells[at]);
  }

  private bestOf(at: number, cells: Cell[], counts: number[]): Tiling {
    const tilings = this.inEveryDirection(at, cells, counts);
    return leastBy(tilings, ({ region, shift }) => shift / region.blocks.length)!;
  }

  private inEveryDirection(at: number, cells: Cell[], counts: number[]): Tiling[] {
    const stream = this.streams[at];
    return counts.flatMap((boxes) =>
      directionsOf(stream).map((direction) =>
        piece(stream, cells, this.regionOf(at, boxes, direction)),
      ),
    );
  }

  private regionOf(at: number, boxes: number, direction: number): Region {
    const key = `${at} ${boxes} ${direction}`;
    if (!this.regions.has(key))
      this.regions.set(key, buildRegion(this.streams[at], boxes, direction));
    return this.regions.get(key)!;
  }
}

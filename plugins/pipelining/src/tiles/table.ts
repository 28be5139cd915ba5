/** The processor allocation table: a column for each processor, and a row for each stage of its period. */
import { isLater } from '@cosyra/ir';
import { sum } from '@cosyra/solvers';
import { leastBy, range } from '../range';
import type { Stream } from './streams';

export interface Column {
  type: number;
  /** Only streams of one period share a processor. */
  height: number;
}

export interface Cell {
  column: number;
  row: number;
}

export interface Table {
  columns: Column[];
  /** By stream and piece. */
  cells: Cell[][];
}

/** Worst fit, longest first. The estimate of the processors is only a bound, so they are added until all fits. */
export function fillTable(streams: Stream[], length: number): Table {
  const table: Table = { columns: [], cells: streams.map(() => []) };
  const all = streams.flatMap(({ pieces, height }, stream) =>
    pieces.map(({ type, time }, piece) => ({ stream, piece, type, time, height })),
  );
  for (const kind of new Set(all.map(({ type, height }) => `${type} ${height}`))) {
    const group = all
      .filter(({ type, height }) => `${type} ${height}` === kind)
      .sort((a, b) => b.time - a.time);
    const [{ type, height }] = group;
    const times = group.map(({ time }) => time);
    let count = Math.max(1, Math.ceil(sum(times) / (height * length)));
    let cells: Cell[] | undefined;
    while (!(cells = fitWorst(times, count, height, length))) count++;
    cells.forEach(({ column, row }, at) => {
      table.cells[group[at].stream][group[at].piece] = {
        column: table.columns.length + column,
        row,
      };
    });
    table.columns.push(...range(count).map(() => ({ type, height })));
  }
  return table;
}

function fitWorst(
  times: number[],
  count: number,
  height: number,
  length: number,
): Cell[] | undefined {
  const loads = range(count).map(() => range(height).map(() => 0));
  const cells: Cell[] = [];
  for (const time of times) {
    const roomy = range(count).filter((at) => !isLater(Math.min(...loads[at]) + time, length));
    const column = leastBy(roomy, (at) => sum(loads[at]));
    if (column === undefined) return undefined;
    const row = leastBy(range(height), (at) => loads[column][at])!;
    loads[column][row] += time;
    cells.push({ column, row });
  }
  return cells;
}

/** The cells that suit a piece. */
export function cellsFor({ columns }: Table, { pieces, height }: Stream, piece: number): Cell[] {
  return columns.flatMap((each, column) =>
    each.type === pieces[piece].type && each.height === height
      ? range(height).map((row) => ({ column, row }))
      : [],
  );
}

/** When each piece starts within its stage. Nothing if a cell overflows. */
export function offsetsIn(
  streams: Stream[],
  cells: Cell[][],
  length: number,
): number[][] | undefined {
  const loads = new Map<string, number>();
  const offsets = cells.map((own, stream) =>
    own.map(({ column, row }, piece) => {
      const start = loads.get(`${column} ${row}`) ?? 0;
      loads.set(`${column} ${row}`, start + streams[stream].pieces[piece].time);
      return start;
    }),
  );
  return [...loads.values()].some((load) => isLater(load, length)) ? undefined : offsets;
}

/** The fewest stages from one piece to another that needs it. A cell runs its pieces in their order. */
export function stageDistance(cells: Cell[], from: number, to: number, height: number): number {
  const [one, other] = [cells[from], cells[to]];
  if (one.row !== other.row) return (other.row - one.row + height) % height;
  return one.column === other.column && from < to ? 0 : height;
}

/** Tables of whole numbers whose columns are named after the parts of a design, such as its ports. */
import { InputError } from '@cosyra/ir';
import type { SourceFile } from '../contract';
import { readTable, type TableRow } from './table';

export interface ValueTable {
  /** For each column, its place among the names. */
  columns: number[];
  /** Each has a cell for each column. */
  rows: TableRow[];
}

/** Letter case counts only where it tells names apart. `describeUnknown` words the refusal of a heading. */
export function readValueTable(
  file: SourceFile,
  names: string[],
  describeUnknown: (heading: string) => string,
): ValueTable {
  const lowered = names.map((name) => name.toLowerCase());
  const placeOf = (heading: string): number => {
    if (names.includes(heading)) return names.indexOf(heading);
    const first = lowered.indexOf(heading.toLowerCase());
    return first === lowered.lastIndexOf(heading.toLowerCase()) ? first : -1;
  };
  const isKnown = (heading: string): boolean => placeOf(heading) >= 0;
  const { header, rows } = readTable(file, {
    isHeader: (cells) => cells.filter(Boolean).every(isKnown),
    isData: (cells) => cells.every((cell) => /^[-+]?(\d\w*)?$/.test(cell)),
    comment: /#.*/,
    isTyped: true,
  });
  if (!header) {
    if (rows.length === 0) return { columns: [], rows };
    const firstData = rows.findIndex(({ cells }) => /^[-+\d]/.test(cells.join('')));
    const { cells, location } = rows[Math.max(0, firstData - 1)];
    const unknown = cells.find((cell) => cell && !isKnown(cell));
    throw new InputError(
      unknown ? describeUnknown(unknown) : 'the header must come before all values',
      location,
    );
  }

  const headings = header.cells.filter(Boolean);
  const columns = headings.map(placeOf);
  const twice = headings.find((_, at) => columns.indexOf(columns[at]) < at);
  if (twice !== undefined)
    throw new InputError(`the column '${twice}' appears twice`, header.location);
  return { columns, rows: rows.map((row) => underHeadings(row, header.cells)) };
}

function underHeadings({ cells, location }: TableRow, header: string[]): TableRow {
  const width = header.findLastIndex(Boolean) + 1;
  if (cells.length < width || cells.slice(width).some(Boolean)) {
    const count = cells.length < width ? cells.length : cells.findLastIndex(Boolean) + 1;
    throw new InputError(`this row has ${count} values, but there are ${width} columns`, location);
  }
  const stray = cells.find((cell, at) => cell && !header[at]);
  if (stray) throw new InputError(`the column of '${stray}' has no heading`, location);
  return { cells: cells.filter((_, at) => header[at]), location };
}

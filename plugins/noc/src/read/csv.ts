/** Core graphs as tables with a row for each flow. */
import {
  findColumn,
  InputError,
  normaliseDecimals,
  readTable,
  refuseExtraCells,
} from '@cosyra/core';
import type { SourceFile, TableRow } from '@cosyra/core';
import { coresOf, parseDecimal, type Flow, type Traffic } from '@cosyra/ir';
import { loneApplication, readVolume, trafficReader } from './traffic-reader';

const FROM = /^(source|src|from)$/i;
const TO = /^(target|destination|dest|dst|to)$/i;
const VOLUME = /^(weight|volume)$/i;
const BANDWIDTH = /^bandwidth$/i;

type Columns = Record<'from' | 'to' | 'volume' | 'bandwidth', number>;

/** A table of just these three may do without a header. */
const PLAIN_COLUMNS: Columns = { from: 0, to: 1, volume: 2, bandwidth: -1 };

export const csvReader = trafficReader({
  name: 'core-graph-csv',
  summary: 'Reads a core graph from a table with the columns source, target and weight.',
  extensions: ['.csv', '.tsv'],
  parse,
});

function isHeader(cells: string[]): boolean {
  const has = (heading: RegExp): boolean => cells.some((cell) => heading.test(cell));
  return has(FROM) && has(TO) && (has(VOLUME) || has(BANDWIDTH));
}

const isData = (cells: string[]): boolean =>
  cells.length === 3 && parseDecimal(cells[2].replace(',', '.')) >= 0;

function parse(file: SourceFile): Traffic {
  const table = readTable(file, { isHeader, isData });
  const { header, rows } = table;
  if (!header && !isData(rows[0]?.cells ?? []))
    throw new InputError('this table needs a header with the columns source, target and weight', {
      file: file.path,
      line: 1,
    });
  if (rows.length === 0) throw new InputError('this table has no flows', header?.location);
  const columns = header ? columnsOf(header) : PLAIN_COLUMNS;
  normaliseDecimals(table, [columns.volume, columns.bandwidth]);
  const flows = rows.map((row) => {
    refuseExtraCells(row, header?.cells.length ?? 3);
    return readFlow(row, columns);
  });
  return loneApplication(file, coresOf(flows), flows);
}

function columnsOf(header: TableRow): Columns {
  const [from, to, volume, bandwidth] = [FROM, TO, VOLUME, BANDWIDTH].map((heading) =>
    findColumn(header, heading),
  );
  return volume < 0
    ? { from, to, volume: bandwidth, bandwidth: -1 }
    : { from, to, volume, bandwidth };
}

function readFlow({ cells, location }: TableRow, columns: Columns): Flow {
  const [from, to, volume] = [cells[columns.from], cells[columns.to], cells[columns.volume]];
  if (!from || !to || !volume)
    throw new InputError('a row needs a source, a target and a weight; is it cut off?', location);
  const bandwidth = cells[columns.bandwidth];
  return {
    from,
    to,
    volume: readVolume({ text: volume, location }),
    ...(bandwidth && { bandwidth: readVolume({ text: bandwidth, location }) }),
    location,
  };
}

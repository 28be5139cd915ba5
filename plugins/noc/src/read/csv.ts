/** Core graphs as tables with a row for each flow, as people and spreadsheets save them. */
import { InputError, type SourceFile } from '@cosyra/core';
import { coresOf, parseDecimal, type Flow, type Traffic } from '@cosyra/ir';
import { CsvError, parse as parseCsv } from 'csv-parse/sync';
import { loneApplication, readVolume, trafficReader, type Field } from './traffic-reader';

const HEADINGS = {
  from: /^(source|src|from)$/i,
  to: /^(target|destination|dest|dst|to)$/i,
  volume: /^(weight|volume)$/i,
  bandwidth: /^bandwidth$/i,
};

const DELIMITERS = [',', ';', '\t', '|'];

type Columns = Record<keyof typeof HEADINGS, number>;

interface Layout {
  delimiter: string;
  columns: Columns;
  /** The first line of data, counted from 1. */
  firstLine: number;
  width: number;
}

export const csvReader = trafficReader({
  name: 'core-graph-csv',
  summary: 'Reads a core graph from a table with the columns source, target and weight.',
  extensions: ['.csv', '.tsv'],
  parse,
});

function parse(file: SourceFile): Traffic {
  const layout = findLayout(file);
  const rows = readRows(file, layout);
  if (layout.delimiter === ';')
    refuseThousands(
      rows
        .flatMap((row) => [row[layout.columns.volume], row[layout.columns.bandwidth]])
        .filter(Boolean),
    );
  const flows = rows.map((row) => readFlow(row, layout));
  if (flows.length === 0)
    throw new InputError('this table has no flows', {
      file: file.path,
      line: layout.firstLine - 1,
    });
  return loneApplication(file, coresOf(flows), flows);
}

/** The header is the first line that names the columns. A table of just three may do without. */
function findLayout({ path, text }: SourceFile): Layout {
  const lines = text.split('\n', 50);
  const cellsOf = (line: string, delimiter: string): string[] =>
    line.split(delimiter).map((cell) =>
      cell
        .trim()
        .replace(/^"(.*)"$/, '$1')
        .trim(),
    );
  for (const [index, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const cells = cellsOf(line, delimiter);
      const find = (role: keyof Columns): number => {
        const [first = -1, second] = [...cells.keys()].filter((at) =>
          HEADINGS[role].test(cells[at]),
        );
        if (second === undefined) return first;
        throw new InputError(
          `'${cells[first]}' and '${cells[second]}' mean the same; remove one column`,
          { file: path, line: index + 1 },
        );
      };
      const columns = {
        from: find('from'),
        to: find('to'),
        volume: find('volume'),
        bandwidth: find('bandwidth'),
      };
      if (columns.volume < 0) [columns.volume, columns.bandwidth] = [columns.bandwidth, -1];
      if (Math.min(columns.from, columns.to, columns.volume) >= 0)
        return { delimiter, columns, firstLine: index + 2, width: cells.length };
    }
  }
  const isData = (cells: string[]): boolean =>
    cells.length === 3 && parseDecimal(cells[2].replace(',', '.')) >= 0;
  const delimiter = DELIMITERS.findLast((candidate) => isData(cellsOf(lines[0], candidate)));
  if (delimiter)
    return {
      delimiter,
      columns: { from: 0, to: 1, volume: 2, bandwidth: -1 },
      firstLine: 1,
      width: 3,
    };
  throw new InputError('this table needs a header with the columns source, target and weight', {
    file: path,
    line: 1,
  });
}

function readRows({ path, text }: SourceFile, { delimiter, firstLine }: Layout): Field[][] {
  const rows: Field[][] = [];
  try {
    parseCsv(
      text
        .split('\n')
        .slice(firstLine - 1)
        .join('\n'),
      {
        delimiter,
        trim: true,
        relax_column_count: true,
        on_record(cells, { lines }) {
          const location = { file: path, line: lines + firstLine - 1 };
          if (cells.some(Boolean))
            rows.push(cells.map((cell) => ({ text: cell.trim(), location })));
          return null;
        },
      },
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError('a quotation mark here is out of place, or is never closed', {
      file: path,
      line: Number(error.lines) + firstLine - 1,
    });
  }
  return rows;
}

function readFlow(row: Field[], { columns, delimiter, width }: Layout): Flow {
  const [{ location }] = row;
  if (row.slice(width).some(({ text }) => text)) {
    throw new InputError(
      `this row has more than ${width} cells; write decimals with a point, or put the number in quotes`,
      location,
    );
  }
  const [from, to, volume] = (['from', 'to', 'volume'] as const).map((role) => {
    if (row[columns[role]]?.text) return row[columns[role]];
    throw new InputError('a row needs a source, a target and a weight; is it cut off?', location);
  });
  const bandwidth = row[columns.bandwidth]?.text
    ? { bandwidth: readNumber(row[columns.bandwidth], delimiter) }
    : {};
  return {
    from: from.text,
    to: to.text,
    volume: readNumber(volume, delimiter),
    ...bandwidth,
    location,
  };
}

/** Between semicolons a comma is a decimal point. Elsewhere `1,234` could be either, and is refused. */
function readNumber({ text, location }: Field, delimiter: string): number {
  if (delimiter !== ';' && /^[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new InputError(
      `'${text}' could mean ${text.replace(',', '')} or ${text.replace(',', '.')}; write one of those`,
      location,
    );
  }
  return readVolume({
    text: /^\d+,\d+(e[-+]?\d+)?$/i.test(text) ? text.replace(',', '.') : text,
    location,
  });
}

/** Between semicolons `1.234` may well be a thousand, unless another number has a plain decimal point. */
function refuseThousands(numbers: Field[]): void {
  const withPoints = numbers.filter(({ text }) => text.includes('.'));
  if (
    withPoints.length === 0 ||
    !withPoints.every(({ text }) => /^[1-9]\d{0,2}\.\d{3}$/.test(text))
  )
    return;
  const [{ text, location }] = withPoints;
  throw new InputError(
    `'${text}' could mean ${text.replace('.', '')} or ${text.replace('.', ',')}; write one of those`,
    location,
  );
}

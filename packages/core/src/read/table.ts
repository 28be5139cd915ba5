/**
 * The one way in for tables, as people and spreadsheets save them: with commas, semicolons, tabs or
 * bars, quotes, a title above the header, and empty rows.
 */
import { demandRoom, InputError, type Location } from '@cosyra/ir';
import type { SourceFile } from '../contract';

export interface TableRow {
  cells: string[];
  location: Location;
}

export interface Table {
  /** Without one, every line is a row. */
  header?: TableRow;
  rows: TableRow[];
  delimiter: string;
}

export interface TableFormat {
  isHeader(cells: string[]): boolean;
  /** Tells the delimiter of a table without a header. */
  isData?(cells: string[]): boolean;
  /** What to take out of each line. */
  comment?: RegExp;
  /** For tables that are often typed: blanks separate cells too, and no data passes for a title. */
  isTyped?: boolean;
  /** A quotation mark that is out of place is part of its cell. */
  hasFreeText?: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
const BLANKS = ' ';
const MOST_TITLE_LINES = 50;

export function readTable({ path: file, text }: SourceFile, format: TableFormat): Table {
  demandRoom('cells in a table', text, file);
  const { comment } = format;
  const lines = text
    .split('\n')
    .map((line) => (/^sep=.$/.test(line) ? '' : comment ? line.replace(comment, '') : line));
  const { delimiter, start, hasHeader } = findLayout(lines, format);
  const rows: TableRow[] = [];
  for (let at = start; at < lines.length; at++) {
    const location = { file, line: at + 1 };
    const end = format.isTyped || format.hasFreeText ? at : endOfRecord(lines, at);
    const record = lines.slice(at, end + 1).join('\n');
    at = end;
    if (record.trim() === '') continue;
    let cells = splitRecord(record, delimiter, format, location);
    if (format.isTyped && (!hasHeader || rows.length > 0))
      cells = alignTyped(record, cells, delimiter, hasHeader ? rows[0].cells : undefined);
    if (cells.some(Boolean)) rows.push({ cells, location });
  }
  return { header: hasHeader ? rows.shift() : undefined, rows, delimiter };
}

/** Good enough to tell a header, and it never fails on a title. */
function splitRoughly(line: string, delimiter: string): string[] {
  if (delimiter === BLANKS)
    return line
      .replaceAll('"', '')
      .split(/[,;]/)
      .flatMap((part) => part.trim().split(/\s+/));
  return line.split(delimiter).map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .trim(),
  );
}

function findLayout(
  lines: string[],
  { isHeader, isData, isTyped }: TableFormat,
): { delimiter: string; start: number; hasHeader: boolean } {
  const delimiters = isTyped ? [...DELIMITERS, BLANKS] : DELIMITERS;
  const fitting = (line: string, test?: (cells: string[]) => boolean): string[] =>
    delimiters.filter((delimiter) => test?.(splitRoughly(line, delimiter)));
  const filled = (line: string): boolean => /[^\s,;|"]/.test(line);
  for (let start = 0, seen = 0; start < lines.length && seen < MOST_TITLE_LINES; start++) {
    if (!filled(lines[start])) continue;
    seen++;
    const [delimiter] = fitting(lines[start], isHeader);
    if (delimiter) return { delimiter, start, hasHeader: true };
    if (isTyped && fitting(lines[start], isData).length > 0) break;
  }
  const delimiter = isTyped ? BLANKS : fitting(lines.find(filled) ?? '', isData).at(-1);
  return { delimiter: delimiter ?? ',', start: 0, hasHeader: false };
}

/** A cell in quotes may hold line ends. */
function endOfRecord(lines: string[], start: number): number {
  let isOpen = false;
  for (let at = start; at < lines.length; at++) {
    if (lines[at].split('"').length % 2 === 0) isOpen = !isOpen;
    if (!isOpen) return at;
  }
  return start;
}

function splitRecord(
  record: string,
  delimiter: string,
  { isTyped, hasFreeText }: TableFormat,
  location: Location,
): string[] {
  if (delimiter === BLANKS || !record.includes('"')) return splitRoughly(record, delimiter);
  const { parse, CsvError } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  try {
    const [cells = [], second] = parse(record, { delimiter, trim: true }) as string[][];
    if (!second) return cells.map((cell) => cell.trim());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  if (isTyped || hasFreeText) return splitRoughly(record, delimiter);
  throw new InputError('a quotation mark here is out of place, or is never closed', location);
}

/** A typed row may use other separators than its header, or several tabs to line its columns up. */
function alignTyped(record: string, cells: string[], delimiter: string, header?: string[]) {
  const mayDiffer =
    delimiter === '\t' || (cells.every(Boolean) && !(delimiter === ';' && cells.length > 1));
  if (!header || !mayDiffer) return cells;
  const values = splitRoughly(record, BLANKS);
  if (values.length !== header.filter(Boolean).length) return cells;
  return header.map((heading) => (heading ? values.shift()! : ''));
}

/** The column whose heading matches, or -1. */
export function findColumn({ cells, location }: TableRow, heading: RegExp): number {
  const [first = -1, second] = [...cells.keys()].filter((at) => heading.test(cells[at]));
  if (second === undefined) return first;
  const message = `'${cells[first]}' and '${cells[second]}' mean the same; remove one column`;
  throw new InputError(message, location);
}

/** A cell past the last heading is most likely the second half of a number with a decimal comma. */
export function refuseExtraCells({ cells, location }: TableRow, width: number): void {
  if (!cells.slice(width).some(Boolean)) return;
  throw new InputError(
    `this row has more than ${width} cells; write decimals with a point, or put the number in quotes`,
    location,
  );
}

/**
 * Gives the numbers of some columns a decimal point, in place. Between semicolons a comma is one
 * already, and `1.234` may well be a thousand, unless another number has a plain decimal point.
 * Elsewhere `1,234` could be either. What is ambiguous is refused.
 */
export function normaliseDecimals({ rows, delimiter }: Table, columns: number[]): void {
  const numbers = rows.flatMap((row) =>
    columns.flatMap((column) =>
      row.cells[column] ? { row, column, text: row.cells[column] } : [],
    ),
  );
  const [doubtful, decimal] = delimiter === ';' ? ['.', ','] : [',', '.'];
  const marked = numbers.filter(({ text }) => text.includes(doubtful));
  const grouped = marked.filter(({ text }) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(text));
  if (grouped.length > 0 && (delimiter !== ';' || grouped.length === marked.length)) {
    const [{ text, row }] = grouped;
    const [whole, fraction] = ['', decimal].map((mark) => text.replace(doubtful, mark));
    throw new InputError(
      `'${text}' could mean ${whole} or ${fraction}; write one of those`,
      row.location,
    );
  }
  for (const { row, column, text } of numbers)
    if (/^-?\d+,\d+(e[-+]?\d+)?$/i.test(text)) row.cells[column] = text.replace(',', '.');
}

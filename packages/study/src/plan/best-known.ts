/** Tables of best-known values: `instance` and `value`, and perhaps `parameters` and `proven_optimal`. */
import { dirname, isAbsolute, join } from 'node:path';
import {
  findColumn,
  InputError,
  normaliseDecimals,
  readSource,
  readTable,
  refuseExtraCells,
  type Location,
} from '@cosyra/core';
import type { BestKnown } from '../results/results';

export interface KnownRow {
  path: string;
  /** Those keys of the column `parameters` that are parameters of the flow. */
  settings: Record<string, string>;
  best?: BestKnown;
  location: Location;
}

export function readBestKnown(file: string, isParameter: (name: string) => boolean): KnownRow[] {
  const table = readTable(readSource(file), {
    isHeader: (cells) =>
      ['instance', 'value'].every((name) => cells.some((cell) => cell.toLowerCase() === name)),
    comment: /^#.*/,
    hasFreeText: true,
  });
  const { header, rows, delimiter } = table;
  if (!header) {
    const message = 'this table needs a header with the columns "instance" and "value"';
    throw new InputError(message, rows[0]?.location ?? { file });
  }
  const columnOf = (name: string): number => findColumn(header, new RegExp(`^${name}$`, 'i'));
  normaliseDecimals(table, [columnOf('value')]);
  return rows.map(({ cells, location }) => {
    if (delimiter !== '\t') refuseExtraCells({ cells, location }, header.cells.length);
    const cell = (name: string): string => cells[columnOf(name)] ?? '';
    const [instance, value] = [cell('instance'), cell('value')];
    const isKnown = !['', '-'].includes(value);
    if (instance === '' || cells.length === 1) {
      throw new InputError('a row needs an instance and a value', location);
    }
    if (isKnown && !Number.isFinite(Number(value))) {
      throw new InputError(
        `the value "${value}" is no number; write "-" if none is known`,
        location,
      );
    }
    const pairs = [...cell('parameters').matchAll(/(?:^|;)\s*([^=;\s]+)\s*=([^;]*)/g)];
    const own = pairs.filter(([, name]) => isParameter(name));
    const isProven = /^(yes|true)\b/i.test(cell('proven_optimal'));
    return {
      path: isAbsolute(instance) ? instance : join(dirname(file), instance),
      settings: Object.fromEntries(own.map(([, name, setting]) => [name, setting.trim()])),
      best: isKnown ? { value: Number(value), isProven } : undefined,
      location,
    };
  });
}

/** The rows that hold for a run, given the value that it has for each name. */
export function rowsFor(rows: KnownRow[], valueOf: (name: string) => unknown): KnownRow[] {
  const agrees = ([name, text]: [string, string]): boolean =>
    String(valueOf(name)) === text || Number(valueOf(name) ?? NaN) === Number(text);
  return rows.filter(({ best, settings }) => best && Object.entries(settings).every(agrees));
}

/** Tables of best-known values: `instance` and `value`, and perhaps `parameters` and `proven_optimal`. */
import { dirname, isAbsolute, join } from 'node:path';
import { InputError, readSource, type Location } from '@cosyra/core';
import type { BestKnown } from '../results/results';

export interface KnownRow {
  path: string;
  /** Those keys of the column `parameters` that are parameters of the flow. */
  settings: Record<string, string>;
  best?: BestKnown;
  location: Location;
}

export function readBestKnown(file: string, isParameter: (name: string) => boolean): KnownRow[] {
  const [header, ...rows] = readSource(file)
    .text.split('\n')
    .map((text, at) => ({ text, location: { file, line: at + 1 } }))
    .filter(({ text }) => text.trim() !== '' && !text.startsWith('#'));
  const cellsOf = (text = ''): string[] => text.split('\t').map((cell) => cell.trim());
  const columns = cellsOf(header?.text);
  if (!columns.includes('instance') || !columns.includes('value')) {
    const message =
      'the first line must name the columns "instance" and "value", with tabs between';
    throw new InputError(message, header?.location ?? { file });
  }
  return rows.map(({ text, location }) => {
    const cells = cellsOf(text);
    const cell = (name: string): string => cells[columns.indexOf(name)] ?? '';
    const [instance, value] = [cell('instance'), cell('value')];
    const isKnown = !['', '-'].includes(value);
    if (instance === '' || cells.length === 1) {
      throw new InputError('a row needs an instance and a value, with tabs between', location);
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

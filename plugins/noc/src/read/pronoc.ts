/** ProNoC's application graphs: the number of cores, then a row `source target bandwidth` for each flow. */
import { InputError, type SourceFile } from '@cosyra/core';
import { MOST_TILES, type Flow, type Traffic } from '@cosyra/ir';
import {
  loneApplication,
  numberedCores,
  readCount,
  readVolume,
  rowsOf,
  trafficReader,
} from './traffic-reader';

export const pronocReader = trafficReader({
  name: 'pronoc',
  summary: "Reads a core graph in ProNoC's format.",
  extensions: ['.app'],
  parse,
});

function parse(file: SourceFile): Traffic {
  const [header, ...rows] = rowsOf(file);
  if (header?.length !== 1) {
    throw new InputError(
      'this file must begin with the number of cores, alone on a line',
      header?.[0].location ?? { file: file.path, line: 1 },
    );
  }
  const count = readCount(header[0], 'the number of cores', MOST_TILES);
  const flows = rows.map((row): Flow => {
    const [{ location }] = row;
    if (row.length !== 3)
      throw new InputError(
        `a row must be 'source target bandwidth', but this has ${row.length} fields`,
        location,
      );
    const [from, to] = [row[0], row[1]].map((field) => `${readCount(field, 'a core', count)}`);
    return { from, to, volume: readVolume(row[2]), location };
  });
  return loneApplication(file, numberedCores(count), flows);
}

import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Finds the folder that Cosyra is installed in, for callers that no launcher has told. */
export function findHome(): string {
  for (let folder = __dirname; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'bin', 'cosyra.js'))) return folder;
  }
  throw new Error(`${__dirname} is not inside an installation of Cosyra`);
}

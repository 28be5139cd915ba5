import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Where Cosyra is installed. The core can tell too, but `list flows` has no time to load it. */
export function installation(): { home: string; version: string } {
  let home = __dirname;
  while (!existsSync(join(home, 'bin', 'cosyra.js')) && home !== dirname(home))
    home = dirname(home);
  const { version } = JSON.parse(readFileSync(join(home, 'package.json'), 'utf8'));
  return { home, version };
}

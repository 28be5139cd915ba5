/**
 * Every parser meets damaged copies of its sample. `COSYRA_FUZZ=2000` makes a longer round, and
 * `COSYRA_FUZZ=2000-4000` one from other seeds.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatMessage } from '@cosyra/core';
import { mutate } from '../../tools/fuzz/mutate';
import { scratch } from '../command';
import { SUBJECTS, type Outcome } from './readers';

const [END, FIRST = 0] = (process.env.COSYRA_FUZZ ?? '6').split('-').map(Number).reverse();

/** Words of JavaScript's own, which show that a fault of ours was passed off as the input's. */
const LEAK = /\[object Object\]|Cannot read prop|is not a function|is not iterable|\n\s+at /;

function faultOf({ exitStatus, messages }: Outcome): string | undefined {
  const error = messages.find(({ severity }) => severity === 'error');
  if (exitStatus === 70) return messages.map(formatMessage).join('\n');
  if (exitStatus === 2 && !error?.location) return `no location: ${error?.message}`;
  return error && LEAK.test(error.message) ? formatMessage(error) : undefined;
}

test.each(SUBJECTS)(
  'damaged $name: a result or a located message',
  async ({ extension, sample, take }) => {
    const [folder, text] = [scratch(), await sample()];
    const faults = new Map<string, string>();
    for (let seed = FIRST; seed < END; seed++) {
      // After a hang, the last file in the folder is the one to blame.
      const path = join(folder, `seed-${seed}${extension}`);
      const damaged = mutate(text, seed);
      writeFileSync(path, damaged);
      const fault = faultOf(await take(path));
      if (!fault) continue;
      const fresh = damaged.split('\n').filter((line) => !text.split('\n').includes(line));
      const kind = fault.replaceAll(path, '').replace(/\d+|'.*?'|".*?"/g, '');
      faults.set(kind, `seed ${seed}: ${fault}\n${fresh.slice(0, 3).join('\n').slice(0, 300)}`);
    }
    expect([...faults.values()]).toEqual([]);
  },
  Math.max(300_000, END * 1000),
);

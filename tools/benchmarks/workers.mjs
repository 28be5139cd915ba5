/**
 * The runs per second of a study with one worker and with two, as threads and on a queue.
 * Each run does a fixed amount of work, and the time is that of the whole command.
 *
 *     node tools/benchmarks/workers.mjs [SEEDS] [ROUNDS]
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../build/workspace.mjs';
import { startRedis } from '../test/redis.cjs';

const [seeds = 60, rounds = 2] = process.argv.slice(2).map(Number);
const STUDY =
  'schedulers --vary ccr=1 --vary schedule=heft,anytime-search --set schedule.iterations=16';

const cosyra = (words) =>
  spawn(process.execPath, [join(root, 'bin', 'cosyra.js'), ...words], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });

const tables = new Set();

async function runsPerSecond(...words) {
  const output = mkdtempSync(join(tmpdir(), 'cosyra-'));
  const start = performance.now();
  const study = cosyra([
    'compare',
    ...STUDY.split(' '),
    '--seeds',
    seeds,
    '-q',
    '-o',
    output,
    ...words,
  ]);
  const [status] = await once(study, 'close');
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`the study ended with ${status}`);
  const table = readFileSync(join(output, 'compare.csv'), 'utf8');
  tables.add(table);
  rmSync(output, { recursive: true });
  return table.match(/,ok,/g).length / seconds;
}

async function onQueue(count) {
  const redis = await startRedis();
  const workers = Array.from({ length: count }, () => cosyra(['worker', redis.url, '--jobs', '1']));
  try {
    await Promise.all(workers.map(({ stdout }) => once(stdout, 'data')));
    return await runsPerSecond('--queue', redis.url);
  } finally {
    await Promise.all(workers.map((worker) => worker.kill() && once(worker, 'close')));
    await redis.stop();
  }
}

const ways = { '`--jobs`': (count) => runsPerSecond('--jobs', count), '`cosyra worker`': onQueue };
console.log(
  `Load before: ${loadavg()[0].toFixed(2)}. The fastest of ${rounds} rounds, in runs per second:`,
);
console.log('| workers | one | two | ratio |\n| --- | --- | --- | --- |');
for (const [name, measure] of Object.entries(ways)) {
  let [one, two] = [0, 0];
  for (let round = 0; round < rounds; round++) {
    one = Math.max(one, await measure(1));
    two = Math.max(two, await measure(2));
  }
  console.log(`| ${name} | ${one.toFixed(2)} | ${two.toFixed(2)} | ${(two / one).toFixed(2)} |`);
}
console.log(tables.size === 1 ? 'All rows are identical.' : 'THE ROWS DIFFER.');
process.exitCode = tables.size === 1 ? 0 : 1;

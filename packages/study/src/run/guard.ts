/**
 * The process around one worker thread. A thread alone is not enough: its limit covers no typed
 * array, V8 can abort the whole process when a heap fills, and a blocked call cannot be stopped.
 */
import { join } from 'node:path';
import { Piscina } from 'piscina';
import type { Outcome } from '../results/results';
import { failure, type Job } from './job';

const POLL_MILLISECONDS = 20;

export type GuardMessage =
  { isReady: true } | { sighting: [string, string] } | { outcome: Outcome; isSpent: boolean };

const [megabytes, ...plugins] = process.argv.slice(2);
const limit = Number(megabytes) * 2 ** 20;
const tell = (message: GuardMessage): void => void process.send?.(message);
const giveUp = (outcome: Outcome): void => tell({ outcome, isSpent: true });
const outOfMemory = (): void =>
  giveUp(failure('memory', `the run needed more than ${megabytes} MB`));

function onError(error: unknown): void {
  const { code, message = String(error) } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') outOfMemory();
  else giveUp(failure('crash', `a pass ended its thread: ${message}`));
}

const pool = new Piscina({
  filename: join(__dirname, 'thread.js'),
  minThreads: 1,
  maxThreads: 1,
  atomics: 'disabled',
  resourceLimits: { maxOldGenerationSizeMb: Number(megabytes), stackSizeMb: 4 },
});
pool.on('error', onError).on('message', (message?: GuardMessage) => {
  if (message && typeof message === 'object' && 'sighting' in message) tell(message);
});
pool.run(plugins, { name: 'start' }).then(() => tell({ isReady: true }), onError);

process.on('message', async (job: Job) => {
  const watch = setInterval(
    () => process.memoryUsage.rss() > limit && outOfMemory(),
    POLL_MILLISECONDS,
  );
  try {
    const { outcome, isSpent } = await pool.run(job, { name: 'run' });
    const used = process.memoryUsage.rss();
    // A run's garbage must not count against the next one.
    if (used > limit) outOfMemory();
    else tell({ outcome, isSpent: isSpent || used > limit / 2 });
  } catch (error) {
    onError(error);
  }
  clearInterval(watch);
});

// When the study is killed, so is this process, with any simulator that it has started.
const vanish = (): void =>
  void process.kill(process.platform === 'win32' ? process.pid : -process.pid, 'SIGKILL');
process.on('disconnect', vanish).on('error', vanish);
if (!process.connected) vanish();

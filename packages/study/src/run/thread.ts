/** The piscina thread in which passes run. */
import { join, resolve, sep } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { findHome, formatMessage, LOCAL_DISK, runFlow } from '@cosyra/core';
import type { Disk, RunResult } from '@cosyra/core';
import type { Failure, Outcome } from '../results/results';
import { pluginDigest, stateOf } from './fingerprint';
import { failure, type Job, type Luggage } from './job';

const FAILURES: Record<number, Failure> = { 1: 'check', 2: 'refused', 70: 'crash' };

/** The plugins that the command line named, by digest. No other is ever loaded. */
const plugins = new Map<string, string>();

export function start(paths: string[]): void {
  for (const path of paths) plugins.set(pluginDigest(path), path);
}

const isShipped = (path: string): boolean =>
  ['libraries', 'flows'].some((folder) => resolve(path).startsWith(join(findHome(), folder, sep)));

/** Holds what came with the job and what Cosyra ships, and nothing else of this machine. */
function carriedDisk({ files }: Luggage): Disk {
  return {
    kindOf(path) {
      if (isShipped(path)) return LOCAL_DISK.kindOf(path);
      const bytes = files[resolve(path)];
      return bytes === undefined ? undefined : bytes === null ? 'folder' : 'file';
    },
    read(path) {
      if (isShipped(path)) return LOCAL_DISK.read(path);
      const bytes = files[resolve(path)];
      if (typeof bytes === 'string') return Buffer.from(bytes, 'base64');
      throw new Error('it did not come with the job; name it in an option of format "path"');
    },
  };
}

/** Reports each path at once, since the run may never end. */
function watched(disk: Disk): Disk {
  const seen = new Set<string>();
  const see = (given: string): string => {
    const path = resolve(given);
    if (seen.has(path) || isShipped(path)) return given;
    seen.add(path);
    parentPort?.postMessage({ sighting: [path, stateOf(given, disk)] });
    return given;
  };
  return { read: (path) => disk.read(see(path)), kindOf: (path) => disk.kindOf(see(path)) };
}

function outcomeOf({ exitStatus, report }: RunResult): Outcome {
  const seconds = Number(report.steps.reduce((sum, step) => sum + step.seconds, 0).toFixed(6));
  if (exitStatus === 0) return { status: 'ok', metrics: report.metrics, seconds };
  const error = report.messages.find(({ severity }) => severity === 'error');
  const outcome = failure(FAILURES[exitStatus], error ? formatMessage(error) : '');
  // What a missed constraint cost is worth knowing. The figures of a crashed run are not.
  return { ...outcome, metrics: exitStatus === 1 ? report.metrics : {}, seconds };
}

const timers = (): number =>
  process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

export async function run(job: Job): Promise<{ outcome: Outcome; isSpent: boolean }> {
  const { flow, inputs, set, use, skip, seed, to, luggage } = job;
  const missing = job.plugins.find(({ digest }) => !plugins.has(digest));
  if (missing) {
    const message = `the worker lacks the plugin ${missing.path}, or has another version of it; give it with --plugin`;
    return { outcome: failure('worker', message), isSpent: false };
  }
  // Relative paths must mean what they meant to the study. Each thread has its own `process`.
  if (luggage) process.cwd = () => luggage.folder;
  const before = timers();
  const result = await runFlow({
    ...{ flow, inputs, set, use, skip, seed, to },
    plugins: job.plugins.map(({ digest }) => plugins.get(digest) as string),
    ignoresRecipePlugins: true,
    disk: watched(luggage ? carriedDisk(luggage) : LOCAL_DISK),
  });
  // A rejection that the pass left unhandled surfaces here, and a timer would go off in a later run.
  await new Promise(setImmediate);
  return { outcome: outcomeOf(result), isSpent: timers() > before };
}

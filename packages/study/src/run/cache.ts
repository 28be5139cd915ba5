/** Finished runs, one file each, under the digest of all that was known to decide them. */
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { digest } from '@cosyra/core';
import type { PlannedRun } from '../plan/study';
import { FORMAT_VERSION, isOutcome, type Limits, type Outcome } from '../results/results';
import { writeWhole } from '../results/store';
import { remembering, stateOf } from './fingerprint';
import type { Reply } from './job';

interface Entry extends Reply {
  formatVersion: number;
  limits: Limits;
}

export class Cache {
  private readonly stateOf = remembering(stateOf);

  constructor(private readonly folder: string) {}

  /** Headers and the like show only as a run reads them, so an entry lists them itself. */
  find(run: PlannedRun): Outcome | undefined {
    const entry = this.read(run);
    if (!entry || !holdsUnder(entry, run.job.limits)) return undefined;
    const isFresh = Object.entries(entry.sightings).every(
      ([path, state]) => this.stateOf(path) === state,
    );
    return isFresh ? entry.outcome : undefined;
  }

  store(run: PlannedRun, reply: Reply): void {
    // That failure says nothing about the run itself.
    if (reply.outcome.failure === 'worker') return;
    const entry: Entry = { formatVersion: FORMAT_VERSION, limits: run.job.limits, ...reply };
    writeWhole(this.pathOf(run), JSON.stringify(entry));
  }

  private read(run: PlannedRun): Entry | undefined {
    try {
      const entry = JSON.parse(readFileSync(this.pathOf(run), 'utf8')) as Entry;
      const isSound = isOutcome(entry.outcome) && entry.limits && entry.sightings;
      return entry.formatVersion === FORMAT_VERSION && isSound ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  private pathOf({ job, setup }: PlannedRun): string {
    const states = [...job.inputs, ...setup.paths].map((path) => [
      resolve(path),
      this.stateOf(path),
    ]);
    const plugins = job.plugins.map((plugin) => plugin.digest);
    const threads = process.env.COSYRA_THREADS;
    const identity = JSON.stringify({ ...job, limits: undefined, plugins, states, threads });
    return join(this.folder, `${digest(identity)}.json`);
  }
}

/** A run that hit a limit would hit a tighter one, and one that did not would pass a looser one. */
function holdsUnder({ outcome, limits: then }: Entry, now: Limits): boolean {
  if (outcome.failure === 'time') return now.seconds <= then.seconds;
  if (outcome.failure === 'memory') return now.megabytes <= then.megabytes;
  return now.seconds >= then.seconds && now.megabytes >= then.megabytes;
}

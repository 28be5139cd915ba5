/** One run of a study as plain data, fit for a thread, a process or a queue. */
import type { Setting, SourceFile } from '@cosyra/core';
import type { Failure, Limits, Outcome } from '../results/results';

export interface PluginIdentity {
  /** Where the study found it. A worker only mentions this path; it goes by the digest. */
  path: string;
  digest: string;
}

/** The files that travel with a job. */
export interface Luggage {
  /** The study's working folder. */
  folder: string;
  /** By absolute path: a file's bytes in base 64, or null for a folder. */
  files: Record<string, string | null>;
}

export interface Job {
  /** The digest of the Cosyra that is to run it. */
  cosyra: string;
  flow: string | SourceFile;
  inputs: string[];
  set: Setting[];
  use: Record<string, string>;
  skip: string[];
  plugins: PluginIdentity[];
  seed: number;
  limits: Limits;
  /** The step to stop after. */
  to?: string;
  luggage?: Luggage;
}

/** The state of each path that a run looked at, as `stateOf` gives it. */
export type Sightings = Record<string, string>;

export interface Reply {
  outcome: Outcome;
  sightings: Sightings;
}

export interface Executor {
  /** How many jobs to hand over at once. */
  readonly capacity: number;
  /** `paths` are files that the job is known to need. */
  run(job: Job, needs: { paths: string[]; reading?: object }): Promise<Reply>;
  /** Says that the reply is stored. */
  release?(job: Job): Promise<void>;
  close(): Promise<void>;
}

export function failure(kind: Failure, message: string): Outcome {
  return { status: 'failed', failure: kind, message, metrics: {} };
}

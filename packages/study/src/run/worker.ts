/** A worker's side of the queue. */
import { openRegistry } from '@cosyra/core';
import type { Outcome } from '../results/results';
import { cosyraDigest } from './fingerprint';
import { failure, type Job, type Reply } from './job';
import { Pool } from './pool';
import { connect, QUEUE } from './redis';

/** A worker that is silent for this long has died, and its jobs go to another. */
const LOCK_MILLISECONDS = 8000;

export interface WorkerRequest {
  queue: string;
  jobs: number;
  plugins: string[];
  /** Ends the work, once the jobs at hand are done. */
  signal: AbortSignal;
  onReady(address: string): void;
  onFinished(job: Job, outcome: Outcome): void;
}

export async function serveQueue(request: WorkerRequest): Promise<void> {
  const { jobs, plugins, signal } = request;
  const pool = new Pool(jobs, (await openRegistry({ plugins })).pluginPaths);
  const { bullmq, connection, address, lost } = await connect(request.queue);
  const cosyra = cosyraDigest();

  async function work({ data: job }: { data: Job }): Promise<Reply> {
    const stranger = failure('worker', 'the worker runs another build of Cosyra than the study');
    // A job without luggage would read this machine's files.
    const reply =
      job.cosyra === cosyra && job.luggage
        ? await pool.run(job)
        : { outcome: stranger, sightings: {} };
    request.onFinished(job, reply.outcome);
    return reply;
  }

  const worker = new bullmq.Worker(QUEUE, work, {
    connection,
    concurrency: jobs,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS / 4,
    maxStalledCount: 3,
  });
  // `lost` reports a broken connection, once.
  worker.on('error', () => {});
  const stopped = new Promise((stop) =>
    signal.aborted ? stop(0) : signal.addEventListener('abort', stop),
  );
  try {
    await Promise.race([lost, worker.waitUntilReady()]);
    request.onReady(address);
    await Promise.race([lost, stopped.then(() => worker.close())]);
  } finally {
    await pool.close();
    connection.disconnect();
  }
}

/** Takes each run from the cache or else performs it, and stores it the moment that it ends. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Study } from '../plan/study';
import type { Outcome, Run } from '../results/results';
import { Cache } from './cache';
import type { Executor } from './job';
import { Pool } from './pool';
import { QueueExecutor } from './queue';

export interface Progress {
  total: number;
  done: number;
  cached: number;
  failed: number;
}

export interface Conduct {
  output: string;
  jobs?: number;
  queue?: string;
  /** Performs again the runs whose failure is cached. */
  retry?: boolean;
  onProgress(progress: Progress): void;
  note(text: string): void;
}

export async function runStudy({ runs }: Study, conduct: Conduct): Promise<Run[]> {
  const cache = new Cache(join(conduct.output, 'cache'));
  const outcomes = runs.map((run) => {
    const outcome = cache.find(run);
    return conduct.retry && outcome?.failure ? undefined : outcome;
  });
  const due = [...runs.keys()].filter((at) => !outcomes[at]);
  const cached = runs.length - due.length;
  const failed = outcomes.filter((outcome) => outcome?.failure).length;
  const progress = { total: runs.length, done: cached, cached, failed };
  const executor = due.length > 0 ? await openExecutor(runs, conduct) : undefined;
  conduct.onProgress({ ...progress });

  const pending = due.values();
  let isAbandoned = false;
  async function lane(executor: Executor): Promise<void> {
    for (const at of pending) {
      const reply = await executor.run(runs[at].job, runs[at].setup);
      if (isAbandoned) return;
      cache.store(runs[at], reply);
      await executor.release?.(runs[at].job);
      outcomes[at] = reply.outcome;
      progress.done++;
      if (reply.outcome.failure) progress.failed++;
      conduct.onProgress({ ...progress });
    }
  }
  try {
    const lanes = Math.min(executor?.capacity ?? 0, due.length);
    await Promise.all(Array.from({ length: lanes }, () => lane(executor as Executor)));
  } finally {
    isAbandoned = true;
    await executor?.close();
  }
  return runs.map(({ name }, at) => ({ ...name, ...(outcomes[at] as Outcome) }));
}

async function openExecutor(runs: Study['runs'], conduct: Conduct): Promise<Executor> {
  const { jobs = availableParallelism(), queue, output, note } = conduct;
  const pool = new Pool(jobs, [...new Set(runs.flatMap(({ setup }) => setup.pluginPaths))]);
  return queue === undefined ? pool : QueueExecutor.open(queue, pool, output, note);
}

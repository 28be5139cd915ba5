/** Worker threads for the solvers. One that has done its work waits a while for more. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

const IDLE_MILLISECONDS = 5000;

const idle = new Map<Worker, NodeJS.Timeout>();

/**
 * How many threads a search may use: `COSYRA_THREADS`, or else one for each core. A worker thread
 * has its own copy of the environment, so a pool can set the variable for its threads alone.
 */
export function availableThreads(): number {
  const wanted = Number(process.env.COSYRA_THREADS);
  return Number.isInteger(wanted) && wanted > 0 ? wanted : availableParallelism();
}

/** A thread that runs `thread-main`. It keeps the process alive until it is released or ended. */
export function acquireThread(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  // Under the project's own tests this file is TypeScript, which a bare thread cannot load.
  const loader = __filename.endsWith('.ts') && join(__dirname, '../../../tools/test/sources.cjs');
  const files = [...(loader ? [loader] : []), join(__dirname, 'thread-main')];
  const program = files.map((file) => `require(${JSON.stringify(file)});`).join('');
  // Kernels keep their data in typed arrays, so a large nursery would only hold garbage.
  const resourceLimits = { maxYoungGenerationSizeMb: 8 };
  return new Worker(program, { eval: true, execArgv: [], resourceLimits });
}

/** Keeps the thread, with its compiled code, for the next solver. It must have no work left. */
export function releaseThread(worker: Worker): void {
  const timer = setTimeout(() => {
    idle.delete(worker);
    void worker.terminate();
  }, IDLE_MILLISECONDS);
  idle.set(worker, timer.unref());
  worker.unref();
}

import type { Worker } from 'node:worker_threads';
import type { KernelAddress } from './kernel';
import type { Request } from './thread-main';
import { acquireThread, releaseThread } from './threads';

/** How long a stopped job may take to notice, before its thread is ended. */
const GRACE_MILLISECONDS = 1000;
/** `setTimeout` would fire at once for a longer wait. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** A kernel in a worker thread, which does one job at a time. Close it when done. */
export class KernelThread<Job, Result> {
  private readonly worker: Worker = acquireThread();
  private readonly stopFlag = new Int32Array(new SharedArrayBuffer(4));
  private pending?: { resolve(result: Result): void; reject(error: unknown): void };
  private failure?: unknown;

  constructor(kernel: KernelAddress, input: unknown) {
    this.worker.on('message', this.onResult).on('error', this.onFailure).on('exit', this.onExit);
    try {
      this.send({ open: kernel, input, stopFlag: this.stopFlag });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  run(job: Job): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.send({ job });
      this.pending = { resolve, reject };
    });
  }

  /** Asks the job in hand to answer with what it has. */
  hurry(): void {
    Atomics.store(this.stopFlag, 0, 1);
  }

  /** Stops the job in hand, whose promise then never settles. */
  close(): void {
    this.hurry();
    if (!this.pending) return this.release();
    this.worker.unref();
    const timer = setTimeout(() => {
      this.onExit();
      void this.worker.terminate();
    }, GRACE_MILLISECONDS).unref();
    const settle = () => {
      clearTimeout(timer);
      this.release();
    };
    this.pending = { resolve: settle, reject: settle };
  }

  private release(): void {
    if (this.failure) return;
    this.send({ close: true });
    this.worker.off('message', this.onResult).off('error', this.onFailure).off('exit', this.onExit);
    releaseThread(this.worker);
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }

  private takePending(): typeof this.pending {
    const { pending } = this;
    this.pending = undefined;
    return pending;
  }

  private readonly onResult = (result: Result) => this.takePending()?.resolve(result);

  private readonly onFailure = (error: unknown) => {
    this.failure ??= error;
    this.takePending()?.reject(this.failure);
  };

  private readonly onExit = () => this.onFailure(new Error("a solver's thread ended unasked"));
}

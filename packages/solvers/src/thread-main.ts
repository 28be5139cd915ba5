/** The program of a solver's thread: it opens a kernel, then answers each job with its result. */
import { parentPort } from 'node:worker_threads';
import { openKernel, type KernelAddress, type Step } from './kernel';

export type Request =
  | { open: KernelAddress; input: unknown; stopFlag: Int32Array }
  | { job: unknown }
  | { close: true };

let step: Promise<Step<unknown, unknown>> | undefined;
let stopFlag: Int32Array;

const isStopped = () => Atomics.load(stopFlag, 0) !== 0;

// A failure ends the thread, and reaches its owner as the event `error`.
parentPort!.on('message', (request: Request) => {
  if ('open' in request) {
    stopFlag = request.stopFlag;
    step = openKernel(request.open, request.input);
  } else if ('job' in request) {
    void step!.then(async (run) => parentPort!.postMessage(await run(request.job, isStopped)));
  } else {
    step = undefined;
  }
});

import { threadId } from 'node:worker_threads';
import { FastRandom } from '@cosyra/solvers';

/** Jobs take unlike times, so that they end out of order. */
export function walk({ seed }) {
  return ({ iteration, from }) => {
    const random = new FastRandom(seed, iteration);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, random.below(6));
    return { value: (from * 31 + random.below(1000)) % 1_000_003, threadId };
  };
}

/** Past the first jobs, which may run in the calling thread, it does as its input says. */
export function misbehave(how) {
  return (iteration, isStopped) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    if (iteration < 4) return iteration;
    if (how === 'throw') throw new Error('the kernel broke');
    while (!isStopped());
    return 'cut short';
  };
}

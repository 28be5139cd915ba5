import { CheckError } from '@cosyra/core';
import { isInterrupted } from '@cosyra/solvers';

/** The options by which an optimiser is limited and replayed. */
export const LIMIT_OPTIONS = {
  seconds: {
    type: 'number',
    minimum: 0,
    default: 1,
    description: 'The time limit. The first schedule is completed however long it takes.',
  },
  iterations: {
    type: 'integer',
    minimum: 0,
    description: "Replays a run: its counter 'iterations', which then replaces the time limit.",
  },
} as const;

/** Starts a clock, and gives a function that tells how much of the time is left: none, after Ctrl-C. */
export function countDown(seconds: number): () => number {
  const began = performance.now();
  return () => (isInterrupted() ? 0 : seconds - (performance.now() - began) / 1000);
}

/** For a method that has nothing to show until it ends. A search sets it, to keep its own time limit. */
export const TIMEOUT_OPTION = {
  type: 'number',
  minimum: 0,
  description: 'The seconds after which it gives up, and fails the run.',
} as const;

/** Starts a clock, and gives a function that throws once the time is up. */
export function watchClock(pass: string, timeout = Infinity): () => void {
  const deadline = performance.now() + timeout * 1000;
  return () => {
    if (performance.now() >= deadline)
      throw new CheckError(`${pass} did not end within its 'timeout' of ${timeout} s; raise that`);
  };
}

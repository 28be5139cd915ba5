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

/** Starts a clock, and gives a function that tells how much of the time is left. */
export function countDown(seconds: number): () => number {
  const began = performance.now();
  return () => seconds - (performance.now() - began) / 1000;
}

/**
 * Runs a search on all cores, with a result that depends on its count of iterations alone.
 *
 * A search is a numbered series of jobs. The first `width` are planned at once; after that, results
 * are accepted strictly in order, and accepting iteration i plans iteration i + `width`. Threads
 * therefore bear only on how far the series gets in the time. To carry a state through several jobs,
 * as a long annealing must, hand the result of iteration i on to iteration i + `width`.
 */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { isInterrupted, whenInterrupted } from './interruption';
import { openKernel, type KernelAddress } from './kernel';
import { KernelThread, LONGEST_TIMER } from './kernel-thread';
import { availableThreads } from './threads';

export interface Search<Job, Result> {
  kernel: KernelAddress;
  input: unknown;
  /** How many iterations may be under way at once. It must not depend on the machine. */
  width: number;
  /** A job should take some 5 to 100 ms, and must share no data that `accept` changes. */
  plan(iteration: number): Job;
  /** Returns true to end the search. */
  accept(result: Result, iteration: number): boolean;
}

export interface SearchLimits {
  /** Jobs that are unfinished by then are dropped. */
  seconds: number;
  /** Replays a search: exactly this many iterations, however long they take. */
  iterations?: number;
  /** `availableThreads()` if absent. With 1, all runs in the calling thread. */
  threads?: number;
}

/** A search that ends sooner than this would only be slowed by starting threads. */
const SOLO_MILLISECONDS = 25;

/** Gives the number of iterations that were accepted, from which the search can be replayed. */
export async function runSearch<Job, Result>(
  search: Search<Job, Result>,
  { seconds, iterations, threads = availableThreads() }: SearchLimits,
): Promise<number> {
  const began = performance.now();
  const deadline = iterations === undefined ? began + seconds * 1000 : Infinity;
  if (iterations === 0 || deadline <= began || isInterrupted()) return 0;
  const series = new Series(search, iterations ?? Infinity);
  const count = Math.min(threads, search.width);
  await runHere(series, deadline, count > 1 ? SOLO_MILLISECONDS : Infinity);
  if (!series.isOver && !isPast(deadline)) await runInThreads(series, deadline, count);
  return series.accepted;
}

const isPast = (deadline: number): boolean => performance.now() >= deadline || isInterrupted();

/** Hands out jobs, and feeds their results to the search in order. */
class Series<Job, Result> {
  accepted = 0;
  isOver = false;
  private planned = 0;
  private readonly waiting: [iteration: number, job: Job][] = [];
  private readonly early = new Map<number, Result>();

  constructor(
    readonly search: Search<Job, Result>,
    private readonly most: number,
  ) {
    for (let lane = 0; lane < search.width; lane++) this.planNext();
  }

  take(): [iteration: number, job: Job] | undefined {
    return this.waiting.shift();
  }

  deliver(iteration: number, result: Result): void {
    this.early.set(iteration, result);
    while (!this.isOver && this.early.has(this.accepted)) {
      const next = this.early.get(this.accepted)!;
      this.early.delete(this.accepted);
      this.isOver = this.search.accept(next, this.accepted++) || this.accepted >= this.most;
      if (!this.isOver) this.planNext();
    }
  }

  private planNext(): void {
    if (this.planned >= this.most) return;
    this.waiting.push([this.planned, this.search.plan(this.planned++)]);
  }
}

async function runHere<Job, Result>(series: Series<Job, Result>, deadline: number, span: number) {
  const step = await openKernel<Job, Result>(series.search.kernel, series.search.input);
  // On a busy machine, opening takes the whole span, and threads may not start before the deadline.
  const until = performance.now() + span;
  const isStopped = () => isPast(deadline);
  while (!series.isOver && !isPast(Math.min(deadline, until))) {
    const [iteration, job] = series.take()!;
    // Copies, as a thread would get and give, so that a kernel behaves alike in both places.
    const result = step(structuredClone(job), isStopped);
    if (isStopped()) return;
    series.deliver(iteration, structuredClone(result));
    await yieldToEvents();
  }
}

async function runInThreads<Job, Result>(
  series: Series<Job, Result>,
  deadline: number,
  count: number,
): Promise<void> {
  const { kernel, input } = series.search;
  const threads: KernelThread<Job, Result>[] = [];
  let timer: NodeJS.Timeout | undefined;
  let watch: NodeJS.Timeout | undefined;
  try {
    while (threads.length < count) threads.push(new KernelThread(kernel, input));
    const free = [...threads];
    await new Promise<void>((resolve, reject) => {
      function dispatch(): void {
        if (series.isOver) return resolve();
        for (let next; free.length > 0 && (next = series.take());) {
          start(free.pop()!, ...next).catch(reject);
        }
      }
      async function start(thread: KernelThread<Job, Result>, iteration: number, job: Job) {
        series.deliver(iteration, await thread.run(job));
        free.push(thread);
        dispatch();
      }
      const left = deadline - performance.now();
      if (left < LONGEST_TIMER) timer = setTimeout(resolve, left);
      watch = whenInterrupted(resolve);
      dispatch();
    });
  } finally {
    series.isOver = true;
    clearTimeout(timer);
    clearInterval(watch);
    for (const thread of threads) thread.close();
  }
}

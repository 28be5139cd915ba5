import { join } from 'node:path';
import { availableThreads, FastRandom, runSearch } from '@cosyra/solvers';

const file = join(__dirname, 'kernels.ts');

async function walk(limits, { seed = 1, stopAt = Infinity } = {}) {
  const values = [];
  const threads = new Set();
  const iterations = await runSearch(
    {
      kernel: { file, name: 'walk' },
      input: { seed },
      width: 4,
      plan: (iteration) => ({ iteration, from: values.at(-1) ?? 0 }),
      accept({ value, threadId }, iteration) {
        values.push(value);
        threads.add(threadId);
        return iteration === stopAt;
      },
    },
    limits,
  );
  return { iterations, values, threads };
}

test('the result depends on the seed and the count of iterations, not on threads', async () => {
  const alone = await walk({ seconds: 0, iterations: 60, threads: 1 });
  const shared = await walk({ seconds: 0, iterations: 60, threads: 3 });
  expect(alone.values).toHaveLength(60);
  expect(shared.values).toEqual(alone.values);
  expect(alone.threads.size).toBe(1);
  expect(shared.threads.size).toBeGreaterThanOrEqual(3);
  const other = await walk({ seconds: 0, iterations: 5, threads: 1 }, { seed: 2 });
  expect(other.values).not.toEqual(alone.values.slice(0, 5));
});

test.each([1, 2])('a timed search on %i threads replays from its count', async (threads) => {
  const timed = await walk({ seconds: 0.3, threads });
  const replayed = await walk({ seconds: 0, iterations: timed.iterations, threads: 3 - threads });
  expect(replayed.values).toEqual(timed.values);
});

test('a search ends when it says so, and does nothing without time', async () => {
  const stopped = await walk({ seconds: Infinity, threads: 2 }, { stopAt: 30 });
  expect(stopped.iterations).toBe(31);
  expect((await walk({ seconds: 0 })).iterations).toBe(0);
});

function misbehave(how, limits, results = []) {
  const accept = (result) => results.push(result) < 0;
  const kernel = { file, name: 'misbehave' };
  return runSearch({ kernel, input: how, width: 2, plan: (at) => at, accept }, limits);
}

test.each([1, 2])('on %i threads, a job that time cuts short is dropped', async (threads) => {
  const results = [];
  const count = await misbehave('linger', { seconds: 0.3, threads }, results);
  expect(results).toEqual([0, 1, 2, 3].slice(0, count));
});

test.each([1, 2])("on %i threads, a kernel's failure reaches the caller", async (threads) => {
  const search = misbehave('throw', { seconds: Infinity, threads });
  await expect(search).rejects.toMatchObject({ message: 'the kernel broke' });
});

test('COSYRA_THREADS limits the threads', async () => {
  process.env.COSYRA_THREADS = '1';
  expect(availableThreads()).toBe(1);
  expect((await walk({ seconds: 0, iterations: 30 })).threads.size).toBe(1);
  delete process.env.COSYRA_THREADS;
});

test('the first numbers of successive streams are spread evenly', () => {
  const counts = Array(10).fill(0);
  for (let stream = 0; stream < 10_000; stream++) counts[new FastRandom(7, stream).below(10)]++;
  const chiSquare = counts.reduce((sum, count) => sum + (count - 1000) ** 2 / 1000, 0);
  expect(chiSquare).toBeLessThan(27.9);
});

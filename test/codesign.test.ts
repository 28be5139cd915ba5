import { readFileSync } from 'node:fs';
import { parseDesign, printDesign } from '@cosyra/ir';
import { run, tryRun, withTools } from '@cosyra/testkit';
import { generateProgram } from '../tools/random-c/generate';
import { generateNests } from '../tools/random-c/nests';
import { makeRun } from './mixed';
import { runNatively } from './native';

const EXAMPLE = 'examples/c/edge-detect.c';
const builds = withTools(test, 'gcc', 'g++', 'make', 'verilator');
const printed = ({ files }) => Buffer.from(files.get('output.txt') ?? '').toString('latin1');

builds.each(['poll', 'interrupt'])(
  'with completion by %s, the files alone print what gcc does',
  async (completion) => {
    const result = await run('codesign', EXAMPLE, {
      set: { completion, software: ['main_loop14'] },
    });
    const { output } = runNatively(readFileSync(EXAMPLE, 'utf8'));
    expect(makeRun(result.files, { sanitize: completion === 'poll' })).toEqual({
      status: 0,
      output,
      errors: '',
    });
    expect(printed(result)).toBe(output);
    expect(result.metrics.speedup).toBeGreaterThan(1.5);
    const { asleep } = result.design.software.simulation.processors[0];
    expect(asleep > 0).toBe(completion === 'interrupt');
    const { software, partition } = parseDesign(printDesign(result.design), 'design.cir');
    expect(software).toEqual(result.design.software);
    expect(partition).toMatchObject(result.design.partition);
  },
);

test('keeps to an area, and buys less speed with it', async () => {
  const free = await run('codesign', EXAMPLE);
  const area = Math.round(0.6 * free.metrics.area);
  const { metrics } = await run('codesign', EXAMPLE, { set: { area } });
  expect(metrics.area).toBeLessThanOrEqual(area);
  expect(metrics.speedup).toBeLessThanOrEqual(free.metrics.speedup);
  const none = await run('codesign', EXAMPLE, { set: { area: 0 } });
  expect(none.metrics).toMatchObject({ hardwareTasks: 0, speedup: 1, area: 0 });
});

test('a slower processor, on a clock of its own, gains more', async () => {
  const [equal, slow] = await Promise.all(
    [10, 35].map((processorClock) =>
      run('codesign', EXAMPLE, { set: { processorClock, processor: 'dlx' } }),
    ),
  );
  expect(slow.metrics.softwareOnlyCycles / equal.metrics.softwareOnlyCycles).toBeCloseTo(3.5, 2);
  expect(slow.metrics.speedup).toBeGreaterThan(equal.metrics.speedup);
});

test.each([
  [
    { area: 300, hardware: ['find_edges'] },
    1,
    /area cannot be kept to 300 look-up tables; the least is \d+[^]*find_edges is in hardware because the designer/,
  ],
  [{ hardware: ['main'] }, 2, /main cannot be in hardware/],
  [{ software: ['find_edge'] }, 2, /did you mean 'find_edges'/],
  [{ veto: ['nothing'] }, 2, /no function or loop 'nothing'/],
])('refuses %j', async (set, exitStatus, message) => {
  const result = await tryRun('codesign', EXAMPLE, { set });
  expect([result.exitStatus, result.log]).toEqual([exitStatus, expect.stringMatching(message)]);
});

test("the paper's way takes only innermost hot loops, and cuts the least traffic", async () => {
  const set = { weigh: true, 'extract.nested': false };
  const [annealed, exact] = await Promise.all(
    ['anneal-partition', 'min-cut-partition'].map((partition) =>
      run('codesign', EXAMPLE, { set, use: { partition } }),
    ),
  );
  expect(annealed.metrics.hardwareTasks).toBeGreaterThan(0);
  expect(annealed.metrics.cutBits).toBe(exact.metrics.partitionBound);
});

/** `RANDOM_SEEDS=1000-1999 npx jest test/codesign` tries others. */
const [first, last] = (process.env.RANDOM_SEEDS ?? '1-10').split('-').map(Number);
const seeds = Array.from({ length: (last ?? first) - first + 1 }, (_, index) => first + index);

withTools(test, 'gcc').each(seeds)(
  'random program %i under a random partition prints what gcc does',
  async (seed) => {
    const text = seed % 3 === 0 ? generateNests(seed, seed % 2 === 0) : generateProgram(seed);
    const result = await run(
      'codesign',
      { path: 'program.c', text },
      {
        ...{ seed, use: { partition: 'random-partition' } },
        set: { share: 0, completion: seed % 2 ? 'poll' : 'interrupt' },
      },
    );
    expect(printed(result)).toBe(runNatively(text).output);
  },
);

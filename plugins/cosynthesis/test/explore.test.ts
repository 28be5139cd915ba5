import { join } from 'node:path';
import { CheckError } from '@cosyra/core';
import { dominates } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';

const SCANNER = join(__dirname, '../../../examples/cosynthesis/scanner.yaml');
const flowOf = (...steps) => ({ path: 'flow.yaml', text: JSON.stringify({ steps }) });
const rowsOf = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
const scan = (set) =>
  run('stream', SCANNER, { set: { 'pipeline.iterations': 1500, 'dvs.effort': 0.1, ...set } });

test('the set has the cheapest design first, none that is dominated, and each on the page', async () => {
  const { metrics, text } = await scan();
  const set = rowsOf(text('pareto.csv')).map(([, , area, energy, , latency]) => ({
    costs: [area, energy, latency],
  }));
  expect(set.length).toBeGreaterThan(2);
  expect(metrics.area).toBe(Math.min(...set.map(({ costs }) => costs[0])));
  expect(set.filter((one) => set.some((other) => dominates(other, one)))).toEqual([]);
  expect(text('report.html').match(/Architecture of \d/g)).toHaveLength(set.length + 1);
});

test.each(['energy', 'latency'])('the least %s can be preferred', async (prefer) => {
  expect((await scan({ prefer })).metrics[prefer]).toBeLessThan((await scan()).metrics[prefer]);
});

test('a run replays from its count', async () => {
  const timed = await run('stream', SCANNER, { set: { seconds: 0.3 } });
  const { iterations } = timed.report.steps.find(({ id }) => id === 'pipeline').counters;
  const replayed = await run('stream', SCANNER, { set: { 'pipeline.iterations': iterations } });
  expect(replayed.design).toEqual(timed.design);
});

test.each(['crusade', 'distributed-memory', 'hypercube-synthesis'])(
  '%s gives up at its timeout',
  async (pipeline) => {
    const flow = flowOf(
      { pass: 'generate-distributed', with: { tasks: 10 } },
      { pass: pipeline, with: { timeout: 0 } },
    );
    expect(await tryRun(flow, [])).toMatchObject({
      exitStatus: 1,
      log: expect.stringMatching("did not end within its 'timeout'"),
    });
  },
);

test('a start that the clock stops is no step of the replay', async () => {
  const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
  const stall = {
    name: 'stall',
    summary: 'Uses up its time.',
    needs: ['application', 'platform'],
    options: { type: 'object', properties: { timeout: { type: 'number' } } },
    run(design, { options }) {
      clock.mockReturnValue(1000 * options.timeout);
      throw new CheckError('too late');
    },
  };
  const using = (set) =>
    run('stream', SCANNER, {
      plugins: [{ name: 'stalling', passes: [stall] }],
      set: { 'pipeline.starts': ['stall'], 'dvs.effort': 0, ...set },
    });
  const timed = await using({ seconds: 5 }).finally(() => clock.mockRestore());
  expect(timed.log).toMatch('the time ran out during the start from stall');
  expect(timed.report.steps.find(({ id }) => id === 'pipeline').counters.iterations).toBe(0);
  expect((await using({ 'pipeline.iterations': 0 })).design).toEqual(timed.design);
});

test('it comes within 1% of the integrated program', async () => {
  const exact = await run('stream', SCANNER, {
    use: { pipeline: 'integrated-milp' },
    set: { alpha: 5, seconds: 60 },
  });
  const { area, energy } = (
    await scan({ alpha: 5, 'stream.stages': 4, 'pipeline.iterations': 6000 })
  ).metrics;
  expect(exact.metrics.objectiveGap).toBe(0);
  expect((5 * area + 95 * energy) / 100).toBeLessThan(1.01 * exact.metrics.objective);
});

test('links of two types are bought together', async () => {
  const system = {
    period: 10,
    tasks: ['a', 'b', 'c'].map((name) => ({ name, time: 10 })),
    edges: [
      { from: 'a', to: 'b', volume: 100 },
      { from: 'b', to: 'c', volume: 1 },
    ],
    library: {
      processorTypes: [{ name: 'cpu', price: 10 }],
      linkTypes: [
        { name: 'wide', kind: 'bus', bandwidth: 10, ports: 2, price: 7 },
        { name: 'narrow', kind: 'bus', ports: 2, price: 1 },
      ],
    },
  };
  const input = { path: 'system.yaml', text: JSON.stringify(system) };
  expect((await run('stream', input, { set: { 'pipeline.iterations': 2000 } })).metrics.cost).toBe(
    30 + 7 + 1,
  );
});

test.each([
  ['allocate-processors', { shape: 'conditional' }, {}],
  ['allocate-processors', { shape: 'multi-rate' }, { switchTime: 3 }],
  ['allocate-processors', { feedback: 2 }, { pipelined: true }],
  ['allocate-pipeline', { shape: 'multi-rate' }, { pipelined: true }],
  ['allocate-pipeline', { feedback: 3 }, { pipelined: true, switchEnergy: 2, switchTime: 1 }],
])('%s gives a valid set for %j', async (pass, graph, library) => {
  const flow = flowOf(
    { pass: 'generate-graph', with: { tasks: 14, ccr: 0.3, ...graph } },
    { pass: 'generate-library', with: { load: 1, ...library } },
    { pass, with: { iterations: 900 } },
    { pass: 'check-deadlines' },
  );
  expect((await run(flow, [])).design.implementations.length).toBeGreaterThan(1);
});

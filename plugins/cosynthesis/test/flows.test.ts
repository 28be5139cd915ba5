import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { definePlugin } from '@cosyra/core';
import { run, tryRun } from '@cosyra/testkit';

const example = (...path) => join(__dirname, '..', '..', '..', 'examples', ...path);
const yaml = (data, path = 'system.yaml') => ({ path, text: JSON.stringify(data, undefined, 1) });

const PARTS = {
  processorTypes: [
    { name: 'slow', price: 10 },
    { name: 'fast', speed: 2, price: 25, limit: 1 },
  ],
  linkTypes: [{ name: 'bus', kind: 'bus', price: 3 }],
};
const forked = (deadline, more = {}) =>
  yaml({
    deadline,
    tasks: ['a', 'b', 'c'].map((name) => ({ name, time: 10 })),
    edges: ['b', 'c'].map((to) => ({ from: 'a', to, volume: 1 })),
    library: PARTS,
    ...more,
  });

describe('cosynthesis', () => {
  test('a refusal suggests only a pass that can run in its place', async () => {
    const { log } = await tryRun('cosynthesis', example('graphs', 'radio.yaml'));
    expect(log).toMatch('; "crusade" can, so add --use allocate=crusade');
  });

  test.each([
    [30, 10],
    [21, 23],
    [20, 25],
  ])('a deadline of %i costs %i', async (deadline, cost) => {
    const { metrics, text } = await run('cosynthesis', forked(deadline));
    expect(metrics).toMatchObject({ cost, deadlineMisses: 0 });
    expect(text('report.html')).toMatch(/Architecture of \d processor/);
  });

  test.each([
    [forked(12), /after its deadline of 12[^]*would keep a deadline of 15/],
    [forked(21, { limits: { cost: 20 } }), /limit of 20 on its cost; the nearest .* is 23/],
  ])('what cannot be met is named, with a value that works', async (input, message) => {
    expect(await tryRun('cosynthesis', input)).toMatchObject({
      exitStatus: 1,
      log: expect.stringMatching(message),
    });
  });

  test('the inner scheduler can be replaced, and is held to the judge', async () => {
    const rash = {
      name: 'rash',
      summary: 'Starts everything at once.',
      run(design) {
        const processor = design.platform.processors[0].name;
        design.implementations = [
          {
            tasks: design.application.graphs[0].tasks.map(({ name }) => ({
              task: name,
              processor,
              start: 0,
              end: 10,
            })),
          },
        ];
      },
    };
    const using = (scheduler) =>
      tryRun('cosynthesis', forked(21), {
        set: { 'allocate.scheduler': scheduler },
        plugins: [definePlugin({ name: 'mine', passes: [rash] })],
      });
    expect((await using('cpop')).metrics.cost).toBe(23);
    expect((await using('rash')).log).toMatch(/the pass "rash" made an invalid design/);
    expect(await using('hefty')).toMatchObject({
      exitStatus: 2,
      log: expect.stringMatching(/heft/),
    });
  });

  test('a multi-rate TGFF file gives a design that loads again', async () => {
    const { design, metrics } = await run('cosynthesis', example('graphs', 'sensors.tgff'));
    expect(metrics.cost).toBe(12 + 45 + 2 * 3.5);
    expect((await run(['check-deadlines'], design)).metrics.cost).toBe(metrics.cost);
  });
});

describe('stream', () => {
  const text = readFileSync(example('cosynthesis', 'resampler.xml'), 'utf8');
  const edited = (...pairs) => ({
    path: 'graph.xml',
    text: pairs.reduce((all, [from, to]) => all.replace(from, to), text),
  });
  const credits = (count) => ['initialTokens="12"', `initialTokens="${count}"`];

  test.each([
    ['the state of the mixer', [], 3 * 20],
    ['the credits', [credits(6)], 10 + 3 * 20 + 35],
    ['the state, when the sink needs a bank', [credits(60), ['time="35"', 'time="170"']], 3 * 20],
  ])('the period is set by %s', async (_, edits, period) => {
    const { metrics } = await run('stream', edited(...edits));
    expect(metrics).toMatchObject({ tasks: 2 + 3 + 1, periodBound: period, period });
  });

  test('a longer period takes less area, and buffers hold the initial tokens', async () => {
    const { metrics, text } = await run('stream', edited(), { set: { period: 115 } });
    expect(metrics).toMatchObject({ period: 115, area: 1 });
    expect(text('buffers.csv')).toMatch(/^credits,12,/m);
  });

  test.each([
    [[credits(5)], 1, /graph.xml:\d+:\d+: error: the graph deadlocks on the cycle .*mixer/],
    [[['initialTokens="1"', '']], 1, /mixer -> mixer; with 1 initialTokens on 'state'/],
    [[['rate="6"', 'rate="5"']], 2, /rates are inconsistent/],
    [[['rate="3"', 'rate="0"']], 2, /rate must be a whole number/],
    [[['dstPort="old"', 'dstPort="new"']], 2, /no port 'new' of type 'in'/],
    [[[/<actorProperties actor="sink">[^]*?<\/actorProperties>/, '']], 2, /'sink' has no time/],
  ])('the edits %j are refused', async (edits, exitStatus, message) => {
    expect(await tryRun('stream', edited(...edits))).toMatchObject({
      exitStatus,
      log: expect.stringMatching(message),
    });
  });

  test('a period that is too short names the cycle and the nearest that works', async () => {
    const { exitStatus, log } = await tryRun('stream', edited(), { set: { period: 50 } });
    expect([exitStatus, log]).toEqual([
      1,
      expect.stringMatching(/limit of 50 on its period.* is 60[^]*cycle through mixer/),
    ]);
  });

  test('the period that is named works within the limit on stages', async () => {
    const scan = (set) =>
      tryRun('stream', example('cosynthesis', 'scanner.yaml'), {
        set: { 'stream.stages': 1, 'pipeline.iterations': 600, 'dvs.effort': 0, ...set },
      });
    const { log, metrics } = await scan({ period: 100 });
    expect(log).toMatch(/on any processors of these types, the cycle .* below 190/);
    expect(log).toMatch(`found to work is ${metrics.period}`);
    expect(metrics.latency).toBeLessThanOrEqual(metrics.period);
  });

  test('a scheduler that knows no distances refuses them', async () => {
    expect((await tryRun('schedule', edited())).log).toMatch(
      /cannot honour the design's "iteration-distances"/,
    );
  });

  const NETWORK = [
    { pass: 'build-network', with: { mesh: '2x2' } },
    { pass: 'build-noc-platform', with: { bandwidth: 3 } },
  ];
  const BUS = [{ pass: 'build-platform', with: { platform: 'shared-bus' } }];
  test.each([1, 2, 3, 4, 5, 6])(
    'random stream %i is valid on a bus and on a network',
    async (seed) => {
      for (const platform of [BUS, NETWORK]) {
        const graph = { pass: 'generate-graph', with: { tasks: 25, feedback: seed, ccr: 0.5 } };
        const steps = [
          graph,
          ...platform,
          { pass: 'pipeline-tasks' },
          { pass: 'dvs', with: { voltages: [1.1, 0.9, 0.7], effort: 0.2 } },
        ];
        const { metrics } = await run(yaml({ steps }, 'flow.yaml'), [], { seed });
        expect(metrics.hyperperiod).toBeLessThan(metrics.makespan);
      }
    },
  );
});

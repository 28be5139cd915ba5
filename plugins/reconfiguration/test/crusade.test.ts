import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { judgeSchedules } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { chooseAssertions } from '../src/fault-checks';

const RADIO = join(__dirname, '..', '..', '..', 'examples', 'graphs', 'radio.yaml');
const yaml = (data) => ({ path: 'system.yaml', text: JSON.stringify(data, undefined, 1) });
const STEPS = (options = {}) => [
  'build-library',
  { pass: 'crusade', with: options },
  'check-deadlines',
];
const modesOf = ({ platform }) =>
  platform.processors.flatMap(({ modes }) =>
    modes
      ? [
          modes
            .map(({ tasks }) =>
              tasks
                .map((name) => name.split('/')[0])
                .sort()
                .join('+'),
            )
            .sort(),
        ]
      : [],
  );

/** 70 of its logic may be used. An image takes 10 to load, and each task's part of it 3. */
const fpga = (partial) => ({
  name: 'F1',
  kind: 'hardware',
  price: 100,
  capacity: { logic: 100 },
  configuration: { bits: 10, partial },
});
const library = (...processorTypes) => ({
  processorTypes,
  linkTypes: [{ name: 'bus', kind: 'bus', price: 1 }],
  interfaceTypes: [{ name: 'serial', clock: 1 }],
});
const hardware = (name, release, time, more = {}) => ({
  name,
  period: 100,
  release,
  deadline: release + time,
  tasks: [{ name: 'work', costs: { F1: time }, needs: { logic: 30 } }],
  ...more,
});
const figure2 = (partial, stated = true) => ({
  graphs: [
    hardware('T1', 0, 100),
    hardware('T2', 10, 30, stated && { compatible: ['T3'] }),
    hardware('T3', 60, 30),
  ],
  library: library(fpga(partial)),
});

describe('modes', () => {
  test.each([true, false])(
    "the paper's figure 2 takes one device; compatibility stated: %s",
    async (stated) => {
      const { design, metrics } = await run(STEPS(), yaml(figure2(true, stated)));
      expect(metrics.cost).toBe(100);
      expect(modesOf(design)).toEqual([['T1+T2', 'T1+T3']]);
      expect(design.implementations[0].reboots).toMatchObject([
        { start: 7, end: 10 },
        { start: 57, end: 60 },
      ]);
    },
  );

  test('it takes two without reconfiguration, or if T1 cannot work through a reboot', async () => {
    expect((await run(STEPS({ reconfigure: false }), yaml(figure2(true)))).metrics.cost).toBe(200);
    expect((await run(STEPS(), yaml(figure2(false)))).metrics.cost).toBe(200);
  });

  test("the paper's figure 4 ends with the modes {C1, C3} and {C2}", async () => {
    const graphs = [
      { name: 'C0', period: 100, deadline: 5, tasks: [{ name: 'work', time: 5 }] },
      hardware('C1', 10, 20, { compatible: ['C2'] }),
      hardware('C2', 60, 20, { compatible: ['C3'] }),
      hardware('C3', 20, 20),
    ];
    const { design, metrics } = await run(
      STEPS(),
      yaml({ graphs, library: library({ name: 'cpu', price: 20 }, fpga(false)) }),
    );
    expect(metrics).toMatchObject({ cost: 120, reboots: 2 });
    expect(modesOf(design)).toEqual([['C1+C3', 'C2']]);
  });

  test('modes that fit together are fused', async () => {
    const { design } = await run(
      STEPS(),
      yaml({ graphs: figure2(false).graphs.slice(1), library: library(fpga(false)) }),
    );
    expect(design.platform.processors).toEqual([{ name: 'F1.0', type: 'F1', interface: 'serial' }]);
  });

  test.each([
    [
      'a missing reboot at the wrap',
      ({ implementations: [{ reboots }] }) => reboots.shift(),
      /is in mode 'mode\d', which does not hold it/,
    ],
    [
      'a short reboot',
      ({ implementations: [{ reboots }] }) => reboots[0].start++,
      /takes 3, but is scheduled from 8 to 10/,
    ],
    [
      'a late reboot',
      ({ implementations: [{ reboots }] }) => Object.assign(reboots[0], { start: 9, end: 12 }),
      /while 'F1.0' reboots/,
    ],
    [
      'a full mode',
      ({ application }) => (application.graphs[0].tasks[0].needs.logic = 41),
      /need 71 of its logic, but may use 70/,
    ],
    [
      'an exclusion',
      ({ application }) => (application.graphs[0].tasks[0].excludes = ['T2/work']),
      /which it excludes/,
    ],
  ])('the judge finds %s', async (_, spoil, message) => {
    const design = structuredClone((await run(STEPS(), yaml(figure2(true)))).design);
    spoil(design);
    expect(judgeSchedules(design).problems[0].message).toMatch(message);
  });
});

describe('the programming interface', () => {
  const system = (bootTime) => ({
    ...figure2(false),
    limits: { bootTime },
    library: {
      ...library(fpga(false)),
      interfaceTypes: [
        { name: 'serial', clock: 1, devices: 4, price: 2 },
        { name: 'parallel', width: 8, clock: 1, devices: 4, price: 5 },
      ],
    },
  });

  test.each([
    [20, 202, 20],
    [10, 204, 10],
    [5, 205, 2.5],
  ])('a limit of %d costs %d and boots in %d', async (limit, cost, bootTime) => {
    expect((await run(STEPS({ reconfigure: false }), yaml(system(limit)))).metrics).toMatchObject({
      cost,
      bootTime,
    });
  });

  test('a limit that none keeps is named', async () => {
    expect(await tryRun(STEPS(), yaml(system(1)))).toMatchObject({
      exitStatus: 1,
      log: expect.stringMatching(/limit of 1 on its bootTime.* is 1.25/),
    });
  });
});

describe('scheduling', () => {
  const rates = (preemptionTime) =>
    yaml({
      graphs: [
        { name: 'fast', period: 10, tasks: [{ name: 'tick', time: 3 }] },
        { name: 'slow', period: 40, tasks: [{ name: 'sum', time: 20 }] },
      ],
      library: library({ name: 'cpu', price: 10, preemptionTime }),
    });

  test('preemption saves a processor, and pays its overhead', async () => {
    const { design, metrics } = await run(STEPS(), rates(1));
    expect(metrics.cost).toBe(10);
    expect(design.implementations[0].tasks.find(({ task }) => task === 'sum')).toMatchObject({
      start: 3,
      end: 35,
    });
    expect((await run(STEPS({ preempt: false }), rates(1))).metrics.cost).toBe(20);
    expect((await run(STEPS(), rates(undefined))).metrics.cost).toBe(20);
  });

  test('a transfer takes whole packets, and an access time that follows the ports', async () => {
    const tasks = [
      { name: 'a', time: 1, excludes: ['b', 'c'] },
      { name: 'b', time: 1, excludes: ['c'] },
      { name: 'c', time: 1 },
    ];
    const edges = [
      { from: 'a', to: 'b', volume: 9 },
      { from: 'b', to: 'c', volume: 8 },
    ];
    const linkTypes = [
      { name: 'bus', kind: 'bus', price: 5, bandwidth: 4, packetSize: 8, accessTimes: [1, 3] },
    ];
    const { metrics } = await run(
      STEPS(),
      yaml({ tasks, edges, library: { processorTypes: [{ name: 'cpu' }], linkTypes } }),
    );
    expect(metrics).toMatchObject({ processors: 3, links: 1, makespan: 3 + (3 + 4) + (3 + 2) });
  });

  test.each([
    [
      { deadline: 4, tasks: [{ name: 'a', time: 5 }] },
      /after its deadline of 4[^]*would keep a deadline of 5/,
    ],
    [{ period: 4, tasks: [{ name: 'a', time: 5 }] }, /after its period of 4/],
    [
      { tasks: [{ name: 'a', costs: { F1: 1 }, needs: { logic: 80 } }] },
      /needs 80 of the logic of 'F1', of which 70 may be used/,
    ],
  ])('what cannot be met is named', async (graph, message) => {
    const result = await tryRun(
      STEPS(),
      yaml({ ...graph, library: library({ name: 'cpu' }, fpga(false)) }),
    );
    expect(result).toMatchObject({ exitStatus: 1, log: expect.stringMatching(message) });
  });

  test("the paper's widest periods, with 2,400,000 copies, are refused", async () => {
    const graphs = [25, 60e6].map((period) => ({
      name: `every${period}`,
      period,
      tasks: [{ name: 'a', time: 1 }],
    }));
    expect(await tryRun(STEPS(), yaml({ graphs }))).toMatchObject({
      exitStatus: 2,
      log: expect.stringMatching(/more than 200000 runs/),
    });
  });

  test('it stands in the flow cosynthesis, also with another scheduler inside', async () => {
    const use = { allocate: 'crusade' };
    expect((await run('cosynthesis', RADIO, { use })).metrics).toMatchObject({
      processors: 2,
      reboots: 4,
      deadlineMisses: 0,
    });
    const set = { 'allocate.scheduler': 'earliest-deadline-first' };
    expect((await run('cosynthesis', RADIO, { use, set })).metrics).toMatchObject({
      reboots: 0,
      deadlineMisses: 0,
    });
  });
});

describe('fault tolerance', () => {
  const lone = (failureRate, downtime) =>
    yaml({
      downtime,
      tasks: [{ name: 'a', time: 1 }],
      library: library({ name: 'cpu', failureRate }),
    });

  test.each([
    [11_415, 12, 1],
    [11_417, 12, 2],
    [3805, 4, 1],
    [3806, 4, 2],
  ])('%d FIT and %d minutes a year take %d', async (rate, minutes, cost) => {
    const { metrics } = await run(STEPS(), lone(rate, minutes));
    expect(metrics.cost).toBe(cost);
    expect(metrics.downtime).toBeLessThanOrEqual(minutes);
  });

  test('assertions are grouped until they reach the coverage', () => {
    const choose = (coverage) =>
      chooseAssertions(
        [0.7, 0.8, 0.5].map((each) => ({ name: `${each}`, coverage: each })),
        coverage,
        () => 1,
      )?.map(({ name }) => name);
    expect([0.75, 0.94, 0.99].map(choose)).toEqual([['0.8'], ['0.8', '0.7'], undefined]);
  });

  test.each([
    [{}, { 'b.parity': ['b', 'a'] }],
    [{ detectionTime: 5 }, { 'b.parity': ['b'], 'a.compare': ['a'] }],
    // The estimate of 11 leaves out the transfer to the check, so only the schedule shows that it is too late.
    [{ detectionTime: 12 }, { 'b.parity': ['b'], 'a.compare': ['a'] }],
  ])('a transparent task shares its check if that is soon enough: %j', async (more, checks) => {
    const tasks = [
      { name: 'a', time: 10, ...more },
      {
        name: 'b',
        time: 10,
        transparent: true,
        assertions: [{ name: 'parity', coverage: 0.9, time: 1, volume: 2 }],
      },
    ];
    const { design } = await run(
      STEPS({ faultTolerant: true }),
      yaml({
        tasks,
        edges: [{ from: 'a', to: 'b', volume: 1 }],
        library: library({ name: 'cpu' }),
      }),
    );
    expect(
      Object.fromEntries(
        design.application.graphs[0].tasks.flatMap((task) =>
          task.checks ? [[task.name, task.checks]] : [],
        ),
      ),
    ).toEqual(checks);
  });
});

function randomSystem(seed) {
  const random = createRandom(seed, 'test');
  const pick = (...values) => values[random.integer(0, values.length - 1)];
  const isPeriodic = seed % 4 > 0;
  const graphs = Array.from({ length: random.integer(2, 6) }, (_, number) => {
    const tasks = Array.from({ length: random.integer(1, 5) }, (_, at) => ({
      name: `t${at}`,
      ...pick({ time: random.integer(1, 90) / 7 }, { costs: { F1: random.integer(0, 40) / 7 } }),
      needs: { logic: random.integer(5, 60) },
      transparent: pick(true, false),
    }));
    const edges = tasks.slice(1).map(({ name }, at) => ({
      from: `t${random.integer(0, at)}`,
      to: name,
      volume: random.integer(0, 5),
    }));
    const release = pick(0, 15, 40, 55);
    return {
      name: `g${number}`,
      ...(isPeriodic && { period: pick(30, 60, 120) }),
      release,
      deadline: release + pick(20, 45, 150),
      compatible: pick([], ['g0'], ['g0', 'g1']),
      tasks,
      edges,
    };
  });
  const levels = [
    { name: 'high', voltage: 2 },
    { name: 'low', voltage: 1.5 },
  ];
  const parts = library(
    { name: 'cpu', price: 30, preemptionTime: pick(0, 0.3), levels },
    { ...fpga(pick(true, false)), levels },
  );
  parts.linkTypes = [
    {
      name: 'bus',
      kind: pick('bus', 'bus', 'ideal'),
      price: 2,
      ports: 4,
      bandwidth: 3,
      accessTimes: [0.1, 0.4, 0.5],
    },
  ];
  parts.interfaceTypes.push({ name: 'fast', clock: 7, devices: 3, price: 3 });
  return { graphs, library: parts };
}

test('random systems give valid designs, also after voltage scaling', async () => {
  const seen = { reboots: 0, pauses: 0 };
  for (let seed = 1; seed <= Number(process.env.COSYRA_SEEDS ?? 30); seed++) {
    const { design, log } = await tryRun(
      [
        ...STEPS({ faultTolerant: seed % 5 === 0 }).slice(0, 2),
        { pass: 'dvs', with: { effort: 0 } },
      ],
      yaml(randomSystem(seed)),
    );
    expect({ seed, log }).toEqual({ seed, log: '' });
    seen.reboots += design.implementations[0].reboots?.length ?? 0;
    seen.pauses += design.implementations[0].tasks.filter(({ pauses }) => pauses).length;
  }
  expect(Math.min(seen.reboots, seen.pauses)).toBeGreaterThan(0);
}, 120_000);

import { FastRandom } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { bruteForce } from './brute-force';

function fileOf({ hosts, tasks, edges, period, systemArea, localArea, localBuses }) {
  const types = [...new Set(hosts.map(({ type }) => type))];
  const costsOf = (costs) =>
    Object.fromEntries(
      types.map((type) => [type, { ...costs[type][0], levels: { low: costs[type][1] } }]),
    );
  const system = {
    period,
    tasks: tasks.map((costs, at) => ({ name: `t${at}`, costs: costsOf(costs) })),
    edges: edges.map(({ from, to, distance, time, system, local }) => ({
      from: `t${from}`,
      to: `t${to}`,
      distance,
      volume: time,
      energy: { system, local },
    })),
    library: {
      processorTypes: types.map((name) => {
        const own = hosts.filter(({ type }) => type === name);
        return {
          name,
          area: own[0].area,
          limit: own.length,
          levels: [{ name: 'high' }, { name: 'low' }],
        };
      }),
      linkTypes: [
        { name: 'system', kind: 'bus', area: systemArea },
        {
          name: 'local',
          kind: 'ideal',
          instant: true,
          ports: 2,
          area: localArea,
          limit: localBuses,
        },
      ],
      links: [{ name: 'shared', type: 'system' }],
    },
  };
  return { path: 'system.yaml', text: JSON.stringify(system, undefined, 1) };
}

const optionsOf = (settings) => ({
  use: { pipeline: 'integrated-milp' },
  skip: ['dvs'],
  set: {
    seconds: 60,
    ...Object.fromEntries(
      Object.entries(settings).map(([name, value]) => [`pipeline.${name}`, value]),
    ),
  },
});

const LEVELS = [
  { time: 4, energy: 10 },
  { time: 8, energy: 4 },
];
const CHAIN = {
  hosts: [
    { type: 'pe', area: 100 },
    { type: 'pe', area: 100 },
  ],
  tasks: [{ pe: LEVELS }, { pe: LEVELS }],
  edges: [{ from: 0, to: 1, distance: 0, time: 2, system: 3, local: 1 }],
  period: 8,
  systemArea: 20,
  localArea: 10,
  localBuses: 1,
};

test.each([
  [{ alpha: 90 }, { area: 120, energy: 20, objective: 110, stages: 1 }],
  [{ alpha: 5 }, { area: 230, energy: 9, objective: 20.05, stages: 2, localBuses: 1 }],
  [{ alpha: 5, voltages: false }, { objective: 25 }],
  [{ alpha: 5, stages: 1 }, { objective: 25 }],
  [{ alpha: 5, localBuses: 0 }, { objective: 25 }],
  [
    { alpha: 5, localBuses: 0, stages: 3 },
    { area: 220, energy: 11, objective: 21.45 },
  ],
])(
  'a chain of two with %j',
  async (settings, expected) => {
    const { metrics } = await run('stream', fileOf(CHAIN), optionsOf({ stages: 2, ...settings }));
    expect(metrics).toMatchObject({ ...expected, objectiveGap: 0 });
  },
  30_000,
);

test('the program is exported, and without time the warm start stands', async () => {
  const { text, metrics } = await run('stream', fileOf(CHAIN), optionsOf({ lp: true, seconds: 0 }));
  expect(text('integrated.lp')).toMatch(/^Minimize[^]*v_t0_pe_0_1[^]*Generals[^]*k_0_1/);
  expect(metrics).toMatchObject({ objective: 110, objectiveGap: 1 });
});

function randomProblem(seed) {
  const random = new FastRandom(seed);
  const from = (least, count) => least + random.below(count);
  const levels = (time = from(1, 4)) => [
    { time, energy: from(10, 10) },
    { time: time + from(1, 2), energy: from(2, 8) },
  ];
  const [small, large] = [from(20, 30), from(40, 30)];
  const ends = [
    [0, 1, 0],
    [from(0, 2), 2, 0],
    [from(0, 3), 3, 0],
    [from(2, 2), from(0, 2), from(1, 2)],
  ];
  return {
    hosts: [
      { type: 'small', area: small },
      { type: 'small', area: small },
      { type: 'large', area: large },
    ],
    tasks: Array.from({ length: 4 }, () => ({ small: levels(), large: levels() })),
    edges: ends.map(([from_, to, distance]) => ({
      from: from_,
      to,
      distance,
      time: from(1, 3),
      system: from(1, 4),
      local: from(0, 2),
    })),
    period: from(3, 4),
    systemArea: 10,
    localArea: from(3, 15),
    localBuses: from(0, 3),
    stages: from(1, 3),
    alpha: [0, 5, 20, 90][seed % 4],
  };
}

const CASES = Number(process.env.COSYRA_RANDOM_CASES ?? 4);

test.each(Array.from({ length: CASES }, (_, seed) => seed))(
  'random case %i equals brute force',
  async (seed) => {
    const problem = randomProblem(seed);
    const { alpha, stages } = problem;
    const { exitStatus, metrics, log } = await tryRun(
      'stream',
      fileOf(problem),
      optionsOf({ alpha, stages }),
    );
    const expected = bruteForce(problem);
    const found = exitStatus === 0 ? { objective: metrics.objective, stages: metrics.stages } : log;
    expect(found).toEqual(expected ?? expect.stringMatching(/no design keeps the period[^]*error/));
  },
  60_000,
);

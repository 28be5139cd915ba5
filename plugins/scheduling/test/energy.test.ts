import { checkPlatform, judgeSchedules } from '@cosyra/ir';
import { Digraph } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { scheduleInOrder, SchedulingProblem } from '@cosyra/timetable';
import { budgetDeadlines } from '../src/energy/budgets';

const yaml = (path, value) => ({ path, text: JSON.stringify(value) });
const application = (tasks, edges, more = {}) => ({
  graphs: [{ name: 'g', tasks, edges }],
  ...more,
});
const tileOf = (number, width = 4) => [number % width, Math.floor(number / width)];
const mesh = (width, height) => ({
  processorTypes: [{ name: 'processor' }],
  linkTypes: [{ name: 'wormhole', kind: 'network' }],
  processors: Array.from({ length: width * height }, (_, at) => ({
    name: `P${at}`,
    type: 'processor',
    tile: tileOf(at, width),
  })),
  links: [{ name: 'mesh', type: 'wormhole', network: { topology: 'mesh', size: [width, height] } }],
});

/** The paper's two messages, from tile 13 to tiles 10 and 11. */
const FORK = application(
  [
    { name: 'a', time: 1, processor: 'P13' },
    { name: 'b', time: 1, processor: 'P10' },
    { name: 'c', time: 1, processor: 'P11' },
  ],
  [
    { from: 'a', to: 'b', volume: 10 },
    { from: 'a', to: 'c', volume: 20 },
  ],
);

const generated = (schedule, { tasks = 40, shape = 'layered', size = '3x3', factor = 1.5 } = {}) =>
  yaml('recipe.yaml', {
    steps: [
      { pass: 'generate-graph', with: { tasks, shape } },
      { pass: 'generate-costs' },
      { pass: 'build-network', with: { mesh: size } },
      { pass: 'build-noc-platform', with: { bandwidth: 4 } },
      { pass: 'set-deadlines', with: { factor } },
      { id: 'schedule', ...schedule },
      { pass: 'measure-energy' },
    ],
  });
const limited = (pass, more = {}) => ({ pass, with: { iterations: 1500, ...more } });

describe('budgets', () => {
  const chain = (weights, deadline) =>
    budgetDeadlines({
      precedence: new Digraph(3, Int32Array.of(0, 1), Int32Array.of(1, 2)),
      meanTimes: [300, 200, 400],
      weights,
      releases: [0, 0, 0],
      deadlines: [Infinity, Infinity, deadline],
    });

  test("are those of the paper's figure 4", () =>
    expect(chain([100, 200, 100], 1300)).toEqual([400, 800, 1300]));
  test('follow the times on like processors', () =>
    expect(chain([0, 0, 0], 1800)).toEqual([600, 1000, 1800]));
  test('are infinite without a deadline', () =>
    expect(chain([1, 1, 1], Infinity)).toEqual([Infinity, Infinity, Infinity]));
});

describe('messages on a mesh', () => {
  const design = () => {
    const system = { application: FORK, platform: mesh(4, 4) };
    const problem = new SchedulingProblem(system.application, system.platform);
    return { ...system, implementations: [scheduleInOrder(problem, [0, 1, 2]).finish()] };
  };

  test("take the paper's routes, one after the other on the channel that they share", () => {
    expect(design().implementations[0].transfers).toMatchObject([
      { through: [13, 14, 10].map((tile) => tileOf(tile)), start: 1, end: 11 },
      { through: [13, 14, 15, 11].map((tile) => tileOf(tile)), start: 11, end: 31 },
    ]);
    expect(judgeSchedules(design()).problems).toEqual([]);
  });

  test.each([
    [{ start: 1, end: 21 }, "on the channel of 'mesh' from (1, 3) to (2, 3)"],
    [
      {
        through: [
          [1, 3],
          [3, 2],
        ],
      },
      'neighbouring tiles',
    ],
    [
      {
        through: [
          [1, 3],
          [2, 3],
        ],
      },
      'from (1, 3) to (3, 2)',
    ],
    [{ through: undefined }, 'neighbouring tiles'],
  ])('the judge rejects %j', (change, message) => {
    const changed = design();
    Object.assign(changed.implementations[0].transfers[1], change);
    expect(judgeSchedules(changed).problems[0].message).toContain(message);
  });

  test('may run at once on routes that share no channel', () => {
    const changed = design();
    Object.assign(changed.implementations[0].transfers[1], {
      start: 1,
      end: 21,
      through: [13, 9, 10, 11].map((tile) => tileOf(tile)),
    });
    expect(judgeSchedules(changed).problems).toEqual([]);
  });

  test.each([
    [{}, 3, 1],
    [{ volume: 'bytes', energy: 'nJ' }, 3, 0.008],
  ])('cost a router more than links, in the units %j', async (units, computation, scale) => {
    const { metrics } = await run('noc-schedule', yaml('g.yaml', { ...FORK, units }), {
      set: { mesh: '4x4', 'schedule.iterations': 1 },
    });
    const bits = 10 * (3 * 0.284 + 2 * 0.449) + 20 * (4 * 0.284 + 3 * 0.449);
    expect(metrics.communicationEnergy).toBeCloseTo(bits * scale, 9);
    expect(metrics).toMatchObject({ computationEnergy: computation, meanHops: 2.5, makespan: 32 });
  });

  test('follow the chosen routing', async () => {
    const { design } = await run('noc-schedule', yaml('g.yaml', FORK), {
      set: { mesh: '4x4', routing: 'yx', 'schedule.iterations': 1 },
    });
    expect(design.implementations[0].transfers[0].through).toEqual(
      [13, 9, 10].map((tile) => tileOf(tile)),
    );
  });

  test('are refused by a scheduler that knows nothing of channels', async () => {
    const { exitStatus, log } = await tryRun('noc-schedule', yaml('g.yaml', FORK), {
      set: { mesh: '4x4' },
      use: { schedule: 'anytime-search' },
    });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining('network-on-chip')]);
  });
});

test.each([
  [({ processors }) => delete processors[1].tile, "processor 'P1' needs a 'tile'"],
  [({ processors }) => (processors[1].tile = [5, 0]), 'no tile of'],
  [({ processors }) => (processors[1].tile = [0, 0]), 'finds no room'],
  [({ links }) => delete links[0].network, "needs a 'network'"],
  [({ links }) => (links[0].network.linkCapacity = 2), 'capacities'],
  [({ linkTypes }) => (linkTypes[0].kind = 'bus'), 'must be network'],
])('a faulty platform is refused, case %#', (spoil, message) => {
  const platform = mesh(2, 2);
  spoil(platform);
  expect(checkPlatform(platform)[0].message).toContain(message);
});

describe('on generated graphs', () => {
  const metricsOf = async (seed, ...recipe) =>
    (await run(generated(...recipe), [], { seed })).metrics;

  test.each([1, 2, 3])('with seed %d, each better method takes less energy', async (seed) => {
    const [edf, eas, search] = [
      await metricsOf(seed, { pass: 'earliest-deadline-first' }, { factor: 2 }),
      await metricsOf(seed, limited('energy-aware'), { factor: 2 }),
      await metricsOf(seed, limited('energy-search'), { factor: 2 }),
    ];
    expect(eas.energy).toBeLessThan(edf.energy);
    expect(search.energy).toBeLessThan(eas.energy);
    expect(search.deadlineMisses).toBe(0);
  });

  test.each(['swap', 'migrate'])('the repair %s mends misses, and never adds one', async (kind) => {
    let mended = 0;
    for (let seed = 1; seed <= 8; seed++) {
      const [before, after] = [
        await metricsOf(seed, limited('energy-aware', { repairs: [] }), { factor: 1.1 }),
        await metricsOf(seed, limited('energy-aware', { repairs: [kind], iterations: 300 }), {
          factor: 1.1,
        }),
      ];
      expect(after.deadlineMisses).toBeLessThanOrEqual(before.deadlineMisses);
      mended += before.deadlineMisses - after.deadlineMisses;
    }
    expect(mended).toBeGreaterThan(0);
  });

  test.each(['energy-aware', 'energy-search'])('%s schedules several rates', async (pass) => {
    const { design } = await run(
      generated(limited(pass, { iterations: 50 }), { shape: 'multi-rate', tasks: 15 }),
      [],
    );
    expect(judgeSchedules(design).problems).toEqual([]);
    expect(design.implementations[0].tasks.length).toBeGreaterThan(15);
  });

  test.each([1, 2, 3, 4])(
    'with seed %d and time to spare, the search finds the cheapest of all mappings',
    async (seed) => {
      const { design, metrics } = await run(
        generated(limited('energy-search'), { tasks: 7, size: '2x2', factor: 100 }),
        [],
        { seed },
      );
      const [{ tasks, edges }] = design.application.graphs;
      let least = Infinity;
      for (let code = 0; code < 4 ** tasks.length; code++) {
        const hosts = new Map(
          tasks.map(({ name }, at) => [name, design.platform.processors[(code >> (2 * at)) & 3]]),
        );
        let energy = tasks.reduce(
          (sum, { name, costs }) => sum + costs[hosts.get(name).type].energy,
          0,
        );
        for (const { from, to, volume } of edges) {
          const links = hosts
            .get(from)
            .tile.filter((value, axis) => value !== hosts.get(to).tile[axis]).length;
          if (links > 0) energy += volume * ((links + 1) * 0.284 + links * 0.449);
        }
        least = Math.min(least, energy);
      }
      expect(metrics.energy).toBeCloseTo(least, 6);
    },
  );
});

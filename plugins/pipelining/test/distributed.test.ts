import { join } from 'node:path';
import { executionTime } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { Selection } from '../src/distributed/selection';
import {
  chooseTopology,
  countCriticalLinks,
  seat,
  TOPOLOGIES,
} from '../src/distributed/topologies';

const ENCODER = join(__dirname, '../../../examples/cosynthesis/mpeg-encoder.yaml');
const encode = (set) => tryRun('distributed', ENCODER, { set });

describe('the MPEG encoder', () => {
  test('row 12 of Table 4.3', async () => {
    const { metrics } = await encode({ period: 172e6, area: 4065 });
    expect(metrics).toMatchObject({ period: 171_821_949, area: 4065, processors: 1, stages: 1 });
  });

  test.each([
    [7.5e6, 16309],
    [25e6, 14676],
    [55e6, 12216],
    [95e6, 7727],
  ])("a period of %i takes no more than the thesis's %i", async (period, area) => {
    const { exitStatus, metrics } = await encode({ period, area });
    expect(exitStatus).toBe(0);
    expect(metrics.period).toBeLessThanOrEqual(period);
  });

  test.each([
    [{ period: 172e6, area: 4000 }, /limit of 4000 on its area; the nearest .* is 4065/],
    [{ period: 6e6 }, /limit of 6000000 on its period[^]*YCbCrConvert/],
  ])('%j is refused with what binds', async (set, message) => {
    expect(await encode(set)).toMatchObject({ exitStatus: 1, log: expect.stringMatching(message) });
  });

  test('the scores beside one NIOS_MUL', async () => {
    const { application, platform } = (await run(['build-library'], ENCODER)).design;
    const parts = platform.processorTypes.map((type, at) => ({
      area: type.area,
      times: application.graphs[0].tasks.map((task) => executionTime(task, type)),
      isCore: at > 1,
      stock: Infinity,
    }));
    const scores = (weight) =>
      new Selection(parts, { weight, areaLimit: Infinity }, 0)
        .offers()
        .map(({ score }) => +score.toFixed(4));
    expect(scores(0.5)).toEqual([0.25, 0.2949, 0.4821, 0.3771, 0.4128, 0.4461]);
    expect(scores(0.9).slice(0, 2)).toEqual([0.45, 0.4514]);
  });
});

describe('topologies', () => {
  test('addresses, hops and links', () => {
    const [tree, cube, mesh] = Object.values(TOPOLOGIES).map((build) => build(8));
    expect(mesh.addresses).toEqual([0, 1, 2, 4, 5, 6, 8, 9]);
    expect(tree.addresses).toEqual([1, 4, 5, 6, 7, 16, 17, 18]);
    expect([mesh.hops(0, 7), cube.hops(1, 6), tree.hops(5, 0)]).toEqual([3, 3, 2]);
    expect([TOPOLOGIES.tree(7).links.length, TOPOLOGIES.hypercube(7).links.length]).toEqual([
      10, 9,
    ]);
  });

  test.each([
    [3, 2, 2, 2],
    [4, 6, 4, 4],
    [5, 12, 10, 10],
    [6, 20, 16, 16],
    [7, 30, 26, 24],
    [8, 42, 36, 32],
    [10, 72, 64, 60],
  ])('%i elements that all talk miss %i, %i and %i links', (count, ...missing) => {
    const traffic = Array.from({ length: count }, (_, from) =>
      Array.from({ length: count }, (_, to) => Number(from !== to)),
    );
    expect(['tree', 'mesh', 'hypercube'].map((name) => seat(name, traffic).missingLinks)).toEqual(
      missing,
    );
  });

  test.each([
    ['mesh', 3, 2],
    ['hypercube', 3, 2],
    ['tree', 3, 0],
    ['hypercube', 5, 1],
    ['mesh', 6, 0],
    ['tree', 6, 1],
  ])('a %s of %i is parted by %i of its links', (name, count, critical) => {
    expect(countCriticalLinks(TOPOLOGIES[name](count))).toBe(critical);
  });

  test.each([
    [24051, 13037, 14696, 'mesh'],
    [2261, 1729, 1729, 'hypercube'],
    [999, 999, 999, 'tree'],
  ])('overheads of %i, %i and %i choose the %s', (tree, mesh, hypercube, chosen) => {
    const all = Object.entries({ mesh, hypercube, tree }).map(([name, overhead]) => ({
      name,
      overhead,
    }));
    expect(chooseTopology(all).name).toBe(chosen);
  });
});

test.each([
  {},
  { topologies: ['mesh'], opens: 'when-late', priority: 'median' },
  { shareCores: true, removal: 'largest', priority: 'mean', weight: 0.7 },
])('a random stream passes the judge with %j', async (options) => {
  const steps = [
    { pass: 'generate-distributed', with: { tasks: 40, load: 6 } },
    { pass: 'distributed-memory', with: options },
    { pass: 'check-period' },
  ];
  const { metrics } = await run({ path: 'flow.yaml', text: JSON.stringify({ steps }) }, []);
  expect(metrics.missingLinks).toBeGreaterThan(0);
});

describe('the baselines', () => {
  const stream = (pass, data) =>
    tryRun(
      'distributed',
      { path: 's.yaml', text: JSON.stringify(data) },
      { use: { pipeline: pass } },
    );

  test.each(['hypercube-synthesis', 'branch-and-retime'])(
    '%s gives each link of a chain a stage',
    async (pass) => {
      const { exitStatus, metrics } = await stream(pass, {
        period: 12,
        tasks: [
          { name: 'a', costs: { cpu: 10 } },
          { name: 'b', costs: { cpu: 40, core: 10 } },
          { name: 'c', costs: { cpu: 40, core: 10 } },
        ],
        edges: [
          { from: 'a', to: 'b', volume: 1 },
          { from: 'b', to: 'c', volume: 1 },
        ],
        library: {
          processorTypes: [
            { name: 'cpu', area: 100 },
            { name: 'core', area: 10 },
          ],
          linkTypes: [{ name: 'wire', kind: 'ideal' }],
        },
      });
      expect([exitStatus, metrics.area, metrics.stages]).toEqual([0, 120, 3]);
    },
  );

  test.each([1, 2, 3, 4])('branch and bound equals enumeration in case %i', async (seed) => {
    const random = new FastRandom(seed);
    const tasks = Array.from({ length: 9 }, () => [5 + random.below(30), 1 + random.below(20)]);
    const period = 60;
    let least = Infinity;
    for (let moved = 0; moved < 2 ** tasks.length; moved++) {
      const total = (side, column) =>
        tasks.reduce((all, task, at) => all + (((moved >> at) & 1) === side ? task[column] : 0), 0);
      if (total(0, 0) <= period && total(0, 0) > 0) least = Math.min(least, 50 + total(1, 1));
    }
    const { metrics } = await stream('branch-and-retime', {
      period,
      tasks: tasks.map(([cpu], at) => ({ name: `t${at}`, costs: { cpu, [`core${at}`]: 9 } })),
      edges: tasks.slice(1).map((_, at) => ({ from: `t${at}`, to: `t${at + 1}` })),
      library: {
        processorTypes: [
          { name: 'cpu', area: 50 },
          ...tasks.map(([, area], at) => ({ name: `core${at}`, area })),
        ],
      },
    });
    expect(metrics).toMatchObject({ area: least, exhausted: 1 });
  });

  test.each([
    ['hypercube-synthesis', { tasks: 40, load: 6 }],
    ['branch-and-retime', { tasks: 14, load: 2, coreShare: 0.6 }],
  ])('%s passes the judge on a random stream', async (pass, options) => {
    const generate = [{ pass: 'generate-distributed', with: options }];
    const { design } = await run({ path: 'f.yaml', text: JSON.stringify({ steps: generate }) }, []);
    if (pass === 'branch-and-retime') design.platform.linkTypes[0].kind = 'bus';
    expect(
      (await run(['build-library', pass, 'check-period'], design)).metrics.stages,
    ).toBeGreaterThan(1);
  });
});

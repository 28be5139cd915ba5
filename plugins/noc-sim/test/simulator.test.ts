import { join } from 'node:path';
import { createRandom } from '@cosyra/core';
import { NumberedTraffic, Topology } from '@cosyra/ir';
import { FastRandom, hypervolume, paretoFront, strengthArchive } from '@cosyra/solvers';
import { run } from '@cosyra/testkit';
import { parse } from 'yaml';
import { cross, randomWindow, stepTowards } from '../src/pareto/operators';
import { SWITCH_OPTIONS } from '../src/simulator/settings';
import { simulate } from '../src/simulator/simulate';
import { statisticalWorkload } from '../src/simulator/workload';

const DEFAULTS = Object.fromEntries(
  Object.entries(SWITCH_OPTIONS).map(([name, schema]) => [name, schema.default]),
);
const CAMERA = join(__dirname, '../../../examples/noc/camera.yaml');

function setupOf(size, options = {}, kind = 'mesh') {
  const topology = new Topology({ topology: kind, size });
  const tiles = [...topology.room.keys()];
  return {
    topology,
    tiles,
    cores: tiles.map((core) => ({ name: `${core}` })),
    options: { ...DEFAULTS, ...options },
  };
}

describe.each(['serial', 'parallel'])('with %s ports', (ports) => {
  test('a lone message takes the closed-form time and energy', () => {
    for (const depth of [1, 2, 5]) {
      for (const [to, links] of [
        [1, 1],
        [7, 4],
        [23, 6],
      ]) {
        for (const flits of [1, 5, 21]) {
          const setup = setupOf([4, 3, 2], {
            ports,
            depth,
            routingTime: 2,
            transmitTime: 1,
            routingPower: 5,
            transmitPower: 7,
            idlePower: 0,
          });
          const { completionTime, energy } = simulate(setup, [{ from: 0, to, flits, release: 10 }]);
          // A queue of one flit must empty before the next can start towards it.
          expect(completionTime).toBe(
            10 + 3 * (links + 1) + 3 * (flits - 1) * (depth === 1 ? 2 : 1),
          );
          expect(energy).toBe(flits * (links + 1) * (2 * 5 + 7));
        }
      }
    }
  });

  test.each(['uniform', 'hot-spot'])(
    'a flood to %s targets drains whole, and no faster than the links allow',
    (targets) => {
      for (const depth of [1, 3]) {
        const setup = setupOf([6, 6], { ports, depth });
        const traffic = new NumberedTraffic({
          applications: [{ name: 'all', cores: setup.cores, flows: [] }],
        });
        const workload = statisticalWorkload(
          traffic,
          { ...setup.options, process: 'bursty', targets, load: 5, flits: 40_000 },
          createRandom(depth),
        );
        const { flitsDelivered, flitHops, completionTime, starts, arrivals } = simulate(
          setup,
          workload,
        );
        const switches = ({ from, to }) => setup.topology.distance(from, to) + 1;
        expect([flitsDelivered, flitHops]).toEqual([
          8 * workload.length,
          workload.reduce((sum, message) => sum + 8 * switches(message), 0),
        ]);
        expect(
          workload.filter(
            (message, at) => arrivals[at] - starts[at] < switches(message) + 7 - 1e-6,
          ),
        ).toEqual([]);
        expect(completionTime).toBeGreaterThan(
          (8 * workload.filter(({ from, to }) => from % 6 < 3 && to % 6 >= 3).length) / 6,
        );
      }
    },
  );

  test('a packet holds its output from head to tail', () => {
    const { arrivals } = simulate(
      setupOf([3], { ports }),
      [0, 2].map((from) => ({ from, to: 1, flits: 8, release: 0 })),
    );
    expect([...arrivals].sort((left, right) => left - right)).toEqual([9, 17]);
  });
});

test('packets that only cross in a switch wait for one another only if it is serial', () => {
  const crossing = [
    { from: 3, to: 5, flits: 8, release: 0 },
    { from: 1, to: 7, flits: 8, release: 0 },
  ];
  expect(
    ['parallel', 'serial'].map(
      (ports) => simulate(setupOf([3, 3], { ports }), crossing).completionTime,
    ),
  ).toEqual([10, 18]);
});

test('a slow core pushes back, and a trace waits for it', () => {
  const setup = setupOf([3], { depth: 2, idlePower: 0, routingPower: 0, transmitPower: 0 });
  setup.cores[2].behaviour = {
    bufferTime: 10,
    processTime: 100,
    bufferPower: 2,
    processPower: 3,
    idlePower: 1,
  };
  const { starts, arrivals, completionTime, energy } = simulate(setup, [
    { from: 0, to: 2, flits: 30, release: 0 },
    { from: 1, to: 0, flits: 1 },
  ]);
  expect([arrivals[0], starts[1], completionTime]).toEqual([3 + 28 * 10 + 1, 3 + 290 + 100, 395]);
  expect(energy).toBe(290 * 2 + 100 * 3 + 5);
});

test('a narrow link slows its flits, and an unplaced core sends nothing', () => {
  const setup = setupOf([3], { routingTime: 0, transmitTime: 1 });
  const trace = [
    { from: 2, to: 0, flits: 99, release: 0 },
    { from: 0, to: 1, flits: 10 },
  ];
  expect(
    simulate({ ...setup, tiles: [0, 1, -1], widths: [8, 8, 8, 8] }, trace).completionTime,
  ).toBe(41);
});

test('a deadlock on a ring is reported, not waited for', () => {
  const round = [0, 1, 2, 3, 4].map((from) => ({ from, to: (from + 2) % 5, flits: 8, release: 0 }));
  expect(() => simulate(setupOf([5], { depth: 1 }, 'torus'), round)).toThrow(
    'the network deadlocks',
  );
});

describe('Pareto mapping (Ascia, Catania and Palesi)', () => {
  const { topology } = setupOf([3, 3]);
  const [mother, father] = [
    Int32Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
    Int32Array.of(2, 3, 4, 5, 6, 7, 8, 9, 1),
  ];

  test('the operators give the known children', () => {
    expect([
      cross(mother, father, [0, 1, 3, 4]).join(''),
      cross(father, mother, [0, 1, 3, 4]).join(''),
    ]).toEqual(['231564789', '126457893']);
    expect(stepTowards(mother, 0, 8, topology).join('')).toBe('423156789');
    const random = new FastRandom(1);
    expect(new Set(Array.from({ length: 60 }, () => randomWindow(topology, 2, random)[0]))).toEqual(
      new Set([0, 1, 3, 4]),
    );
  });

  test('fronts, their volume and the archive are as by hand', () => {
    const points = [
      [1, 8],
      [2, 9],
      [3, 4],
      [3, 4],
      [3.1, 3.9],
      [6, 1],
      [7, 7],
    ].map((costs) => ({ costs }));
    expect(paretoFront(points).map(({ costs }) => costs[0])).toEqual([1, 3, 3.1, 6]);
    expect(hypervolume([points[0], points[2], points[6]], [10, 10])).toBe((9 * 2 + 7 * 4) / 100);
    const kept = (size) =>
      strengthArchive(points, size)
        .map(({ solution }) => solution.costs[0])
        .sort();
    expect([kept(3).filter((cost) => cost < 3 || cost > 4), kept(6).includes(2)]).toEqual([
      [1, 6],
      true,
    ]);
  });

  const start = {
    name: 'test',
    properties: [],
    annotations: {},
    network: { topology: 'mesh', size: [3, 2] },
  };
  const explore = (pass, options) =>
    run(
      [
        { pass: 'generate-traces', with: { cores: 5, traces: 3, transfers: 6 } },
        { pass, with: options },
        'simulate-noc',
      ],
      start,
    );

  test('the genetic front is that of all 720 mappings, and the baselines do not beat it', async () => {
    const all = await explore('pareto-random-map', { samples: 12_000 });
    const frontOf = ({ design }) => design.placements.map(({ simulated }) => simulated);
    expect(all.metrics.simulations).toBe(720);
    expect(frontOf(await explore('pareto-genetic-map', { generations: 60 }))).toEqual(frontOf(all));
    for (const pass of ['pareto-branch-map', 'pareto-nmap']) {
      const { metrics } = await explore(pass, {});
      expect(metrics.hypervolume).toBeLessThanOrEqual(all.metrics.hypervolume);
      expect(metrics.completionTime).toBeLessThan(all.metrics.meanTime);
    }
  });

  test('branching makes 16 and then 240 mappings on 4x4', async () => {
    const input = {
      path: 'pair.yaml',
      text: 'traces: [{ transfers: [{ from: a, to: b, bytes: 64 }] }]',
    };
    const { metrics } = await run('noc-pareto', input, {
      use: { map: 'pareto-branch-map' },
      set: { mesh: '4x4' },
    });
    expect([metrics.simulations, metrics.completionTime]).toEqual([1 + 16 + 240, 17]);
  });

  test('branching extends every pair of equal cost, and so finds the middle for a hub', async () => {
    const transfers = ['a', 'b', 'c', 'd'].map((to) => ({ from: 'hub', to, bytes: 64 }));
    const input = { path: 'star.yaml', text: `traces: ${JSON.stringify([{ transfers }])}` };
    const { metrics } = await run('noc-pareto', input, {
      use: { map: 'pareto-branch-map' },
      set: { mesh: '3x3' },
    });
    expect(metrics.averageHops).toBe(1);
  });
});

test('latency rises with the load, and Noxim gets the mapped traffic', async () => {
  const { design, text } = await run('noc-map', CAMERA, {
    set: { mesh: '4x3', latency: true, 'map.iterations': 10, 'latency.flits': 10_000 },
  });
  const { loadCurve, cores } = design.placements[0];
  expect(loadCurve.at(-1).latency).toBeGreaterThan(5 * loadCurve[0].latency);
  expect(loadCurve[1].accepted / loadCurve[1].offered).toBeCloseTo(1, 0.8);
  expect(text('latency.svg').match(/<circle/g)).toHaveLength(loadCurve.length);
  const numberOf = (name) =>
    cores.find(({ core }) => core === name).tile.reduce((x, y) => x + 4 * y);
  expect(text('noxim-traffic.txt')).toContain(
    `\n${numberOf('frames')} ${numberOf('motion')} 0.03125\n`,
  );
  expect(parse(text('noxim.yaml'))).toMatchObject({
    mesh_dim_x: 4,
    mesh_dim_y: 3,
    traffic_table_filename: 'noxim-traffic.txt',
  });
});

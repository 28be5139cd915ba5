import { BIT_ENERGY, createRandom, definePlugin, findHome } from '@cosyra/core';
import { NumberedTraffic, Topology } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { openAnnealer } from '../src/map/kernel';
import { buildProblem } from '../src/map/problem';
import { designOf, map, randomGraph, yaml } from './support';

const mesh = (size, more = {}) => ({ topology: 'mesh', size, ...more });

/** Tries every placement on a plain list of places, with its own XY routes. It shares no code with the product. */
function bruteForce(
  { cores, flows },
  places,
  { distance, capacity = Infinity, allows = () => true },
) {
  const at = new Map();
  const fits = () => {
    const loads = new Map();
    for (const { from, to, volume } of flows) {
      for (let [x, y] = at.get(from), [endX, endY] = at.get(to); x !== endX || y !== endY;) {
        const link = `${x},${y}>${x === endX ? [x, (y += Math.sign(endY - y))] : [(x += Math.sign(endX - x)), y]}`;
        loads.set(link, (loads.get(link) ?? 0) + volume);
      }
    }
    return [...loads.values()].every((load) => load <= capacity);
  };
  let best = Infinity;
  const visit = (core, free) => {
    if (core < cores.length) {
      free.forEach(
        (place, index) =>
          allows(cores[core], place) &&
          at.set(cores[core].name, place) &&
          visit(core + 1, free.toSpliced(index, 1)),
      );
      return;
    }
    const cost = flows.reduce(
      (sum, { from, to, volume }) => sum + volume * distance(at.get(from), at.get(to)),
      0,
    );
    if (cost < best && (capacity === Infinity || fits())) best = cost;
  };
  visit(0, places);
  return best;
}

const grid = (width, height, depth = 1) =>
  Array.from({ length: width * height * depth }, (_, at) => [
    at % width,
    Math.floor(at / width) % height,
    Math.floor(at / width / height),
  ]);
const manhattan = (one, other) =>
  one.reduce((sum, value, axis) => sum + Math.abs(value - other[axis]), 0);
const aroundRing = (length) => (one, other) =>
  Math.min(Math.abs(one[0] - other[0]), length - Math.abs(one[0] - other[0])) +
  Math.abs(one[1] - other[1]);
const ring = grid(7, 1);

const NETWORKS = [
  ['a mesh with spare tiles', mesh([4, 2]), grid(4, 2), manhattan],
  ['layers', mesh([2, 2, 2]), grid(2, 2, 2), manhattan],
  ['a torus', { topology: 'torus', size: [4, 2] }, grid(4, 2), aroundRing(4)],
  [
    'forbidden tiles',
    mesh([3, 3], {
      forbidden: [
        [1, 1],
        [0, 0],
      ],
    }),
    grid(3, 3).filter((_, at) => at !== 0 && at !== 4),
    manhattan,
  ],
  ['shared tiles', mesh([2, 2], { cores: 2 }), [...grid(2, 2), ...grid(2, 2)], manhattan],
  [
    'a custom ring',
    {
      topology: 'custom',
      tiles: ring.map((tile) => ({ tile })),
      links: ring.map((from, at) => ({ from, to: ring[(at + 1) % 7] })),
    },
    ring,
    aroundRing(7),
  ],
];

const MAPPERS = [
  ['memetic-map', { engine: 'simd', iterations: 20 }],
  ['memetic-map', { engine: 'sparse', iterations: 20 }],
  ['exact-map', { iterations: 1000 }],
];

describe.each(MAPPERS)('%s with %j', (pass, options) => {
  test.each(NETWORKS)('reaches the optimum on %s', async (_, network, places, distance) => {
    for (const seed of [1, 2, 3]) {
      const graph = randomGraph(seed, 6, 5 * seed);
      const { metrics } = await map(graph, network, pass, options);
      expect(metrics.commCost).toBe(bruteForce(graph, places, { distance }));
      if (pass === 'exact-map') expect(metrics.provenOptimal).toBe(1);
    }
  });

  test('keeps pins and voltages', async () => {
    const graph = randomGraph(4, 6, 12);
    graph.cores[0].tile = [1, 0];
    graph.cores[1].voltage = graph.cores[2].voltage = 1.1;
    const allows = ({ tile, voltage }, [x, y]) =>
      (!tile || (x === 1 && y === 0)) && (!voltage || x === 3);
    const network = mesh([4, 2], {
      voltage: 0.8,
      islands: [{ from: [3, 0], to: [3, 1], voltage: 1.2 }],
    });
    expect((await map(graph, network, pass, options)).metrics.commCost).toBe(
      bruteForce(graph, grid(4, 2), { distance: manhattan, allows }),
    );
  });

  test('pays what it must to fit the links', async () => {
    let bound = 0;
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const graph = randomGraph(seed, 6, 16);
      const free = (await map(graph, mesh([3, 2]), pass, options)).metrics;
      const capacity = free.maxLinkLoad - 1;
      const optimum = bruteForce(graph, grid(3, 2), { distance: manhattan, capacity });
      const { metrics, exitStatus } = await map(
        graph,
        mesh([3, 2], { linkCapacity: capacity }),
        pass,
        options,
      );
      expect(exitStatus === 0 ? metrics.commCost : Infinity).toBe(optimum);
      bound += optimum > free.commCost && optimum < Infinity;
    }
    expect(bound).toBeGreaterThan(0);
  });
});

test('the exact search finds the optimum without a good start, however often it is interrupted', () => {
  const { BranchAndBound } = require('../src/map/branch-and-bound');
  const { costOf, distanceOf } = require('../src/map/layout');
  for (const [, network, places, distance] of NETWORKS) {
    const graph = randomGraph(9, 6, 14);
    const problem = buildProblem(
      new NumberedTraffic(designOf(graph).traffic),
      new Topology(network),
    );
    let [path, ceiling] = [[], Infinity];
    while (path) {
      const progress = new BranchAndBound(problem).search(path, ceiling, 7);
      if (progress.slotOf) ceiling = costOf(problem, distanceOf(problem), progress.slotOf);
      path = progress.path;
    }
    expect(ceiling).toBe(bruteForce(graph, places, { distance }));
  }
});

test.each([
  [5, 1],
  [13, 1],
  [30, 1],
  [13, 1e4],
  [37, 1e9],
])(
  'the vector and the scalar kernel make the same swaps on %d cores, volumes times %d',
  (count, factor) => {
    const graph = randomGraph(count, count, 4 * count);
    for (const flow of graph.flows)
      flow.volume = Math.ceil(flow.volume) * factor + (flow.volume > 25);
    graph.cores[1].tile = [2, 0];
    const problem = buildProblem(
      new NumberedTraffic(designOf(graph).traffic),
      new Topology(mesh([7, Math.ceil(count / 6)])),
    );
    const [simd, scalar] = ['simd', 'scalar'].map((engine) => {
      const annealer = openAnnealer({ problem, engine, home: findHome() });
      annealer.load(problem.start, 77);
      for (const heat of [60, 20, 5, 0]) annealer.anneal(heat * factor, 20);
      return { name: annealer.constructor.name, best: annealer.best() };
    });
    expect([simd.name, scalar.name]).toEqual(['VectorSwaps', 'ScalarSwaps']);
    expect(simd.best).toEqual(scalar.best);
    expect(simd.best).not.toEqual(problem.start);
  },
);

test.each([[[20, 20]], [[5, 30]], [[7, 7, 7]]])(
  'a shuffled grid of %j is put back together',
  async (size) => {
    const random = createRandom(5);
    const tiles = grid(...size)
      .map((tile) => ({ tile, key: random.fraction() }))
      .sort((one, other) => one.key - other.key);
    const flows = tiles.flatMap((one, from) =>
      tiles.flatMap((other, to) =>
        from < to && manhattan(one.tile, other.tile) === 1
          ? { from: `${from}`, to: `${to}`, volume: random.integer(1, 100) }
          : [],
      ),
    );
    const { metrics } = await run('noc-map', yaml({ flows }), {
      set: { mesh: size.join('x'), 'map.iterations': 8 },
    });
    expect([metrics.commCost, metrics.provenOptimal]).toEqual([
      flows.reduce((sum, { volume }) => sum + volume, 0),
      1,
    ]);
  },
);

test('a search replays from its count of iterations, on any number of threads', async () => {
  const input = yaml(randomGraph(3, 60, 200));
  const first = await run('noc-map', input, { set: { seconds: 0.7 } });
  const { iterations } = first.report.steps.find(({ id }) => id === 'map').counters;
  process.env.COSYRA_THREADS = '1';
  const second = await run('noc-map', input, { set: { 'map.iterations': iterations } }).finally(
    () => delete process.env.COSYRA_THREADS,
  );
  expect(second.text('mapping.csv')).toBe(first.text('mapping.csv'));
});

test("a plugin's own cost is minimised, even one that differs by direction", async () => {
  const uphill = ([x, y], [toX, toY]) => (toX > x ? 5 : 1) * Math.abs(toX - x) + Math.abs(toY - y);
  const along = (topology, route) =>
    uphill(topology.positionOf(route[0]), topology.positionOf(route.at(-1)));
  const plugins = [
    definePlugin({
      name: 'hill',
      services: [
        {
          token: BIT_ENERGY,
          name: 'uphill',
          summary: 'Costly eastwards.',
          create: () => ({ along }),
        },
      ],
    }),
  ];
  const graph = randomGraph(8, 6, 14);
  const { metrics } = await run('noc-map', yaml(graph), {
    plugins,
    set: { mesh: '3x2', energy: 'uphill', objective: 'energy', 'map.iterations': 20 },
  });
  expect(metrics.commEnergy).toBe(bruteForce(graph, grid(3, 2), { distance: uphill }));
});

test.each([
  [{ mesh: '2x2' }, 2, "6 cores do not fit the 4 places of the network; enlarge 'mesh'"],
  [{ mesh: '4by4' }, 2, "'4by4' is not the size of a mesh"],
  [{ mesh: '1000x1000' }, 2, 'the limit is 262144'],
  [{ linkCapacity: 1, 'map.iterations': 4 }, 1, 'but its capacity is 1;'],
])('%j is refused', async (set, status, message) => {
  const { exitStatus, log } = await tryRun('noc-map', yaml(randomGraph(1, 6, 9)), { set });
  expect([exitStatus, log]).toEqual([status, expect.stringContaining(message)]);
});

test.each([
  [{ cores: ['alone'], flows: [] }, '1x1'],
  [
    {
      cores: ['a', 'b'],
      flows: [
        { from: 'a', to: 'a', volume: 5 },
        { from: 'a', to: 'b', volume: 0 },
      ],
    },
    '3x3',
  ],
])('%j costs nothing', async (graph, size) => {
  expect((await run('noc-map', yaml(graph), { set: { mesh: size } })).metrics).toMatchObject({
    commCost: 0,
    provenOptimal: 1,
  });
});

import { createRandom } from '@cosyra/core';
import { NumberedTraffic, Topology } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { allocateByColouring } from '../src/incremental/allocators';
import { controlBits } from '../src/incremental/passes';
import { SELECTORS, selectRegion } from '../src/incremental/regions';
import { leastSpread, spreadOf, worstSpread } from '../src/incremental/spread';
import { partnersOf } from '../src/partners';
import { chainClusters } from '../src/stacked/clusters';
import { crinkleWalk, diagonalSeeds, diamondWalk, spiralWalk } from '../src/stacked/walks';
import { designOf, randomGraph, yaml } from './support';

const mesh = (...size) => new Topology({ topology: 'mesh', size });
const chain = (text) =>
  text
    .split(' ')
    .map((flow) => flow.split(/\D/).map(Number))
    .map(([from, to, volume = 1]) => ({ from: `${from}`, to: `${to}`, volume }));

describe('3D mapping (Jha, Jha and Sharma)', () => {
  test('seeds lie on the diagonal', () => {
    expect([2, 3, 4, 5].map((side) => diagonalSeeds(mesh(side, side, side)))).toEqual([
      [0],
      [13],
      [21, 42],
      [31, 62, 93],
    ]);
  });

  test('a diamond starts in the north, and turns by the column', () => {
    const firstRing = (anchor) => [...diamondWalk(mesh(4, 4), anchor, 'layer-first')].slice(1, 5);
    expect([firstRing(5), firstRing(6)]).toEqual([
      [1, 6, 9, 4],
      [2, 5, 10, 7],
    ]);
    const distances = [...diamondWalk(mesh(3, 3, 3), 13, 'nearest-first')].map((tile) =>
      mesh(3, 3, 3).distance(13, tile),
    );
    expect(distances.join('')).toBe(`0${'1'.repeat(6)}${'2'.repeat(12)}${'3'.repeat(8)}`);
  });

  test('the baselines snake and spiral', () => {
    expect(crinkleWalk(mesh(3, 2, 2))).toEqual([0, 1, 2, 5, 4, 3, 9, 10, 11, 8, 7, 6]);
    expect(spiralWalk(mesh(3, 3, 3)).slice(0, 10)).toEqual([13, 14, 17, 16, 15, 12, 9, 10, 11, 22]);
    expect(new Set(spiralWalk(mesh(5, 2, 4))).size).toBe(40);
  });

  const star = yaml({ flows: chain('0>1:1000 0>2:1000 0>3:1000 0>4:1000 0>5:1000 0>6:1000') });
  test.each([
    [{}, 7568],
    [{ 'map.search': 'nearest-first' }, 6102],
    [{ swarm: true, 'swarm.runs': 3 }, 6102],
  ])('a star with %j takes %d pJ', async (set, energy) => {
    const { metrics, text } = await run('noc-stack', star, { set });
    expect(metrics).toMatchObject({ commEnergy: energy, maxTileCores: 1 });
    expect(metrics.commLatency).toBeCloseTo(metrics.commCost / 6);
    if (!set.swarm) expect(text('mapping.csv')).toContain('\n0,1,1,1\n');
  });

  test('a cluster follows the heaviest partner, and closes at a loop or a full tile', () => {
    const cores = [0, 1, 2, 3, 4, 5].map((core) => ({ name: `${core}` }));
    const traffic = new NumberedTraffic(
      designOf({ cores, flows: chain('0>1:1 0>2:9 2>3:5 3>0:1 3>4:7 4>5:1') }).traffic,
    );
    expect(chainClusters(traffic, 9)).toEqual([[0, 2, 3], [1], [4, 5]]);
    expect(chainClusters(traffic, 2)).toEqual([[0, 2], [1], [3, 4], [5]]);
  });

  test.each(['diagonal-map', 'crinkle-map', 'spiral-map'])(
    '%s fills tiles in rounds, and a swarm never makes it worse',
    async (pass) => {
      const metrics = async (set) =>
        (
          await run('noc-stack', yaml(randomGraph(1, 20, 40)), {
            use: { map: pass },
            set: { mesh: '2x2x2', ...set },
          })
        ).metrics;
      expect((await metrics({})).maxTileCores).toBe(3);
      const clustered = await metrics({ clusters: true });
      const swarmed = await metrics({ clusters: true, swarm: true, 'swarm.evaluations': 2000 });
      expect(swarmed.commCost).toBeLessThanOrEqual(clustered.commCost);
      expect(swarmed.maxTileCores).toBe(clustered.maxTileCores);
    },
  );
});

describe('incremental mapping (Chou, Ogras and Marculescu)', () => {
  /** The paper numbers a tile by its row and column, from 1. */
  const position = (number) => [(number % 10) - 1, Math.floor(number / 10) - 1];
  const topology = new Topology({
    topology: 'mesh',
    size: [7, 7],
    voltage: 1,
    tiles: [42, 43, 44, 46].map((number) => ({ tile: position(number), voltage: 2 })),
  });
  const tileOf = (number) => topology.tileAt(position(number));
  const busy = [11, 12, 13, 21, 22, 23, 31].map(tileOf);
  const idle = new Set([...topology.room.keys()].filter((tile) => !busy.includes(tile)));
  const chip = {
    topology,
    idle,
    manager: 0,
    random: createRandom(1),
    tieOf: (tile) => (tile % 7) * 49 + tile,
  };
  const REGION = [42, 43, 32, 33, 41, 51, 52, 53, 61].map(tileOf);

  test("the paper's region grows in the paper's order", () => {
    expect(
      selectRegion(
        'near-convex',
        chip,
        new Map([
          [1, 7],
          [2, 2],
        ]),
      ),
    ).toEqual(REGION);
    expect(spreadOf(REGION, topology)).toBe(78);
  });

  test("nodes change colour in the paper's order", () => {
    // The paper's volumes are lost. These give its order 9, 6, 7, 5, 8, 4, 1, 3, 2 with its known edges.
    const flows = chain('5>6:30 6>7:31 7>9:25 8>9:40 4>5:15 1>4:10 1>3:6 2>3:1').map(
      ({ from, to, volume }) => ({ from: from - 1, to: to - 1, volume }),
    );
    const changes = [];
    const arrival = {
      partners: partnersOf(9, flows),
      levels: [1, 1, 1, 2, 1, 2, 1, 1, 1],
      region: REGION,
    };
    const tiles = allocateByColouring(arrival, chip, (node, colour) =>
      changes.push(`${node + 1} ${colour}`),
    );
    expect(changes.slice(0, 5)).toEqual(['6 grey', '9 grey', '7 black', '9 black', '6 black']);
    expect(tiles.toSorted()).toEqual(REGION.toSorted());
  });

  test('spreads and control traffic are as known', () => {
    expect([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20].map(leastSpread)).toEqual([
      0, 1, 4, 8, 16, 25, 38, 54, 72, 96, 563,
    ]);
    expect([
      worstSpread(20),
      spreadOf([...Array(20).keys()], mesh(4, 5)),
      controlBits(mesh(6, 6), 0),
    ]).toEqual([1330, 570, 1260]);
  });

  test('by default, a region on an empty mesh is nearer the best shape than a line', async () => {
    const design = designOf(randomGraph(1, 12, 16), { topology: 'mesh', size: [16, 16] });
    const { metrics } = await run(['incremental-map'], design);
    expect(metrics.regionSpread).toBeLessThan((leastSpread(12) + worstSpread(12)) / 2);
  });

  test('a seed gives the same graphs with arrivals and without', async () => {
    const graphsOf = async (times) => {
      const steps = [{ pass: 'generate-traffic', with: { applications: 3, ...times } }];
      const { design } = await run(steps, { name: 'test', properties: [], annotations: {} });
      return design.traffic.applications.map(({ cores, flows }) => ({ cores, flows }));
    };
    expect(await graphsOf({ gap: [1, 4], lifetime: [3, 9] })).toEqual(await graphsOf({}));
  });

  const pair = (name, arrival, departure, voltage = 1) => ({
    name,
    arrival,
    departure,
    cores: [{ name: 'a', voltage }, { name: 'b' }],
    flows: [{ from: 'a', to: 'b', volume: 10 }],
  });

  test('an application is rejected while there is no room, borrows a higher voltage, and never a lower', async () => {
    const applications = [
      pair('first', 0, 5),
      pair('crowded', 1, 9),
      pair('fast', 5, 7, 3),
      pair('later', 5, 9),
    ];
    const design = {
      ...designOf(
        {},
        {
          topology: 'mesh',
          size: [2, 2],
          voltage: 1,
          islands: [{ from: [0, 1], to: [1, 1], voltage: 2 }],
        },
      ),
      traffic: { applications },
    };
    const { design: mapped, metrics } = await run(['incremental-map'], design);
    expect([mapped.placements[0].rejected, metrics.rejected]).toEqual([['crowded', 'fast'], 2]);
  });

  test.each(SELECTORS)(
    '%s works with every allocator, and exhaustive search is the best of them',
    async (region) => {
      const generate = {
        pass: 'generate-traffic',
        with: {
          applications: 12,
          cores: [4, 7],
          voltages: [1, 1, 2],
          gap: [1, 4],
          lifetime: [3, 12],
        },
      };
      const network = {
        topology: 'mesh',
        size: [6, 6],
        voltage: 1,
        islands: [{ from: [1, 2], to: [4, 4], voltage: 2 }],
      };
      const costs = {};
      for (const allocator of ['colouring', 'random', 'nearest-neighbour', 'exhaustive']) {
        const steps = (applications) => [
          { ...generate, with: { ...generate.with, applications } },
          { pass: 'incremental-map', with: { region, allocator } },
          'manager-overheads',
        ];
        const start = { name: 'test', properties: [], annotations: {}, network };
        expect((await run(steps(12), start)).metrics.rejected).toBeLessThan(6);
        costs[allocator] = (await run(steps(1), start)).metrics.commCost;
      }
      expect(costs.exhaustive).toBe(Math.min(...Object.values(costs)));
    },
  );

  test('the saving is nil at the break-even time', async () => {
    const figures = async (set) =>
      (await run('noc-incremental', yaml(randomGraph(2, 12, 16)), { set: { mesh: '6x6', ...set } }))
        .metrics;
    const { breakEvenTime } = await figures({});
    expect((await figures({ 'overheads.runTime': breakEvenTime })).netSaving).toBeCloseTo(0);
    expect((await figures({ 'overheads.runTime': 2 * breakEvenTime })).netSaving).toBeGreaterThan(
      0,
    );
  });
});

describe('hotspot-aware mapping (Reza, Zhao, Wu and Bayoumi)', () => {
  const graph = {
    cores: [
      { name: 'a', demand: 10 },
      { name: 'b', demand: 20 },
      { name: 'c', demand: 5 },
    ],
    flows: [
      { from: 'a', to: 'b', volume: 6 },
      { from: 'a', to: 'c', volume: 9 },
    ],
  };
  const plain = { mesh: '2x2', capacity: 30, 'wiring.demandWeight': 1, 'wiring.trafficWeight': 1 };
  const solve = (input, pass, set) =>
    tryRun('noc-hotspot', yaml(input), { use: { map: pass }, set: { ...plain, ...set } });

  test('the judge gives the loads and the area of the worked case', async () => {
    const { design } = await solve(graph, 'hotspot-map', {});
    const judged = async (last) => {
      design.placements = [
        { cores: [[0, 0], [1, 0], last].map((tile, at) => ({ core: 'abc'[at], tile })) },
      ];
      return (await run([], design)).metrics;
    };
    expect((await judged([1, 1])).peakLoad).toBe(44);
    expect(await judged([0, 1])).toMatchObject({ peakLoad: 26, linkArea: 8000 });
    design.network.wiring.area = 7999;
    await expect(judged([0, 1])).rejects.toThrow(
      'the links need an area of 8000, but the budget is 7999',
    );
  });

  test.each([false, true])('the program proves 26 when separate is %s', async (separate) => {
    expect((await solve(graph, 'hotspot-milp', { separate })).metrics).toMatchObject({
      peakLoad: 26,
      peakLoadBound: 26,
    });
  });

  test.each([1, 2, 3])(
    'on random graph %d, brute force = exact <= refined <= greedy',
    async (seed) => {
      const input = randomGraph(seed, 5, 7);
      input.cores.forEach((core, at) => (core.demand = 4 + ((7 * at + seed) % 15)));
      let optimum = Infinity;
      for (let code = 0; code < 4 ** 5; code++) {
        const tileOf = (name) => (code >> (2 * name.slice(1))) & 3;
        const loads = [0, 1, 2, 3].map((tile) =>
          input.cores.reduce((sum, { name, demand }) => sum + (tileOf(name) === tile) * demand, 0),
        );
        if (Math.max(...loads) > 30) continue;
        for (const { from, to, volume } of input.flows) {
          const [start, end] = [tileOf(from), tileOf(to)];
          const corner = (start & 2) | (end & 1);
          for (const ends of [
            [start, corner],
            [corner, end],
          ])
            if (ends[0] !== ends[1]) for (const tile of ends) loads[tile] += volume;
        }
        optimum = Math.min(optimum, Math.max(...loads));
      }
      const peak = async (pass, set) => (await solve(input, pass, set)).metrics.peakLoad;
      const [exact, refined, greedy] = [
        await peak('hotspot-milp'),
        await peak('hotspot-map'),
        await peak('hotspot-map', { 'map.refine': false }),
      ];
      expect(exact).toBe(optimum);
      expect([
        exact <= refined,
        refined <= greedy,
        exact <= (await peak('minimum-path-map')),
      ]).toEqual([true, true, true]);
    },
  );

  test.each([
    [
      'hotspot-map',
      { capacity: 15 },
      "no tile can take 'b' after those placed before it, for lack of core capacity on 4",
    ],
    ['hotspot-map', { area: 6400, separate: true }, 'link area'],
    [
      'hotspot-milp',
      { area: 6400, separate: true },
      'no placement keeps the capacities, the widths and the area',
    ],
  ])('%s with %j names what binds', async (pass, set, message) => {
    const { exitStatus, log } = await solve(graph, pass, set);
    expect([exitStatus, log]).toEqual([1, expect.stringContaining(message)]);
  });

  test('a dear migration is not made', async () => {
    const generate = {
      pass: 'generate-traffic',
      with: { applications: 12, cores: [4, 6], demand: [5, 30], volume: [1, 4], gap: [3, 9] },
    };
    const start = {
      name: 'test',
      properties: [],
      annotations: {},
      network: { topology: 'mesh', size: [4, 4] },
    };
    const figures = async (migrationEnergy) =>
      (
        await run(
          [generate, 'add-wiring', { pass: 'hotspot-map', with: { migrationEnergy } }],
          start,
        )
      ).metrics;
    expect((await figures(0)).migrations).toBeGreaterThan(0);
    expect((await figures(1e9)).migrations).toBe(0);
  });
});

test('hotspot mapping keeps cores without demands on tiles of their own', async () => {
  const text = 'source,target,weight\na,b,5\nb,c,7\nc,d,1\n';
  const { metrics } = await tryRun('noc-hotspot', { path: 'chain.csv', text });
  expect(metrics.maxTileCores).toBe(1);
  expect(metrics.commCost).toBeGreaterThanOrEqual(13);
});

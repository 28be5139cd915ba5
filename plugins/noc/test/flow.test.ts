import { join } from 'node:path';
import { printDesign, Topology } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { SERVICES } from '../src/services';
import { designOf, yaml } from './support';

const example = (name) => join(__dirname, '../../../examples', name);
const flowsOf = async (path, text) =>
  (await run([], { path, text })).design.traffic.applications[0].flows
    .map(({ from, to, volume }) => `${from}>${to}:${volume}`)
    .join(' ');

describe('readers', () => {
  test.each([
    ['g.csv', 'source,target,weight\n0,1,2.5\n1,2,1000'],
    [
      'g.csv',
      'Traffic of the camera\n\nWeight;Source;Target;note\n2,5;0;1;"a;b"\n;;;\n1000;1;2;\n',
    ],
    ['g.tsv', 'src\tdst\tbandwidth\n 0 \t1\t2.5\n\n1\t2\t1e3\n'],
    ['g.csv', '0,1,2.5\n1,2,1000\n'],
    ['g.app', '# cores\n3\n  \n0 1 2.5\n1\t2 1000'],
    ['g.yaml', 'flows:\n  - { from: 0, to: 1, volume: 2.5 }\n  - { from: 1, to: 2, volume: 1000 }'],
  ])('%s %j', async (path, text) => {
    expect(await flowsOf(path, text)).toBe('0>1:2.5 1>2:1000');
  });

  test.each([
    ['g.csv', 'a,b,c\nx,y,z', 'g.csv:1: error: this table needs a header'],
    [
      'g.csv',
      'source,target,weight\n0,1,2\n1,2',
      'g.csv:3: error: a row needs a source, a target and a weight',
    ],
    ['g.csv', 'source,target,weight\n0,1,2,5', 'g.csv:2: error: this row has more than 3 cells'],
    [
      'g.csv',
      'source,target,weight\n0,1,"1,234"',
      "g.csv:2: error: '1,234' could mean 1234 or 1.234",
    ],
    [
      'g.csv',
      'source;target;weight\n0;1;1.200',
      "g.csv:2: error: '1.200' could mean 1200 or 1,200",
    ],
    ['g.csv', 'source,target,weight\n0,1,-4', "g.csv:2: error: '-4' is not an amount of traffic"],
    ['g.csv', 'source,target,weight\n0,"1,4', 'g.csv:2: error: a quotation mark'],
    ['g.app', '2\n0 2 5', "g.app:2:3: error: a core must be a whole number below 2, not '2'"],
    ['g.app', '', 'g.app'],
    ['g.dat', '2\n0 1 1 0\n0 3 3', 'g.dat:3:5: error: the file ends after 7 of the 8 numbers'],
    ['g.dat', '2\n0 2 2 0\n0 3 3 0', 'neither matrix holds the distances of a mesh'],
    [
      'g.yaml',
      'cores: [dsp]\nflows:\n  - { from: dsp, to: dps, volume: 1 }',
      "g.yaml:3:5: error: there is no core 'dps'",
    ],
    ['g.yaml', 'topology: mesh', 'give it as --set network=g.yaml'],
  ])('%s %j is refused', async (path, text, message) => {
    const { exitStatus, log } = await tryRun([], { path, text });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining(message)]);
  });

  test('a QAPLIB instance brings its mesh, whichever way round the size is given', async () => {
    const tiles = [0, 1, 2, 3, 4];
    const distances = tiles.flatMap((a) =>
      tiles.map(
        (b) => Math.abs((a % 3) - (b % 3)) + Math.abs(Math.floor(a / 3) - Math.floor(b / 3)),
      ),
    );
    const star = tiles.flatMap((a) => tiles.map((b) => Number((a === 0) !== (b === 0))));
    const input = { path: 'star.dat', text: `5\n\n${star.join(' ')}\n${distances.join('\n')}` };
    for (const [set, forbidden] of [
      [{}, [2, 1]],
      [{ mesh: '3x2' }, [2, 1]],
      [{ mesh: '2x3' }, [1, 2]],
    ]) {
      const { metrics, design } = await run('noc-map', input, { set });
      expect([metrics.commCost, design.network.forbidden]).toEqual([
        2 * (1 + 1 + 1 + 2),
        [forbidden],
      ]);
    }
  });
});

describe('routes', () => {
  const service = (name) => SERVICES.find((one) => one.name === name).create();
  const square = new Topology({ topology: 'mesh', size: [4, 4] });

  test("are those of Hu and Marculescu's example", () => {
    expect(
      service('xy').route(square, [
        { from: 13, to: 10 },
        { from: 13, to: 11 },
      ]),
    ).toEqual([
      [13, 14, 10],
      [13, 14, 15, 11],
    ]);
    expect(service('yx').route(square, [{ from: 13, to: 10 }])).toEqual([[13, 9, 10]]);
  });

  test('go the short way round a torus', () => {
    expect(new Topology({ topology: 'torus', size: [5, 4] }).route(0, 18)).toEqual([0, 4, 3, 18]);
  });

  test('cost what Jha, Jha and Sharma give for one to six links', () => {
    const cube = new Topology({ topology: 'mesh', size: [3, 3, 3] });
    const energies = [0, 1, 2, 5, 8, 17, 26].map((to) =>
      service('router-and-link').along(cube, cube.route(0, to)).toFixed(3),
    );
    expect(energies).toEqual(['0.000', '1.017', '1.750', '2.483', '3.216', '3.949', '4.682']);
  });

  test('avoid a loaded link on request, and an overloaded one is named', async () => {
    const cores = [
      { name: 'a', tile: [0, 0] },
      { name: 'b', tile: [1, 0] },
      { name: 'c', tile: [1, 1] },
    ];
    const input = yaml({
      cores,
      flows: [
        { from: 'a', to: 'b', volume: 8 },
        { from: 'a', to: 'c', volume: 5 },
      ],
    });
    const set = { linkCapacity: 10, 'map.iterations': 2 };
    const { exitStatus, log, files } = await tryRun('noc-map', input, { set });
    expect(log).toContain(
      "the link from (0, 0) to (1, 0) must carry 13, but its capacity is 10; the largest of its 2 flows is 8, from 'a' to 'b'",
    );
    expect([exitStatus, files.has('mapping.csv'), files.has('failed/mesh.svg')]).toEqual([
      1,
      false,
      true,
    ]);
    const { metrics, text } = await run('noc-map', input, {
      set: { ...set, routing: 'load-aware' },
    });
    expect(metrics).toMatchObject({ commCost: 18, maxLinkLoad: 8 });
    expect(text('links.csv')).toContain('0,0,0,0,1,0,5,10\n');
  });
});

describe('the judge', () => {
  const placed = (more = {}) => ({
    ...designOf(
      {
        cores: [
          { name: 'a', tile: [0, 0] },
          { name: 'b', voltage: 1, demand: 3 },
        ],
        flows: [{ from: 'a', to: 'b', volume: 7 }],
      },
      {
        topology: 'mesh',
        size: [3, 2],
        forbidden: [[2, 0]],
        tiles: [
          { tile: [0, 1], voltage: 0.5 },
          { tile: [2, 1], capacity: 2 },
        ],
      },
    ),
    placements: [
      {
        cores: [
          { core: 'a', tile: more.a ?? [0, 0] },
          { core: 'b', tile: more.b ?? [1, 1] },
        ].slice(more.skip),
        ...more.rest,
      },
    ],
  });

  test('counts the links of the route that is given', async () => {
    const through = [
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 1],
      [1, 1],
    ];
    expect((await run([], placed())).metrics).toMatchObject({
      commCost: 14,
      lowerBound: 7,
      provenOptimal: 0,
    });
    expect(
      (await run([], placed({ rest: { routes: [{ flow: 0, through }] } }))).metrics.commCost,
    ).toBe(28);
  });

  test.each([
    [{ skip: 1 }, "'a' is not placed"],
    [{ a: [1, 0] }, "'a' is pinned to (0, 0)"],
    [{ b: [0, 0] }, 'the tile (0, 0) takes 1 cores, but has 2'],
    [{ b: [2, 0] }, 'the tile (2, 0) takes 0 cores'],
    [{ b: [3, 0] }, 'outside the network'],
    [{ b: [0, 1] }, "'b' needs 1 V, but its tile has 0.5 V"],
    [{ b: [2, 1] }, 'has a capacity of 2, but its cores demand 3'],
    [
      {
        rest: {
          routes: [
            {
              flow: 0,
              through: [
                [0, 0],
                [1, 1],
              ],
            },
          ],
        },
      },
      'does not follow links',
    ],
    [
      { rest: { lowerBounds: { commCost: 15 } } },
      'the claimed lower bound 15 is above the cost 14',
    ],
    [{ rest: { rejected: ['test'] } }, 'is no application with an arrival'],
  ])('refuses %j', async (change, message) => {
    expect((await tryRun([], placed(change))).log).toContain(message);
  });

  test('lets an application take the tiles of one that has left', async () => {
    const design = (departure) => ({
      ...designOf({}, { topology: 'mesh', size: [1] }),
      traffic: {
        applications: [
          { name: 'first', departure },
          { name: 'second', arrival: 5 },
        ].map((one) => ({ ...one, cores: [{ name: 'c' }], flows: [] })),
      },
      placements: [
        {
          cores: ['first', 'second'].map((application) => ({ application, core: 'c', tile: [0] })),
        },
      ],
    });
    expect([
      (await tryRun([], design(5))).exitStatus,
      (await tryRun([], design(6))).exitStatus,
    ]).toEqual([0, 2]);
  });
});

test('the example fits its network, and its design reads back from text', async () => {
  const { design, metrics, text } = await run('noc-map', example('noc/camera.yaml'), {
    set: { network: example('noc/islands.network.yaml'), 'map.iterations': 30 },
  });
  expect(metrics.overloadedLinks).toBe(0);
  expect(text('mapping.csv')).toMatch(/^core,x,y,z\nsensor,0,0,0\n(.*\n){3}motion,[23],[23],0\n/);
  expect(
    (await run([], { path: 'dump.cir', text: printDesign(design) })).design.placements,
  ).toEqual(design.placements);
});

test('a task graph can be mapped', async () => {
  const { metrics, text } = await run('noc-map', {
    path: 'g.dot',
    text: 'digraph g { node [weight=1]; x -> y [weight=4]; y -> z [weight=2]; x -> z [weight=1]; }',
  });
  expect([metrics.commCost, text('mapping.csv').match(/^\w+/gm)]).toEqual([
    8,
    ['core', 'x', 'y', 'z'],
  ]);
});

test('names stay text in every output', async () => {
  const { text } = await run(
    'noc-map',
    yaml({ flows: [{ from: '<script>', to: '=1+1', volume: 1 }] }),
  );
  expect(text('mesh.svg') + text('report.html')).not.toContain('<script');
  expect(text('mapping.csv')).toContain("\n'=1+1,");
});

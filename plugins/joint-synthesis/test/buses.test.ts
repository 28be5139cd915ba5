import { join } from 'node:path';
import { definePlugin, WIRE_DELAY } from '@cosyra/core';
import { judgeSchedules } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { layerCoreGraphs, utilisationOf } from '../src/buses/core-graph';
import { speedFlexibility } from '../src/buses/flexibility';
import { placeCores } from '../src/buses/place';
import { Channels } from '../src/buses/route';
import {
  enumerateArchitectures,
  primaryStructures,
  selectBuses,
  synthesisTable,
} from '../src/buses/select';

const SCANNER = join(__dirname, '..', '..', '..', 'examples', 'graphs', 'scanner.yaml');
const yaml = (data) => ({ path: 'system.yaml', text: JSON.stringify(data, undefined, 1) });
const linksOf = (...pairs) =>
  pairs.map((pair, at) => ({
    cores: [...`${pair}`].map((core) => core - 1),
    load: pairs.length - at,
  }));
const coresOf = ({ mask }) =>
  [...mask.toString(2)].reverse().flatMap((bit, at) => (bit === '1' ? at + 1 : []));
const namesOf = (structures) =>
  structures
    .map((each) => `B${coresOf(each).join('')}`)
    .sort()
    .join(' ');

describe("the paper's four cores", () => {
  const structures = primaryStructures(linksOf(12, 13, 14, 24), 4);
  const table = synthesisTable(structures, 4);

  test('make eight primary bus structures, and this table', () => {
    expect(namesOf(structures)).toBe('B12 B123 B1234 B124 B13 B134 B14 B24');
    expect(table.map(namesOf)).toEqual([
      'B12 B123 B1234 B124',
      'B123 B1234 B13 B134',
      'B1234 B124 B134 B14',
      'B1234 B124 B24',
    ]);
    expect(
      namesOf(
        structures.filter(
          (each) => utilisationOf(each.links.length, coresOf(each).length) === 2 / 3,
        ),
      ),
    ).toBe('B123 B1234 B134');
  });

  test('have five architectures', () => {
    expect([...enumerateArchitectures(table)].map(namesOf).sort()).toEqual([
      'B12 B13 B14 B24',
      'B12 B134 B24',
      'B123 B14 B24',
      'B1234',
      'B124 B13',
    ]);
  });

  test.each([false, true])(
    'the fewest buses without redundancy are those of figure 14; annealed: %s',
    (isAnnealed) => {
      const costOf = (buses) =>
        buses.reduce(
          (cost, each) =>
            cost + 1 + 9 * (1 - utilisationOf(each.links.length, coresOf(each).length)),
          0,
        );
      expect(namesOf(selectBuses(table, costOf, new FastRandom(1), isAnnealed).buses)).toBe(
        'B124 B13',
      );
    },
  );
});

test('speed flexibility follows the floorplan tree of figure 8', () => {
  const links = linksOf(14, 35, 26, 15, 13, 12).map((link, at) => ({
    ...link,
    load: [90, 80, 70, 20, 20, 5][at],
  }));
  expect(speedFlexibility(links, [1, 2, 3, 10, 20, 100])).toEqual([1, 2, 3, 12, 22, 122]);
});

test('directions, classes and channels get core graphs of their own', () => {
  const exchanges = [
    [0, 1, 6],
    [0, 1, 6],
    [1, 0, 1],
    [1, 2, 2],
  ].map(([from, to, volume]) => ({ from, to, volume, start: 0, end: 1 }));
  const loads = (layering) =>
    layerCoreGraphs(exchanges, { directed: false, classes: [], ...layering }).map((links) =>
      links.map(({ load }) => load),
    );
  expect([{}, { directed: true }, { classes: [10] }, { channelLoad: 7 }].map(loads)).toEqual([
    [[13, 2]],
    [[12, 2], [1]],
    [[13], [2]],
    [[7, 2], [6]],
  ]);
});

test('four squares are placed in a square, and a route goes around a core in its way', () => {
  const places = placeCores(
    new Map([0, 1, 2, 3].map((core) => [core, { width: 1, height: 1 }])),
    linksOf(12, 34),
  );
  expect([...places.values()].map(({ x, y }) => `${x}${y}`).sort()).toEqual([
    '00',
    '01',
    '10',
    '11',
  ]);
  const row = new Map(
    [
      { x: 0, y: 1, width: 1, height: 1 },
      { x: 1, y: 0, width: 2, height: 4 },
      { x: 3, y: 1, width: 1, height: 1 },
    ].entries(),
  );
  expect(new Channels(row).route(linksOf(13)).map(({ width, height }) => width + height)).toEqual([
    1, 2, 1,
  ]);
});

test.each([
  [1, 64, 66],
  [1, 8, 10],
  [8, 8, 24],
  [64, 8, 136],
  [64, 64, 192],
])('table 4: adding in %d and multiplying in %d takes %d', async (add, multiply, makespan) => {
  const operations = [
    { name: 'a', kind: 'add' },
    { name: 'm', kind: 'multiply', after: ['a'] },
    { name: 'b', kind: 'add', after: ['m'] },
  ];
  const library = {
    processorTypes: [{ name: 'unit', operations: { add, multiply } }],
    processors: [{ name: 'unit', type: 'unit' }],
  };
  expect(
    (
      await run(
        ['build-library', { pass: 'anneal-latency', with: { moves: 10 } }],
        yaml({ tasks: [{ name: 'task', operations }], library }),
      )
    ).metrics.makespan,
  ).toBe(makespan);
});

describe('the flow', () => {
  const SHORT = { 'partition.moves': 1500, 'partition.plateau': 50 };
  /** `a` sends 8 to `b` and to `c`. A cycle is 1 for each millimetre of bus. */
  const star = (more) =>
    yaml({
      tasks: ['a', 'b', 'c'].map((name) => ({ name, time: 1, processor: name })),
      edges: ['b', 'c'].map((to) => ({ from: 'a', to, volume: 8 })),
      library: {
        wiring: { width: 8, cycle: 1, resistance: 0, capacitance: 1, inductance: 1, syncTime: 2 },
        processorTypes: [{ name: 'core', width: 1, height: 1 }],
        processors: ['a', 'b', 'c'].map((name) => ({ name, type: 'core' })),
      },
      ...more,
    });
  const ONE_BUS = { set: { ...SHORT, 'buses.weights': { count: 100 } } };

  test('times a bus by its length, and synchronises between links', async () => {
    const { metrics, text } = await run('bus-layout', star(), ONE_BUS);
    expect(metrics).toMatchObject({
      buses: 1,
      busLength: 12,
      slowestCycle: 12,
      plannedLatency: 3,
      conflict: 0.5,
      maxLoss: 1,
    });
    expect(metrics.makespan).toBeCloseTo(1 + 12 + 2 + 12 + 1);
    expect(text('report.html')).toMatch(/Floorplan of 3 cores/);
  });

  test('takes faster buses to keep a deadline, and names one that none keeps', async () => {
    expect((await run('bus-layout', star({ deadline: 10 }), ONE_BUS)).metrics).toMatchObject({
      buses: 2,
      makespan: 10,
    });
    expect(await tryRun('bus-layout', star({ deadline: 9 }), ONE_BUS)).toMatchObject({
      exitStatus: 1,
      log: expect.stringMatching(/would keep a deadline of 10/),
    });
  });

  test.each([
    [
      ({ platform }) => (platform.processors[1].place = platform.processors[0].place),
      /cores 'a' and 'b' overlap/,
    ],
    [({ platform }) => (platform.processors[2].place.x += 5), /do not join all its cores/],
    [
      ({ platform }) => platform.links[0].wires.push({ x: 0.5, y: 0, width: 0, height: 1 }),
      /runs through the core/,
    ],
    [({ platform }) => (platform.linkTypes.at(-1).syncTime = 3), /needs 3 to synchronise/],
  ])('the judge finds a spoilt design, %#', async (spoil, message) => {
    const design = structuredClone((await run('bus-layout', star(), ONE_BUS)).design);
    spoil(design);
    expect(judgeSchedules(design).problems[0].message).toMatch(message);
  });

  test('a slower model of wires refuses the buses that were built for the usual one', async () => {
    const { design } = await run('bus-layout', star(), ONE_BUS);
    const plugin = definePlugin({
      name: 'slow',
      services: [
        {
          token: WIRE_DELAY,
          name: 'slow',
          summary: 'Always 100.',
          create: () => ({ delay: () => 100 }),
        },
      ],
    });
    const flow = yaml({
      services: { 'wire-delay': 'slow' },
      steps: [{ pass: 'read' }, { pass: 'measure-buses' }],
    });
    expect((await tryRun(flow, design, { plugins: [plugin] })).log).toMatch(
      /faster than its wires allow; its bandwidth may be 0.08/,
    );
  });

  test('cuts transfers into packets, and takes another inner scheduler', async () => {
    const { design } = await run('bus-layout', SCANNER, {
      set: { ...SHORT, 'buses.packetSize': 256 },
    });
    expect(
      design.implementations[0].transfers.filter(
        ({ from, to }) => from === 'store' && to === 'send',
      ),
    ).toHaveLength(2);
    const steps = [
      { pass: 'generate-graph', with: { tasks: 14, shape: 'conditional' } },
      { pass: 'generate-chip', with: { processors: 6 } },
      { pass: 'partition-cores', with: { moves: 100 } },
      { pass: 'synthesise-buses', with: { scheduler: 'heft' } },
      { pass: 'measure-buses' },
    ];
    expect((await run(yaml({ steps }), [])).metrics.buses).toBeGreaterThan(0);
  });
});

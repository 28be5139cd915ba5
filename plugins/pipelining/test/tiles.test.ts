import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';
import { greatestDifference, piece } from '../src/tiles/piecing';
import { buildRegion, dependentBox } from '../src/tiles/region';
import { readStream, stageLengthOf } from '../src/tiles/streams';
import { fillTable, stageDistance } from '../src/tiles/table';

const DECODER = join(__dirname, '../../../examples/cosynthesis/h264-decoder.yaml');
const LIBRARY = { processorTypes: [{ name: 'mpu' }, { name: 'dsp' }] };
const yaml = (data, path = 'blocks.yaml') => ({ path, text: JSON.stringify(data, undefined, 1) });
const graphOf = (period, mpu, dsp, edges = []) => ({
  period,
  tasks: Object.entries({ mpu, dsp }).flatMap(([type, times]) =>
    times.map((time, at) => ({ name: `${type}${at}`, costs: { [type]: { time } } })),
  ),
  edges,
});
const loop = (offsets) =>
  graphOf(
    10,
    [10],
    [10],
    [
      { from: 'mpu0', to: 'dsp0' },
      { from: 'dsp0', to: 'mpu0', distance: 1, offsets },
    ],
  );
const streamOf = (graph) => readStream(graph, LIBRARY, 10);

test("the paper's three tasks take 3 MPUs and 4 DSPs, in stages of 10", () => {
  const graphs = [
    graphOf(20, [6, 8], [12, 5]),
    graphOf(10, [4, 3], [7, 5]),
    graphOf(10, [5, 2], [8, 5]),
  ];
  expect(stageLengthOf({ graphs })).toBe(10);
  const { columns } = fillTable(graphs.map(streamOf), 10);
  expect([0, 1].map((type) => columns.filter((each) => each.type === type).length)).toEqual([3, 4]);
  expect(Math.max(...columns.map(({ height }) => height))).toBe(2);
});

test('a processor is added where the estimate is too low', () => {
  expect(fillTable([streamOf(graphOf(10, [6, 6, 6], []))], 10).columns).toHaveLength(3);
});

test('stage distances', () => {
  const cells = [
    [0, 0],
    [0, 0],
    [1, 0],
    [1, 1],
  ].map(([column, row]) => ({ column, row }));
  const pairs = [
    [0, 1],
    [0, 2],
    [0, 3],
    [3, 0],
    [1, 0],
  ];
  expect(pairs.map(([from, to]) => stageDistance(cells, from, to, 2))).toEqual([0, 2, 1, 1, 2]);
});

test("the paper's three vectors span a box of 2 by 2", () => {
  expect(
    dependentBox(
      streamOf(
        loop([
          [-1, -1],
          [0, -1],
          [-1, 0],
        ]),
      ),
    ),
  ).toEqual([2, 2]);
});

test('a second line fills the holes of the first', () => {
  const stream = streamOf(
    loop([
      [-1, 0],
      [-2, 0],
    ]),
  );
  const [cells] = fillTable([stream], 10).cells;
  const { stages, shift } = piece(stream, cells, buildRegion(stream, 2, 1));
  expect([0, 1].map((at) => stages.map((block) => block[at] + 1))).toEqual([
    [1, 3, 5, 2, 4, 6],
    [2, 4, 6, 3, 5, 7],
  ]);
  expect([shift, greatestDifference(stream, cells)]).toEqual([6, 1]);
});

test.each(['tile-piecing', 'greedy-tiles', 'anneal-tiles', 'exhaustive-tiles'])(
  '%s keeps every reference of H.264 in the frame itself',
  async (pipeline) => {
    const { design, metrics } = await run('tiles', DECODER, { use: { pipeline } });
    expect(metrics).toMatchObject({ processors: 4, throughputMisses: 0 });
    // Plays four repetitions, by the blocks' names alone.
    const [{ tasks, period }] = design.implementations;
    const parse = (name) =>
      name
        .match(/(\w+)\[(-?\d+) (-?\d+)\]/)
        .slice(1)
        .map((part, at) => (at ? +part : part));
    const edge = design.application.graphs[0].edges.find(({ distance }) => distance === 1);
    const [[, x0, y0], [, x1, y1]] = [edge.from, edge.to].map(parse);
    const NEIGHBOURS = [
      [-1, 0],
      [-1, -1],
      [0, -1],
      [1, -1],
    ];
    const works = NEIGHBOURS.some(([dx, dy]) => {
      const step = [x0 - x1 - dx, y0 - y1 - dy];
      const runs = new Map();
      for (const lap of [0, 1, 2, 3]) {
        for (const { task, start, end } of tasks) {
          const [name, x, y] = parse(task);
          const at = [x + lap * step[0], y + lap * step[1]];
          runs.set(`${name} ${at}`, {
            name,
            at,
            start: start + lap * period,
            end: end + lap * period,
          });
        }
      }
      const intra = [...runs.values()].filter(({ name }) => name === 'intra');
      const isReady = ({ at: [x, y], start }) =>
        NEIGHBOURS.every(
          ([a, b]) => (runs.get(`reconstruct ${[x + a, y + b]}`)?.end ?? 0) <= start,
        );
      return runs.size === 4 * tasks.length && intra.every(isReady);
    });
    expect(works).toBe(true);
  },
);

test.each([1, 2, 3])(
  'random streams %i pass the judge, and enumeration is no worse',
  async (seed) => {
    const using = async (pass, options) => {
      const steps = [
        { pass: 'generate-blocks', with: { graphs: 1 + (seed % 2), demand: 0.01 } },
        { pass, with: options },
      ];
      return (await run(yaml({ steps }, 'flow.yaml'), [], { seed })).metrics.steadyUtilisation;
    };
    // Two streams may each idle for a tenth of their common repeat.
    expect(await using('exhaustive-tiles', { iterations: 200 })).toBeGreaterThanOrEqual(
      (seed % 2 ? 0.9 : 1) * (await using('tile-piecing', {})),
    );
  },
);

test.each([
  [loop([[1, 0]]), 2, /blocks.yaml:\d+:\d+: error: the offset \[1, 0\] names no earlier block/],
  [{ ...loop([[-1]]), period: 10.5 }, 2, /whole number as the 'period'/],
  [loop([[-1]]), 1, /needs a throughput of 0.1, but gets 0.05/],
])('what cannot be pieced is refused', async (graph, exitStatus, message) => {
  expect(await tryRun('tiles', yaml({ ...graph, library: LIBRARY }))).toMatchObject({
    exitStatus,
    log: expect.stringMatching(message),
  });
});

describe('a whole frame', () => {
  const UP_AND_LEFT = [
    [-1, 0],
    [-1, -1],
    [0, -1],
    [1, -1],
  ];
  const rowsOf = (csv) =>
    csv
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));

  test.each([
    ['tile-piecing', UP_AND_LEFT, [17, 9]],
    ['greedy-tiles', UP_AND_LEFT, [5, 4]],
    ['anneal-tiles', UP_AND_LEFT, [30, 7]],
    ['anneal-tiles', [[-2, 0]], [7, 5]],
    [
      'tile-piecing',
      [
        [-1, 0, 0],
        [1, 1, -1],
        [0, -1, 0],
      ],
      [4, 3, 3],
    ],
    ['tile-piecing', [[-1, 0]], [1, 1]],
  ])(
    'by %s with %j runs each of %j blocks once, after its neighbours',
    async (pipeline, offsets, sizes) => {
      const input = yaml({ ...loop(offsets), throughput: 0.01, library: LIBRARY });
      const { design, text } = await run('tiles', input, {
        use: { pipeline },
        set: { frame: sizes.join('x') },
      });
      const runs = new Map(design.implementations[0].tasks.map((each) => [each.task, each]));
      const places = sizes.reduce(
        (all, size) =>
          all.flatMap((place) => Array.from({ length: size }, (_, at) => [...place, at])),
        [[]],
      );
      expect(runs.size).toBe(2 * places.length);
      for (const place of places) {
        const [first, second] = ['mpu0', 'dsp0'].map((name) =>
          runs.get(`${name}[${place.join(' ')}]`),
        );
        expect(second.start).toBeGreaterThanOrEqual(first.end);
        for (const offset of offsets) {
          const needed = runs.get(
            `dsp0[${place.map((value, at) => value + offset[at]).join(' ')}]`,
          );
          expect(first.start).toBeGreaterThanOrEqual(needed?.end ?? 0);
        }
      }
      expect(Math.max(...rowsOf(text('strips.csv')).map((row) => +row[6]))).toBe(
        Math.max(...[...runs.values()].map(({ end }) => end)),
      );
    },
  );

  test('of one line takes two stages a block, and holds each result until it is read', async () => {
    const input = yaml({ ...loop([[-1]]), throughput: 0.01, library: LIBRARY });
    const { metrics, text } = await run('tiles', input, { set: { frame: '8' } });
    expect(metrics.frameTime).toBe(160);
    expect(rowsOf(text('strips.csv'))[0].slice(2)).toEqual(['0', '0', '40', '4', '160']);
    // One for each subtask, and one more since the next frame begins before the last block ends.
    expect(metrics.bufferBlocks).toBe(3);
  });

  test('of a faster stream runs several times in a repeat', async () => {
    const graphs = [
      { ...graphOf(10, [9], []), name: 'fast' },
      { ...graphOf(30, [], [9]), name: 'slow' },
    ];
    const { metrics } = await run('tiles', yaml({ graphs, library: LIBRARY }), {
      set: { frame: '20x10' },
    });
    expect(metrics).toMatchObject({ throughputMisses: 0, period: 6000 });
  });

  test.each([
    ['9', /have 2 axes, so 'frame' needs as many sizes/],
    ['900x900', /give one of at most 16666 blocks/],
  ])('of %s is refused', async (frame, message) => {
    expect(await tryRun('tiles', DECODER, { set: { frame } })).toMatchObject({
      exitStatus: 2,
      log: expect.stringMatching(message),
    });
  });
});

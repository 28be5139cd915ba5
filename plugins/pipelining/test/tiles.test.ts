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

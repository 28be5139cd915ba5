import { createRandom } from '@cosyra/core';
import { breachesOf, evaluatePartition } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';

const designOf = (partition) => ({ name: 'test', properties: [], annotations: {}, partition });
const node = (name, more = {}) => ({ name, time: 1, points: [{ time: 1, area: 1 }], ...more });

/** The six processes of Eles, Peng and Doboli's Section 4.2, with signals of 32 bits that are sent once. */
const SECTION_4_2 = {
  objective: 'traffic',
  nodes: [1, 2, 3, 4, 5, 6].map((at) =>
    node(`P${at}`, { 1: { side: 'software' }, 5: { side: 'hardware' } }[at]),
  ),
  edges: [
    [1, 2, 1],
    [1, 4, 2],
    [1, 5, 1],
    [3, 5, 1],
    [3, 6, 1],
    [4, 5, 1],
  ].map(([from, to, signals]) => ({
    ...{ from: `P${from}`, to: `P${to}` },
    ...{ bits: 32 * signals, time: 0 },
  })),
};

test.each(['anneal-partition', 'min-cut-partition', 'exact-partition'])(
  "%s finds the paper's example's one best cut",
  async (pass) => {
    const { design, metrics } = await run([pass], designOf(SECTION_4_2));
    expect([Object.keys(design.partition.decision.hardware).sort(), metrics.cutBits]).toEqual([
      ['P3', 'P5', 'P6'],
      64,
    ]);
  },
);

function randomPartition(seed) {
  const { integer } = createRandom(seed, 'partition');
  const point = () => ({ time: integer(1, 40), area: integer(10, 90), energy: integer(1, 9) });
  const nodes = Array.from({ length: 7 }, (_, at) =>
    node(`n${at}`, {
      time: integer(5, 200),
      energy: integer(5, 50),
      points: Array.from({ length: at && integer(1, 2) }, point),
    }),
  );
  const edges = Array.from({ length: 9 }, () => {
    const from = integer(0, 5);
    return {
      from: `n${from}`,
      to: `n${integer(from + 1, 6)}`,
      bits: 8,
      time: integer(0, 60),
      isBinding: integer(0, 2) === 0,
    };
  });
  const pipeline = { tiles: integer(2, 5), rings: [['n1', 'n2']] };
  const kinds = [
    { objective: 'time' },
    { objective: 'time', limits: { area: integer(60, 200) } },
    { objective: 'area', limits: { load: 500 } },
    { objective: 'period', pipeline, limits: { area: integer(100, 300) } },
    { objective: 'energy', pipeline, limits: { period: 400, area: 260 } },
  ];
  return { nodes, edges, interfaceArea: 20, ...kinds[seed % kinds.length] };
}

function bruteForce(partition) {
  const choices = partition.nodes.reduce(
    (all, { name, points }) =>
      all.flatMap((choice) => [choice, ...points.map((_, at) => ({ ...choice, [name]: at }))]),
    [{}],
  );
  const allowed = choices.filter((choice) => breachesOf(partition, choice).length === 0);
  return Math.min(
    ...allowed.map((choice) => evaluatePartition(partition, choice)[partition.objective]),
  );
}

test.each([...Array(10).keys()])(
  'on random graph %i the exact pass equals brute force, and annealing comes near',
  async (seed) => {
    const partition = randomPartition(seed);
    const best = bruteForce(partition);
    const exact = await run(['exact-partition'], designOf(partition));
    expect(exact.metrics).toMatchObject({ partitionCost: best, partitionBound: best });
    const annealed = await run(
      [{ pass: 'anneal-partition', with: { moves: 3000 } }],
      designOf(partition),
    );
    expect(annealed.metrics.partitionCost).toBeLessThanOrEqual(1.05 * best);
  },
);

test('names the limit that binds, and the value that would work', async () => {
  const nodes = [
    node('a', { time: 100, points: [{ time: 1, area: 50 }] }),
    node('b', { time: 30, points: [] }),
  ];
  const refusal = async (limits) => {
    const { exitStatus, log } = await tryRun(
      ['exact-partition'],
      designOf({ objective: 'time', nodes, edges: [], limits }),
    );
    return `${exitStatus} ${log}`;
  };
  expect(await refusal({ load: 20, area: 60 })).toMatch(
    /^1 .*load cannot be kept to 20 cycles; the least is 30/,
  );
  expect(await refusal({ load: 50, area: 40 })).toMatch(
    /^1 .*while the area is at most 40; the least is 130/,
  );
});

test('the minimum cut refuses a limit that it would disregard', async () => {
  const { exitStatus, log } = await tryRun(
    ['min-cut-partition'],
    designOf({ ...SECTION_4_2, limits: { area: 3 } }),
  );
  expect([exitStatus, log]).toEqual([2, expect.stringContaining('exact-partition')]);
});

test('the checker refuses hardware that would have to reach into software', async () => {
  const edges = [{ from: 'a', to: 'b', bits: 0, time: 0, isBinding: true }];
  const decision = { method: 'mine', hardware: { a: 0 } };
  const { log } = await tryRun(
    [],
    designOf({ objective: 'time', nodes: [node('a'), node('b')], edges, decision }),
  );
  expect(log).toContain('a is in hardware, so b must be too');
});

describe('weights', () => {
  const measured = (name, load, softwareLeaning) =>
    node(name, { measures: { load, uniformity: 2, parallelism: 3, softwareLeaning } });
  const partition = {
    objective: 'time',
    edges: [],
    nodes: [measured('hot', 0.8, 0), measured('mild', 0.2, 0), measured('files', 0, 4)],
  };
  const weigh = (options) => tryRun([{ pass: 'weigh-nodes', with: options }], designOf(partition));

  test('subtract what suits software, and settle the nodes beyond the limits', async () => {
    const { design } = await weigh({
      scaled: false,
      load: 10,
      softwareBelow: 2,
      hardwareAbove: 10,
    });
    expect(design.partition.nodes.map(({ weight, side }) => [weight, side])).toEqual([
      [13, 'hardware'],
      [7, undefined],
      [1, 'software'],
    ]);
  });

  test('refuse crossed limits, and warn of limits that settle nothing', async () => {
    expect((await weigh({ softwareBelow: 2, hardwareAbove: 1 })).exitStatus).toBe(2);
    expect((await weigh({ softwareBelow: -9, hardwareAbove: 9 })).log).toContain('settle no node');
  });
});

describe('weights', () => {
  const measured = (name, load, uniformity, parallelism, softwareLeaning) =>
    node(name, { measures: { load, uniformity, parallelism, softwareLeaning } });
  const nodes = [
    measured('a', 0.5, 4, 2, 0),
    measured('b', 0.25, 2, 1, 0),
    measured('c', 0.25, 4, 2, 3),
  ];
  const weigh = (options) =>
    tryRun(
      [{ pass: 'weigh-nodes', with: options }],
      designOf({ objective: 'time', nodes, edges: [] }),
    );

  test("follow the paper's formula, with the leaning to software subtracted", async () => {
    const limits = { softwareBelow: 0, hardwareAbove: 5 };
    const { design } = await weigh({ scaled: false, load: 4, softwareLeaning: 3, ...limits });
    const { objective, nodes: weighed } = design.partition;
    expect(weighed.map(({ weight, side }) => [weight, side])).toEqual([
      [8, 'hardware'],
      [4, undefined],
      [-2, 'software'],
    ]);
    expect(weighed[0].because).toBe(
      'its weight of 8 (load 2, uniformity 4, parallelism 2) is above 5',
    );
    expect(objective).toBe('traffic');
  });

  test('are scaled by default', async () => {
    expect((await weigh({})).design.partition.nodes.map(({ weight }) => weight)).toEqual([
      3, 1.5, 1.5,
    ]);
  });

  test('refuse limits that cross, and warn of those that leave a side empty', async () => {
    expect((await weigh({ softwareBelow: 2, hardwareAbove: 1 })).exitStatus).toBe(2);
    expect((await weigh({ softwareBelow: 0, hardwareAbove: 2 })).log).toContain('settle no node');
  });
});

test('annealing leaves a plateau on which two tasks tie for the period', async () => {
  const nodes = ['a', 'b', 'c'].map((name) =>
    node(name, { time: 100, points: [{ time: 5, area: 9 }] }),
  );
  const partition = { objective: 'period', pipeline: { tiles: 9 }, nodes, edges: [] };
  for (const seed of [1, 2, 3, 4])
    expect(
      (await run(['anneal-partition'], designOf(partition), { seed })).metrics.partitionCost,
    ).toBe(5);
});

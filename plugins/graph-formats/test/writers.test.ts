import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';

const SHAPES = ['layered', 'series-parallel', 'fork-join', 'conditional', 'multi-rate'];
const example = (name) => join(__dirname, '../../../examples/graphs', name);
const generate = (set, seed = 1) => run('generate', [], { set, seed });
const without = (data, keys) =>
  JSON.parse(JSON.stringify(data, (key, value) => (keys.includes(key) ? undefined : value)));

describe.each(['yaml', 'dot', 'tgff'])('%s', (format) => {
  async function expectRoundTrip(input) {
    const first = await run('convert', input, { set: { format } });
    const text = first.text(`graph.${format}`);
    const second = await run('convert', { path: `graph.${format}`, text }, { set: { format } });
    expect(second.text(`graph.${format}`)).toBe(text);
    // TGFF requires types, names of arcs and a hyperperiod, so its writer makes them up.
    expect(second.design.application).toMatchObject(
      without(first.design.application, ['location']),
    );
    return [first.design, second.design];
  }

  test.each(['camera.yaml', 'branches.yaml', 'heft.yaml', 'cholesky.dot'])(
    'keeps %s',
    async (name) => {
      await expectRoundTrip(example(name));
    },
  );

  test('keeps what TGFF tables give', async () => {
    const [first, second] = await expectRoundTrip(example('sensors.tgff'));
    if (format === 'tgff')
      expect(without(second.platform.processorTypes, ['location'])).toEqual(
        without(first.platform.processorTypes, ['location']),
      );
  });

  test.each(SHAPES)('keeps a %s graph', async (shape) => {
    await expectRoundTrip((await generate({ shape })).design);
  });

  test('keeps odd names, or says that it cannot', async () => {
    const tasks = ['a "b"', 'node', '1e3', 'ü\\n'].map((name) => ({ name, costs: { [name]: 1 } }));
    const input = { path: 'odd.yaml', text: JSON.stringify({ tasks }) };
    if (format !== 'tgff') await expectRoundTrip(input);
    else
      expect((await tryRun('convert', input, { set: { format } })).log).toContain(
        'TGFF cannot hold',
      );
  });
});

describe('generators', () => {
  test.each(SHAPES)(
    'a %s graph has the size asked for, and depends on the seed alone',
    async (shape) => {
      for (const tasks of [4, 5, 6, 7, 23, 200])
        expect((await generate({ shape, tasks }, tasks)).metrics.tasks).toBe(tasks);
      const [first, again, other] = await Promise.all(
        [1, 1, 2].map(async (seed) => (await generate({ shape }, seed)).text('graph.yaml')),
      );
      expect(again).toBe(first);
      expect(other).not.toBe(first);
    },
  );

  test.each(['series-parallel', 'fork-join'])('a %s graph reduces to one edge', async (shape) => {
    const [{ tasks, edges: all }] = (await generate({ shape, tasks: 60 })).design.application
      .graphs;
    let edges = all;
    for (let round = 0; round < tasks.length; round++) {
      for (const { name } of tasks) {
        const [inputs, outputs] = [
          edges.filter(({ to }) => to === name),
          edges.filter(({ from }) => from === name),
        ];
        if (inputs.length !== 1 || outputs.length !== 1) continue;
        const [{ from }, { to }] = [inputs[0], outputs[0]];
        edges = edges.filter(
          (edge) =>
            edge.to !== name && edge.from !== name && (edge.from !== from || edge.to !== to),
        );
        edges.push({ from, to });
      }
    }
    expect(edges).toHaveLength(1);
  });

  test('forks, periods and volumes follow their options', async () => {
    const graphsOf = async (set) => (await generate(set)).design.application.graphs;
    const [{ edges }] = await graphsOf({
      shape: 'conditional',
      tasks: 2000,
      ccr: 2,
      'generate.forks': 9,
    });
    expect(new Set(edges.filter(({ when }) => when).map(({ from }) => from)).size).toBe(9);
    expect(edges.reduce((sum, { volume }) => sum + volume, 0) / edges.length / 100).toBeCloseTo(
      1,
      1,
    );
    const rates = await graphsOf({ shape: 'multi-rate' });
    expect(rates.map(({ period }) => period / rates[0].period)).toEqual([1, 2, 4]);
  });
});

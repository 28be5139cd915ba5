import { join } from 'node:path';
import { run, tryRun } from '@cosyra/testkit';
import { yaml } from './support';

const PASSES = ['reuse-none', 'reuse-two-step', 'reuse-cosynthesis'];
const solve = (input, pass, set = {}) =>
  run('noc-reuse', input, { use: { map: pass }, set: { mesh: '3x3', ...set } });

const GRAPH = {
  memory: { bytes: 800_000 },
  processors: ['P0', 'P1'],
  buffers: [
    { name: 'shared', bytes: 8192, reads: 2000 },
    { name: 'own0', bytes: 64, source: 'shared', group: 'own', reads: 9000 },
    { name: 'own1', bytes: 64, source: 'shared', group: 'own', reads: 9000 },
    { name: 'useless', bytes: 1024, writes: 500 },
  ],
  accesses: [
    { processor: 'P0', source: 'own0', reads: 100_000 },
    { processor: 'P1', source: 'own1', reads: 100_000 },
    { processor: 'P1', source: 'useless', writes: 500 },
  ],
};

test("the energies are those of the paper's table", async () => {
  // Both tiles have an area of 4 mm², so the link is 2 mm long.
  const library = { processorArea: 3.7, memories: [{ bytes: 64, energy: 10, area: 3.7 }] };
  const graph = {
    memory: { bytes: 64 },
    processors: ['P'],
    accesses: [{ processor: 'P', reads: 1000 }],
    library,
    frameTime: 0.5,
  };
  const { metrics } = await solve(yaml(graph), 'reuse-none', { mesh: '2x1' });
  const switching = 2 * 36.25 * 1000;
  expect(metrics).toMatchObject({
    linkEnergy: 45_760,
    memoryEnergy: 10_000,
    nocCycles: 1000,
    nocClock: 2000,
  });
  expect(metrics).toMatchObject({
    routerEnergy: switching + 32 * 4 * 1000,
    interfaceEnergy: switching + 32 * 2 * 1000,
  });
});

test('without buffers, the three flows give one design', async () => {
  const input = yaml({
    ...GRAPH,
    buffers: [],
    accesses: GRAPH.accesses.map(({ source: _, ...access }) => access),
  });
  const [none, ...others] = await Promise.all(PASSES.map((pass) => solve(input, pass)));
  for (const { design } of others) expect(design.placements).toEqual(none.design.placements);
});

test.each(['on-chip', 'off-chip'])(
  'with the memory %s, useful buffers are built, and the judge agrees on the gain',
  async (place) => {
    const input = yaml({ ...GRAPH, memory: { ...GRAPH.memory, place } });
    const [none, ...others] = await Promise.all(PASSES.map((pass) => solve(input, pass)));
    for (const { metrics, text } of others) {
      expect(metrics.energy).toBeLessThan(0.6 * none.metrics.energy);
      expect(metrics.relativeEnergy).toBeCloseTo(metrics.energy / none.metrics.energy, 9);
      expect(text('mapping.csv')).toMatch(/own0.*\nown1.*\n$/);
      if (place === 'off-chip') expect(text('mapping.csv')).toContain('main,1,0,0');
    }
  },
);

test('the judge refuses traffic that the buffers do not imply', async () => {
  const { design } = await solve(yaml(GRAPH), 'reuse-cosynthesis');
  design.traffic.applications[0].flows[0].volume--;
  expect((await tryRun([], design)).log).toContain('is off by -1 words');
});

test('a misspelt source is located', async () => {
  const { exitStatus, log } = await tryRun(
    [],
    yaml({ ...GRAPH, accesses: [{ processor: 'P0', source: 'own' }] }),
  );
  expect([exitStatus, log]).toEqual([
    2,
    expect.stringMatching(/graph.yaml:4:\d+: error: there is no buffer 'own'; did you mean 'own0'/),
  ]);
});

test.each([1, 2, 3])('generated graph %i has the counts that its loops have in C', async (seed) => {
  const start = { name: 'test', properties: [], annotations: {} };
  const steps = [{ pass: 'generate-reuse', with: { processors: 1, frames: 1, tables: 0 } }];
  const { buffers, accesses } = (await run(steps, start, { seed })).design.reuse;
  const [lines, window] = buffers;
  const sides = [1, 2, 3, 4, 5];
  const shape = sides
    .flatMap((height) => sides.map((width) => ({ height, width, line: lines.bytes / height })))
    .map((each) => ({ ...each, rows: lines.reads / each.line - each.height + 1 }))
    .find(
      ({ height, width, line, rows }) =>
        height * width === window.bytes && rows * (line - width + 1) === accesses[0].writes,
    );
  const { height, width, line, rows } = shape;
  const text = `char frame[${rows + height - 1}][${line}];
    int main(int first) {
      int sum = frame[0][0] = first;
      for (int row = 0; row < ${rows}; row++)
        for (int column = 0; column < ${line - width + 1}; column++)
          for (int down = 0; down < ${height}; down++)
            for (int across = 0; across < ${width}; across++)
              sum += frame[row + down][column + across];
      return sum;
    }`;
  const settings = { set: { processors: 1 }, to: 'derive-reuse' };
  const derived = (await run('noc-reuse', { path: 'p.c', text }, settings)).design.reuse;
  const sizes = (list) => list.map(({ bytes, reads }) => [bytes, reads]);
  expect(sizes(buffers)).toEqual(expect.arrayContaining(sizes(derived.buffers)));
  expect(derived.buffers).not.toEqual([]);
  expect(derived.accesses.find(({ reads }) => reads).reads).toBe(accesses[1].reads);
});

describe('a reuse graph from C', () => {
  const derive = async (input, set) => run('noc-reuse', input, { set, to: 'derive-reuse' });
  const example = (name) => join(__dirname, '../../../examples/noc', name);
  const figures = ({ reuse }, prefix) =>
    reuse.buffers
      .filter(({ name }) => name.startsWith(prefix))
      .map(({ name, bytes, reads }) => [name, bytes, reads]);

  test('has a window and three lines for a 3x3 mask, as a cache of each size would fetch', async () => {
    const { design } = await derive(example('laplace.c'), { top: 'main', processors: 1 });
    const fetches = (keptAcrossRows) => {
      let [held, count] = [new Set(), 0];
      for (let row = 1; row < 287; row++) {
        for (let column = 1; column < 351; column += keptAcrossRows ? 350 : 1) {
          const width = keptAcrossRows ? 352 : 3;
          const needed = new Set(
            Array.from(
              { length: 3 * width },
              (_, at) => 352 * (row - 1 + (at % 3)) + column - 1 + Math.floor(at / 3),
            ),
          );
          count += [...needed].filter((index) => !held.has(index)).length;
          held = needed;
        }
      }
      return count;
    };
    expect(figures(design, 'frame_reads')).toEqual([
      ['frame_reads@1.P0', 3 * 352, fetches(true)],
      ['frame_reads@2.P0', 9, fetches(false)],
    ]);
    expect(design.reuse.accesses.find(({ source }) => source === 'frame_reads@2.P0').reads).toBe(
      286 * 350 * 9,
    );
  });

  test('shares what all processors read', async () => {
    const { design } = await derive(example('product.c'), { processors: 2 });
    const whole = [4 * 64 * 64, 64 * 64];
    expect(figures(design, 'right_reads')).toEqual(
      ['all', '1.P0', '1.P1'].map((name) => [`right_reads@${name}`, ...whole]),
    );
    expect(figures(design, 'left_reads')).toEqual(
      ['P0', 'P1'].map((name) => [`left_reads@2.${name}`, 4 * 64, 32 * 64]),
    );
  });

  test('warns of a loop that it cannot count', async () => {
    const text =
      'int a[999];\nint main(int n) {\n  for (int i = 0; i < 999; i++) a[i] = n;\n  for (int i = 0; i < n; i++) a[i]++;\n}';
    expect((await derive({ path: 'p.c', text }, {})).log).toMatch(
      /p.c:4:\d+: warning: this loop does not count between constant bounds/,
    );
  });
});

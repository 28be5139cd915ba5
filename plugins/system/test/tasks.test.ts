import { parseDesign, printDesign } from '@cosyra/ir';
import { run } from '@cosyra/testkit';

const STAGES = `#include <stdio.h>
unsigned a[32], b[32], c[32], seed;
void fill(unsigned *to, unsigned key) { for (int i = 0; i < 32; i++) to[i] = key * i + 1; }
void mix(unsigned *from, unsigned *to) { for (int i = 0; i < 32; i++) to[i] = from[i] * 3 + from[31 - i]; }
void stir(unsigned *to) { for (int i = 0; i < 32; i++) to[i] += seed = seed * 5 + 1; }
unsigned sum(unsigned *from, int first, int step) { unsigned s = 0; for (int i = first; i < 32; i += step) s += from[i] * s + 1; return s; }
`;

async function streamOf(body, set = {}) {
  const text = `${STAGES}int main(void) {\n${body}\nreturn 0; }`;
  const { design } = await run('tasks', { path: 'p.c', text }, { set, to: 'tasks' });
  const between = design.stream.channels.filter(({ from, to }) => from && to);
  const names = design.stream.tasks.map(({ name }) => name);
  return {
    ...design.stream,
    design,
    between,
    names,
    links: between.map(({ from, to, distance }) => `${from}>${to}${distance ? '+1' : ''}`),
  };
}

test('calls become tasks, joined by just the words that are read', async () => {
  const { names, between, obstacles, iterations, design } = await streamOf(
    'for (int n = 0; n < 9; n++) { fill(a, n); mix(a, b); printf("%u\\n", sum(b, 1, 2)); }',
  );
  expect({ names, obstacles, iterations }).toEqual({
    names: ['fill', 'mix', 'sum', 'output'],
    obstacles: [],
    iterations: 9,
  });
  expect(between[0]).toEqual({
    from: 'fill',
    to: 'mix',
    parts: [{ memory: 'a', runs: [[0, 32]] }],
  });
  expect(between[1].parts[0].runs).toEqual(Array.from({ length: 16 }, (_, at) => [2 * at + 1, 1]));
  const { stream } = parseDesign(printDesign(design), 'design.cir');
  expect(stream.channels).toEqual(design.stream.channels);
});

test('a buffer that is used again ties nothing together', async () => {
  const { links } = await streamOf(
    'unsigned s = 0; for (int n = 0; n < 9; n++) { fill(a, n); mix(a, b); fill(a, n + 1); mix(a, c); s = s * 3 + b[1] + c[2]; } printf("%u", s);',
  );
  expect(links).toEqual(['fill_1>mix_1', 'mix_1>mix_2', 'fill_2>mix_2']);
});

test('a value for the next iteration has a distance, and is named with its lines', async () => {
  const { links, obstacles } = await streamOf(
    'for (int n = 0; n < 9; n++) { stir(a); mix(a, b); seed ^= b[3]; } printf("%u", seed);',
  );
  expect(links).toContain('mix>stir+1');
  expect(obstacles).toMatchObject([
    { variable: 'seed', tasks: ['stir', 'mix'], written: { line: 8 }, read: { line: 5 } },
  ]);
});

test('a light step that keeps state goes to the task that needs it', async () => {
  const { links } = await streamOf(
    'for (int n = 0; n < 9; n++) { stir(a); mix(a, b); seed += n; printf("%u", b[0]); }',
  );
  expect(links).toEqual(['stir>mix', 'mix>output']);
});

test('arms that each write a buffer become conditions, without a cycle', async () => {
  const { tasks, links } = await streamOf(
    'for (int n = 0; n < 8; n++) { fill(a, n); if (a[1] % 4) mix(a, b); else fill(b, 7); printf("%u\\n", sum(b, 0, 1)); }',
  );
  const ways = tasks.find(({ name }) => name === 'branch').ways;
  const chanceOf = (name) => ways[tasks.find((task) => task.name === name).conditions[0].way];
  expect([chanceOf('mix'), chanceOf('fill_2')]).toEqual([0.75, 0.25]);
  expect(links.filter((link) => link.endsWith('+1'))).toEqual([]);
});

test('independent iterations are split, and those of a recurrence are not', async () => {
  const { names, links, obstacles } = await streamOf(
    'for (int n = 0; n < 9; n++) { stir(a); mix(a, b); printf("%u %u", b[0], b[31]); }',
    { split: 4 },
  );
  expect(names.filter((name) => name.startsWith('stir'))).toEqual(['stir']);
  expect(names.filter((name) => name.startsWith('mix')).length).toBeGreaterThan(1);
  expect(links.filter((link) => /^mix.*>mix/.test(link))).toEqual([]);
  expect(obstacles.map(({ variable }) => variable)).toContain('seed');
});

test('the graph is written as TGFF, which a scheduler takes with its conditions', async () => {
  const text = `${STAGES}int main(void) { for (int n = 0; n < 8; n++) { fill(a, n); if (a[1] & 1) mix(a, b); else stir(b); printf("%u", sum(b, 0, 1)); } }`;
  const written = await run('tasks', { path: 'p.c', text }, { set: { 'measure.spares': [] } });
  const graph = { path: 'tasks.tgff', text: written.text('tasks.tgff') };
  const { design, metrics } = await run('cosynthesis', graph, { set: { seconds: 0 } });
  expect(design.application.graphs[0].edges.some(({ when }) => when)).toBe(true);
  const [mix, stir] = ['mix', 'stir'].map((name) =>
    design.application.graphs[0].tasks.find((task) => task.name === name),
  );
  expect(metrics.makespan).toBeGreaterThan(
    Math.max(mix.costs.processor.time, stir.costs.processor.time),
  );
});

test('the independent parts of a step run side by side within a recurrence', async () => {
  const { links } = await streamOf(
    'for (int n = 0; n < 9; n++) { mix(a, b); mix(b, a); } printf("%u", a[0]);',
    { split: 4 },
  );
  expect(links.toSorted()).toEqual([
    ...['mix_1>mix_3', 'mix_1>mix_4', 'mix_2>mix_3', 'mix_2>mix_4'],
    ...['mix_3>mix_1+1', 'mix_3>mix_2+1', 'mix_4>mix_1+1', 'mix_4>mix_2+1'],
  ]);
});

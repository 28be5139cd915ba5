/** What users stored with a release opens whole in every later one. Never rewrite these files; add others. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '@cosyra/testkit';
import { ROOT } from './command';

const stored = (name) => join(ROOT, 'test', 'stored', name);
const designs = readdirSync(stored('')).filter((name) => /^design-.*\.json$/.test(name));

test.each(designs)('%s opens with every view', async (name) => {
  const { formatVersion: _, run: _run, ...views } = JSON.parse(readFileSync(stored(name), 'utf8'));
  expect((await run([], stored(name))).design).toMatchObject(views);
});

test('a stored run resumes with its settings', async () => {
  const { metrics, design } = await run('schedule', stored('design-1-schedule.json'), {
    from: 'deadlines',
  });
  expect(design.platform.processors).toHaveLength(2);
  expect(metrics.makespan).toBeGreaterThan(0);
});

test('a stored recipe runs each of its kinds of step', async () => {
  const input = { path: 'pair.dot', text: 'digraph pair { a [weight=2]; b [weight=4] }' };
  const { report, metrics } = await run(stored('recipe-1.yaml'), input);
  expect([report.seed, metrics.makespan]).toEqual([7, 4]);
  expect(report.files).toEqual(expect.arrayContaining(['graph.yaml', 'drawn.dot']));
});

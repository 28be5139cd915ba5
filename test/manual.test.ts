/** The examples in the pages on the command, recipes and plugins do what those pages say. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { checkPassFile } from '@cosyra/testkit';
import { cosyra, reportIn, ROOT, scratch } from './command';
import { blocksIn, textOf } from './pages';

const GRAPH = join(ROOT, 'examples', 'graphs', 'diamonds.stg');

const blocks = (page, language) => blocksIn(textOf(`docs/${page}`), language);

test.each(blocks('recipes.md', 'yaml').filter((block) => block.includes('steps:')))(
  'recipe %# passes its check',
  (recipe) => {
    const folder = scratch({ 'flow.yaml': recipe });
    expect(cosyra(folder, 'check', 'flow.yaml')).toMatchObject({ status: 0, stderr: '' });
  },
);

test('the plugins run', () => {
  const [counting, dice] = blocks('plugins.md', 'js');
  const flow = `plugins: [./a.js, ./b.js]
services: { random: highest }
steps: [{ pass: read }, { pass: count-tasks }, { pass: roll-die }]`;
  const folder = scratch({ 'a.js': counting, 'b.js': dice, 'flow.yaml': flow });
  expect(cosyra(folder, 'run', 'flow.yaml', GRAPH).stderr).toBe('');
  expect(reportIn(folder, 'out').metrics).toMatchObject({ counted: 8, die: 6 });
});

test('the pass test passes', async () => {
  const folder = scratch({ 'pair.dot': blocks('plugins.md', 'dot')[0] });
  await expect(checkPassFile(join(folder, 'pair.dot'))).resolves.toBeUndefined();
});

test('the run is stopped and resumed', () => {
  const folder = scratch();
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  for (const line of blocks('command.md', 'sh')[0].trim().split('\n')) {
    expect(cosyra(folder, ...line.split(' ').slice(1))).toMatchObject({ status: 0, stderr: '' });
  }
  expect(reportIn(folder, 'done').metrics.processors).toBe(3);
});

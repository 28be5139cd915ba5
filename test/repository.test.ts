import { readdirSync, readFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT, succeed } from './command';

const text = (...path) => readFileSync(join(ROOT, ...path), 'utf8');

describe("Nx's boundary rule", () => {
  const tool = (name) => join(ROOT, 'node_modules', '.bin', name);

  beforeAll(() => void succeed(ROOT, tool('nx'), 'show', 'projects'));

  test.each([
    ['plugins/hls', '@cosyra/report'],
    ['packages/solvers', '@cosyra/report'],
  ])('keeps %s from importing %s', (folder, name) => {
    const words = ['--stdin', '--stdin-filename', `${folder}/src/index.ts`];
    const input = `export { default } from '${name}';\n`;
    const { status, stdout } = spawnSync(tool('eslint'), words, {
      cwd: ROOT,
      input,
      encoding: 'utf8',
    });
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/can only depend on libs tagged with "package"/),
    ]);
  });

  test.each([
    ['packages', 'package'],
    ['plugins', 'plugin'],
  ])('finds every workspace in %s tagged "%s"', (group, tag) => {
    for (const name of readdirSync(join(ROOT, group))) {
      expect(JSON.parse(text(group, name, 'package.json')).nx.tags).toEqual([tag]);
    }
  });
});

test('the lock file names no registry', () => {
  expect(text('package-lock.json')).not.toMatch(/"resolved": "https?:/);
});

/** Installs the package as a stranger would, outside the checkout, and puts it to work. */
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withTools } from '@cosyra/testkit';
import { reportIn, ROOT, scratch, succeed } from './command';
import { startEditor } from './editor';

jest.setTimeout(900_000);

const install = (folder, ...words) =>
  succeed(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...words);

function projectWith(source) {
  const project = scratch({ 'package.json': '{ "private": true }' });
  install(project, source);
  return project;
}

const commandOf = (project) => join(project, 'node_modules', '.bin', 'cosyra');

function expectMainJobs(project) {
  const examples = join('node_modules', 'cosyra', 'examples');
  const run = (...words) => succeed(project, commandOf(project), 'run', ...words);

  run('schedule', join(examples, 'graphs', 'camera.yaml'), '--set', 'platform=cpu-dsp');
  expect(reportIn(project, 'out')).toMatchObject({ status: 'ok', metrics: { deadlineMisses: 0 } });

  run('c-to-verilog', join(examples, 'c', 'edge-detect.c'));
  expect(reportIn(project, 'out').metrics.cycles).toBeGreaterThan(0);
  expect(readFileSync(join(project, 'out', 'main.v'), 'utf8')).toContain('module main');
  expect(existsSync(join(project, 'out', 'report.html'))).toBe(true);
}

/** Compiles only if a pass that is written in place gets its types from its schema. */
const TYPED_IN_PLACE = `import { definePlugin } from 'cosyra/core';
export default definePlugin({
  name: 'typed',
  passes: [{
    name: 'typed',
    summary: '',
    options: { type: 'object', properties: { most: { type: 'integer', default: 8 }, tag: { type: 'string' } } },
    run(design, context) {
      context.metric(design.name, context.options.most);
      // @ts-expect-error It has no default.
      context.warn(context.options.tag);
    },
  }],
});`;

describe('a tarball', () => {
  let project;

  beforeAll(() => {
    const folder = scratch();
    const printed = succeed(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder);
    project = projectWith(join(folder, printed.trim().split('\n').at(-1)));
  });

  test('runs the main jobs', () => expectMainJobs(project));

  test('serves the editor, with the licences of its libraries', async () => {
    const editor = await startEditor(project, 'new.picsil', { launcher: commandOf(project) });
    for (const name of ['', 'main.js', 'check-worker.js', 'style.css'])
      expect(await editor.call('GET', name)).toMatchObject({ status: 200 });
    const { text } = await editor.call('GET', 'licences.txt');
    expect(text).toMatch(/@codemirror\/view[^]*Permission is hereby granted/);
    expect(text).toMatch(/@maxgraph\/core[^]*Apache License/);
  });

  test('can be required and imported', () => {
    const names = {
      core: 'definePlugin',
      ir: 'parseDesign',
      testkit: 'passTests',
      'token-flow': 'checkGraph',
    };
    for (const [entry, name] of Object.entries(names)) {
      const print = `console.log(typeof ${name});`;
      writeFileSync(
        join(project, 'a.cjs'),
        `const { ${name} } = require('cosyra/${entry}'); ${print}`,
      );
      writeFileSync(join(project, 'a.mjs'), `import { ${name} } from 'cosyra/${entry}'; ${print}`);
      for (const file of ['a.cjs', 'a.mjs'])
        expect(succeed(project, process.execPath, file)).toBe('function\n');
    }
  });

  test.each([
    ['CommonJS', []],
    ['ESM', ['--esm']],
  ])('starts a plugin in %s that builds, passes its test and runs in a flow', (_, flags) => {
    const plugin = join(scratch(), 'long-tasks');
    succeed(project, commandOf(project), 'new', 'plugin', plugin, ...flags);
    writeFileSync(join(plugin, 'src', 'typed.ts'), TYPED_IN_PLACE);
    install(plugin);
    expect(succeed(plugin, 'npm', 'test')).toMatch(/pass 2\n/);

    const graph = join(plugin, 'test', 'cases', 'chain.dot');
    const use = ['--plugin', plugin, '--use', 'deadlines=long-tasks'];
    succeed(project, commandOf(project), 'run', 'schedule', graph, ...use);
    expect(reportIn(project, 'out').metrics.longTasks).toBe(2);
  });
});

withTools(test, 'git')('a git URL builds itself and runs the main jobs', () => {
  // A repository of the files as they stand, so that the test sees uncommitted work too.
  const repository = scratch();
  const filter = (path) =>
    !/(^|[/\\])(node_modules|dist|out|\.git|\.nx)$/.test(path.slice(ROOT.length));
  cpSync(ROOT, repository, { recursive: true, filter });
  const identity = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'];
  const git = (...words) =>
    succeed(repository, 'git', ...identity.flatMap((each) => ['-c', each]), ...words);
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--message', 'Snapshot');
  expectMainJobs(projectWith(`git+${pathToFileURL(repository)}`));
});

/** Whatever ends a run, the output folder holds nothing that looks better than it is. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cosyra, execute, LAUNCHER, reportIn, scratch } from './command';

const GRAPH = 'digraph pair { a [weight=2]; b [weight=4]; a -> b }\n';
const CONVERT = ['run', 'convert', 'in.dot', '--skip', 'report'];
const text = (...path) => readFileSync(join(...path), 'utf8');
const visible = (folder) =>
  readdirSync(join(folder, 'out'))
    .filter((name) => name !== '.previous')
    .sort();

test('a full disk leaves a failed report, the last good results set aside, and no draft', () => {
  const tasks = Array.from({ length: 400 }, (_, at) => `task${at} [weight=1];`);
  const folder = scratch({ 'in.dot': GRAPH, 'large.dot': `digraph large { ${tasks.join('\n')} }` });
  cosyra(folder, ...CONVERT);
  const good = text(folder, 'out', 'graph.yaml');
  const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, LAUNCHER];
  const { status, stderr } = execute(folder, 'sh', ...limited, ...CONVERT.with(2, 'large.dot'));
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write the output')]);
  expect(visible(folder)).toEqual(['report.json']);
  expect(reportIn(folder, 'out')).toMatchObject({ status: 'failed', files: [] });
  expect(text(folder, 'out', '.previous', 'graph.yaml')).toBe(good);
});

/** Kills its own process just before a file is moved for the given time. */
const FUSE = `const fs = require('node:fs');
const rename = fs.renameSync;
let left = Number(process.env.MOVES);
fs.renameSync = (...paths) => (left-- === 0 ? process.kill(process.pid, 'SIGKILL') : rename(...paths));`;

// A second run moves files seven times: four to clear the folder, and three to fill it.
test.each([1, 6])('a kill after %i moves leaves no report, and the next run clears up', (moves) => {
  const folder = scratch({ 'in.dot': GRAPH, 'fuse.js': FUSE });
  cosyra(folder, ...CONVERT);
  const fused = [`MOVES=${moves}`, process.execPath, '--require', './fuse.js', LAUNCHER];
  expect(execute(folder, 'env', ...fused, ...CONVERT).status).toBeNull();
  expect(existsSync(join(folder, 'out', 'report.json'))).toBe(false);

  expect(cosyra(folder, ...CONVERT, '--set', 'format=dot').status).toBe(0);
  expect(visible(folder)).toEqual(['design.json', 'graph.dot', 'report.json']);
  expect(text(folder, 'in.dot')).toBe(GRAPH);
});

describe('Ctrl-C', () => {
  /** Says when a step begins, and keeps the process busy if asked. */
  const HERALD = `module.exports = { name: 'herald', passes: [{
    name: 'announce', summary: 'Says so.', options: { type: 'object', properties: { spins: {} } },
    run(_, { options }) { require('node:fs').writeSync(1, 'now'); while (options.spins); },
  }] };`;

  async function interrupt(steps) {
    const recipe = JSON.stringify({ plugins: ['./herald.js'], steps });
    const folder = scratch({ 'herald.js': HERALD, 'flow.yaml': recipe });
    const words = [LAUNCHER, 'run', 'flow.yaml', '--skip', 'report'];
    const child = spawn(process.execPath, words, { cwd: folder, timeout: 120_000 });
    await once(child.stdout, 'data');
    const timer = setTimeout(() => child.kill('SIGINT'), 1000);
    const [status, signal] = await once(child, 'exit');
    clearTimeout(timer);
    return { folder, ending: status ?? signal };
  }

  /** The first round has no time, and loads the code, so that the second starts at once. */
  const searching = (pass, tasks) => [
    { pass: 'generate-graph', with: { tasks, ccr: 2 } },
    { pass: 'build-platform', with: { processors: 3 } },
    { id: 'warm', pass, with: { seconds: 0.05 } },
    { pass: 'announce' },
    { id: 'search', pass, with: { seconds: 3600 } },
  ];

  test.each([
    ['anytime-search', 60],
    ['milp', 20],
  ])('during %s writes the best schedule so far', async (pass, tasks) => {
    const { folder, ending } = await interrupt(searching(pass, tasks));
    const { status, metrics, messages } = reportIn(folder, 'out');
    expect([ending, status, metrics.makespan > 0]).toEqual([130, 'ok', true]);
    expect(messages.map(({ message }) => message).join()).toContain(
      'stopped the search in step "search"',
    );
    expect(JSON.parse(text(folder, 'out', 'design.json')).implementations).toBeDefined();
  });

  test('after a search ends the process at once, even in an endless loop', async () => {
    const steps = [
      ...searching('anytime-search', 60).slice(0, 3),
      { pass: 'announce', with: { spins: true } },
    ];
    const { folder, ending } = await interrupt(steps);
    expect([ending, visible(folder)]).toEqual(['SIGINT', []]);
  });
});

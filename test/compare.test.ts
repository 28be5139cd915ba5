import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { cosyra, execute, LAUNCHER, reportIn, ROOT, scratch } from './command';
import { compare, graph, LOGGER, platform, start, textIn, until } from './study';

const column = ({ rows }, name) => rows.map((row) => row[name]);

test('a study has a row for each combination, with the figures of a single run', () => {
  const folder = scratch({ 'a.dot': graph(2), 'b.dot': graph(9) });
  const line =
    'schedule a.dot b.dot --vary schedule=heft,anytime-search --vary processors=1,2 --seeds 2 --set schedule.iterations=2';
  const study = compare(folder, `${line} --jobs 2`);
  expect(study).toMatchObject({ status: 0, stderr: '', cached: 0 });
  expect(Object.keys(study.rows[0]).slice(0, 5)).toEqual([
    'input',
    'schedule',
    'processors',
    'seed',
    'status',
  ]);
  expect(column(study, 'makespan').join()).toBe('9,9,5,5,9,9,5,5,16,16,12,12,16,16,12,12');
  cosyra(folder, ...'run schedule b.dot --set processors=2 -o single'.split(' '));
  expect(Number(study.rows.at(-1).utilisation)).toBe(
    reportIn(folder, 'single').metrics.utilisation,
  );
  compare(folder, `${line} --jobs 1 -o alone`);
  expect(textIn(folder, 'alone', 'compare.csv')).toBe(textIn(folder, 'out', 'compare.csv'));
});

test('a folder gives its graphs, or the rows of its table', () => {
  const folder = scratch({ 'a.dot': graph(2), 'b.dot': graph(9), 'notes.txt': 'Not a graph.' });
  const run = (more = '') => compare(folder, `schedule . --use schedule=heft${more}`);
  expect(column(run(), 'input')).toEqual(['a.dot', 'b.dot']);
  const table =
    'instance\tparameters\tvalue\tproven_optimal\na.dot\tprocessors=1;tasks=3\t9\tyes\na.dot\tprocessors=2\t6\tyes\n';
  writeFileSync(join(folder, 'best-known.tsv'), table);
  expect(run()).toMatchObject({
    rows: [
      { processors: '1', makespan: '9', bestKnown: '9' },
      { processors: '2', makespan: '5', bestKnown: '6' },
    ],
    stderr: expect.stringContaining('beats a proven optimum'),
  });
  expect(column(run(' --vary processors=3,1'), 'bestKnown')).toEqual(['', '9']);
  appendFileSync(join(folder, 'best-known.tsv'), 'b.dot\t\tmany\n');
  expect(run().stderr).toMatch(/^best-known.tsv:4: error: the value "many" is no number/);
});

test('a setting draws a warning only if no method uses it', () => {
  const folder = scratch({ 'a.dot': graph(2) });
  const warnings = (passes) =>
    compare(folder, `schedule a.dot --set seconds=0 --vary schedule=${passes}`).stderr;
  expect(warnings('heft,anytime-search')).toBe('');
  expect(warnings('heft,cpop')).toContain('--set seconds has no effect');
});

test('noc-map takes its mesh from a table', () => {
  const folder = scratch({
    'ring.csv': 'source,target,weight\n0,1,1\n1,2,1\n2,3,1\n3,0,1\n',
    'known.tsv': 'instance\tparameters\tvalue\nring.csv\tmesh=2x2\t4\nring.csv\tmesh=4x1\t6\n',
  });
  expect(column(compare(folder, 'noc-map known.tsv --vary map=exact-map'), 'commCost')).toEqual([
    '4',
    '6',
  ]);
});

test('a pass that misbehaves costs one row', () => {
  const misdeeds = {
    throws: ['throw new Error("oops")', 'crash'],
    exits: ['process.exit(0)', 'crash'],
    strays: ['Promise.reject(new Error("stray"))', 'crash'],
    spins: ['for (;;);', 'time'],
    waits: ['return new Promise(() => {})', 'time'],
    blocks: ['require("child_process").spawnSync("sleep", ["600"])', 'time'],
    hoards: ['for (const all = []; ; ) all.push(new Array(1e6).fill(1.5))', 'memory'],
    buffers: ['for (const all = []; ; ) all.push(new Uint8Array(1e7).fill(1))', 'memory'],
    lingers: ['setTimeout(() => process.exit(1), 200)', ''],
    behaves: ['return new Promise((done) => setTimeout(done, 400))', ''],
  };
  const passes = Object.entries(misdeeds).map(
    ([name, [code]]) => `{ name: '${name}', summary: 'A test.', run() { ${code} } }`,
  );
  const folder = scratch({
    'bad.js': `module.exports = { name: 'bad', passes: [${passes}] };`,
    'flow.yaml': 'plugins: [./bad.js]\nsteps: [{ id: it, pass: behaves }]',
  });
  const line = `flow.yaml --vary it=${Object.keys(misdeeds)} --jobs 1 --time-limit 5 --memory-limit 250`;
  const study = compare(folder, line);
  expect(column(study, 'failure')).toEqual(Object.values(misdeeds).map(([, kind]) => kind));
  expect(study.status).toBe(0);
  expect(compare(folder, line).cached).toBe(10);
  const throwing = line.replace(/it=\S+/, 'it=throws');
  expect(compare(folder, `${throwing} --retry`)).toMatchObject({ status: 1, cached: 0 });
});

describe('the cache', () => {
  test('resumes a killed study with nothing lost or repeated', async () => {
    const folder = scratch({
      'logger.js': LOGGER,
      hold: '',
      'flow.yaml': 'steps: [{ pass: log }]',
    });
    const line = 'flow.yaml --plugin ./logger.js --seeds 5 --jobs 1';
    const first = start(folder, `compare ${line}`);
    await until(() => textIn(folder, 'log') === '1 2 3 ');
    await first.kill();
    rmSync(join(folder, 'hold'));
    expect(column(compare(folder, line), 'square').join()).toBe('1,4,9,16,25');
    expect(textIn(folder, 'log')).toBe('1 2 3 3 4 5 ');
    const cache = join(folder, 'out', 'cache');
    writeFileSync(join(cache, readdirSync(cache)[0]), '{"formatVer');
    expect(compare(folder, line)).toMatchObject({ status: 0, cached: 4 });
  });

  test('notices an input, a platform, a recipe and what a plugin imports', () => {
    const files = {
      'a.dot': graph(2),
      'board.yaml': platform(2),
      'inner.yaml': 'steps: [{ flow: schedule }]',
      'flow.yaml': 'steps: [{ flow: ./inner.yaml }, { id: last, pass: mine }]',
      'value.mjs': 'export const value = 1;',
      'mine.mjs': `import { value } from './value.mjs';
        export default { name: 'mine', passes: [{ name: 'mine', summary: 'A test.', run: (_, context) => context.metric('value', value) }] };`,
    };
    const folder = scratch(files);
    const line =
      'flow.yaml a.dot --plugin ./mine.mjs --set platform=board.yaml --use schedule=heft --vary last=mine,check-deadlines';
    const after = (name, text) => (writeFileSync(join(folder, name), text), compare(folder, line));
    expect(compare(folder, line)).toMatchObject({ status: 0, cached: 0 });
    expect(after('a.dot', graph(2)).cached).toBe(2);
    expect(after('a.dot', graph(3)).rows[0].makespan).toBe('6');
    expect(after('board.yaml', platform(1)).rows[0].makespan).toBe('10');
    expect(after('inner.yaml', `${files['inner.yaml']}\n`).cached).toBe(0);
    expect(after('value.mjs', 'export const value = 2;')).toMatchObject({
      cached: 1,
      rows: [{ value: '2' }, {}],
    });
  });

  test('notices a header, and another that comes to hide it', () => {
    const folder = scratch({ 'main.c': '#include "n.h"\nint main(void) { return N; }' });
    mkdirSync(join(folder, 'include'));
    const after = (name, text) => (
      writeFileSync(join(folder, name), text),
      compare(folder, 'c-to-verilog main.c -I include')
    );
    expect(after('include/n.h', '#define N 1')).toMatchObject({ status: 0, cached: 0 });
    expect(after('include/other.h', '').cached).toBe(1);
    expect(after('include/n.h', '#define N 2').cached).toBe(0);
    expect(after('n.h', '#error hidden').stderr).toContain('hidden');
  });
});

test('another build has another cache, and only a queue needs the optional packages', () => {
  const home = scratch({ 'a.dot': graph(2) });
  for (const name of ['bin', 'dist', 'experiments', 'flows', 'libraries', 'package.json']) {
    cpSync(join(ROOT, name), join(home, name), { recursive: true });
  }
  mkdirSync(join(home, 'node_modules'));
  for (const name of readdirSync(join(ROOT, 'node_modules'))) {
    if (!/bullmq|ioredis/.test(name))
      symlinkSync(join(ROOT, 'node_modules', name), join(home, 'node_modules', name));
  }
  const run = (line) => execute(home, process.execPath, 'bin/cosyra.js', ...line.split(' '));
  run('compare schedule a.dot');
  expect(run('compare schedule a.dot').stdout).toContain('1 from the cache');
  appendFileSync(join(home, 'dist/node_modules/@cosyra/scheduling/index.js'), '\n');
  expect(run('compare schedule a.dot').stdout).toContain('0 from the cache');
  expect(run('worker --queue redis://127.0.0.1:1')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('npm install bullmq ioredis'),
  });
});

describe('an experiment', () => {
  const manual = (language) =>
    new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(textIn(ROOT, 'docs', 'compare.md'))[1];

  test("and a study by flags run as the manual's commands say", () => {
    const folder = scratch();
    symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
    const script = `set -e; cosyra() { "$0" "${LAUNCHER}" "$@" -q; }\n${manual('sh')}`;
    expect(execute(folder, 'sh', '-c', script, process.execPath)).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  test('of the manual runs, with seeds as instances', () => {
    const study = compare(scratch({ 'study.yaml': manual('yaml') }), 'study.yaml');
    expect(study).toMatchObject({ status: 0, stderr: '' });
    expect(study.rows).toHaveLength(24);
    expect(study.stdout).toContain('utilisation (higher is better) on 12 cases');
  });

  test.each(JSON.parse(cosyra(ROOT, 'list', 'experiments', '--json').stdout))(
    'called $name is sound',
    ({ name, description }) => {
      expect(description).not.toBe('');
      expect(readdirSync(join(ROOT, 'flows'))).not.toContain(`${name}.yaml`);
    },
  );

  test('is called by name, and flags override it', () => {
    const study = compare(scratch(), 'schedulers --seeds 1 --vary ccr=1');
    expect(column(study, 'status')).toEqual(Array(5).fill('ok'));
  });

  test('finds its files from its own folder', () => {
    const study =
      'flow: schedule\ninputs: a.dot\nset: { platform: board.yaml }\nvary: { schedule: [heft] }';
    const folder = scratch({ 'a.dot': graph(2), 'board.yaml': platform(1), 'study.yaml': study });
    expect(column(compare(scratch(), join(folder, 'study.yaml')), 'makespan')).toEqual(['9']);
  });

  test.each([
    ['seed: 1\nsedes: 2', /:4:1: error: unknown key "sedes".*"seeds"/],
    ['vary:\n  schedule: [heft, hfet]', /:4:20: error: .*unknown pass "hfet"/],
    ['vary:\n  procesors: [1]', /:4:3: error: .*did you mean "processors"/],
    ['vary:\n  processors: [1, 0]', /:4:19: error: .*processors/],
    ['vary: { schedule: [heft] }\nbaseline: cpop', /:4:11: error: unknown baseline "cpop"/],
    ['metric: makspan', /:3:9: error: unknown metric "makspan"/],
    ['timeLimit: soon', /:3:12: error: "timeLimit" must be a number/],
    [
      'vary:\n  way:\n    own:\n      flow:\n        steps: [{ pass: raed }]',
      /:7:25: error: .*"raed"/,
    ],
  ])('with %j is refused at its place', (text, message) => {
    const folder = scratch({
      'a.dot': graph(2),
      'study.yaml': `flow: schedule\ninputs: [a.dot]\n${text}`,
    });
    expect(compare(folder, 'study.yaml')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test('results of format 1 open, and those of a later format are refused', () => {
  const stored = textIn(__dirname, 'stored', 'compare-1.json');
  const folder = scratch({
    'old.json': stored,
    'new.json': stored.replace(/"formatVersion": 1/, '"formatVersion": 99'),
  });
  const study = compare(folder, 'old.json --baseline cpop');
  expect(study.stdout).toContain('against cpop');
  expect(JSON.parse(textIn(folder, 'out', 'compare.json')).runs).toEqual(JSON.parse(stored).runs);
  expect(compare(folder, 'new.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('upgrade'),
  });
});

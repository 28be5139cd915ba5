import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cosyra, execute, LAUNCHER, reportIn, ROOT, scratch } from './command';

const GRAPH = join(ROOT, 'examples', 'graphs', 'diamonds.stg');

const FLOWS = readdirSync(join(ROOT, 'flows')).map((file) => file.replace('.yaml', ''));

const PLUGIN = `definePlugin({
  name: 'my-plugin',
  passes: [{
    name: 'count-tasks',
    summary: 'Counts tasks.',
    needs: ['application'],
    provides: [],
    options: { type: 'object', properties: { most: { type: 'integer', default: 8 } } },
    run(design, context) {
      if (context.options.most === 13) throw new Error('unlucky');
      context.metric('most', context.options.most);
    },
  }],
});`;

const COMMON_JS = `const { definePlugin } = require('cosyra/core');\nmodule.exports = ${PLUGIN}`;

const MODULE = `import { definePlugin } from 'cosyra/core';\nexport default ${PLUGIN}`;

const recipeFor = (plugin) => `name: my-flow
plugins: [./${plugin}]
params:
  limit: { type: integer, default: 4, description: Most processors to use. }
steps:
  - pass: read
  - id: count
    pass: count-tasks
    with: { most: $limit }
  - flow: schedule
`;

describe('run', () => {
  test('writes into out/ and prints the figures', () => {
    const folder = scratch();
    const { status, stdout, stderr } = cosyra(
      folder,
      'run',
      'schedule',
      GRAPH,
      '--set',
      'processors=1',
    );
    expect([status, stderr]).toEqual([0, '']);
    const { metrics, files } = reportIn(folder, 'out');
    expect(metrics.utilisation).toBe(1);
    expect(stdout).toMatch(new RegExp(`makespan +${metrics.makespan}\n`));
    expect(files).toEqual(expect.arrayContaining(['design.json', 'report.html', 'schedule.csv']));
  });

  test('takes its own design.json, as it is or with other parameters', () => {
    const folder = scratch();
    const metricsOf = (input, output, ...words) => {
      expect(cosyra(folder, 'run', 'schedule', input, '-o', output, ...words).stderr).toBe('');
      return reportIn(folder, output).metrics;
    };
    expect(metricsOf(GRAPH, 'a', '--set', 'processors=2')).toEqual(metricsOf('a/design.json', 'b'));
    expect(metricsOf('a/design.json', 'c', '--set', 'processors=4')).toEqual(metricsOf(GRAPH, 'd'));
  });

  test('resumes, dumps and times', () => {
    const folder = scratch();
    cosyra(folder, 'run', 'schedule', GRAPH, '--to', 'platform');
    expect(existsSync(join(folder, 'out', 'schedule.csv'))).toBe(false);
    const flags = ['--from', 'schedule', '--dump-on-change', '--timing', '--quiet'];
    const { stdout, stderr } = cosyra(folder, 'run', 'schedule', GRAPH, ...flags);
    expect(stdout).toBe('');
    expect(stderr).toMatch(/^step .*\nschedule +\d+\.\d+ +implementations/);
    expect(reportIn(folder, 'out').files).toEqual(
      expect.arrayContaining(['dumps/001-schedule.cir', 'schedule.csv']),
    );
  });

  test.each([
    ['plugin.js', COMMON_JS],
    ['plugin.cjs', COMMON_JS],
    ['plugin.mjs', MODULE],
  ])('loads %s from a folder that has no copy of Cosyra', (name, code) => {
    const [folder, elsewhere] = [
      scratch({ [name]: code, 'flow.yaml': recipeFor(name) }),
      scratch(),
    ];
    const flags = ['--set', 'limit=6', '--set', 'processors=3'];
    expect(cosyra(elsewhere, 'run', join(folder, 'flow.yaml'), GRAPH, ...flags).stderr).toBe('');
    expect(reportIn(elsewhere, 'out').metrics).toMatchObject({ most: 6, processors: 3 });
  });

  test('injects services into the decorated class of a plugin', () => {
    const folder = scratch({
      'plugin.js': `const { inject, injectable } = require('tsyringe');
        class Roll {
          static declaration = { name: 'roll', summary: 'Rolls a die.' };
          constructor(random) { this.random = random; }
          run(design, context) { context.metric('roll', this.random.integer(6, 6)); }
        }
        inject('random')(Roll, undefined, 0);
        injectable()(Roll);
        module.exports = { name: 'dice', passes: [Roll] };`,
    });
    cosyra(folder, 'run', 'schedule', GRAPH, '--plugin', 'plugin.js', '--use', 'deadlines=roll');
    expect(reportIn(folder, 'out').metrics.roll).toBe(6);
  });

  test('ends although a pass leaves a timer running', () => {
    const passes = "[{ name: 'tick', summary: '', run() { setInterval(() => {}, 100); } }]";
    const folder = scratch({ 'p.js': `module.exports = { name: 'p', passes: ${passes} };` });
    const flags = ['--plugin', 'p.js', '--use', 'deadlines=tick'];
    expect(cosyra(folder, 'run', 'schedule', GRAPH, ...flags).status).toBe(0);
  });

  test('saves a reproducer that replays a crash, time and again', () => {
    const folder = scratch({ 'p.js': COMMON_JS, 'flow.yaml': recipeFor('p.js') });
    const crash = /error: pass "count-tasks" of plugin "my-plugin" crashed: unlucky/;
    const first = cosyra(folder, 'run', 'flow.yaml', GRAPH, '--set', 'limit=13');
    expect(first.stderr).toContain('cosyra run out/reproducer.yaml');
    const replay = () => cosyra(folder, 'run', 'out/reproducer.yaml');
    for (const { status, stderr } of [first, replay(), replay()]) {
      expect([status, stderr]).toEqual([70, expect.stringMatching(crash)]);
    }
  });

  test.each([
    [
      'never finishes',
      'run: () => new Promise(() => {})',
      'waits for something that will never happen',
    ],
    [
      'throws from a timer',
      'run: () => new Promise(() => setTimeout(() => { throw new Error("late"); }))',
      'late',
    ],
  ])('fails, and names the pass, if it %s', (_, run, words) => {
    const folder = scratch({
      'p.js': `module.exports = { name: 'p', passes: [{ name: 'odd', summary: '', ${run} }] };`,
    });
    const { status, stderr } = cosyra(
      folder,
      'run',
      'schedule',
      GRAPH,
      '--plugin',
      'p.js',
      '--use',
      'deadlines=odd',
    );
    expect([status, reportIn(folder, 'out').status]).toEqual([70, 'failed']);
    expect(stderr).toMatch(new RegExp(`pass "odd" of plugin "p" crashed: .*${words}`));
  });

  test.each([
    [[], 'Usage:'],
    [['rnu'], 'Did you mean run?'],
    [['run'], "missing required argument 'FLOW'"],
    [['run', 'schedul', GRAPH], 'did you mean "schedule"?'],
    [['run', 'schedule', 'absent.stg'], 'absent.stg: error: cannot read the file'],
    [['run', 'schedule', GRAPH, '--sed', '1'], 'Did you mean'],
    [['run', 'schedule', GRAPH, '--seed', '1.5'], 'A seed is a whole number'],
    [['run', 'schedule', GRAPH, '--seed', '1', '--seed', '2'], 'given twice'],
    [['run', 'schedule', GRAPH, '-o', ''], 'empty'],
    [['run', 'schedule', GRAPH, '--set', 'processors'], 'Write a name, then "="'],
    [['run', 'schedule', GRAPH, '--set', 'procesors=2'], 'did you mean "processors"?'],
    [['run', 'schedule', GRAPH, '-DN=4'], 'unknown parameter "define"'],
    [['run', 'schedule', GRAPH, '--use', 'schedule=heft', '--use', 'schedule=x'], 'keep one'],
    [
      ['run', 'schedule', GRAPH, '--plugin', 'broken.js'],
      'broken.js:2: error: the plugin failed to load',
    ],
    [['run', 'c-to-verilog', GRAPH], 'diamonds.stg: error: the flow "c-to-verilog" cannot start'],
    [['explain', 'hfet'], 'did you mean "heft"?'],
    [['list', 'things'], 'passes, flows'],
    [['new', 'plugin', 'My Plugin'], 'will not do as a name'],
    [['new', 'flow', 'taken'], 'exists already'],
  ])('refuses %j', (words, message) => {
    const folder = scratch({ 'broken.js': '\nmodule.exports = {]', 'taken.yaml': '' });
    const { status, stdout, stderr } = cosyra(folder, ...words);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('loading', () => {
  function loadedBy(...words) {
    const spy = `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`;
    const folder = scratch({ 'spy.js': spy });
    return execute(folder, process.execPath, '--require', './spy.js', LAUNCHER, ...words).stderr;
  }

  test('a flow without C loads neither clang nor the plugins for C', () => {
    const loaded = loadedBy('run', 'schedule', GRAPH);
    expect(loaded).toContain('@cosyra/scheduling/');
    expect(loaded).not.toMatch(/yowasp|@cosyra\/(c|hls|optimize|verify)\//);
  });

  test('checking and listing load no plugin, and listing flows not even the core', () => {
    const plugins = new RegExp(`@cosyra/(${readdirSync(join(ROOT, 'plugins')).join('|')})/`);
    for (const flow of FLOWS) expect(loadedBy('check', flow)).not.toMatch(plugins);
    expect(loadedBy('list', 'passes')).not.toMatch(plugins);
    expect(loadedBy('list', 'flows')).not.toContain('@cosyra/core');
  });
});

describe('the other commands', () => {
  test.each(FLOWS)('list, check and explain the flow %s', (flow) => {
    const listed = JSON.parse(cosyra(ROOT, 'list', 'flows', '--json').stdout);
    expect(listed).toContainEqual({ name: flow, description: expect.stringMatching(/\w/) });
    expect(cosyra(ROOT, 'check', flow)).toMatchObject({ status: 0, stderr: '' });
    const hasParameters = /^params:/m.test(
      readFileSync(join(ROOT, 'flows', `${flow}.yaml`), 'utf8'),
    );
    expect(cosyra(ROOT, 'explain', flow).stdout).toMatch(
      hasParameters ? /parameters:[^]*steps:\n {2}\w/ : /steps:\n {2}\w/,
    );
  });

  test("know a plugin's passes", () => {
    const folder = scratch({ 'p.js': COMMON_JS });
    const print = (...words) => cosyra(folder, ...words, '--plugin', './p.js').stdout;
    expect(JSON.parse(print('list', 'passes', '--json'))).toContainEqual(
      expect.objectContaining({ name: 'count-tasks', plugin: 'my-plugin', needs: ['application'] }),
    );
    expect(print('explain', 'count-tasks')).toMatch(/needs: +application[^]*most=8 +integer/);
    expect(print('schema')).toContain('"const": "count-tasks"');
  });

  test('new flow writes a recipe that runs, and that names the schema', () => {
    const folder = scratch();
    cosyra(folder, 'new', 'flow', 'mine');
    expect(cosyra(folder, 'run', 'mine.yaml', GRAPH).stdout).toMatch(/^mine: ok/);
    const [, url] = /\$schema=(.*)/.exec(readFileSync(join(folder, 'mine.yaml'), 'utf8'));
    expect(JSON.parse(readFileSync(new URL(url), 'utf8')).title).toBe('Cosyra recipe');
  });
});

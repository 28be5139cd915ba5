import { join, resolve } from 'node:path';
import { checkFlow, openRegistry, printPlan, recipeSchema } from '@cosyra/core';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { folderWith, recipe, runToy, steps, timesOf, toy } from './support';

const SCALING = `name: scaling
params:
  factor: { type: integer, default: 3 }
  tidy: { type: boolean, default: false }
steps:
  - pass: read
  - id: grow
    pass: scale
    with: { by: $factor }
  - pass: sort
    if: $tidy
`;

describe('parameters and overrides', () => {
  test.each([
    [{}, [36, 9, 24]],
    [{ set: { factor: '10' } }, [120, 30, 80]],
    [{ set: { 'grow.by': '5', tidy: 'true' } }, [15, 40, 60]],
    [{ set: { 'read.offset': '1' } }, [39, 12, 27]],
    [{ skip: ['grow'] }, [12, 3, 8]],
    [{ use: { grow: 'halve' } }, [6, 3, 4]],
  ])('%j', async (request, times) => {
    const { design, log } = await runToy(SCALING, request);
    expect([log, timesOf(design)]).toEqual(['', times]);
  });

  test('a pass put in by --use keeps the options that it accepts', async () => {
    const { design } = await runToy(SCALING, { use: { grow: 'echo' }, set: { factor: 7 } });
    expect(design.annotations.grow).toEqual({ by: 7 });
  });

  test('settings of a list add up, and text stays text', async () => {
    const set = [
      { name: 'echo.list', value: 'a,b' },
      { name: 'echo.list', value: ['c,d'] },
      { name: 'echo.text', value: '007' },
    ];
    const { design } = await runToy(steps('echo'), { set });
    expect(design.annotations.echo).toEqual({ list: ['a', 'b', 'c,d'], text: '007' });
  });

  test('a path starts from the recipe that wrote it, or from the working folder', async () => {
    const folder = folderWith({
      'flow.yaml': 'steps: [{pass: read}, {pass: echo, with: {file: a.txt}}, {pass: echo}]',
    });
    const { design } = await runToy(join(folder, 'flow.yaml'), { set: { 'echo-2.file': 'b.txt' } });
    expect(design.annotations).toEqual({
      echo: { file: join(folder, 'a.txt') },
      'echo-2': { file: resolve('b.txt') },
    });
  });

  test.each([
    [
      { set: { factor: 4 }, skip: ['grow'] },
      '--set factor has no effect: step "grow" does not run',
    ],
    [{ set: { factor: 4, 'grow.by': 2 } }, '--set factor has no effect: no step takes'],
    [{ set: { factor: 4 }, use: { grow: 'halve' } }, '--set factor has no effect'],
    [{ dumpAfter: ['sort'] }, '--dump-after sort has no effect'],
    [{ use: { sort: 'reverse' } }, '--use sort has no effect'],
    [{ set: [1, 2].map((value) => ({ name: 'factor', value })) }, 'given more than once'],
  ])('a setting without effect is named: %j', async (request, warning) => {
    const { exitStatus, log } = await runToy(SCALING, request);
    expect(exitStatus).toBe(0);
    expect(log).toContain(warning);
  });
});

describe('structure', () => {
  const library = { name: 'library', flows: { scaling: SCALING } };

  test('an included flow takes its parameters from "with" or else from --set', async () => {
    const flow = `steps:
      - { flow: scaling, id: first, with: { factor: 10 } }
      - { flow: scaling, id: second }
    `;
    const { design, report } = await runToy(flow, { plugins: [library], set: { factor: 2 } });
    expect(timesOf(design)).toEqual([240, 60, 160]);
    const ids = ['first/read', 'first/grow', 'first/sort', 'second/grow', 'second/sort'];
    expect(report.steps.map(({ id }) => id)).toEqual(ids);
  });

  test('a flow may not include itself', async () => {
    const folder = folderWith({
      'a.yaml': 'steps:\n  - flow: b.yaml',
      'b.yaml': 'steps:\n  - flow: ./a.yaml',
    });
    const { log } = await runToy(join(folder, 'a.yaml'));
    expect(log).toMatch(/b\.yaml:2:11: error: .*would include itself/);
  });

  test('a repeat stops after the first round that changes nothing', async () => {
    const { design, report, log } = await runToy('steps:\n- pass: read\n- repeat: [{pass: halve}]');
    expect([log, timesOf(design)]).toEqual(['', [3, 3, 1]]);
    expect(report.steps[1]).toMatchObject({ rounds: 4, counters: { halved: 5 } });
  });

  test('a repeat that reaches its limit says so', async () => {
    const flow = 'steps:\n- pass: read\n- repeat: [{pass: scale}]\n  limit: 3';
    const { design, log } = await runToy(flow);
    expect(timesOf(design)).toEqual([96, 24, 64]);
    expect(log).toMatch(/^flow.yaml:3:\d+: warning: .*after 3 rounds/);
  });

  test.each([
    ['$n > 2 and not $off', 'ok'],
    ['$n == 4 or $mode != fast', 'skipped'],
    ['$mode == "fast" and ($off or $n <= 3)', 'ok'],
    ['has(application)', 'ok'],
    ['has(sorted)', 'skipped'],
    ['$unset', 'skipped'],
  ])('if: %s', async (condition, status) => {
    const { report } = await runToy(`
params: { n: { default: 3 }, off: { default: false }, mode: { default: fast }, unset: {} }
steps:
  - pass: read
  - pass: scale
    if: ${condition}`);
    expect(report.steps[1].status).toBe(status);
  });
});

describe('refusals, before anything runs', () => {
  const body = (text) => `steps:\n  - pass: read\n${text}\n`;

  test.each([
    ['step: []\n', '1:1', 'did you mean "steps"?'],
    ['\n', '1:1', 'needs "steps"'],
    ['steps: [\n', '2:1', 'not valid YAML'],
    [body('  - pass: scael'), '3:11', 'did you mean "scale"?'],
    [body('  - pass: scale\n    whit: {}'), '4:5', 'did you mean "with"?'],
    [body('  - pass: scale\n    with: { bye: 2 }'), '4:13', 'did you mean "by"?'],
    [body('  - pass: scale\n    with: { by: 0 }'), '4:17', '"by" must be >= 1, not 0'],
    [body('  - pass: scale\n    with: { by: two }'), '4:17', 'must be integer'],
    [body('  - pass: scale\n    with: { by: 2, by: 3 }'), '4:20', 'unique'],
    [body('  - pass: echo\n    with: { mode: exakt }'), '4:19', 'did you mean "exact"?'],
    [
      `params: { size: {} }\n${body('  - pass: scale\n    with: { by: $sise }')}`,
      '5:17',
      '"size"?',
    ],
    [`params: { size: { type: integer, default: x } }\n${body('')}`, '1:17', 'the default of'],
    [`params: { size: { type: int } }\n${body('')}`, '1:25', 'did you mean "integer"?'],
    [body('  - { id: a, pass: sort }\n  - { id: a, pass: sort }'), '4:20', 'the id "a" is taken'],
    [body('  - flow: schedul'), '3:11', 'did you mean "schedule"?'],
    [body('  - { pass: sort, if: has(sortd) }'), '3:23', 'did you mean "sorted"?'],
    [`services: { randum: x }\n${body('')}`, '1:13', 'did you mean "random"?'],
    [`services: { random: xoroshir }\n${body('')}`, '1:21', 'did you mean "xoroshiro"?'],
    [`plugins: [./absent.js]\n${body('')}`, '1:11', 'cannot find the plugin'],
    [body('  - pass: least'), '3:11', 'comes from a step with the pass "sort"'],
    [body('  - pass: least\n  - pass: sort'), '3:11', 'step "sort" provides only later'],
    [
      body('  - pass: sort\n  - pass: reverse\n  - pass: least'),
      '5:11',
      '"reverse" invalidates it',
    ],
    [
      body('  - pass: sort\n  - repeat: [{pass: least}, {pass: reverse}]'),
      '4:21',
      'invalidates it',
    ],
  ])('%j', async (flow, place, words) => {
    const beforeStep = jest.fn();
    const { exitStatus, log } = await runToy(flow, { observers: [{ beforeStep }] });
    expect(log).toContain(`flow.yaml:${place}: error: `);
    expect(log).toContain(words);
    expect([exitStatus, beforeStep.mock.calls]).toEqual([2, []]);
  });

  test.each([
    [{ set: { facter: '2' } }, 'did you mean "factor"?'],
    [{ set: { factor: 'many' } }, '--set factor: in flow "scaling": "factor" must be integer'],
    [{ set: { factor: '0' } }, '--set factor: in pass "scale": "by" must be >= 1'],
    [{ set: { 'grew.by': '2' } }, 'did you mean "grow"?'],
    [{ set: { 'grow.bi': '2' } }, 'did you mean "by"?'],
    [{ use: { grow: 'halv' } }, 'did you mean "halve"?'],
    [{ use: { scale: 'halve' } }, '--use: unknown step "scale"'],
    [{ skip: ['srot'] }, 'did you mean "sort"?'],
    [{ skip: ['read'] }, 'no step would read this input'],
    [{ to: 'gro' }, '--to: unknown step "gro"'],
    [{ dumpAfter: ['gro'] }, '--dump-after: unknown step "gro"'],
    [{ inputs: [] }, 'needs at least one input'],
  ])('%j', async (request, words) => {
    const { exitStatus, log } = await runToy(SCALING, request);
    expect(log).toContain(words);
    expect(exitStatus).toBe(2);
  });

  test('skipping a step that a later one needs', async () => {
    const { log } = await runToy(steps('sort', 'least'), { skip: ['sort'] });
    expect(log).toContain('needs "sorted", but step "sort", which provides it, is skipped');
  });
});

describe('without running', () => {
  const setting = { plugins: [toy], catalogue: { plugins: [], flows: [] } };

  test('a check prints the plan, and finds a wrong order', async () => {
    const plan = await checkFlow({ ...setting, flow: recipe(SCALING), set: { factor: '9' } });
    expect(printPlan(plan)).toBe('  read\n  grow: scale  by=9\n  sort  if $tidy\n');
    await expect(checkFlow({ ...setting, flow: steps('least') })).rejects.toThrow('needs "sorted"');
  });

  test("the editors' schema knows each pass's options", async () => {
    const validate = new Ajv({ strict: false, logger: false }).compile(
      recipeSchema(await openRegistry(setting)),
    );
    expect(validate(parse(SCALING))).toBe(true);
    expect(validate(parse(SCALING.replace('by:', 'bye:')))).toBe(false);
    expect(validate(parse(SCALING.replace('$factor', '0')))).toBe(false);
    expect(validate(parse(SCALING.replace('pass: sort', 'pass: srot')))).toBe(false);
  });
});

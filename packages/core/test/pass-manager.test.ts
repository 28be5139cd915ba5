import 'reflect-metadata';
import { CheckError, collectCatalogue, InputError, RANDOM } from '@cosyra/core';
import { parseDesign, VIEWS } from '@cosyra/ir';
import { inject, injectable } from 'tsyringe';
import { pass, runToy, steps, tasksOf, timesOf } from './support';

const plugin = (...passes) => ({ name: 'extra', passes });

const runOne = (run, declaration = {}) =>
  runToy(steps('scale', 'mine', 'sort'), { plugins: [plugin(pass('mine', run, declaration))] });

afterEach(() => jest.restoreAllMocks());

describe('around every pass', () => {
  test('the report tells what changed, and the counters, metrics and times', async () => {
    const { report, design } = await runToy(steps('sort', 'sort', 'scale', 'least'));
    expect(report.steps.map(({ id, changed }) => [id, changed])).toEqual([
      ['read', ['application']],
      ['sort', ['application']],
      ['sort-2', []],
      ['scale', ['application']],
      ['least', []],
    ]);
    expect(report.steps[3].counters).toEqual({ scaled: 3 });
    expect(report.steps.every(({ seconds }) => seconds > 0)).toBe(true);
    expect(report).toMatchObject({ status: 'ok', metrics: { least: 6, tasks: 3 } });
    expect(design.properties).toEqual(['sorted']);
  });

  test('a view is checked only when it has changed', async () => {
    const check = jest.spyOn(VIEWS.application, 'check');
    await runToy(steps('sort', 'sort', 'least', 'echo'));
    expect(check).toHaveBeenCalledTimes(2);
  });

  test("a pass cannot overrule the judge's figure", async () => {
    const { report, log } = await runOne((_, context) => context.metric('tasks', 99));
    expect(report.metrics.tasks).toBe(3);
    expect(log).toContain('step "mine" sets the metric "tasks" to 99, but the design measures 3');
  });

  test('a pass may wait, copy the design, replace a view and leave a note', async () => {
    const { design, log } = await runOne(async (design) => {
      await new Promise((resolve) => setTimeout(resolve, 5));
      const copy = structuredClone(design);
      tasksOf(copy).pop();
      design.application = copy.application;
      design.annotations.extra = { seen: true };
    });
    expect([log, timesOf(design), design.annotations]).toEqual([
      '',
      [6, 24],
      { extra: { seen: true } },
    ]);
  });

  test('an analysis is computed again only after its view changes', async () => {
    const compute = jest.fn((design) => Math.max(...timesOf(design)));
    const seen = [];
    const extra = {
      ...plugin(pass('ask', (_, context) => void seen.push(context.analysis('longest')))),
      analyses: [
        { name: 'longest', summary: 'The longest time.', needs: ['application'], compute },
      ],
    };
    await runToy(steps('ask', 'echo', 'ask', 'scale', 'ask'), { plugins: [extra] });
    expect(seen).toEqual([12, 12, 24]);
    expect(compute).toHaveBeenCalledTimes(2);
  });

  test('a feature that a pass would disregard is refused, and a pass that honours it named', async () => {
    const role = { needs: ['application'], provides: ['planned'] };
    const extra = plugin(
      pass('hurry', (design) => void (tasksOf(design)[0].deadline = 20)),
      pass('careless', () => {}, { ...role, honours: [] }),
      pass('careful', () => {}, { ...role, honours: ['deadlines'] }),
    );
    const refused = await runToy(steps('hurry', 'careless'), { plugins: [extra] });
    expect(refused.exitStatus).toBe(2);
    expect(refused.log).toMatch(/cannot honour .*"deadlines".*--use careless=careful/);
    expect((await runToy(steps('careless'), { plugins: [extra] })).exitStatus).toBe(0);
  });

  test('dumps are made after a step, or on change, and read back', async () => {
    const flow = steps('sort', 'sort', 'scale');
    const dumped = ({ files }) => [...files.keys()].filter((name) => name.startsWith('dumps/'));
    const changes = await runToy(flow, { dumpOnChange: true });
    expect(dumped(changes)).toEqual([
      'dumps/001-read.cir',
      'dumps/002-sort.cir',
      'dumps/004-scale.cir',
    ]);
    const one = await runToy(flow, { dumpAfter: ['sort-2'] });
    expect(dumped(one)).toEqual(['dumps/003-sort-2.cir']);
    const design = parseDesign(one.files.get('dumps/003-sort-2.cir'), 'dump.cir');
    expect([timesOf(design), design.properties]).toEqual([[3, 8, 12], ['sorted']]);
  });
});

describe('a pass that fails', () => {
  const throwing = (error) => () => {
    throw error;
  };

  test.each([
    [
      'refuses its input',
      throwing(new InputError('no', { file: 'x', line: 4 })),
      2,
      'x:4: error: no',
    ],
    ['misses a constraint', throwing(new CheckError('too slow')), 1, 'error: too slow'],
    ['throws', throwing(new Error('oops')), 70, 'pass "mine" of plugin "extra" crashed: oops'],
    ['throws no error', throwing(undefined), 70, 'crashed: undefined'],
    [
      'breaks a rule',
      (d) => void (tasksOf(d)[0].time = -1),
      1,
      '"extra" left the view "application" invalid',
    ],
    ['breaks the shape', (d) => void (d.application = 7), 1, 'left the view "application" invalid'],
    ['stores a BigInt', (d) => void (d.annotations.x = 1n), 1, 'not JSON data'],
    [
      'stores a Map',
      (d) => void (d.annotations.x = [{ y: new Map() }]),
      1,
      'annotations.x[0].y is a Map',
    ],
    ['stores NaN', (d) => void (tasksOf(d)[1].time = NaN), 1, 'tasks[1].time is NaN'],
    ['makes a cycle', (d) => void (d.annotations.x = d.annotations), 1, 'annotations is circular'],
    ['invents a view', (d) => void (d.mine = {}), 1, 'private data goes under "annotations"'],
    [
      'drops a view',
      (d) => void delete d.application,
      2,
      'needs "application", which the design lacks',
    ],
    ['reports no number', (_, context) => context.metric('m', NaN), 70, 'must be a finite number'],
    ['writes outside', (_, context) => context.writeFile('../x', ''), 2, 'may not write "../x"'],
    [
      'forges the report',
      (_, context) => context.writeFile('./report.json', ''),
      2,
      'may not write',
    ],
  ])('%s', async (_, run, status, words) => {
    const { exitStatus, log, report } = await runOne(run);
    expect(log).toContain(words);
    expect([exitStatus, report.status]).toEqual([status, 'failed']);
  });

  test('to provide what it declares', async () => {
    const { exitStatus, log } = await runOne(() => {}, { provides: ['platform'] });
    expect([exitStatus, log]).toEqual([1, expect.stringContaining('did not provide "platform"')]);
  });

  test('is our own bug if it is built in', async () => {
    const broken = plugin(pass('mine', (design) => void (tasksOf(design)[0].time = -1)));
    jest.doMock('built-in', () => ({ default: broken }), { virtual: true });
    const catalogue = collectCatalogue(new Map([['built-in', broken]]));
    const { exitStatus, files } = await runToy(steps('mine'), { catalogue });
    expect([exitStatus, files.has('reproducer.yaml')]).toEqual([70, true]);
  });

  test('through a reference that it kept is still found out', async () => {
    let kept;
    const extra = plugin(
      pass('keep', (design) => void (kept = tasksOf(design))),
      pass('spoil', () => void (kept[0].time = -1)),
    );
    const { exitStatus, design } = await runToy(steps('keep', 'spoil'), { plugins: [extra] });
    expect([exitStatus, timesOf(design)]).toEqual([1, [12, 3, 8]]);
  });

  test('leaves a reproducer that hands it the same design, options and random numbers', async () => {
    const calls = [];
    const run = (design, context) => {
      calls.push([timesOf(design), context.options, context.service(RANDOM).fraction()]);
      tasksOf(design).length = 0;
      throw new Error('oops');
    };
    const declaration = { options: { properties: { tag: { type: 'string' } } } };
    const plugins = [plugin(pass('mine', run, declaration))];
    const first = await runToy(steps('shake', 'mine', 'sort'), {
      plugins,
      seed: 9,
      set: { 'mine.tag': '$5' },
    });
    expect(first.report.steps.map(({ status }) => status)).toEqual([
      'ok',
      'ok',
      'failed',
      'skipped',
    ]);
    const second = await runToy(first.files.get('reproducer.yaml'), { plugins, inputs: [] });
    expect(second.exitStatus).toBe(70);
    expect(calls).toEqual([calls[0], calls[0]]);
  });

  test("a reader's crash has a reproducer too", async () => {
    const first = await runToy(steps('sort'), {
      inputs: [{ path: 'a.times', text: '1\ncrash\n' }],
    });
    const second = await runToy(first.files.get('reproducer.yaml'), { inputs: [] });
    expect(second.log).toContain('reader "times" of plugin "toy" crashed: the reader fell over');
  });
});

describe('services', () => {
  const constant = (name, value, rest = {}) => ({
    token: 'unit',
    name,
    summary: 'A unit.',
    create: () => ({ value }),
    ...rest,
  });
  const services = [constant('one', 1, { isDefault: true }), constant('ten', 10)];

  @injectable()
  class Decorated {
    static declaration = { name: 'decorated', summary: 'Reports the unit.' };
    constructor(@inject('unit') private readonly unit) {}
    run(_, context) {
      context.metric('decorated', this.unit.value);
      context.metric('isShared', Number(context.service('unit') === this.unit));
    }
  }

  class Plain {
    static declaration = { name: 'plain', summary: 'Reports the unit.' };
    static inject = ['unit'];
    constructor(private readonly unit) {}
    run(_, context) {
      context.metric('plain', this.unit.value);
    }
  }

  const flow = `params: { unit: { type: string } }\nservices: { unit: $unit }\n${steps('decorated', 'plain').text}`;

  test.each([
    [{}, 1],
    [{ unit: 'ten' }, 10],
  ])('are injected into classes, as the recipe selects: %j', async (set, value) => {
    const { report } = await runToy(flow, {
      plugins: [{ ...plugin(Decorated, Plain), services }],
      set,
    });
    expect(report.metrics).toMatchObject({ decorated: value, plain: value, isShared: 1 });
  });

  test("a service's own error gets through the container", async () => {
    const create = () => {
      throw new InputError('no such library');
    };
    const extra = { ...plugin(Decorated, Plain), services: [constant('one', 1, { create })] };
    expect(await runToy(flow, { plugins: [extra] })).toMatchObject({
      exitStatus: 2,
      log: 'cosyra: error: no such library',
    });
  });

  test('a selection that no step asks for is named', async () => {
    const { log } = await runToy(flow, {
      plugins: [{ ...plugin(Decorated, Plain), services }],
      set: { unit: 'ten' },
      skip: ['decorated', 'plain'],
    });
    expect(log).toContain('--set unit has no effect: no step asked for the service "unit"');
  });

  test('the seed decides the random numbers, and each step has its own', async () => {
    const times = async (flow, seed) => timesOf((await runToy(flow, { seed })).design);
    const once = await times(steps('shake'), 5);
    expect(await times(steps('shake'), 5)).toEqual(once);
    expect(await times(steps('shake'), 6)).not.toEqual(once);
    expect((await times(steps('shake', 'shake'), 5))[0] - once[0]).not.toBe(once[0] - 12);
  });
});

describe('plugins', () => {
  test.each([
    [{}, 'this is not a plugin'],
    [{ name: 'p', pases: [] }, 'did you mean "passes"?'],
    [plugin({ name: 'x', summary: '' }), 'pass "x": it needs a function "run"'],
    [plugin(pass('x', () => {}, { need: [] })), 'did you mean "needs"?'],
    [plugin(pass('x', () => {}, { options: { most: 8 } })), 'it must be a JSON Schema'],
    [
      plugin(
        pass('x', () => {}, { options: { properties: { n: { type: 'integer', default: 'a' } } } }),
      ),
      'the default of "n"',
    ],
    [plugin(pass('sort', () => {})), 'already taken by plugin "toy"'],
  ])('are held to the contract: %#', async (wrong, words) => {
    const { exitStatus, log } = await runToy(steps(), { plugins: [wrong] });
    expect([exitStatus, log]).toEqual([2, expect.stringContaining(words)]);
  });
});

import { join } from 'node:path';
import { judgeSchedules } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { temperatureAt } from '../src/anneal';

const HEARING_AID = join(__dirname, '..', '..', '..', 'examples', 'graphs', 'hearing-aid.yaml');
const yaml = (data) => ({ path: 'system.yaml', text: JSON.stringify(data, undefined, 1) });
const stock = (...processorTypes) => ({
  processorTypes,
  processors: processorTypes.map(({ name }) => ({ name, type: name })),
});
const SHORT = {
  set: { 'schedule.moves': 1500, 'schedule.plateau': 50, 'schedule.partitioning': 0.2 },
};

test("the paper's last temperature", () => {
  expect(temperatureAt(9999, 80_000, { plateau: 200, cooling: 0.8 })).toBeCloseTo(1.427, 3);
});

describe('shut-down points', () => {
  /** `cpu` idles for 8 between two tasks of 1, at a power of 1. A shutdown takes 3 of energy. */
  const gap = (restartTime, deadline) =>
    yaml({
      deadline,
      tasks: [
        { name: 'a', costs: { cpu: 1 } },
        { name: 'b', costs: { other: 8 } },
        { name: 'c', costs: { cpu: 1 } },
      ],
      edges: [
        { from: 'a', to: 'b' },
        { from: 'b', to: 'c' },
      ],
      library: stock(
        { name: 'cpu', idlePower: 1, sleep: { restartTime, stopEnergy: 1, restartEnergy: 2 } },
        { name: 'other' },
      ),
    });

  test.each([
    [4, 10, { shutdowns: 1, makespan: 10, energy: 18 - 5 }],
    [9, 10, { shutdowns: 0, makespan: 10, energy: 18 }],
    [9, 11, { shutdowns: 1, makespan: 11, energy: 13 }],
  ])('stopping and restarting in %d, with a deadline of %d', async (time, deadline, metrics) => {
    expect((await run('low-power', gap(time, deadline), SHORT)).metrics).toMatchObject(metrics);
  });

  test.each([
    [{ end: 4 }, /shorter than the 4/],
    [{ end: 9.5 }, /overlaps task 'c'/],
    [{ processor: 'other' }, /has 'sleep'/],
  ])('the judge refuses %j', async (change, message) => {
    const design = structuredClone((await run('low-power', gap(4, 10), SHORT)).design);
    Object.assign(design.implementations[0].shutdowns[0], change);
    expect(judgeSchedules(design).problems[0].message).toMatch(message);
  });
});

describe('conditions', () => {
  const branches = (probabilities) =>
    yaml({
      tasks: [
        { name: 'fork', time: 2, probabilities },
        { name: 'long', time: 5 },
        { name: 'short', time: 3 },
        { name: 'join', time: 1, join: true },
      ],
      edges: [
        { from: 'fork', to: 'long', when: 'yes' },
        { from: 'fork', to: 'short', when: 'no' },
        { from: 'long', to: 'join' },
        { from: 'short', to: 'join' },
      ],
      library: stock({ name: 'cpu' }),
    });

  test('the latency is 8 or 6, and the energy is the worst or the expected', async () => {
    expect((await run('low-power', branches(), SHORT)).metrics).toMatchObject({
      makespan: 8,
      bestLatency: 6,
      energy: 8,
    });
    expect((await run('low-power', branches({ yes: 1, no: 3 }), SHORT)).metrics.energy).toBe(6.5);
  });

  test('probabilities must cover the outcomes', async () => {
    expect(await tryRun('low-power', branches({ yes: 1 }))).toMatchObject({
      exitStatus: 2,
      log: expect.stringMatching(/system.yaml:\d+.*each of its outcomes \(yes, no\)/),
    });
  });
});

describe('functional units', () => {
  const cluster = (name, kind) => ({
    name,
    costs: { cpu: { time: 30, power: 5 } },
    operations: [{ name: 'only', kind, repeat: 10 }],
  });
  const system = (more) =>
    yaml({
      tasks: [cluster('sum', 'add'), cluster('product', 'multiply')],
      library: stock(
        { name: 'cpu' },
        { name: 'adder', operations: { add: { time: 1, power: 1 } } },
        { name: 'multiplier', operations: { multiply: { time: 1, power: 2 } } },
      ),
      ...more,
    });

  test('two clusters use the units at once, which the task-level baseline cannot', async () => {
    expect((await run('low-power', system({ deadline: 10 }), SHORT)).metrics).toMatchObject({
      makespan: 10,
      energy: 30,
      power: 3,
      peakPower: 3,
    });
    const baseline = await tryRun('low-power', system({ deadline: 10 }), {
      set: { ...SHORT.set, taskLevel: true },
    });
    expect(baseline).toMatchObject({
      exitStatus: 1,
      metrics: { energy: 30 },
      log: expect.stringMatching(/would keep a deadline of 20/),
    });
  });

  test('a limit on peak power moves work, or is named', async () => {
    const work = { deadline: 40, limits: { peakPower: 1.5 } };
    expect(await tryRun('low-power', system(work), SHORT)).toMatchObject({
      exitStatus: 1,
      log: expect.stringMatching(/limit of 1.5 on its peakPower; the nearest .* is 2/),
    });
    expect(
      (await run('low-power', system({ ...work, limits: { peakPower: 2 } }), SHORT)).metrics,
    ).toMatchObject({ peakPower: 2, energy: 30 });
  });

  test.each([
    [{ name: 'sum.only', time: 1 }, /needs the name 'sum.only', which is taken/],
    [
      { name: 'root', operations: [{ name: 'only', kind: 'sqrt' }] },
      /no unit can do the 'sqrt' of task 'root'/,
    ],
    [
      { name: 'root', processor: 'cpu', operations: [{ name: 'only', kind: 'add' }] },
      /cannot run on 'cpu'/,
    ],
  ])('%j is refused', async (task, message) => {
    const result = await tryRun('low-power', system({ tasks: [cluster('sum', 'add'), task] }));
    expect(result).toMatchObject({ exitStatus: 2, log: expect.stringMatching(message) });
  });

  test('a scheduler that knows no units refuses them', async () => {
    expect((await tryRun('low-power', system(), { use: { schedule: 'heft' } })).log).toMatch(
      /cannot honour the design's "functional-units"/,
    );
  });

  test('the example keeps its limits', async () => {
    const { metrics, text } = await run('low-power', HEARING_AID);
    expect(metrics.deadlineMisses).toBe(0);
    expect(text('shutdowns.csv')).toMatch(/^mul0,/m);
  });
});

test.each(['layered', 'conditional'])(
  '%s graphs give valid designs, and shutting down saves energy',
  async (shape) => {
    for (let seed = 1; seed <= Number(process.env.COSYRA_SEEDS ?? 4); seed++) {
      const energyOf = async (options) => {
        const steps = [
          { pass: 'generate-graph', with: { shape, tasks: 12, meanTime: 50, ccr: 0.13 } },
          { pass: 'generate-chip', with: { limit: 1.1 } },
          { pass: 'anneal-power', with: options },
          { pass: 'measure-power' },
        ];
        return (await run(yaml({ steps }), [], { seed })).metrics.energy;
      };
      const listed = await energyOf({ moves: 0 });
      expect(listed).toBeLessThan(await energyOf({ moves: 0, sleep: false }));
      expect(await energyOf({ moves: 400, plateau: 20 })).toBeLessThanOrEqual(listed);
    }
  },
  120_000,
);

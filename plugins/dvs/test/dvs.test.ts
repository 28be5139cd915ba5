import { emptyDesign } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { run } from '@cosyra/testkit';

const VOLTAGES = [1, 0.8, 0.5];
const SWITCH = { switchTime: 1, switchEnergy: 0.5 };

/** Seven tasks on two processors, each after one earlier task, with a deadline and perhaps a period. */
function randomCase(seed) {
  const random = new FastRandom(seed);
  const tasks = Array.from({ length: 7 }, (_, at) => ({
    time: 2 + random.below(9),
    host: random.below(2),
    input: at > 0 ? random.below(at) : -1,
  }));
  const nominal = timesOf(
    tasks,
    tasks.map(() => 0),
  );
  const deadline = Math.ceil(1.35 * Math.max(...nominal.map(({ end }) => end)));
  return { tasks, nominal, deadline, period: seed % 2 ? deadline : undefined };
}

function timesOf(tasks, levels) {
  const times = [];
  tasks.forEach(({ time, host, input }, at) => {
    const before = tasks.findLastIndex((other, index) => index < at && other.host === host);
    const switches = Number(before >= 0 && levels[before] !== levels[at]);
    const start = Math.max(
      times[input]?.end ?? 0,
      (times[before]?.end ?? 0) + switches * SWITCH.switchTime,
    );
    times.push({ start, end: start + time / VOLTAGES[levels[at]], switches });
  });
  return times;
}

/** With a period, each processor must also switch back in time, which a later first start cannot help here. */
function bruteForce({ tasks, deadline, period }) {
  let least = Infinity;
  for (let code = 0; code < 3 ** tasks.length; code++) {
    const levels = tasks.map((_, at) => Math.floor(code / 3 ** at) % 3);
    const times = timesOf(tasks, levels);
    if (times.some(({ end }) => end > deadline + 1e-9)) continue;
    let energy = tasks.reduce(
      (sum, { time }, at) =>
        sum + time * VOLTAGES[levels[at]] ** 2 + times[at].switches * SWITCH.switchEnergy,
      0,
    );
    for (const host of period ? [0, 1] : []) {
      const [first, last] = [
        tasks.findIndex((task) => task.host === host),
        tasks.findLastIndex((task) => task.host === host),
      ];
      if (levels[first] === levels[last]) continue;
      energy +=
        times[last].end + SWITCH.switchTime > times[first].start + period + 1e-9
          ? Infinity
          : SWITCH.switchEnergy;
    }
    least = Math.min(least, energy);
  }
  return least;
}

function designOf(graph, type, tasks) {
  return {
    ...emptyDesign('case'),
    application: { graphs: [{ name: 'g', ...graph }] },
    platform: {
      processorTypes: [
        {
          name: 'cpu',
          levels: VOLTAGES.map((voltage) => ({ name: `${voltage}V`, voltage })),
          ...type,
        },
      ],
      linkTypes: [],
      processors: ['P0', 'P1'].map((name) => ({ name, type: 'cpu' })),
      links: [],
    },
    implementations: [{ tasks }],
  };
}

test.each([1, 2, 3, 4, 5, 6])(
  'case %i: the exact method equals brute force, and the heuristic is within 2%%',
  async (seed) => {
    const problem = randomCase(seed);
    const { tasks, nominal, deadline, period } = problem;
    const design = designOf(
      {
        deadline,
        period,
        tasks: tasks.map(({ time }, at) => ({ name: `t${at}`, time })),
        edges: tasks.slice(1).map(({ input }, at) => ({ from: `t${input}`, to: `t${at + 1}` })),
      },
      SWITCH,
      nominal.map(({ start, end }, at) => ({
        task: `t${at}`,
        processor: `P${tasks[at].host}`,
        start,
        end,
      })),
    );
    const scale = async (pass, options) =>
      (await run([{ pass, with: options }, 'measure-energy', 'check-deadlines'], design)).metrics;
    const least = bruteForce(problem);
    expect(await scale('exact-dvs', { effort: 0 })).toMatchObject({
      energy: expect.closeTo(least, 6),
      dvsShortfall: 0,
    });
    expect((await scale('dvs', { effort: 0.1 })).energy).toBeLessThanOrEqual(1.02 * least);
  },
  30_000,
);

test('a preempted task keeps its level, and its pause stretches', async () => {
  const design = designOf(
    {
      deadline: 8,
      tasks: [
        { name: 'long', time: 4 },
        { name: 'urgent', time: 2 },
      ],
      edges: [],
    },
    { preemptionTime: 0 },
    [
      { task: 'long', processor: 'P0', start: 0, end: 6, pauses: [{ start: 1, end: 3 }] },
      { task: 'urgent', processor: 'P0', start: 1, end: 3 },
    ],
  );
  expect((await run(['dvs'], design)).design.implementations[0].tasks).toMatchObject([
    { end: 8, pauses: [{ start: 1, end: 5 }] },
    { level: '0.5V' },
  ]);
});

describe.each([
  ['conditional', 'heft'],
  ['conditional', 'partial-critical-path'],
  ['multi-rate', 'earliest-deadline-first'],
])('a %s schedule by %s', (shape, scheduler) => {
  test.each([1, 2, 3])('stays valid and on time, for less energy, with seed %i', async (seed) => {
    const steps = [
      { pass: 'generate-graph', with: { shape, tasks: 24, ccr: 0.2 } },
      { pass: 'build-platform', with: { platform: 'shared-bus' } },
      { pass: scheduler },
      { pass: 'measure-energy' },
    ];
    const before = await run({ path: 'flow.yaml', text: JSON.stringify({ steps }) }, [], { seed });
    for (const type of before.design.platform.processorTypes) Object.assign(type, SWITCH);
    const { metrics } = await run(
      [{ pass: 'dvs', with: { voltages: VOLTAGES, effort: 0.5 } }, 'measure-energy'],
      before.design,
    );
    expect(metrics.energy).toBeLessThan(before.metrics.energy);
    expect(metrics.deadlineMisses).toBeLessThanOrEqual(before.metrics.deadlineMisses);
  });
});

test('a long chain is slowed as far as its deadline allows', async () => {
  const names = Array.from({ length: 1200 }, (_, at) => `t${at}`);
  const design = designOf(
    {
      deadline: 1500,
      tasks: names.map((name) => ({ name, time: 1 })),
      edges: names.slice(1).map((to, at) => ({ from: names[at], to })),
    },
    {},
    names.map((task, at) => ({ task, processor: `P${at % 2}`, start: at, end: at + 1 })),
  );
  const { metrics } = await run([{ pass: 'dvs', with: { effort: 0 } }, 'measure-energy'], design);
  expect(metrics).toMatchObject({ makespan: 1500, energy: expect.closeTo(1200 * 0.8 ** 2, 6) });
});

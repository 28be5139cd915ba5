import { join } from 'node:path';
import { identicalProcessors, parseApplication } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { run, tryRun } from '@cosyra/testkit';
import { SchedulingProblem } from '@cosyra/timetable';
import fc from 'fast-check';
import { exhaust } from '../src/search/exhaust';
import { buildInstance } from '../src/search/instance';
import { findMargins } from '../src/search/margins';
import { exhaustiveOptimum, tinySystems } from './exhaustive';

const HEFT_PAPER = join(__dirname, '../../../examples/graphs/heft.yaml');
const SEARCH = 'anytime-search';
const RUNS = 40;

/** Every result has passed the judge, or else has a failing status. */
async function schedule(pass, system, options = {}, seed = 1) {
  const set = Object.fromEntries(
    Object.entries(options).map(([name, value]) => [`${pass}.${name}`, value]),
  );
  const result = await tryRun([pass], { name: 'test', ...system }, { set, seed });
  return {
    ...result,
    ...result.metrics,
    ...result.report.steps.find(({ id }) => id === pass).counters,
  };
}

/** Each task takes data from some of the twelve before it. */
function randomGraph(seed, count, mostVolume) {
  const random = new FastRandom(seed);
  const tasks = Array.from({ length: count }, (_, at) => ({
    name: `t${at}`,
    time: 1 + random.below(50),
  }));
  const edges = tasks.slice(12).flatMap(({ name }, at) =>
    Array.from({ length: 1 + random.below(2) }, () => ({
      from: `t${at + random.below(12)}`,
      to: name,
      volume: random.below(mostVolume + 1),
    })),
  );
  return { graphs: [{ name: 'g', tasks, edges }] };
}

const onBus = (count) => ({
  ...identicalProcessors(count),
  linkTypes: [{ name: 'ideal', kind: 'bus', bandwidth: 3 }],
});

describe.each([
  [SEARCH, { iterations: 10, threads: 1 }],
  ['milp', { seconds: 200 }],
])('%s', (pass, options) => {
  test.each([
    ['ideal links', { tasks: 6, edges: 8, networks: ['ideal'] }],
    ['buses and sparse links', { networks: ['bus', 'mixed', 'chain'] }],
    ['deadlines', { deadlines: true }],
  ])('finds the optimum that enumeration does, with %s', async (_, shape) => {
    async function agrees(system) {
      const optimum = exhaustiveOptimum(system);
      const result = await schedule(pass, system, options);
      if (optimum === Infinity) {
        expect(result.deadlineMisses > 0 || result.log.includes('has links to all')).toBe(true);
        return;
      }
      expect(result).toMatchObject({ exitStatus: 0, deadlineMisses: 0 });
      expect(result.makespan).toBeCloseTo(optimum, 9);
      if (pass === 'milp' && !shape.deadlines) expect(result.provenOptimal).toBe(1);
    }
    await fc.assert(fc.asyncProperty(tinySystems(shape), agrees), {
      numRuns: RUNS,
      seed: 2,
      endOnFailure: true,
    });
  });

  test("shortens the HEFT paper's example from 80 to 73", async () => {
    const set = {
      platform: 'three-unlike',
      ...(pass === SEARCH ? { 'schedule.iterations': 6 } : { seconds: 200 }),
    };
    const { metrics } = await run('schedule', HEFT_PAPER, { use: { schedule: pass }, set });
    expect(metrics.makespan).toBe(73);
  });

  test('stops at once if the list schedule meets the bound', async () => {
    const system = { application: randomGraph(1, 12, 0), platform: identicalProcessors(12) };
    expect(await schedule(pass, system, { seconds: 1e9 })).toMatchObject({
      iterations: 0,
      provenOptimal: 1,
    });
  });

  test('replays a timed run from its count of iterations', async () => {
    const system = { application: randomGraph(2, 30, 200), platform: identicalProcessors(4) };
    const timed = await schedule(pass, system, { seconds: 0.6 });
    const replayed = await schedule(pass, system, { iterations: timed.iterations });
    expect(replayed.iterations).toBe(timed.iterations);
    expect(replayed.design.implementations).toEqual(timed.design.implementations);
  });
});

describe(SEARCH, () => {
  test.each([
    ['small', 40, identicalProcessors(4)],
    ['large', 600, identicalProcessors(6)],
    ['bus-bound', 80, onBus(4)],
  ])('on a %s graph beats HEFT, alike on any number of threads', async (_, count, platform) => {
    const system = { application: randomGraph(3, count, 200), platform };
    const alone = await schedule(SEARCH, system, { iterations: 12, threads: 1 });
    const shared = await schedule(SEARCH, system, { iterations: 12, threads: 3 });
    expect(shared.design.implementations).toEqual(alone.design.implementations);
    expect(alone.makespan).toBeLessThan(0.97 * (await schedule('heft', system)).makespan);
  });

  test('stops as soon as it meets the bound', async () => {
    const tasks = [3, 3, 2, 2, 2].map((time, at) => ({ name: `t${at}`, time }));
    const system = {
      application: { graphs: [{ name: 'g', tasks, edges: [] }] },
      platform: identicalProcessors(2),
    };
    expect((await schedule(SEARCH, system, { seconds: 0 })).makespan).toBe(7);
    const result = await schedule(SEARCH, system, { iterations: 1000 });
    expect(result).toMatchObject({ makespan: 6, provenOptimal: 1 });
    expect(result.iterations).toBeLessThan(5);
  });

  test('proves the optimum of a small graph whose bound is out of reach', async () => {
    const set = { platform: 'three-unlike', seconds: 200 };
    const { metrics } = await run('schedule', HEFT_PAPER, { set });
    expect(metrics).toMatchObject({ makespan: 73, lowerBound: 73 });
  });

  // In the pass, annealing finds the optimum first, which would hide a tree that is pruned too far.
  test.each([false, true])(
    'has a tree that finds the optimum unaided; deadlines: %s',
    (deadlines) => {
      function agrees(system) {
        const instance = buildInstance(new SchedulingProblem(system.application, system.platform));
        fc.pre(!instance.isHardware.includes(1));
        const nothing = { lateness: Infinity, makespan: Infinity };
        const effort = { work: Infinity, isStopped: () => false };
        const { makespan, isFinal } = exhaust(instance, findMargins(instance), nothing, effort);
        expect(makespan).toBeCloseTo(exhaustiveOptimum(system), 9);
        expect(isFinal).toBe(makespan < Infinity);
      }
      const systems = tinySystems({ tasks: 6, edges: 8, networks: ['ideal'], deadlines });
      fc.assert(fc.property(systems, agrees), { numRuns: 5 * RUNS, seed: 4 });
    },
  );

  test('shortens a wide join on a bus', async () => {
    const [{ tasks }] = randomGraph(5, 60, 0).graphs;
    const edges = tasks
      .slice(1)
      .map(({ name }, at) => ({ from: name, to: 't0', volume: 1 + ((at * 37) % 200) }));
    const system = { application: { graphs: [{ name: 'g', tasks, edges }] }, platform: onBus(4) };
    const { makespan } = await schedule(SEARCH, system, { iterations: 6 });
    expect(makespan).toBeLessThan((await schedule('heft', system)).makespan);
  });

  test('follows the seed', async () => {
    const system = { application: randomGraph(4, 60, 200), platform: identicalProcessors(4) };
    const [one, other] = await Promise.all(
      [1, 2].map((seed) => schedule(SEARCH, system, { iterations: 3 }, seed)),
    );
    expect(one.design.implementations).not.toEqual(other.design.implementations);
  });
});

describe(`${SEARCH}, with periods and branches,`, () => {
  const parse = (text) => parseApplication(text, { file: 'test.yaml', line: 1 });

  test('packs work that runs on into the next period, which HEFT cannot', async () => {
    const application = parse(`
      period: 6
      deadline: 12
      tasks: [{name: a, time: 3, release: 4}, {name: b, time: 3, release: 4}, {name: c, time: 2, release: 4}, {name: d, time: 2, release: 4}, {name: e, time: 2, release: 4}]`);
    const system = { application, platform: identicalProcessors(2) };
    expect((await schedule('heft', system)).deadlineMisses).toBe(1);
    const result = await schedule(SEARCH, system, { iterations: 50 });
    expect(result).toMatchObject({ deadlineMisses: 0, makespan: 10, provenOptimal: 1 });
  });

  test('lets branches share slots', async () => {
    const branch = (when) => [3, 3, 2, 2, 2].map((time, at) => ({ name: `${when}${at}`, time }));
    const tasks = [{ name: 'fork', time: 1 }, ...branch('y'), ...branch('n')];
    const edges = tasks.slice(1).map(({ name }) => ({ from: 'fork', to: name, when: name[0] }));
    const system = {
      application: { graphs: [{ name: 'g', tasks, edges }] },
      platform: identicalProcessors(2),
    };
    expect((await schedule('heft', system)).makespan).toBe(8);
    expect(await schedule(SEARCH, system, { iterations: 50 })).toMatchObject({
      makespan: 7,
      provenOptimal: 1,
    });
  });

  test('takes a table where the paths want opposite orders', async () => {
    // On each path a long tail follows one of two tasks that share a processor.
    const application = parse(`
      tasks:
        - {name: fork, time: 1, processor: P0}
        - {name: a, time: 5, processor: P0}
        - {name: b, time: 5, processor: P0}
        - {name: afterA, time: 9, processor: P1}
        - {name: afterB, time: 9, processor: P1}
      edges:
        - {from: fork, to: a}
        - {from: fork, to: b}
        - {from: a, to: afterA}
        - {from: b, to: afterB}
        - {from: fork, to: afterA, when: left}
        - {from: fork, to: afterB, when: right}`);
    const system = { application, platform: identicalProcessors(2) };
    expect((await schedule('heft', system)).makespan).toBe(20);
    expect(await schedule(SEARCH, system, { iterations: 2 })).toMatchObject({
      makespan: 15,
      provenOptimal: 1,
    });
  });

  /** Two copies of a graph at two rates, where the first task of each may be a fork. */
  function complicate({ application, platform }, period, deadline, forks) {
    const [graph] = application.graphs;
    const edges = graph.edges.map((edge, at) =>
      forks && edge.from === 't0' ? { ...edge, when: `way${at % 2}` } : edge,
    );
    const outcomes = edges.some(({ when }) => when) ? ['way0', 'way1'] : undefined;
    const tasks = graph.tasks.map((task, at) =>
      at ? { ...task, join: true } : { ...task, outcomes },
    );
    const graphs = [1, 2].map((rate) => ({
      name: `g${rate}`,
      tasks,
      edges,
      period: period && period * rate,
      deadline,
    }));
    return JSON.parse(JSON.stringify({ application: { graphs }, platform }));
  }

  test('is valid, alike on any number of threads, and keeps what HEFT keeps', async () => {
    const time = fc.option(fc.integer({ min: 8, max: 60 }), { nil: undefined });
    const systems = fc
      .tuple(tinySystems(), time, time, fc.boolean())
      .map((parts) => complicate(...parts));
    async function holds(system) {
      const listed = await schedule('heft', system);
      const alone = await schedule(SEARCH, system, { iterations: 8, threads: 1 });
      const shared = await schedule(SEARCH, system, { iterations: 8, threads: 2 });
      expect(shared.design.implementations).toEqual(alone.design.implementations);
      if (alone.log.includes('has links to all')) return expect(listed.log).toContain('has links');
      expect(alone.log).toBe('');
      if (listed.deadlineMisses !== 0) return;
      expect(alone.deadlineMisses).toBe(0);
      expect(alone.makespan).toBeLessThanOrEqual(listed.makespan);
    }
    await fc.assert(fc.asyncProperty(systems, holds), {
      numRuns: RUNS / 2,
      seed: 3,
      endOnFailure: true,
    });
  });
});

describe('milp', () => {
  test('finds the optimum of a graph at two rates', async () => {
    const tasks = (times) => times.map((time, at) => ({ name: `t${at}`, time }));
    const graphs = [
      { name: 'fast', period: 6, tasks: tasks([3, 3, 2, 2, 2]), edges: [] },
      { name: 'slow', period: 12, tasks: tasks([0]), edges: [] },
    ];
    const system = { application: { graphs }, platform: identicalProcessors(2) };
    expect((await schedule('heft', system)).deadlineMisses).toBeGreaterThan(0);
    expect(await schedule('milp', system, { seconds: 200 })).toMatchObject({
      deadlineMisses: 0,
      makespan: 12,
    });
  });

  test('says when no schedule keeps the deadlines', async () => {
    const tasks = ['a', 'b', 'c'].map((name) => ({ name, time: 2 }));
    const application = { graphs: [{ name: 'g', deadline: 3, tasks, edges: [] }] };
    const { log } = await schedule(
      'milp',
      { application, platform: identicalProcessors(2) },
      { seconds: 200 },
    );
    expect(log).toContain('no schedule keeps every deadline');
  });

  test('writes its program', async () => {
    const system = { application: randomGraph(1, 14, 9), platform: identicalProcessors(2) };
    const { text } = await schedule('milp', system, { seconds: 0, writeLp: true });
    expect(text('schedule.lp')).toMatch(/^Minimize\n \+ 1 v0_makespan\nSubject To\n/);
  });

  test('refuses a graph that is far too large', async () => {
    const result = await schedule('milp', {
      application: randomGraph(1, 1000, 9),
      platform: identicalProcessors(8),
    });
    expect(result.exitStatus).toBe(2);
    expect(result.log).toContain('too many for an exact program');
  });
});

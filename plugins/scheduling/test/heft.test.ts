import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { identicalProcessors, judgeSchedules, parseApplication, parsePlatform } from '@cosyra/ir';
import { orderByRank, SchedulingProblem, upwardRanks } from '@cosyra/timetable';
import fc from 'fast-check';
import { heft } from '../src/heft';

const origin = { file: 'test.yaml', line: 1 };
const shipped = (path) => readFileSync(join(__dirname, '../../..', path), 'utf8');

function schedule(application, platform) {
  const design = { application, platform };
  heft.run(design);
  const { problems, evaluations } = judgeSchedules(design);
  expect(problems).toEqual([]);
  return evaluations[0];
}

const rows = ({ tasks }) =>
  tasks.map(({ task, resource, start, end }) => `${task.name} ${resource} ${start}-${end}`);

describe("the paper's example", () => {
  const application = parseApplication(shipped('examples/graphs/heft.yaml'), origin);
  const platform = parsePlatform(shipped('libraries/platforms/three-unlike.yaml'), origin);

  test('has its ranks and its order', () => {
    const problem = new SchedulingProblem(application, platform);
    expect([...upwardRanks(problem)].map((rank) => Number(rank.toFixed(3)))).toEqual([
      108, 77, 80, 80, 69, 63.333, 42.667, 35.667, 44.333, 14.667,
    ]);
    expect(orderByRank(problem).map((task) => task + 1)).toEqual([1, 3, 4, 2, 5, 6, 9, 7, 8, 10]);
  });

  test('has its schedule of length 80', () => {
    const result = schedule(application, platform);
    expect(result.makespan).toBe(80);
    expect(rows(result).join(', ')).toBe(
      'n1 P3 0-9, n2 P1 27-40, n3 P3 9-28, n4 P2 18-26, n5 P3 28-38, ' +
        'n6 P2 26-42, n7 P3 38-49, n8 P1 57-62, n9 P2 56-68, n10 P2 73-80',
    );
  });
});

test('a task is inserted into an earlier gap', () => {
  const text = 'tasks: [{name: late, time: 9, release: 5}, {name: small, time: 5}]';
  const result = schedule(parseApplication(text, origin), identicalProcessors(1));
  expect(rows(result)).toEqual(['late P0 5-14', 'small P0 0-5']);
});

const FAN_IN = `
tasks: [{name: a, time: 1, processor: P0}, {name: b, time: 1, processor: P1}, {name: c, time: 1, processor: P2}]
edges: [{from: a, to: c, volume: 5}, {from: b, to: c, volume: 5}]`;

test('transfers queue on a bus, and not on ideal links', () => {
  const application = parseApplication(FAN_IN, origin);
  const bus = parsePlatform(shipped('libraries/platforms/shared-bus.yaml'), origin);
  expect(schedule(application, identicalProcessors(4)).makespan).toBe(7);
  expect(schedule(application, bus).makespan).toBe(12);
});

test('a task that its data cannot reach is named', () => {
  const platform = { ...identicalProcessors(3), links: [] };
  expect(() => schedule(parseApplication(FAN_IN, origin), platform)).toThrow("task 'c' has links");
});

/** Tasks are `t0`, `t1` and so on, and every edge leads to a higher number. */
function graphs(mostTasks, amount) {
  const sometimes = (value) => fc.oneof(fc.constant(undefined), fc.constant(undefined), value);
  const task = fc.record({
    time: amount,
    costs: sometimes(fc.record({ fast: fc.record({ time: amount }) })),
    release: sometimes(amount),
    processor: sometimes(fc.constantFrom('p0', 'p1')),
  });
  const edge = fc.tuple(fc.nat(), fc.nat(), amount);
  return fc
    .tuple(
      fc.array(task, { minLength: 1, maxLength: mostTasks, size: 'max' }),
      fc.array(edge, { maxLength: 2 * mostTasks, size: 'max' }),
    )
    .map(([tasks, edges]) => ({
      tasks: tasks.map((fields, index) => ({ name: `t${index}`, ...fields })),
      edges: edges.flatMap(([first, second, volume]) => {
        const [from, to] = [first % tasks.length, second % tasks.length].sort((a, b) => a - b);
        return from === to ? [] : [{ from: `t${from}`, to: `t${to}`, volume }];
      }),
    }));
}

function platformOf(types, speed, links) {
  return {
    processorTypes: [{ name: 'plain' }, { name: 'fast', speed }],
    processors: types.map((type, index) => ({ name: `p${index}`, type })),
    linkTypes: links.map((link, index) => ({ name: `l${index}`, ...link })),
    links: links.map((_, index) => ({
      name: `l${index}`,
      type: `l${index}`,
      connects: index === 0 ? undefined : ['p0', 'p1'],
    })),
  };
}

const types = (most) =>
  fc.array(fc.constantFrom('plain', 'fast'), { minLength: 2, maxLength: most });

test.each([1, 0.1, 1e-9, 1e9 / 7])('random problems get valid schedules at scale %d', (scale) => {
  const amount = fc.nat(20).map((value) => value * scale);
  const link = fc.record({
    kind: fc.constantFrom('ideal', 'bus', 'bus'),
    bandwidth: fc.constantFrom(1, 3, 0.7),
    latency: amount,
  });
  const platforms = fc
    .tuple(types(5), fc.constantFrom(1, 3), fc.array(link, { minLength: 1, maxLength: 3 }))
    .map((parts) => platformOf(...parts));
  const lists = fc.array(graphs(25, amount), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(lists, platforms, (list, platform) => {
      const named = list.map((graph, index) => ({ name: `g${index}`, ...graph }));
      schedule({ graphs: named }, platform);
    }),
    { seed: 1, numRuns: 200 },
  );
});

/** Tries every order and every mapping, on ideal links of bandwidth 1. */
function optimum({ tasks, edges }, { processors, processorTypes }, placed = {}, free = {}) {
  const waiting = tasks.filter(({ name }) => !placed[name]);
  if (waiting.length === 0) return Math.max(...Object.values(placed).map(({ end }) => end));
  let best = Infinity;
  for (const task of waiting) {
    const inputs = edges.filter(({ to }) => to === task.name);
    if (!inputs.every(({ from }) => placed[from])) continue;
    for (const { name, type } of processors) {
      if ((task.processor ?? name) !== name) continue;
      const speed = type === 'fast' ? processorTypes[1].speed : 1;
      const time = task.costs?.[type]?.time ?? task.time / speed;
      const arrivals = inputs.map(
        ({ from, volume }) => placed[from].end + (placed[from].on === name ? 0 : volume),
      );
      const end = Math.max(task.release ?? 0, time ? (free[name] ?? 0) : 0, ...arrivals) + time;
      const after = [
        { ...placed, [task.name]: { on: name, end } },
        time ? { ...free, [name]: end } : free,
      ];
      best = Math.min(best, optimum({ tasks, edges }, { processors, processorTypes }, ...after));
    }
  }
  return best;
}

test("the true optimum lies between the judge's bound and the makespan", () => {
  fc.assert(
    fc.property(
      graphs(5, fc.nat(9)),
      types(3),
      fc.constantFrom(1, 2, 0.5),
      (graph, list, speed) => {
        const platform = platformOf(list, speed, [{ kind: 'ideal' }]);
        const { lowerBound, makespan } = schedule({ graphs: [{ name: 'g', ...graph }] }, platform);
        const best = optimum(graph, platform);
        expect(lowerBound).toBeLessThanOrEqual(best);
        expect(makespan).toBeGreaterThanOrEqual(best);
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});

test('a chain of 100,000 tasks is scheduled and proven optimal', () => {
  const tasks = Array.from({ length: 100_000 }, (_, index) => ({ name: `t${index}`, time: 0.1 }));
  const edges = tasks
    .slice(1)
    .map(({ name }, index) => ({ from: `t${index}`, to: name, volume: 1 }));
  const result = schedule({ graphs: [{ name: 'chain', tasks, edges }] }, identicalProcessors(2));
  expect(result.makespan).toBeCloseTo(10_000);
  expect(result.provenOptimal).toBe(true);
});

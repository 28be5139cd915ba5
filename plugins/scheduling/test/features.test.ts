import { checkApplication, identicalProcessors, judgeSchedules } from '@cosyra/ir';
import { FastRandom } from '@cosyra/solvers';
import { SchedulingProblem } from '@cosyra/timetable';
import plugin from '../src';
import { BOUNDS, BranchAndBound } from '../src/process-graph/branch-and-bound';
import { mapProcesses, ProcessGraph } from '../src/process-graph/graph';
import { randomSystem, replays } from './replay';

const PASSES = [
  'heft',
  'cpop',
  'earliest-deadline-first',
  'critical-path',
  'urgency',
  'partial-critical-path',
  'branch-and-bound',
  'static-urgency',
  'dynamic-urgency',
];
const OPTIONS = { weight: 'median', exclusion: 'labels', iterations: 300, bounds: BOUNDS };

function schedule(name, system) {
  const design = { ...system };
  const ignore = () => undefined;
  plugin.passes
    .find((pass) => pass.name === name)
    .run(design, { options: OPTIONS, metric: ignore, count: ignore, writeFile: ignore });
  return design;
}

function systems(count, features) {
  const all = Array.from({ length: count }, (_, seed) => randomSystem(seed, features));
  return all.filter(({ application }) => checkApplication(application).length === 0);
}

test.each(PASSES)('%s gives valid schedules for any mix of features', (name) => {
  for (const system of systems(200, { size: 7 })) {
    expect(judgeSchedules(schedule(name, system)).problems).toEqual([]);
  }
});

test.each(['dynamic-urgency', 'partial-critical-path'])(
  'the judge and a replay of every path agree on broken schedules of %s',
  (name) => {
    const random = new FastRandom(1, 0);
    const verdicts = [0, 0];
    for (const system of systems(250, { periods: false, size: 10 })) {
      const [good] = schedule(name, system).implementations;
      expect(replays(system, good)).toBe(true);
      for (let trial = 0; trial < 8; trial++) {
        const changed = structuredClone(good);
        const lists = [changed.tasks, changed.transfers, changed.broadcasts].filter(Boolean);
        const list = lists[random.below(lists.length)];
        const entry = list[random.below(list.length)];
        const shift = Math.max(random.below(7) - 3, -entry.start);
        if (changed.columns && trial < 2) entry.column = random.below(changed.columns.length);
        else if (trial === 2 && list !== changed.transfers) list.splice(list.indexOf(entry), 1);
        else Object.assign(entry, { start: entry.start + shift, end: entry.end + shift });
        const isValid =
          judgeSchedules({ ...system, implementations: [changed] }).problems.length === 0;
        expect({ changed, isValid }).toEqual({ changed, isValid: replays(system, changed) });
        verdicts[+isValid]++;
      }
    }
    expect(Math.min(...verdicts)).toBeGreaterThan(300);
  },
);

/** Appends the processes to their resources in every order that the arcs allow. */
function bruteForce(graph, ends = [], free = []) {
  if (ends[graph.sink] !== undefined) return ends[graph.sink];
  const ready = [...graph.order].filter(
    (each) =>
      ends[each] === undefined &&
      graph.predecessors(each).every((input) => ends[input] !== undefined),
  );
  const unhindered = ready.find((each) => !graph.processes[each].isSerial);
  const lengths = (unhindered === undefined ? ready : [unhindered]).map((each) => {
    const { time, resource, isSerial } = graph.processes[each];
    const inputs = Array.from(graph.predecessors(each), (input) => ends[input]);
    const end = Math.max((isSerial && free[resource]) || 0, ...inputs) + time;
    return bruteForce(
      graph,
      Object.assign([...ends], { [each]: end }),
      isSerial ? Object.assign([...free], { [resource]: end }) : free,
    );
  });
  return Math.min(...lengths);
}

test('branch and bound finds the optimum with any of its bounds', () => {
  let improved = 0;
  for (const { application, platform } of systems(1500, { periods: false, conditions: false })) {
    const { processes, arcs } = mapProcesses(new SchedulingProblem(application, platform));
    if (processes.filter(({ isSerial }) => isSerial).length > 8) continue;
    const graph = new ProcessGraph(processes, arcs);
    const optimum = bruteForce(graph);
    improved += new BranchAndBound(graph).best[graph.sink] > optimum;
    for (const bounds of [BOUNDS, [], ...BOUNDS.map((bound) => [bound])]) {
      const search = new BranchAndBound(graph, bounds);
      expect([search.search(() => true), search.best[graph.sink]]).toEqual([optimum, optimum]);
    }
  }
  expect(improved).toBeGreaterThan(10);
});

describe('periods', () => {
  const graph = (name, period, task, more) => ({
    name,
    period,
    ...more,
    tasks: [{ name, ...task }],
    edges: [],
  });
  const system = (...graphs) => ({ application: { graphs }, platform: identicalProcessors(1) });
  const judge = (design, tasks) => judgeSchedules({ ...design, implementations: [{ tasks }] });
  const at = (task, instance, start, end) => ({
    graph: task,
    task,
    instance,
    processor: 'P0',
    start,
    end,
  });
  const two = system(graph('a', 0.2, { time: 0.05 }), graph('b', 0.3, { time: 0.1 }));

  test('graphs are unrolled to the hyperperiod', () => {
    const [{ tasks, hyperperiod, misses }] = judgeSchedules(schedule('heft', two)).evaluations;
    expect(tasks.map(({ task, instance }) => task.name + instance).join()).toBe('a0,a1,a2,b0,b1');
    expect([hyperperiod, misses]).toEqual([0.6, []]);
  });

  test.each([
    [(tasks) => tasks.pop(), "task 'b' of instance 1 is not scheduled"],
    [(tasks) => (tasks[4].instance = 2), "instance 2 of 'b', whose last is 1"],
    [(tasks) => (tasks[1] = at('a', 1, 0.15, 0.2)), 'before its release at 0.2'],
  ])('a broken instance is found', (spoil, message) => {
    const [{ tasks }] = schedule('heft', two).implementations;
    spoil(tasks);
    expect(judge(two, tasks).problems[0].message).toContain(message);
  });

  test('the period is the deadline, unless another is stated', () => {
    const missesOf = (more) =>
      judge(system(graph('a', 10, { time: 4 }, more)), [at('a', 0, 7, 11)]).evaluations[0].misses;
    expect(missesOf()[0].message).toContain('ends at 11, after its period of 10');
    expect(missesOf({ deadline: 11 })).toEqual([]);
  });

  test('work that reaches into the next repetition must find its resource free', () => {
    const design = system(
      graph('a', 10, { time: 6, release: 7, deadline: 30 }),
      graph('b', 10, { time: 4 }),
    );
    const [{ misses }] = judge(design, [at('a', 0, 7, 13), at('b', 0, 2, 6)]).evaluations;
    expect(misses[0].message).toMatch(
      /cannot repeat every 10: task 'a'.* task 'b' is due again; it could repeat every 11/,
    );
    const [{ tasks, misses: none }] = judgeSchedules(schedule('heft', design)).evaluations;
    expect([tasks[1].start, none]).toEqual([3, []]);
  });

  test('a hyperperiod with too many instances is refused', () => {
    const design = system(graph('a', 1000003, { time: 1 }), graph('b', 1000033, { time: 1 }));
    expect(() => schedule('heft', design)).toThrow('more than 200000 runs');
  });
});

test.each([
  [{}, ['yes', 'no'], "task 'j' can never run"],
  [{ join: true }, ['yes', 'yes'], "task 'f' needs two or more outcomes"],
])('ill-formed conditions are explained', (flags, outcomes, message) => {
  const tasks = [
    { name: 'f', time: 1 },
    { name: 'j', time: 1, ...flags },
  ];
  const edges = outcomes.map((when) => ({ from: 'f', to: 'j', when }));
  expect(checkApplication({ graphs: [{ name: 'g', tasks, edges }] })[0].message).toContain(message);
});

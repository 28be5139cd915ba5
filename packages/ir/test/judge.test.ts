import fc from 'fast-check';
import { identicalProcessors, judgeSchedules, parseApplication, parsePlatform } from '../src';
import { parseImplementations, VIEWS } from '../src';

const origin = { file: 'test.yaml', line: 1 };

const APPLICATION = `
tasks:
  - { name: a, time: 4, processor: p }
  - { name: b, costs: { fast: 3 } }
  - { name: c, time: 4, release: 9 }
  - { name: d, time: 2, deadline: 20 }
edges:
  - { from: a, to: b, volume: 4 }
  - { from: a, to: c, volume: 2 }
  - { from: b, to: d, volume: 1 }
  - { from: c, to: d }
`;

const PLATFORM = `
processorTypes: [{ name: slow }, { name: fast, speed: 2 }]
linkTypes: [{ name: bus, kind: bus, bandwidth: 2, latency: 1 }, { name: wire, kind: ideal }]
processors: [{ name: p, type: slow }, { name: q, type: fast }, { name: r, type: slow }, { name: s, type: slow }]
links: [{ name: bus, type: bus, connects: [p, q, r] }, { name: wire, type: wire, connects: [q, r] }]
`;

const SCHEDULE = `
- tasks:
    - { task: a, processor: p, start: 0, end: 4 }
    - { task: b, processor: q, start: 7, end: 10 }
    - { task: c, processor: q, start: 10, end: 12 }
    - { task: d, processor: r, start: 12, end: 14 }
  transfers:
    - { from: a, to: b, route: [bus], start: 4, end: 7 }
    - { from: a, to: c, route: [bus], start: 7, end: 9 }
`;

function sample() {
  return {
    application: parseApplication(APPLICATION, origin),
    platform: parsePlatform(PLATFORM, origin),
    implementations: parseImplementations(SCHEDULE, origin),
  };
}

function move(entry, by) {
  entry.start += by;
  entry.end += by;
}

test('a valid schedule is evaluated, with its implied transfers', () => {
  const { problems, evaluations } = judgeSchedules(sample());
  expect(problems).toEqual([]);
  expect(evaluations[0]).toMatchObject({ makespan: 14, lowerBound: 12, provenOptimal: false });
  expect(evaluations[0].utilisation).toBeCloseTo(11 / 56);
  expect(evaluations[0].transfers[2]).toMatchObject({ resource: 'wire', start: 10, end: 11 });
});

const onWire = { from: 'b', to: 'd', route: ['wire'], start: 10, end: 11 };

test.each([
  ["task 'd' is not scheduled", (s) => s.tasks.pop()],
  ["task 'a' is scheduled twice", (s) => s.tasks.push(s.tasks[0])],
  ["unknown task 'A'; did you mean 'a'?", (s) => (s.tasks[0].task = 'A')],
  ["unknown graph 'other'", (s) => (s.tasks[0].graph = 'other')],
  ["unknown processor 'bus'", (s) => (s.tasks[3].processor = 'bus')],
  ["must run on 'p'", (s) => (s.tasks[0].processor = 'r')],
  ["'r', which cannot run it", (s) => (s.tasks[1].processor = 'r')],
  ["task 'd' takes 2 on 'r'", (s) => s.tasks[3].end--],
  ["task 'd' takes 2 on 'r'", (s) => s.tasks[3].end++],
  ["task 'd' takes 2 on 'r'", (s) => (s.tasks[3].end -= 1e-9)],
  ['before its release at 9', (s) => move(s.tasks[2], -2)],
  ["overlaps task 'b', from 7 to 10, on 'q'", (s) => move(s.tasks[2], -1)],
  ["before 'c' ends at 12", (s) => move(s.tasks[3], -1)],
  ["before the data from 'a' arrives at 7", (s) => move(s.tasks[1], -1)],
  ["before the data from 'b' arrives at 11", (s) => move(s.tasks[3], -1.5)],
  ["no link joins 'q' and 's'", (s) => (s.tasks[3].processor = 's')],
  ['only a bus joins', (s) => s.transfers.pop()],
  ["overlaps transfer 'a' -> 'b'", (s) => move(s.transfers[1], -1)],
  ["before 'a' ends at 4", (s) => move(s.transfers[0], -1)],
  ["takes 3 on 'bus'", (s) => s.transfers[0].end--],
  ["does not join 'p' and 'q'", (s) => (s.transfers[0].route = ['wire'])],
  ["unknown link 'buss'; did you mean 'bus'?", (s) => (s.transfers[0].route = ['buss'])],
  ['exactly one link', (s) => (s.transfers[0].route = [])],
  ["'a' -> 'b' is scheduled twice", (s) => s.transfers.push(s.transfers[0])],
  ['belongs to no edge', (s) => s.transfers.push({ ...onWire, from: 'a' })],
  ['belongs to no edge', (s) => s.transfers.push({ ...onWire, ordinal: 1 })],
  ['the edge has no volume', (s) => s.transfers.push({ ...onWire, from: 'c' })],
  ['on one processor', (s) => Object.assign(s.tasks[2], { processor: 'p', end: 14 })],
  ['lower bound 15 is above the makespan 14', (s) => (s.lowerBounds = { makespan: 15 })],
  ['tasks[1].start must be a finite number', (s) => (s.tasks[1].start = NaN)],
  ['tasks[0].start must be a finite number', (s) => move(s.tasks[0], -1)],
  ["unknown field 'makespan'", (s) => (s.makespan = 3)],
])('a broken schedule is refused: %s', (message, damage) => {
  const design = sample();
  damage(design.implementations[0]);
  const { problems, evaluations } = judgeSchedules(design);
  expect(problems.map((problem) => problem.message).join('\n')).toContain(message);
  expect(evaluations).toEqual([]);
});

test('every implementation is checked, not the first alone', () => {
  const design = sample();
  design.implementations.push({ tasks: [] });
  expect(judgeSchedules(design).problems[0].message).toMatch(/^implementation 1: task 'a'/);
});

test('a long task is found to overlap one that is not its neighbour in time', () => {
  const application = parseApplication(
    'tasks: [{name: a, time: 9}, {name: b, time: 0}, {name: c, time: 1}]',
    origin,
  );
  const at = (task, start, end) => ({ task, processor: 'P0', start, end });
  const implementations = [{ tasks: [at('a', 0, 9), at('b', 1, 1), at('c', 5, 6)] }];
  const { problems } = judgeSchedules({
    application,
    platform: identicalProcessors(1),
    implementations,
  });
  expect(problems.map(({ message }) => message)).toEqual([
    "task 'c', from 5 to 6, overlaps task 'a', from 0 to 9, on 'P0'",
  ]);
});

test("the optimiser's bound can prove a schedule optimal", () => {
  const design = sample();
  design.implementations[0].lowerBounds = { makespan: 14 };
  expect(VIEWS.implementations.measure(design.implementations, design)).toMatchObject({
    lowerBound: 14,
    provenOptimal: 1,
  });
});

test.each([
  [14, undefined],
  [13, 'try another scheduler'],
  [11, 'no schedule on this platform ends it before 12'],
])('a deadline of %d leaves the schedule valid', (deadline, advice) => {
  for (const owner of [(graph) => graph, (graph) => graph.tasks[3]]) {
    const design = sample();
    owner(design.application.graphs[0]).deadline = deadline;
    const messages = judgeSchedules(design).evaluations[0].misses.map(({ message }) => message);
    expect(messages).toEqual(advice ? [expect.stringContaining(advice)] : []);
  }
});

test('no damage to any view crashes a checker', () => {
  const slots = (value) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[value, key], ...slots(value[key])])
      : [];
  const junk = fc.oneof(fc.anything(), fc.constantFrom('a', 'q', 'bus', '__proto__', 0, [], {}));
  fc.assert(
    fc.property(fc.nat(), junk, (choice, value) => {
      const design = sample();
      const all = slots(design);
      const [owner, key] = all[choice % all.length];
      owner[key] = value;
      for (const name of ['application', 'platform', 'implementations']) {
        expect(VIEWS[name].check(design[name], design)).toBeInstanceOf(Array);
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test('the views name the features that a pass must honour', () => {
  const design = sample();
  expect(VIEWS.application.features(design.application, design)).toEqual([
    'costs-per-type',
    'communication',
    'release-times',
    'deadlines',
    'given-mappings',
  ]);
  const features = (platform) => VIEWS.platform.features(platform, design);
  expect(features(design.platform)).toEqual(['unlike-processors', 'contention', 'topology']);
  expect(features(identicalProcessors(3))).toEqual([]);
});

test.each(['application', 'platform', 'implementations'])('%s reads back from text', (name) => {
  const view = sample()[name];
  expect(VIEWS[name].parse(VIEWS[name].print(view), { file: 'dump', line: 9 })).toEqual(view);
});

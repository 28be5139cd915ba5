import fc from 'fast-check';
import { checkApplication, checkFit, checkPlatform, formatLocation } from '../src';
import { parseApplication, parsePlatform, printApplication } from '../src';

const origin = { file: 'in.yaml', line: 1 };

function firstProblem(find) {
  let problem;
  try {
    [problem] = find();
  } catch (error) {
    problem = error;
  }
  return `${formatLocation(problem.location)}: ${problem.message}`;
}

test('any name survives the text form', () => {
  const awkward = fc.constantFrom('007', 'null', '1e3', '~', 'a: b', '__proto__', '-', 'a:1', '#');
  const name = fc.oneof(
    awkward,
    fc.string({ unit: 'binary', minLength: 1 }),
    fc.string({ minLength: 1 }),
  );
  fc.assert(
    fc.property(name, fc.double({ min: 0, max: 1e15, noNaN: true }), (name, time) => {
      const location = { file: 'C:\\my graphs\\a.dot', line: 3, column: 1 };
      const tasks = [{ name, costs: { [name]: { time } }, location }];
      const application = { graphs: [{ name, tasks, edges: [], location }] };
      expect(parseApplication(printApplication(application), origin)).toEqual(application);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('anchors and aliases share costs', () => {
  const text = 'tasks:\n- {name: a, costs: &c {x: 1}}\n- {name: b, costs: *c}';
  expect(parseApplication(text, origin).graphs[0].tasks[1].costs).toEqual({ x: { time: 1 } });
});

test.each([
  ['tasks:\n- {name: a, tiem: 1}', "2:13: a task has no key 'tiem'; did you mean 'time'?"],
  ['tasks:\n- {name: a, time: -1}', "2:19: 'time' must be a number from 0 to 2^53, not '-1'"],
  ['tasks:\n- {name: a, time: }', "2:19: 'time' must be a number"],
  ['tasks:\n- {name: a, time: 1, time: 2}', "2:22: 'time' is given twice"],
  ['tasks:\n- {time: 1}', "2:3: a task needs 'name'"],
  ['tasks:\n- {name: a}', "2:3: task 'a' needs a 'time'"],
  ['tasks:\n- {name: a, time: 1}\n- {name: a, time: 1}', "3:3: there is already a task named 'a'"],
  [
    'tasks: [{name: load, time: 1}]\nedges: [{from: load, to: lod}]',
    "2:9: there is no task 'lod'; did you mean 'load'?",
  ],
  [
    'tasks: [{name: a, time: 1}]\nedges: [{from: a, to: a}]',
    '2:9: the tasks wait for one another in a cycle, a -> a',
  ],
  ['tasks: [{name: a, time: 1}]\nphase: 5', "2:1: a task graph has no key 'phase'"],
  ['tasks: [{name: a, time: 1}]\n---\ntasks: []', '2:1: this is not valid YAML: a second document'],
  ['tasks:\n- {name: a, time: 1', '2:20: this is not valid YAML'],
  ['tasks:\n- {name: a, costs: *c}', '2:20: this alias has no anchor'],
  ['tasks: []', "1:1: graph 'in' has no tasks"],
  ['', '1:1: the file must be a task graph'],
])('the application %j is refused', (text, message) => {
  const problem = firstProblem(() => checkApplication(parseApplication(text, origin)));
  expect(problem).toContain(`in.yaml:${message}`);
});

const TYPES = 'processorTypes: [{name: arm}, {name: dsp}]\n';
const ONE = `${TYPES}processors: [{name: p, type: arm}]\n`;
const BUS = 'linkTypes: [{name: b, kind: bus}]\n';

test.each([
  [
    `${TYPES}processors: [{name: p, type: arn}]`,
    "2:14: the platform has no processor type 'arn'; did you mean 'arm'?",
  ],
  [`${ONE}linkTypes: [{name: b, kind: ring}]`, "3:29: 'kind' must be one of ideal, bus"],
  [`${ONE}${BUS}links: [{name: p, type: b}]`, '4:9: there is already a processor or link'],
  [`${ONE}${BUS}links: [{name: l, type: b, connects: [p, p]}]`, "4:9: link 'l' must connect two"],
  ['processorTypes: [{name: a, speed: 0}]', "1:35: 'speed' must be"],
])('the platform %j is refused', (text, message) => {
  expect(firstProblem(() => checkPlatform(parsePlatform(text, origin)))).toContain(message);
});

test.each([
  ['tasks: [{name: a, time: 1, costs: {dps: 1}}]', "no processor type 'dps'"],
  ['tasks: [{name: a, time: 1, processor: P}]', "no processor 'P'; did you mean 'p'?"],
  ['tasks: [{name: a, costs: {dsp: 1}}]', "task 'a' cannot run on any processor"],
  ['units: {time: ms}\ntasks: [{name: a, time: 1}]', 'time in ms and the platform in us'],
])('%j does not fit the platform', (text, message) => {
  const platform = parsePlatform(`${ONE}units: {time: us}`, origin);
  expect(firstProblem(() => checkFit(parseApplication(text, origin), platform))).toContain(message);
});

import { createRandom } from '@cosyra/core';
import { judgeTimetable, parseDesign, printDesign } from '@cosyra/ir';
import { run, tryRun } from '@cosyra/testkit';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const FLOW = 'schedule-operations';
const PASSES = ['list', 'force-directed', 'sdc', 'milp'].map((method) => `${method}-operations`);
const BUTTERFLY = join(__dirname, '../../../examples/operations/butterfly.dot');
const dot = (body) => ({ path: 'g.dot', text: `digraph {\n${body}\n}` });
const folder = mkdtempSync(join(tmpdir(), 'units-'));
afterAll(() => rmSync(folder, { recursive: true }));

function libraryOf(kinds) {
  const path = join(folder, 'units.yaml');
  writeFileSync(path, JSON.stringify({ kinds }));
  return path;
}

/** Tries every start of every operation. Edges lead from lower to higher numbers. */
function fits({ types, edges, kinds }, limits, latency) {
  const starts = [];
  const busy = kinds.map(() => Array(latency).fill(0));
  const place = (at) => {
    if (at === types.length) return true;
    const [type, { cycles, pipelined }] = [types[at], kinds[types[at]]];
    const ends = edges
      .filter(([, to]) => to === at)
      .map(([from]) => starts[from] + kinds[types[from]].cycles);
    for (starts[at] = Math.max(0, ...ends); starts[at] + cycles <= latency; starts[at]++) {
      const held = Array.from({ length: pipelined ? 1 : cycles }, (_, step) => starts[at] + step);
      if (held.some((cycle) => busy[type][cycle] === limits[type])) continue;
      for (const cycle of held) busy[type][cycle]++;
      if (place(at + 1)) return true;
      for (const cycle of held) busy[type][cycle]--;
    }
    return false;
  };
  return place(0);
}

function leastLatency(graph, limits) {
  let latency = 1;
  while (!fits(graph, limits, latency)) latency++;
  return latency;
}

/** On these graphs the list schedules do not meet the bound, so the integer program has to decide. */
const HARD_SEEDS = [84, 92, 116, 173, 185, 277, 279, 305, 321, 374, 425];

test.each([...Array(15).keys(), ...HARD_SEEDS])(
  'agrees with brute force on random graph %i',
  async (seed) => {
    const random = createRandom(seed, 'graph');
    const kinds = ['mul', 'add'].map((name, at) => ({
      name,
      operators: [name],
      cycles: random.integer(1, 3 - at),
      pipelined: random.fraction() < 0.3,
      cost: random.integer(1, 4),
    }));
    const types = Array.from({ length: 8 }, () => random.integer(0, 1));
    const edges = types.flatMap((_, to) =>
      [...Array(to).keys()].filter(() => random.fraction() < 0.3).map((from) => [from, to]),
    );
    const graph = { types, edges, kinds };
    const nodes = types.map((type, at) => `${at} [label=${kinds[type].name}];`).reverse();
    const input = dot([...nodes, ...edges.map((edge) => `${edge.join(' -> ')};`)].join('\n'));

    const limits = [random.integer(1, 2), random.integer(1, 2)];
    const latency = leastLatency(graph, [8, 8]) + random.integer(0, 2);
    const costs = [...Array(81).keys()]
      .map((code) => [code % 9, Math.floor(code / 9)])
      .filter((units) => fits(graph, units, latency))
      .map(([products, sums]) => products * kinds[0].cost + sums * kinds[1].cost);
    const goals = [
      ['latency', { units: `mul=${limits[0]},add=${limits[1]}` }, leastLatency(graph, limits)],
      ['unitCost', { latency }, Math.min(...costs)],
    ];
    for (const [metric, set, optimum] of goals) {
      for (const schedule of PASSES) {
        const { metrics } = await run(FLOW, input, {
          set: { ...set, library: libraryOf(kinds) },
          use: { schedule },
        });
        expect(metrics[metric]).toBeGreaterThanOrEqual(optimum);
        expect(metrics.lowerBound).toBeLessThanOrEqual(optimum);
        if (schedule === 'milp-operations')
          expect(metrics).toMatchObject({ [metric]: optimum, provenOptimal: 1 });
      }
    }
  },
  30000,
);

test.each(PASSES)('%s keeps both limits, or names a latency that works', async (schedule) => {
  const within = (latency) =>
    tryRun(FLOW, BUTTERFLY, { set: { units: 'MUL=2,ALU=2', latency }, use: { schedule } });
  const { exitStatus, log } = await within(5);
  expect(exitStatus).toBe(1);
  const { metrics } = await within(Number(/set latency=(\d+)/.exec(log)[1]));
  expect(metrics).toMatchObject({ unitsMUL: 2, unitsALU: 2 });
  expect((await within(1e9)).metrics.latency).toBeLessThanOrEqual(14);
});

test.each([
  ['a [label=add];\na -> b;', {}, 2, /g.dot:3:6: error: the node 'b' has no operator/],
  ['node [label=add];\na -> b -> c -> b;', {}, 2, /g.dot:3.*each other: c -> b -> c/],
  ['', {}, 2, /no operations/],
  ['a [label=add]', { units: 'FPU=1' }, 2, /the kinds are MUL, ALU/],
  ['a [label=add]', { units: 'ALU=0' }, 2, /at least 1/],
  ['a, b [label=MUL]; a -> b', { latency: 3 }, 1, /g.dot:2.*a -> b takes 4 cycles.*latency=4/],
])('refuses %j with %j', async (body, set, status, message) => {
  const { exitStatus, log } = await tryRun(FLOW, dot(body), { set });
  expect(log).toMatch(message);
  expect(exitStatus).toBe(status);
});

test('refuses an operator that no unit runs', async () => {
  const library = libraryOf([{ name: 'adder', operators: ['add'] }]);
  const { log } = await tryRun(FLOW, dot('a [label=div]'), { set: { library } });
  expect(log).toMatch(/g.dot:2:1: error: no unit runs 'div'/);
});

test('the design survives its text form', async () => {
  const { design } = await run(FLOW, BUTTERFLY, { set: { latency: 6 } });
  expect(parseDesign(printDesign(design), 'dump.cir').timetable).toEqual(design.timetable);
});

test.each([
  ['a 0 0, b 2 0, c 4 0', 0, undefined],
  ['a 0 0, b 1 0, c 4 0', 0, /at once/],
  ['a 0 0, b 2 0, c 3 0', 0, /starts before/],
  ['a 0 0, b 0 1, c 4 0', 0, /beyond the limit/],
  ['a 0 0, b 2 0, c 5 0', 0, /after the limit/],
  ['a 0 0, b 2 0', 0, /not scheduled/],
  ['a 0 0, a 0 0, b 2 0, c 4 0', 0, /twice/],
  ['a 0 0, b 2 0, c 4 0', 3, /above the result/],
])('the judge on %s, with the bound %i', (text, lowerBound, expected) => {
  const operations = ['a', 'b', 'c'].map((name) => ({ name, operator: name }));
  const kinds = [{ name: 'M', operators: ['a', 'b'], cycles: 2, limit: 1 }, { name: 'A' }];
  const slots = text
    .split(', ')
    .map((slot) => slot.split(' '))
    .map(([operation, start, unit]) => ({ operation, start: +start, unit: +unit }));
  const { problems } = judgeTimetable(
    { operations, dependences: [{ from: 'b', to: 'c' }] },
    { kinds, latency: 5 },
    { slots, lowerBound },
  );
  expect(problems.map(({ message }) => message)).toEqual(
    expected ? [expect.stringMatching(expected)] : [],
  );
});

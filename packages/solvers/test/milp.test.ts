import { FastRandom, Milp, solveMilp } from '@cosyra/solvers';
import loadHighs from 'highs';

/** Binary variables under knapsack constraints, with the same program as plain arrays. */
function knapsacks(seed, variables, constraints) {
  const random = new FastRandom(seed);
  const draw = () => Array.from({ length: variables }, () => 1 + random.below(99));
  const rows = Array.from({ length: constraints }, draw);
  const gains = draw().map((gain, at) => rows.reduce((sum, row) => sum + row[at], gain));
  const milp = new Milp();
  gains.forEach((gain, at) => milp.binary(`take item ${at}`, -gain));
  for (const row of rows)
    milp.atMost(
      row.map((weight, at) => [weight, at]),
      20 * variables,
    );
  return { milp, rows, gains };
}

test.each([1, 2, 3, 4, 5])('program %i has the optimum that enumeration finds', async (seed) => {
  const { milp, rows, gains } = knapsacks(seed, 11, 3);
  const total = (row, set) => row.reduce((sum, each, at) => sum + each * ((set >> at) & 1), 0);
  const sets = [...Array(2 ** 11).keys()].filter((set) =>
    rows.every((row) => total(row, set) <= 220),
  );
  const optimum = -Math.max(...sets.map((set) => total(gains, set)));
  const result = await solveMilp(milp, { seconds: Infinity });
  expect(result).toMatchObject({ status: 'optimal', cost: optimum });
  expect(result.bound).toBeCloseTo(optimum);
  expect(milp.admits(result.values)).toBe(true);
});

test('the exported text is the same program', async () => {
  const milp = new Milp();
  const x = milp.variable('x → y', { least: -Infinity, cost: 1 });
  const y = milp.variable('x → y', { least: -3, most: 9, cost: -2.5, isInteger: true });
  const z = milp.variable('2e3', { cost: 1e-3 });
  milp.between(
    [
      [1, x],
      [-1, y],
      [-1, y],
    ],
    -4,
    7,
  );
  milp.exactly(
    [
      [2, y],
      [1, z],
    ],
    7,
  );
  milp.atLeast([], -1);
  const highs = await loadHighs();
  const { cost } = await solveMilp(milp, { seconds: Infinity });
  expect(cost).toBeCloseTo(2 - 7.5 + 0.001, 6);
  expect(highs.solve(milp.toLp(), { output_flag: false }).ObjectiveValue).toBeCloseTo(cost, 6);
});

test.each([
  [
    { most: 5, cost: -1 },
    { status: 'optimal', cost: -5, bound: -5 },
  ],
  [
    { most: 1, isInteger: true },
    { status: 'infeasible', values: undefined },
  ],
  [{ cost: -1, isInteger: true }, { status: 'no-optimum' }],
])('a variable %j that is at least 2 gives %j', async (options, expected) => {
  const milp = new Milp();
  milp.atLeast([[1, milp.variable('x', options)]], 2);
  expect(await solveMilp(milp, { seconds: Infinity })).toMatchObject(expected);
});

test('without time, a feasible start is the result and another is ignored', async () => {
  const { milp } = knapsacks(1, 4, 1);
  const from = (value) => solveMilp(milp, { seconds: 0, start: Array(4).fill(value) });
  expect(await from(0)).toMatchObject({ status: 'feasible', cost: 0, bound: -Infinity });
  expect(await from(1)).toMatchObject({ status: 'unknown', cost: Infinity });
});

test('a run that time cuts short replays from its count of iterations', async () => {
  const { milp } = knapsacks(1, 120, 20);
  const start = Array(120).fill(0);
  const timed = await solveMilp(milp, { seconds: 1, start });
  expect(timed.status).toBe('feasible');
  expect(timed.bound).toBeLessThan(timed.cost);
  expect(await solveMilp(milp, { seconds: 0, start, iterations: timed.iterations })).toEqual(timed);
});

test('a gap ends the search early', async () => {
  const result = await solveMilp(knapsacks(1, 120, 20).milp, { seconds: Infinity, gap: 0.1 });
  expect(result.status).toBe('optimal');
  expect(result.bound / result.cost).toBeGreaterThan(1);
  expect(result.bound / result.cost).toBeLessThanOrEqual(1.1);
});

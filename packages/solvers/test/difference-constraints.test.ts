import fc from 'fast-check';
import { DifferenceConstraints } from '../src';

const COUNT = 6;
const variable = fc.nat(COUNT - 1);
const systems = fc.array(
  fc.record({ from: variable, to: variable, gap: fc.integer({ min: -6, max: 3 }) }),
  { maxLength: 12 },
);

/** Floyd and Warshall's longest paths; nothing if a cycle is positive. */
function leastSolution(constraints, floors = new Array(COUNT).fill(0)) {
  const paths = floors.map((_, from) => floors.map((_, to) => (from === to ? 0 : -Infinity)));
  for (const { from, to, gap } of constraints) paths[from][to] = Math.max(paths[from][to], gap);
  for (const via of floors.keys()) {
    for (const row of paths)
      for (const to of floors.keys()) row[to] = Math.max(row[to], row[via] + paths[via][to]);
  }
  if (paths.some((row, at) => row[at] > 0)) return undefined;
  return floors.map((_, to) => Math.max(...floors.map((floor, from) => floor + paths[from][to])));
}

test('finds the least solution, or a positive cycle', () => {
  fc.assert(
    fc.property(systems, (constraints) => {
      const system = new DifferenceConstraints(COUNT, constraints);
      const cycle = system.solve();
      expect(cycle ? undefined : system.values).toEqual(leastSolution(constraints));
      if (!cycle) return;
      expect(cycle.reduce((sum, { gap }) => sum + gap, 0)).toBeGreaterThan(0);
      expect(cycle.map(({ to }) => to)).toEqual(
        [...cycle.slice(1), cycle[0]].map(({ from }) => from),
      );
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('raising a variable gives the least solution again, and names what grew', () => {
  fc.assert(
    fc.property(systems, variable, fc.nat(9), (constraints, raised, least) => {
      const system = new DifferenceConstraints(COUNT, constraints);
      fc.pre(!system.solve());
      const before = [...system.values];
      const grown = system.raise(raised, least);
      expect(system.values).toEqual(
        leastSolution(
          constraints,
          before.map((_, at) => (at === raised ? least : 0)),
        ),
      );
      expect([...grown].sort()).toEqual(
        [...before.keys()].filter((at) => system.values[at] > before[at]),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

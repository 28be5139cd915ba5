import fc from 'fast-check';
import { Digraph, Timetable } from '../src';

test('a timetable agrees with a search of every slot', () => {
  const step = fc.record({ ready: fc.nat(150), duration: fc.nat(9), cancel: fc.nat(400) });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: 'max' }), (steps) => {
      const table = new Timetable();
      const taken = [];
      for (const { ready, duration, cancel } of steps) {
        const clashes = (start) =>
          taken.some(([from, to]) => start < to && from < start + duration);
        let expected = ready;
        while (duration > 0 && clashes(expected)) expected++;
        expect(table.earliestStart(ready, duration)).toBe(expected);
        table.reserve(expected, expected + duration);
        if (duration > 0) taken.push([expected, expected + duration]);
        if (cancel < taken.length) table.cancel(...taken.splice(cancel, 1)[0]);
        expect(table.end).toBe(Math.max(0, ...taken.map(([, to]) => to)));
      }
    }),
    { seed: 1 },
  );
});

test('a timetable finds the one wide gap among many narrow ones', () => {
  const table = new Timetable();
  for (let slot = 0; slot < 200_000; slot++) {
    if (slot !== 150_000) table.reserve(3 * slot, 3 * slot + 2);
  }
  expect(table.earliestStart(0, 4)).toBe(449_999);
  expect(table.earliestStart(0, 5)).toBe(599_999);
});

test('a timetable fills a gap whose width is rounded down', () => {
  const table = new Timetable();
  table.reserve(0, 0.7);
  table.reserve(0.7 + 0.1, 2);
  expect(table.earliestStart(0, 0.1)).toBe(0.7);
});

test('a timetable refuses an overlap, and the cancelling of what it does not hold', () => {
  const table = new Timetable();
  table.reserve(2, 5);
  expect(() => table.reserve(4, 6)).toThrow('overlaps');
  expect(() => table.cancel(2, 4)).toThrow('not reserved');
});

test('a digraph gives its order and its longest paths, and refuses a cycle', () => {
  const graph = new Digraph(4, Int32Array.of(3, 3, 1, 2), Int32Array.of(1, 2, 0, 0));
  expect([...graph.topologicalOrder()]).toEqual([3, 1, 2, 0]);
  const lengths = graph.longestPathsFrom(
    (node) => node + 1,
    (edge) => (edge === 0 ? 10 : 0),
  );
  expect([...lengths]).toEqual([1, 3, 4, 17]);
  const cycle = new Digraph(2, Int32Array.of(0, 1), Int32Array.of(1, 0));
  expect(() => cycle.topologicalOrder()).toThrow('cycle');
});

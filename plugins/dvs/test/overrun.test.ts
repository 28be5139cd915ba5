import { findOverrun } from '../src/overrun';

/** Three tasks in a row, each of time 2 or 5, on a processor that takes 1 to switch. */
function overrunAt(levels, { due = Infinity, period = Infinity }) {
  const nodes = [0, 1, 2].map((group) => ({ group, times: [2, 5], release: 1, due }));
  const arcs = nodes.map((_, from) => ({
    from,
    to: (from + 1) % 3,
    lead: from === 2 ? period : 0,
    switchTime: 1,
  }));
  return findOverrun({ nodes, arcs }, [[0], [1], [2]], Int32Array.from(levels)).path;
}

test('a late task gives the path from its release', () => {
  expect(overrunAt([0, 0, 1], { due: 11 })).toBeUndefined();
  expect(overrunAt([0, 1, 0], { due: 11 })).toEqual({ nodes: [2, 1, 0], arcs: [1, 0], budget: 10 });
});

test('an overfilled period gives its cycle', () => {
  expect(overrunAt([0, 0, 1], { period: 11 })).toBeUndefined();
  expect(overrunAt([0, 0, 1], { period: 10 })).toEqual({
    nodes: [0, 2, 1],
    arcs: [2, 1, 0],
    budget: 10,
  });
});

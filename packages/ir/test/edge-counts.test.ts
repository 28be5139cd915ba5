import fc from 'fast-check';
import { countEdges } from '../src/functions/edge-counts';

/** `successors[n]` lists where block n can go. Block 0 is the entry. */
function functionOf(successors) {
  const blocks = successors.map((targets, label) => ({
    label: String(label),
    terminator: { targets: targets.map(String) },
  }));
  return { blocks };
}

test('a guarded loop is entered as often as the block after it allows', () => {
  const runs = [10, 70, 7, 10];
  const edges = countEdges(functionOf([[1, 3], [1, 2], [3], []]), (label) => runs[label]);
  expect(edges.get('1')).toEqual([
    { from: '0', to: '1', count: 7, isExact: true },
    { from: '1', to: '1', count: 63, isExact: true },
  ]);
});

test('counts agree with a random walk, or bound it where they say that they are not exact', () => {
  const choices = fc.array(fc.nat(), { minLength: 300, maxLength: 300 });
  const jumps = fc.array(fc.array(fc.nat(), { maxLength: 2 }), { minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(jumps, choices, (extra, picks) => {
      // Every block can fall through to the next, so a walk ends once its choices run out.
      const successors = extra.map((list, at) => [
        at + 1,
        ...list.map((to) => 1 + (to % extra.length)),
      ]);
      successors.push([]);
      const runs = successors.map(() => 0);
      const taken = {};
      for (let at = 0; at !== undefined || picks.length > 0;) {
        at ??= 0;
        runs[at]++;
        const next = successors[at][(picks.pop() ?? 0) % successors[at].length];
        taken[`${at} ${next}`] = (taken[`${at} ${next}`] ?? 0) + 1;
        at = next;
      }
      const edges = [...countEdges(functionOf(successors), (label) => runs[label]).values()].flat();
      for (const { from, to, count, isExact } of edges) {
        const truth = taken[`${from} ${to}`] ?? 0;
        if (isExact) expect(count).toBe(truth);
        else expect(count).toBeGreaterThanOrEqual(truth);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

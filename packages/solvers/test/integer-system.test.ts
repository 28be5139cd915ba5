import { FastRandom, mayHaveSolution } from '../src';

const BOX = [1, 2, 3].flatMap((column) =>
  [1n, -1n].map((sign) => [4n, 0n, 0n, 0n].with(column, sign)),
);
const POINTS = Array.from({ length: 729 }, (_, at) =>
  [1, ...[1, 9, 81].map((unit) => (Math.floor(at / unit) % 9) - 4)].map(BigInt),
);
const valueOf = (row, point) => row.reduce((sum, factor, at) => sum + factor * point[at], 0n);

test('no system with a solution is refuted, and nearly all others are', () => {
  const random = new FastRandom(1);
  const rows = (count) =>
    Array.from({ length: count }, () =>
      Array.from({ length: 4 }, () => BigInt(random.below(13) - 6)),
    );
  const tally = { refuted: 0, missed: 0 };
  for (let round = 0; round < 600; round++) {
    const [equations, inequalities] = [rows(round % 3), [...BOX, ...rows(3)]];
    const isSolvable = POINTS.some(
      (point) =>
        equations.every((row) => valueOf(row, point) === 0n) &&
        inequalities.every((row) => valueOf(row, point) >= 0n),
    );
    const verdict = mayHaveSolution(equations, inequalities);
    if (isSolvable) expect(verdict).toBe(true);
    else tally[verdict ? 'missed' : 'refuted']++;
  }
  expect(tally.refuted).toBeGreaterThan(10 * tally.missed);
});

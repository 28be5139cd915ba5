import { FastRandom } from '../src';

test("an exponential draw accepts a rise as often as Metropolis's rule", () => {
  const random = new FastRandom(1);
  const draws = Array.from({ length: 40_000 }, () => random.exponential());
  for (const rise of [0.1, 1, 3]) {
    const accepted = draws.filter((draw) => draw > rise).length / draws.length;
    expect(Math.abs(accepted - Math.exp(-rise))).toBeLessThan(0.01);
  }
});

test('a shuffle gives every order equally often', () => {
  const random = new FastRandom(1);
  const counts = {};
  for (let round = 0; round < 12_000; round++) {
    const order = random.shuffle([...'abc']).join('');
    counts[order] = (counts[order] ?? 0) + 1;
  }
  expect(Object.keys(counts).sort()).toEqual(['abc', 'acb', 'bac', 'bca', 'cab', 'cba']);
  for (const count of Object.values(counts)) expect(Math.abs(count - 2000)).toBeLessThan(150);
});

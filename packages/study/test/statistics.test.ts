/** Unless a test says otherwise, the expected values are SciPy 1.17's. */
import {
  criticalT,
  geometricMean,
  holm,
  normalTails,
  signedRankTest,
} from '../src/results/statistics';

const expectNear = (value, expected) => expect(value / expected).toBeCloseTo(1, 8);

test.each([
  [1, 12.706204736174694],
  [2, 4.302652729749462],
  [3, 3.1824463052837078],
  [10, 2.228138851986274],
  [29, 2.045229642132703],
  [1000, 1.9623390808264083],
])("Student's t with %i degrees of freedom", (freedom, t) => expectNear(criticalT(freedom), t));

test.each([
  [0, 1],
  [0.5, 0.6170750774519738],
  [1.99, 0.04659093550042364],
  [2.01, 0.04443118885886295],
  [8, 1.244192114854348e-15],
])('the normal tails beyond %d', (z, share) => expectNear(normalTails(z), share));

test('a geometric mean and its interval', () => {
  const { mean, interval } = geometricMean([0.9, 1.1, 0.8, 0.75, 1, 0.95]);
  expectNear(mean, 0.9090442170807727);
  expect(interval).toEqual([expect.closeTo(0.78319642, 7), expect.closeTo(1.05511385, 7)]);
  expect([geometricMean([2]), geometricMean([])]).toEqual([{ mean: 2 }, undefined]);
});

test.each([
  [12, 1009, 0.67724609375],
  [50, 1009, 0.051847060201104966],
  [80, 13, 3.925741053943817e-6],
  [400, 101, 2.631705260096059e-15],
])('the signed-rank test of %i pairs', (length, modulus, p) => {
  const difference = (_, at) => ((7 * at * at + 3 * at) % modulus) - Math.floor(modulus / 3);
  expectNear(signedRankTest(Array.from({ length }, difference)), p);
});

test('the signed-rank test stays exact with ties and zeros', () => {
  expect(signedRankTest([1, 1, -1, 2, 2, 0, 3, -2, 4, 4, 5, 0])).toBe(0.041015625);
  expect(signedRankTest([0, 0])).toBe(1);
});

test("Holm's correction, by its definition", () => {
  const expected = [0.03, 0.06, 0.06, 0.02].map((p) => expect.closeTo(p, 12));
  expect(holm([0.01, 0.04, 0.03, 0.005])).toEqual(expected);
});

import fc from 'fast-check';
import { matchesSnapshot, restoreSnapshot, takeSnapshot } from '../src/run/snapshot';

const SETTINGS = { seed: 1, numRuns: 2000 };

// Few keys and values, so that two samples are often equal, or nearly so.
const { small } = fc.letrec((tie) => ({
  small: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 'a', '0', null),
    fc.array(tie('small'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', '0'), tie('small')),
  ),
}));

test('data matches a snapshot exactly when their JSON is the same', () => {
  const property = fc.property(small, small, (one, other) => {
    const isSame = JSON.stringify(one) === JSON.stringify(other);
    expect(matchesSnapshot(one, takeSnapshot(other))).toBe(isSame);
  });
  fc.assert(property, SETTINGS);
});

test('any JSON data comes back from its snapshot', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const snapshot = takeSnapshot(value);
    expect(matchesSnapshot(value, snapshot)).toBe(true);
    expect(JSON.stringify(restoreSnapshot(snapshot))).toBe(JSON.stringify(value));
  });
  fc.assert(property, SETTINGS);
});

test('an undefined field is an absent one', () => {
  expect(matchesSnapshot({ a: undefined, b: 1 }, takeSnapshot({ b: 1, c: undefined }))).toBe(true);
});

test('snapshots share a large item only while it stays the same', () => {
  const large = () => ({ table: {}, words: Array.from({ length: 300 }, (_, at) => at) });
  const data = [[large(), large()], [large()]];
  const text = JSON.stringify(data);
  const first = takeSnapshot(data);
  data[0][1].words[299] = -1;
  expect(matchesSnapshot(data, first)).toBe(false);
  expect(restoreSnapshot(takeSnapshot(data))).toEqual(data);
  expect(JSON.stringify(restoreSnapshot(first))).toBe(text);
  data[1][0].table = new Map();
  expect(() => takeSnapshot(data)).toThrow('a Map');
});

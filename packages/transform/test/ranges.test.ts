import { createRandom } from '@cosyra/core';
import { ARITHMETIC, COMPARISONS, DIVISIONS, evaluate, parseProgram, SHIFTS } from '@cosyra/ir';
import { Analysis, among, between, includes, union } from '../src';
import { rangeOfResult, satisfying } from '../src/analysis/transfer';

const random = createRandom(1, 'ranges');
const WIDTH = 5;

function someRange() {
  if (random.integer(0, 3) === 0)
    return among(WIDTH, [random.bits(WIDTH), random.bits(WIDTH), random.bits(2)]);
  const low = BigInt(random.integer(-20, 30));
  return between(
    WIDTH,
    low,
    low + BigInt(random.integer(0, 1) ? random.integer(0, 6) : random.integer(0, 34)),
  );
}

const holds = (range, value) =>
  range !== undefined && includes(range, between(range.width, value, value));
const membersOf = (range) =>
  Array.from({ length: 32 }, (_, value) => BigInt(value)).filter((value) => holds(range, value));

test.each([
  ...[...ARITHMETIC, ...DIVISIONS, ...SHIFTS].map((opcode) => [opcode, WIDTH, 2]),
  ...COMPARISONS.map((opcode) => [opcode, 1, 2]),
  ...[
    ['not', WIDTH, 1],
    ['zext', 8, 1],
    ['sext', 8, 1],
    ['slice', 3, 1],
    ['concat', 10, 2],
  ],
])('the range of %s holds every result', (opcode, width, count) => {
  for (let round = 0; round < 300; round++) {
    const [left, right, low] = [someRange(), someRange(), round % 3];
    const range = rangeOfResult({ opcode, width, low }, [left, right].slice(0, count));
    const shape = { operator: opcode, width, low, operandWidths: [WIDTH, WIDTH].slice(0, count) };
    const results = membersOf(left).flatMap((a) =>
      membersOf(right).map((b) => evaluate(shape, [a, b].slice(0, count))),
    );
    expect(results.filter((result) => !holds(range, result))).toEqual([]);
  }
});

test.each(COMPARISONS)('%s keeps every value that satisfies it', (opcode) => {
  const shape = { operator: opcode, width: 1, operandWidths: [WIDTH, WIDTH] };
  for (let round = 0; round < 300; round++) {
    const [left, right] = [someRange(), someRange()];
    const [lefts, rights, both] = [
      satisfying(opcode, left, right, true),
      satisfying(opcode, right, left, false),
      union(left, right),
    ];
    const pairs = membersOf(left).flatMap((a) => membersOf(right).map((b) => [a, b]));
    expect(
      pairs.filter(([a, b]) => evaluate(shape, [a, b]) && !(holds(lefts, a) && holds(rights, b))),
    ).toEqual([]);
    expect(pairs.flat().filter((value) => !holds(both, value))).toEqual([]);
  }
});

test('ranges follow loops, and bound one that doubles', () => {
  const { structure, ranges, trips } = new Analysis(
    parseProgram(`top f function f(%x: i8): i32 {
      entry: %bound: i32 = zext(%x) jump count
      count: %i: i32 = phi(entry: 3:i32, count: %next) %next: i32 = add(%i, 2:i32)
        %more: i1 = slt(%next, 20:i32) branch(%more) count, double
      double: %y: i32 = phi(count: 5:i32, double: %twice) %twice: i32 = shl(%y, 1:i32)
        %fits: i1 = ule(%twice, %bound) branch(%fits) double, end
      end: return(%twice) }`).functions[0],
  );
  const [count, double] = structure.loops;
  expect(ranges.of('i')).toMatchObject({ low: 3n, high: 19n });
  expect(ranges.of('y').members).toEqual([5n, 10n, 20n, 40n, 80n, 160n]);
  expect([trips.exact(count), trips.exact(double), ranges.mostTrips(double, 32)]).toEqual([
    9,
    undefined,
    6,
  ]);
});

import { createRandom } from '@cosyra/core';
import {
  checkProgram,
  COMPARISONS,
  DIVISIONS,
  evaluate,
  Interpreter,
  operationsOf,
  parseProgram,
  SHIFTS,
  ValueTable,
} from '@cosyra/ir';
import { join } from 'node:path';
import { lowerArithmetic } from '../src/lower/arithmetic';
import { splitSlowOperations } from '../src/lower/split-slow';
import { libraryService } from '../src/timing/delay-library';
import { Technology } from '../src/timing/technology';

const random = createRandom(1, 'test');
const range = (count) => Array.from({ length: count }, (_, value) => BigInt(value));
const samples = (bits, count = 12) =>
  [
    0n,
    1n,
    -1n,
    1n << BigInt(bits - 1),
    ~(1n << BigInt(bits - 1)),
    ...range(count).map(() => random.bits(random.integer(1, bits))),
    ...range(count).map(() => ~random.bits(bits - 1)),
  ].map((value) => BigInt.asUintN(bits, value));

/** `operator(extension(a), right)`, in a loop that runs once. */
function programOf(operator, bits, { right = '%b', from = bits, extension = 'zext' } = {}) {
  const width = COMPARISONS.includes(operator) ? 1 : bits;
  return parseProgram(`top f function f(%narrow: i${from}, %b: i${bits}): i${width} {
    entry: jump loop
    loop: %a: i${bits} = ${extension}(%narrow) %r: i${width} = ${operator}(%a, ${right}) branch(0:i1) loop, end
    end: return(%r) }`);
}

function expectSameMeaning(program, change, lefts, rights) {
  const before = new Interpreter(structuredClone(program));
  change(program);
  expect(checkProgram(program)).toEqual([]);
  const after = new Interpreter(program);
  const table = (interpreter) =>
    lefts.flatMap((a) => rights.map((b) => `${a} ${b}: ${interpreter.call([a, b]).result}`));
  expect(table(after)).toEqual(table(before));
}

const lowered = (unrollDivisions) => (program) => {
  lowerArithmetic(program, { unrollDivisions });
  expect(
    program.functions.flatMap(operationsOf).filter(({ opcode }) => DIVISIONS.includes(opcode)),
  ).toEqual([]);
};

test('the reference divides as C does', () => {
  const divide = (operator, a, b) =>
    BigInt.asIntN(8, evaluate({ operator, width: 8, operandWidths: [8, 8] }, [a & 255n, b & 255n]));
  expect([divide('sdiv', -7n, 2n), divide('srem', -7n, 2n), divide('srem', 7n, -2n)]).toEqual([
    -3n,
    -1n,
    1n,
  ]);
});

test.each([...DIVISIONS, 'mul'])(
  '%s by every 7-bit constant is right for every value',
  (operator) => {
    for (const value of range(128)) {
      for (const narrow of [
        {},
        { from: 4 },
        { from: 4, extension: 'sext' },
        { from: 1, extension: 'sext' },
      ]) {
        expectSameMeaning(
          programOf(operator, 7, { right: `${value}:i7`, ...narrow }),
          lowered(0),
          range(2 ** (narrow.from ?? 7)),
          [0n],
        );
      }
    }
  },
);

test.each(DIVISIONS)('%s by wide constants is right at the extremes', (operator) => {
  for (const bits of [32, 64]) {
    for (const value of [3n, 7n, 10n, 641n, ...samples(bits)]) {
      const multiples = [-1n, 0n, 1n].map((step) =>
        BigInt.asUintN(bits, (((1n << BigInt(bits)) - 1n) / (value || 1n)) * value + step),
      );
      expectSameMeaning(
        programOf(operator, bits, { right: `${value}:i${bits}` }),
        lowered(0),
        [...samples(bits), ...multiples],
        [0n],
      );
    }
  }
});

test.each(DIVISIONS)('both dividers give %s, even by zero', (operator) => {
  for (const unrolled of [0, 64]) {
    for (const bits of [1, 2, 5, 6])
      expectSameMeaning(
        programOf(operator, bits),
        lowered(unrolled),
        range(2 ** bits),
        range(2 ** bits),
      );
    for (const bits of [32, 64])
      expectSameMeaning(programOf(operator, bits), lowered(unrolled), samples(bits), samples(bits));
  }
});

test.each(['add', 'sub', 'mul', ...SHIFTS, ...COMPARISONS])(
  'a slow %s splits into parts that fit the clock',
  (operator) => {
    const model = libraryService('ice40', '').create({ home: join(__dirname, '../../..') });
    const split = (clock) => (program) => {
      const technology = new Technology(model, clock, program);
      splitSlowOperations(program.functions[0], technology);
      const values = new ValueTable(program.functions[0]);
      expect(
        operationsOf(program.functions[0]).filter(
          (one) => !technology.fits(technology.timingOf(one, values).delay),
        ),
      ).toEqual([]);
    };
    for (const clock of [7.5, 10, 20]) {
      for (const bits of [5, 17, 32, 64]) {
        for (const narrow of [
          {},
          { from: bits - 3 },
          { from: bits >> 1, extension: 'sext' },
          { right: `-11:i${bits}` },
        ]) {
          expectSameMeaning(programOf(operator, bits, narrow), split(clock), samples(bits, 4), [
            ...samples(bits, 4),
            3n,
            BigInt(bits - 1),
          ]);
        }
      }
    }
  },
);
